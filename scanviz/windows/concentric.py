"""Discs about each centre, up to a share of the population."""

import copy
import math
from collections.abc import Iterator

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.phrases import counted, name_list
from scanviz.maps.region_map import RegionMap
from scanviz.runtime.budget import Budget
from scanviz.runtime.cache import content_key
from scanviz.runtime.kernel import kernel
from scanviz.windows.distance import Distances
from scanviz.windows.enumerated import EnumeratedFamily
from scanviz.windows.family import WindowFamily, WindowTree
from scanviz.windows.trees import joined, window_sums

# A disc that holds the share exactly is in, however its sum was rounded.
_INCLUSIVE = 1 + 1e-12
# Telling repeats apart takes 8 bytes a disc, twice over.
_MAX_COUNTED_DISCS = 2**25


class CircularWindows(EnumeratedFamily):
    """Equally distant regions enter together. Without weights, the share is of the regions."""

    def __init__(self, regions: RegionMap, share: float, weights: Floats | None) -> None:
        assert regions.centres is not None
        self.region_count = len(regions)
        self.spec = f"circular:{np.format_float_positional(share, trim='-')}"
        self.nodes_per_root = math.ceil(share * len(regions))
        self._distances = Distances(regions.centres, regions.geographic)
        self._weights = np.ones(len(regions)) if weights is None else np.array(weights, np.float64)
        self._limit = share * math.fsum(self._weights) * _INCLUSIVE
        self._only_largest = False
        self.warnings = self._check_reach(regions, "regions" if weights is None else "population")

    def key(self) -> str:
        shape = [self._limit, self._only_largest]
        return content_key("circular", self._distances.axes, self._weights, shape)

    def trees_from(self, roots: range) -> Iterator[WindowTree]:
        return joined(
            WindowTree(*_discs(orders, are_last, self._weights, self._limit, self._only_largest))
            for orders, are_last in self._distances.outwards(roots)
        )

    def count(self, budget: Budget) -> int | None:
        most = min(_MAX_COUNTED_DISCS, budget.memory // 16)
        marks, discs, centres = [], 0, 0
        for tree in self.trees():
            marks.append(self._marks(tree)[tree.is_window])
            discs += len(marks[-1])
            centres += int(np.count_nonzero(tree.depth == 0))
            # A map that is plainly too large is not walked any further.
            foreseen = discs * self.region_count / centres
            if discs > most or foreseen > 4 * most or budget.seconds_left < 0:
                return None
        in_order = np.concatenate(marks)
        in_order.sort()
        return 1 + int(np.count_nonzero(in_order[1:] != in_order[:-1]))

    def distinct_trees(self) -> Iterator[WindowTree]:
        met = np.empty(0, np.uint64)
        for tree in self.trees():
            nodes = np.flatnonzero(tree.is_window)
            marks = np.concatenate([met, self._marks(tree)[nodes]])
            earlier = len(met)
            met, first = np.unique(marks, return_index=True)
            is_new = np.zeros(len(tree.region), np.bool_)
            is_new[nodes[first[first >= earlier] - earlier]] = True
            yield WindowTree(tree.region, tree.depth, is_new)

    def variable_order(self) -> Ints:
        return self._distances.sweep_order()

    def outermost(self) -> WindowFamily:
        largest = copy.copy(self)
        largest._only_largest = True
        return largest

    def _marks(self, tree: WindowTree) -> Ints:
        """A 64-bit hash of each node's set, whichever centre it was reached from."""
        return window_sums(tree, np.random.PCG64(0).random_raw(self.region_count))

    def _check_reach(self, regions: RegionMap, whole: str) -> tuple[str, ...]:
        """Name the regions that no disc holds: those too heavy with what shares their centre."""
        # Regions with one centre share every coordinate, so only a heavy run of them can be out.
        along = np.array([1, math.e, math.pi]) @ self._distances.axes
        order = np.argsort(along)
        run = np.cumsum(np.diff(along[order], prepend=along[order[0]]) > 1e-11)
        suspects = np.sort(order[np.bincount(run, self._weights[order])[run] > self._limit])
        left_out = [at for at in suspects.tolist() if not any(self.trees_from(range(at, at + 1)))]
        if len(left_out) == len(regions):
            raise InputError(
                f"--windows {self.spec} has no windows: every centre alone holds more than that "
                f"share of the {whole}. Give a larger share, or check that the centres differ."
            )
        if not left_out:
            return ()
        return (
            f"No window of {self.spec} holds {counted(len(left_out), *regions.unit)}, whose centre "
            f"alone has more than that share of the {whole}: "
            f"{name_list(regions.names[region] for region in left_out)}",
        )


# Each row gives one chain, which ends with the last whole ring that keeps within the limit.
@kernel
def _discs(
    orders: Ints, are_last: Bools, weights: Floats, limit: float, only_largest: bool
) -> tuple[Ints, Ints, Bools]:
    region, depth = np.empty(orders.size, np.int32), np.empty(orders.size, np.int32)
    is_window, nodes = np.empty(orders.size, np.bool_), 0
    for row in range(len(orders)):
        order, is_last, weight, size = orders[row], are_last[row], 0.0, 0
        for rank in range(len(order)):
            weight += weights[np.uint32(order[rank])]
            if weight > limit:
                break
            node = np.uint64(nodes + rank)
            region[node], depth[node] = order[rank], rank
            is_window[node] = is_last[rank] and not only_largest
            if is_last[rank]:
                size = rank + 1
        nodes += size
        if size:
            is_window[nodes - 1] = True
    return region[:nodes], depth[:nodes], is_window[:nodes]
