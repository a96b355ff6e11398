"""The sets of a ZDD with the largest total of whole weights.

The passes go a level at a time in numpy, so a first scan waits for no compiler.
"""

import heapq
from collections.abc import Iterator

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.diagrams.zdd import EMPTY_FAMILY, EMPTY_SET, Zdd

# The best weight of the empty family: below any total, with room to spare.
NO_SET = -(2**62)
_BITS_PER_WEIGHT = 60


def best_weights(zdd: Zdd, weights: Ints) -> Ints:
    """For each node, the weight of the heaviest set under it."""
    best = np.zeros(len(zdd.level), np.int64)
    best[EMPTY_FAMILY] = NO_SET
    for nodes in zdd.layers:
        taken = best[zdd.high[nodes]] + weights[zdd.element[nodes.start]]
        best[nodes] = np.maximum(best[zdd.low[nodes]], taken)
    return best


def heaviest(zdd: Zdd, weights: Ints) -> Zdd:
    """The sets that tie for the largest weight. Equal nodes of the result are not merged."""
    best = best_weights(zdd, weights)
    gains = np.append(weights, 0)[zdd.element]
    low = np.where(best[zdd.low] == best, zdd.low, EMPTY_FAMILY).astype(np.int32)
    high = np.where(best[zdd.high] + gains == best, zdd.high, EMPTY_FAMILY).astype(np.int32)
    reached = np.arange(len(low)) == zdd.root
    for nodes in reversed(zdd.layers):
        reached[low[nodes][reached[nodes]]] = reached[high[nodes][reached[nodes]]] = True
    kept = reached & (high != EMPTY_FAMILY)
    kept[:2] = True
    # A node that may no longer take its element is replaced by its 0-child.
    renamed = np.cumsum(kept, dtype=np.int32) - 1
    for nodes in zdd.layers:
        renamed[nodes] = np.where(kept[nodes], renamed[nodes], renamed[low[nodes]])
    return Zdd(
        zdd.order, zdd.level[kept], renamed[low[kept]], renamed[high[kept]], int(renamed[zdd.root])
    )


def first_set(zdd: Zdd) -> tuple[int, ...]:
    """Of sets that have one size, the one that sorts first."""
    elements = np.unique(zdd.element[2:])
    for start in range(0, len(elements), _BITS_PER_WEIGHT):
        some = elements[start : start + _BITS_PER_WEIGHT]
        weights = np.zeros(zdd.element_count, np.int64)
        weights[some] = 1 << np.arange(len(some), dtype=np.int64)[::-1]
        zdd = heaviest(zdd, weights)
    return next(zdd.sets())


def sets_by_weight(zdd: Zdd, weights: Ints) -> Iterator[tuple[int, ...]]:
    """Every set, heaviest first, each found in time proportional to the diagram's depth."""
    best = best_weights(zdd, weights)
    # (weight given up so far, node, elements taken). Among equals the deepest node comes first.
    paths: list[tuple[int, int, tuple[int, ...]]] = [(0, zdd.root, ())]
    while paths:
        loss, node, taken = heapq.heappop(paths)
        if node == EMPTY_SET:
            yield tuple(sorted(taken))
        elif node != EMPTY_FAMILY:
            element, low, high = (int(column[node]) for column in (zdd.element, zdd.low, zdd.high))
            loss += int(best[node])
            heapq.heappush(paths, (loss - int(best[low]), low, taken))
            heapq.heappush(
                paths, (loss - int(best[high] + weights[element]), high, (*taken, element))
            )
