"""Exact p-values for counts, by recursion over a chordal graph."""
