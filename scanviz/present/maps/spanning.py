"""The least ink that joins some points."""

from collections.abc import Sequence

import numpy as np

from scanviz.core.arrays import Floats


def shortest_tree(points: Floats, members: Sequence[int]) -> list[tuple[int, int]]:
    """A minimum spanning tree of these rows of `points`, by Prim's method, as pairs of rows."""
    places = points[list(members)] @ np.array([1, 1j])
    distance = np.full(len(members), np.inf)
    nearest = np.zeros(len(members), dtype=int)
    outside = np.ones(len(members), dtype=bool)
    pairs, latest = [], 0
    for _ in members[1:]:
        outside[latest], distance[latest] = False, np.inf
        reach = np.abs(places - places[latest])
        closer = outside & (reach < distance)
        distance[closer], nearest[closer] = reach[closer], latest
        latest = int(distance.argmin())
        pairs.append((members[nearest[latest]], members[latest]))
    return pairs
