"""From the cells of rows to checked values."""
