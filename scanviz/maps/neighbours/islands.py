"""Regions that no border joins to the rest, and links that would."""

import numpy as np

from scanviz.core.graphs import largest_first
from scanviz.maps.region_map import RegionMap


def islands(regions: RegionMap) -> list[tuple[str, ...]]:
    """The ids of each group cut off from the largest one; none where adjacency is unknown."""
    if regions.edges is None:
        return []
    return [
        tuple(regions.ids[position] for position in group)
        for group in largest_first(regions.neighbours)[1:]
    ]


def suggested_links(regions: RegionMap) -> list[tuple[str, str]]:
    """Short links between centres that join the whole map, as (island, other) pairs of ids.

    Borůvka's algorithm: each round links every group but the largest to the region nearest it, so
    the number of groups at least halves. A map with no centres gets no suggestion.
    """
    if regions.edges is None or regions.centres is None:
        return []
    from scipy.cluster.hierarchy import DisjointSet

    points = _on_sphere(regions.centres) if regions.geographic else regions.centres
    group = np.empty(len(regions), dtype=np.intp)
    for number, members in enumerate(largest_first(regions.neighbours)):
        group[members] = number
    links = []
    while group.any():
        distance, nearest = _nearest_in_other_group(points, group)
        by_distance = np.lexsort((distance, group))
        firsts = by_distance[np.unique(group[by_distance], return_index=True)[1]]
        joined = DisjointSet(range(len(firsts)))
        for position in firsts[1:]:
            if joined.merge(group[position], group[nearest[position]]):
                links.append((regions.ids[position], regions.ids[nearest[position]]))
        lowest = np.empty(len(firsts), dtype=np.intp)
        for members in map(list, joined.subsets()):
            lowest[members] = min(members)
        group = np.unique(lowest, return_inverse=True)[1][group]
    return links


def _nearest_in_other_group(points: np.ndarray, group: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two groups' numbers differ in some bit, so one search a bit and side meets every pair."""
    from scipy.spatial import KDTree

    distance = np.full(len(points), np.inf)
    nearest = np.zeros(len(points), dtype=np.intp)
    for bit in range(int(group.max()).bit_length()):
        side = (group >> bit) & 1
        for asking in (0, 1):
            here, there = np.flatnonzero(side == asking), np.flatnonzero(side != asking)
            found, place = KDTree(points[there]).query(points[here])
            closer = found < distance[here]
            distance[here[closer]] = found[closer]
            nearest[here[closer]] = there[place[closer]]
    return distance, nearest


def _on_sphere(degrees: np.ndarray) -> np.ndarray:
    longitude, latitude = np.radians(degrees).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
