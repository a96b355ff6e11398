"""Searches of a ZDD by the convex hull of its windows' sums."""
