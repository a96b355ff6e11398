"""The spellings of regions, and the search for a region by any of them."""
