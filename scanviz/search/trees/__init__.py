"""Searches that walk through every window."""
