"""The ZDD of a graph's connected sets, by frontier search.

Vertices are decided in order. What the decided ones mean for the rest is a `Frontier`: for each
connected piece taken so far, its undecided neighbours, as a bit mask over levels. The search
ignores sizes, except to prune; they are multiplied in afterwards, with arrays.
"""

from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.messages import say
from scanviz.diagrams.reduction import reduced_zdd
from scanviz.diagrams.zdd import EMPTY_FAMILY, EMPTY_SET, Zdd
from scanviz.runtime.budget import Budget

Frontier = tuple[int, ...]

WORK = say("The diagram of the connected windows")
_BYTES_PER_FRONTIER = 300
_BYTES_PER_SIZED_NODE = 48
_FRONTIERS_PER_CHECK = 2048
_RINGS_KEPT = 4096


def connected_zdd(
    neighbours: Sequence[Sequence[int]], smallest: int, largest: int, order: Ints, budget: Budget
) -> Zdd:
    """The ZDD of the connected sets of `smallest` to `largest` vertices (at least 1)."""
    largest = min(largest, len(order))
    level_of = np.argsort(order).tolist()
    adjacent = [sum(1 << level_of[other] for other in neighbours[vertex]) for vertex in order]
    search = _Search(adjacent, largest)
    search.run(budget)
    level, low, high = np.array(search.level), np.array(search.low), np.array(search.high)

    sizes = np.arange(largest + 1)
    finished = np.where(sizes >= smallest, EMPTY_SET, EMPTY_FAMILY)
    # The node for (frontier f, size s) is 2 + (f - 2) * len(sizes) + s.
    sized = np.vstack(
        [0 * sizes, finished, 2 + np.arange((len(level) - 2) * len(sizes)).reshape(-1, len(sizes))]
    )
    taken = np.zeros_like(sized[2:])
    taken[:, :-1] = sized[high[2:], 1:]
    return reduced_zdd(
        order,
        np.concatenate([level[:2], np.repeat(level[2:], len(sizes))]),
        np.concatenate([[0, 1], sized[low[2:]].ravel()]),
        np.concatenate([[0, 1], taken.ravel()]),
        root=2,
    )


class _Search:
    """Builds the diagram of frontiers. Node 1 means that the set is connected and finished."""

    def __init__(self, adjacent: list[int], largest: int) -> None:
        self.adjacent = adjacent
        self.largest = largest
        self.waiting: list[dict[Frontier, int]] = [{} for _ in adjacent]
        self.level = [len(adjacent)] * 2
        self.low, self.high = [0, 1], [0, 1]
        # The fewest vertices taken on any way to each node.
        self.fewest = [0, 0]
        # The same few rings come up again and again.
        self._beside = lru_cache(_RINGS_KEPT)(partial(_neighbours, adjacent))

    def run(self, budget: Budget) -> None:
        self._node(0, (), 0)
        node_bytes = _BYTES_PER_FRONTIER + _BYTES_PER_SIZED_NODE * (self.largest + 1)
        for level, adjacent in enumerate(self.adjacent):
            bit = 1 << level
            for pieces, node in self.waiting[level].items():
                if node % _FRONTIERS_PER_CHECK == 2:
                    budget.check(WORK, memory=len(self.level) * node_bytes)
                apart = [piece for piece in pieces if not piece & bit]
                joined = adjacent
                for piece in pieces:
                    if piece & bit:
                        joined |= piece
                size = self.fewest[node]
                self.low[node] = self._follow(level + 1, list(pieces), size)
                self.high[node] = self._follow(level + 1, [*apart, joined], size + 1)
            self.waiting[level].clear()
            if budget.report:
                budget.report((level + 1) / len(self.adjacent))

    def _follow(self, level: int, pieces: list[int], size: int) -> int:
        """The node for these pieces once every level above `level` is decided."""
        if not pieces:
            return self._node(level, (), 0) if level < len(self.adjacent) else EMPTY_FAMILY
        useful = -1 << level
        for piece in pieces:
            useful = self._within_reach(piece, pieces, useful, self.largest - size)
        if not useful:
            return EMPTY_SET if len(pieces) == 1 else EMPTY_FAMILY
        frontier = tuple(sorted({piece & useful for piece in pieces}))
        if not frontier[0]:
            return EMPTY_SET if len(pieces) == 1 else EMPTY_FAMILY
        if len(frontier) == 1 < len(pieces):
            frontier *= 2  # Alike, but still to be joined.
        return self._node(_lowest_bit(useful), frontier, size)

    def _within_reach(self, start: int, pieces: list[int], allowed: int, steps: int) -> int:
        """The allowed vertices that `steps` more can join to a piece; none if a piece is left out.

        Crossing another piece is free.
        """
        reached, ring = 0, start & allowed
        apart = pieces if len(pieces) > 1 else []
        while ring and steps:
            reached |= ring
            steps -= 1
            beyond = self._beside(ring)
            if apart:
                for piece in apart:
                    if piece & ring:
                        beyond |= piece
                apart = [piece for piece in apart if not piece & ring]
            ring = beyond & allowed & ~reached
        return 0 if apart else reached

    def _node(self, level: int, frontier: Frontier, size: int) -> int:
        node = self.waiting[level].setdefault(frontier, len(self.level))
        if node == len(self.level):
            self.level.append(level)
            self.low.append(EMPTY_FAMILY)
            self.high.append(EMPTY_FAMILY)
            self.fewest.append(size)
        self.fewest[node] = min(self.fewest[node], size)
        return node


def _neighbours(adjacent: list[int], vertices: int) -> int:
    found = 0
    while vertices:
        vertex = vertices.bit_length() - 1
        found |= adjacent[vertex]
        vertices ^= 1 << vertex
    return found


def _lowest_bit(mask: int) -> int:
    return (mask & -mask).bit_length() - 1
