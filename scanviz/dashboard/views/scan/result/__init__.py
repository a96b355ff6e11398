"""What the Scan page shows of a result."""
