"""Null models for counts by region and period."""
