"""A table's header and body, among titles and notes."""
