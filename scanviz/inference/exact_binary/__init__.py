"""Exact p-values for yes/no data, by decision diagrams."""
