"""A family of sets as a zero-suppressed decision diagram."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from scanviz.core.arrays import Ints

EMPTY_FAMILY = 0
EMPTY_SET = 1


@dataclass(frozen=True, eq=False)
class Zdd:
    """Nodes 0 and 1 are the terminals; the rest come deepest level first.

    So children come before their parents, and the root is the last node. Node i asks about the
    element `order[level[i]]`: `high[i]` takes it and `low[i]` leaves it. The terminals' level is
    the number of elements.
    """

    order: Ints
    level: Ints
    low: Ints
    high: Ints
    root: int

    @property
    def element_count(self) -> int:
        return len(self.order)

    @property
    def node_count(self) -> int:
        """Nodes other than the terminals."""
        return len(self.level) - 2

    @cached_property
    def element(self) -> Ints:
        """The element that each node asks about; -1 for the terminals."""
        return np.append(self.order, -1).astype(np.int32)[self.level]

    @cached_property
    def set_count(self) -> int:
        """How many sets the family holds."""
        return self._counts_below()[self.root]

    def holding_counts(self) -> list[int]:
        """For each element, how many sets hold it."""
        below, paths = self._counts_below(), [0] * len(self.level)
        paths[self.root] = 1
        element, low, high = self.element.tolist(), self.low.tolist(), self.high.tolist()
        holding = [0] * self.element_count
        for node in range(self.root, EMPTY_SET, -1):
            paths[low[node]] += paths[node]
            paths[high[node]] += paths[node]
            holding[element[node]] += paths[node] * below[high[node]]
        return holding

    def _counts_below(self) -> list[int]:
        counts = [0, 1]
        for low, high in zip(self.low[2:].tolist(), self.high[2:].tolist(), strict=True):
            counts.append(counts[low] + counts[high])
        return counts

    @cached_property
    def layers(self) -> list[slice]:
        """The nodes of each level that has any, deepest first."""
        ends = (np.flatnonzero(np.diff(self.level)) + 1).tolist()
        return [slice(start, end) for start, end in pairwise([*ends, len(self.level)])]

    def nodes_per_level(self) -> Ints:
        return np.bincount(self.level[2:], minlength=self.element_count)

    def sets(self) -> Iterator[tuple[int, ...]]:
        """Every set, with its elements sorted."""
        element, low, high = self.element.tolist(), self.low.tolist(), self.high.tolist()
        stack: list[tuple[int, tuple[int, ...]]] = [(self.root, ())]
        while stack:
            node, taken = stack.pop()
            if node == EMPTY_SET:
                yield tuple(sorted(taken))
            elif node != EMPTY_FAMILY:
                stack += [(low[node], taken), (high[node], (*taken, element[node]))]
