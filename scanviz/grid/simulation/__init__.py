"""Simulation of whole grids."""
