"""Maps: ids, names, outlines, centres and adjacency."""
