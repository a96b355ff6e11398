"""Many scans at once: over sizes, columns and maps."""
