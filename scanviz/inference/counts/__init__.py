"""Likelihood ratio scans of regions or of periods: counts, and measurements."""
