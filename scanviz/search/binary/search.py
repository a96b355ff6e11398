"""Finding the windows with the most ones, in a diagram or by walking through them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Protocol

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.diagrams.heaviest import first_set, heaviest, sets_by_weight
from scanviz.diagrams.zdd import Zdd
from scanviz.runtime.kernel import kernel
from scanviz.windows.family import Window

_MOST_LANES = 128
_WORKING_BYTES = 2**26


@dataclass(frozen=True)
class Ties:
    """How many distinct windows share the largest total, and how many of them hold each region."""

    count: int
    holding: list[int]


class BinarySearch(Protocol):
    """A family, searched for totals of whole weights. It pickles."""

    def ties(self, weights: Ints) -> Ties: ...

    def best(self, criteria: Sequence[Ints]) -> Window:
        """The heaviest by the first weights, then by the next, and at last the first in order.

        Some criterion must count the regions.
        """

    def top(self, weights: Ints, most: int) -> list[Window]:
        """The heaviest distinct windows, heaviest first."""

    def maxima(self, outcomes: Bools) -> Ints:
        """The most ones in any window, for each replicate of (regions, replicates)."""


@dataclass(frozen=True)
class DiagramSearch:
    """Each question is one pass over the ZDD, however many windows it holds."""

    zdd: Zdd

    def ties(self, weights: Ints) -> Ties:
        tied = heaviest(self.zdd, weights)
        return Ties(tied.set_count, tied.holding_counts())

    def best(self, criteria: Sequence[Ints]) -> Window:
        tied = self.zdd
        for weights in criteria:
            tied = heaviest(tied, weights)
        return first_set(tied)

    def top(self, weights: Ints, most: int) -> list[Window]:
        return list(islice(sets_by_weight(self.zdd, weights), most))

    def maxima(self, outcomes: Bools) -> Ints:
        zdd = self.zdd
        lanes = min(_MOST_LANES, math.ceil(_WORKING_BYTES / 2 / len(zdd.low)))
        best = np.zeros((len(zdd.low), lanes), np.uint16)
        found = []
        for ones in lane_blocks(outcomes, lanes):
            _most_ones(zdd.element, zdd.low, zdd.high, ones, best)
            found.append(best[zdd.root].copy())
        return np.concatenate(found)[: outcomes.shape[1]]


def lane_blocks(outcomes: Bools, lanes: int) -> Iterator[Ints]:
    """The replicates as (regions, lanes) arrays, the last one filled up with zeros."""
    for start in range(0, outcomes.shape[1], lanes):
        some = outcomes[:, start : start + lanes]
        block = np.zeros((len(outcomes), lanes), np.uint16)
        block[:, : some.shape[1]] = some
        yield block


# Both terminals count 0: no total is negative, and a 1-arc never leads to the empty family.
@kernel
def _most_ones(element: Ints, low: Ints, high: Ints, ones: Ints, best: Ints) -> None:
    for node in range(2, len(low)):
        left, taken, own, row = best[low[node]], best[high[node]], ones[element[node]], best[node]
        for lane in range(len(row)):
            row[lane] = max(left[lane], np.uint16(taken[lane] + own[lane]))
