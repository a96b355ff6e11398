"""Window families: `shapes/` has one file for each, and the rest are the ways to hold them."""
