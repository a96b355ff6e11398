"""The Scan page: `sidebar` turns widgets into a request, and `page` shows its result."""
