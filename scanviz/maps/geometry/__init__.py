"""Outlines, coordinate systems and places to draw."""
