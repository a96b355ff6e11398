"""Null models, one a file, each with its statistic."""
