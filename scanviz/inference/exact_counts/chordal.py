"""Chordal extensions of a window graph, by eliminating one vertex at a time."""

import heapq
import math
import random
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TypeVar

Size = TypeVar("Size", int, float)

# graph[a][b] is the log of how many values of b must be told apart when a is summed out.
# graph[a][a] is a's own.
WeightedGraph = dict[int, dict[int, float]]

# Pairs of vertices that one search for an order may look at: about a second's worth.
_MOST_WORK = 10**7


@dataclass(frozen=True)
class ChordalExtension:
    """A graph, the chords that make it chordal, and its cliques as a tree.

    Every clique comes before its parent, and the last is the root.
    """

    edges: list[tuple[int, int]]
    chords: list[tuple[int, int]]
    cliques: list[tuple[int, ...]]
    parents: list[int]

    def summations(self, total: int) -> int:
        """Kuriki, Takahashi and Hara's formula 2.12: their work on this tree for `total` cases."""
        degrees = [len(clique) for clique in self.cliques]
        for parent in self.parents:
            degrees[parent] += 1
        degrees[-1] -= 1
        return sum(math.comb(total + degree, degree) for degree in degrees)


def direct_summations(vertex_count: int, total: int) -> int:
    """The ways to share `total` cases among the vertices: the work with no recursion."""
    return math.comb(total + vertex_count - 1, vertex_count - 1)


def chordal_extension(windows: Iterable[Sequence[int]], order: Sequence[int]) -> ChordalExtension:
    """Join the vertices that share a window, and triangulate by eliminating them in `order`."""
    place = {vertex: index for index, vertex in enumerate(order)}
    edges = {pair for window in windows for pair in combinations(sorted(window), 2)}
    later: list[set[int]] = [set() for _ in order]
    for pair in edges:
        first, second = sorted(place[vertex] for vertex in pair)
        later[first].add(second)
    absorbed = set()
    for rest in later:
        if rest:
            heir = min(rest)
            later[heir] |= rest - {heir}
    for rest in later:
        if rest and len(later[min(rest)]) == len(rest) - 1:
            absorbed.add(min(rest))
    # Sorted by their last-eliminated vertices, the cliques have the running intersection property.
    cliques = sorted(
        sorted(rest | {index}, reverse=True)
        for index, rest in enumerate(later)
        if index not in absorbed
    )
    filled = {
        (min(order[index], order[other]), max(order[index], order[other]))
        for index, rest in enumerate(later)
        for other in rest
    }
    return ChordalExtension(
        edges=sorted(edges),
        chords=sorted(filled - edges),
        cliques=[tuple(sorted(order[index] for index in clique)) for clique in cliques],
        parents=_parents([set(clique) for clique in cliques]),
    )


def _parents(cliques: list[set[int]]) -> list[int]:
    """For each clique but the last, the first later one that holds all it shares with them."""
    holders: dict[int, list[int]] = {}
    parents = []
    for index in reversed(range(len(cliques))):
        shared = cliques[index] & holders.keys()
        if shared:
            nearest_first = reversed(holders[min(shared)])
            parents.append(next(other for other in nearest_first if shared <= cliques[other]))
        elif holders:
            parents.append(index + 1)
        for vertex in cliques[index]:
            holders.setdefault(vertex, []).append(index)
    return parents[::-1]


def greedy_order(graph: WeightedGraph, attempt: int, most_cells: float) -> list[int] | None:
    """An elimination order that keeps the tables small, or None if none is found.

    The search gives up when a table passes `most_cells`, or its own work passes _MOST_WORK.
    Even attempts take the smallest table next, and odd ones the vertex that least enlarges the
    others' tables. Attempts after the first two add seeded noise.
    """
    graph = {vertex: dict(row) for vertex, row in graph.items()}
    noise = random.Random(attempt)
    spread = 0.0 if attempt < 2 else 0.3
    work = sum(len(row) ** 2 for row in graph.values()) if attempt % 2 else 0
    if work > _MOST_WORK:
        return None

    def score(vertex: int) -> float:
        size = sum(graph[vertex].values())
        if attempt % 2:
            size = _growth(graph, vertex) + 0.3 * size
        return size * (1 + spread * noise.random())

    scores = {vertex: score(vertex) for vertex in graph}
    queue = sorted((value, vertex) for vertex, value in scores.items())
    order = []
    while queue:
        value, vertex = heapq.heappop(queue)
        if scores.get(vertex) != value:
            continue
        row = graph.pop(vertex)
        work += sum(len(graph[other]) ** (1 + attempt % 2) for other in row if other != vertex)
        if sum(row.values()) > math.log(most_cells) or work > _MOST_WORK:
            return None
        order.append(vertex)
        del scores[vertex], row[vertex]
        for neighbour in row:
            del graph[neighbour][vertex]
            widen(graph[neighbour], row)
        for neighbour in row:
            scores[neighbour] = score(neighbour)
            heapq.heappush(queue, (scores[neighbour], neighbour))
    return order


def widen(sizes: dict[int, Size], others: Mapping[int, Size]) -> None:
    """Raise each of `sizes` to its match in `others`, adding those that are new."""
    for vertex, size in others.items():
        if size > sizes.get(vertex, -1):
            sizes[vertex] = size


def _growth(graph: WeightedGraph, vertex: int) -> float:
    row = graph[vertex]
    growth = 0.0
    for neighbour in row:
        held = graph[neighbour]
        for other, size in row.items():
            if other != vertex and (gain := size - held.get(other, 0.0)) > 0:
                growth += gain
    return growth
