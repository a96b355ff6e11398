"""A result as words, charts, maps and files."""
