"""Null models of a grid's cells."""
