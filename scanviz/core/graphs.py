"""Graphs given as each vertex's neighbours. Maps and diagrams both use them."""

from collections.abc import Sequence


def components(neighbours: Sequence[Sequence[int]]) -> list[list[int]]:
    """The connected components, each sorted, in the order of their first vertices."""
    seen = [False] * len(neighbours)
    groups = []
    for start in range(len(neighbours)):
        if seen[start]:
            continue
        seen[start] = True
        group = [start]
        for vertex in group:
            for other in neighbours[vertex]:
                if not seen[other]:
                    seen[other] = True
                    group.append(other)
        groups.append(sorted(group))
    return groups


def largest_first(neighbours: Sequence[Sequence[int]]) -> list[list[int]]:
    """The components by size. Equal ones stay in the order of their first vertices."""
    return sorted(components(neighbours), key=len, reverse=True)
