"""Which region each row belongs to."""
