"""Files to a tidy table, and a table to observations matched to regions."""
