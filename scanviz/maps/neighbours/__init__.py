"""Adjacency: from outlines, from files, and by links."""
