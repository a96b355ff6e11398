"""Methods for yes/no data."""
