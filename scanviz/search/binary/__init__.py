"""Searches for the windows with the most ones."""
