"""Ways to a p-value, one a file."""
