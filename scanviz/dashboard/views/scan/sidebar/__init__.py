"""The Scan page's choices, in the order of the work."""
