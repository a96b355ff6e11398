"""Methods for counts."""
