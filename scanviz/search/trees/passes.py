"""Passes over a window tree with a replicate in each lane."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.models.counts import CountModel
from scanviz.models.likelihood import Statistic
from scanviz.runtime.kernel import kernel
from scanviz.search.trees.lanes import (
    LANES,
    above_line,
    add,
    add_where_above,
    first_lane,
    lane_zeros,
    load,
    store,
)
from scanviz.windows.family import WindowTree
from scanviz.windows.trees import window_sums

Singles = NDArray[np.float32]
Numbers = NDArray[Any]

# Null maxima seldom pass this. A replicate whose maximum does is scanned a little more slowly.
_HIGHEST_FILTERED = 20.0
_NARROW_MOST = 2**16 - 1


class Tiles:
    """Replicates laid out as (tiles, regions, lanes). Spare lanes hold no cases.

    A total that fits 16 bits is scanned in fixed point, where one case is `unit`, at twice the
    lanes to a register.
    """

    def __init__(self, model: CountModel, cases: Ints) -> None:
        self._model, self._replicates = model, cases.shape[1]
        self._narrow = model.total <= _NARROW_MOST
        self._unit = _NARROW_MOST // model.total if self._narrow else 1
        shape = (math.ceil(self._replicates / LANES), len(cases))
        self._counts = lane_zeros(shape, np.uint16 if self._narrow else np.int32)
        for index, tile in enumerate(self._counts):
            some = cases[:, index * LANES : (index + 1) * LANES]
            tile[:, : some.shape[1]] = some
        self._counts *= self._unit

    def maxima(self, trees: Iterable[WindowTree]) -> Floats:
        """Each replicate's largest statistic."""
        model, maxima = self._model, np.zeros((len(self._counts), LANES))
        statistic = (model.compiled_statistic, float(model.total), model.total_weight)
        for tree in trees:
            weights = window_sums(tree, model.weights)
            lines = self._lines(weights, tree.is_window)
            _raise_maxima(*self._walk(tree), *lines, self._unit, weights, *statistic, maxima)
        return maxima.ravel()[: self._replicates]

    def passing_marks(self, tree: WindowTree, caps: Ints, marks: Singles) -> Singles:
        """For each replicate, the sum of the marks of the nodes whose counts pass their caps."""
        sums = np.zeros((len(self._counts), LANES), np.float32)
        _add_marks(*self._walk(tree), (caps * self._unit).astype(self._counts.dtype), marks, sums)
        return sums.ravel()[: self._replicates]

    def _lines(self, weights: Floats, is_window: Bools) -> tuple[Numbers, Numbers, float]:
        """Each node's safe line in the counts' units, and the steps to a root of 1."""
        base, slope = self._model.safe_line(weights, _HIGHEST_FILTERED)
        base[~is_window] = np.inf
        if not self._narrow:
            return base, slope, 1.0
        steps = _NARROW_MOST / math.sqrt(_HIGHEST_FILTERED)
        # Rounding down only lowers a line, and so does keeping it within 16 bits.
        base = np.minimum(base * self._unit, _NARROW_MOST)
        slope = np.minimum(slope * (self._unit * 2**16 / steps), _NARROW_MOST - np.floor(base))
        return base.astype(np.uint16), slope.astype(np.uint16), steps

    def _walk(self, tree: WindowTree) -> tuple[Ints, Ints, bool, Ints, Ints]:
        """The tree, whether it ever forks, room for the counts along a path, and the counts."""
        depth = tree.depth
        forks = bool(((depth[1:] <= depth[:-1]) & (depth[1:] > 0)).any())
        path = lane_zeros((2 + (depth.max() if forks else 0),), self._counts.dtype)
        return tree.region, depth, forks, path, self._counts


# In both kernels `path[d]` holds the counts of the first d regions of the current set. A tree of
# plain chains never goes back, except to the empty set, so its counts stay in registers.


# A count on or under the safe line of a lane's maximum cannot beat that maximum, so only the few
# others cost a logarithm.
@kernel
def _raise_maxima(
    region: Ints,
    depth: Ints,
    forks: bool,
    path: Ints,
    tiles: Ints,
    base: Numbers,
    slope: Numbers,
    steps: float,
    unit: int,
    weights: Floats,
    statistic: Statistic,
    total: float,
    total_weight: float,
    maxima: Floats,
) -> None:
    root_row = np.empty(LANES, base.dtype)
    for tile in range(len(tiles)):
        cases, best = tiles[tile], maxima[tile]
        for lane in range(LANES):
            root_row[lane] = steps * math.sqrt(min(best[lane], _HIGHEST_FILTERED))
        roots = load(root_row, 0)
        counts = load(path, 0)
        for node in range(len(region)):
            if forks or depth[node] == 0:
                counts = load(path, depth[node])
            counts = add(counts, load(cases, region[node]))
            if forks:
                store(path, depth[node] + 1, counts)
            passed = above_line(counts, base[node], slope[node], roots)
            if passed:
                row = depth[node] + 1 if forks else 1
                store(path, row, counts)
                while passed:
                    lane = first_lane(passed)
                    passed &= passed - 1
                    value = statistic(path[row, lane] / unit, weights[node], total, total_weight)
                    if value > best[lane]:
                        best[lane] = value
                        root_row[lane] = steps * math.sqrt(min(value, _HIGHEST_FILTERED))
                roots, counts = load(root_row, 0), load(path, row)


@kernel
def _add_marks(
    region: Ints,
    depth: Ints,
    forks: bool,
    path: Ints,
    tiles: Ints,
    caps: Ints,
    marks: Singles,
    sums: Singles,
) -> None:
    for tile in range(len(tiles)):
        cases = tiles[tile]
        marked = load(sums, tile)
        counts = load(path, 0)
        for node in range(len(region)):
            if forks or depth[node] == 0:
                counts = load(path, depth[node])
            counts = add(counts, load(cases, region[node]))
            if forks:
                store(path, depth[node] + 1, counts)
            marked = add_where_above(marked, marks[node], counts, caps[node])
        store(sums, tile, marked)
