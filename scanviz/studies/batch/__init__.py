"""Many scans of one table, with adjusted p-values."""
