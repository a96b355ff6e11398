"""Observed grids from files and arrays."""
