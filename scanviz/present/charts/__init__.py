"""A result as charts."""
