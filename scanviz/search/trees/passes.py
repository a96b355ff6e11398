"""Passes over a window tree with a replicate in each lane."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.results import Side
from scanviz.models.likelihood import Statistic
from scanviz.models.sites import Singles, SiteModel, Terms
from scanviz.runtime.kernel import kernel
from scanviz.runtime.processor import lowest_bit
from scanviz.search.trees.lanes import (
    LANES,
    above_arc,
    above_line,
    add,
    add_scaled,
    add_where_above,
    lane_zeros,
    load,
    store,
)
from scanviz.search.trees.strides import Strides, longest_run, stride, strides_of
from scanviz.windows.family import WindowTree

Numbers = NDArray[Any]

_NARROW_MOST = 2**16 - 1
# The safe line of nearly the whole map passes the total by up to this many cases.
_HEADROOM = 8


class Tiles:
    """Replicates laid out as (tiles, regions, lanes), to be scanned on one side.

    A low window is scanned as the rest of the map: its sums start at the totals, and each region
    takes its own away. Counts whose total fits 16 bits are scanned in fixed point, where one case
    is `unit`, at twice the lanes to a register.
    """

    def __init__(self, model: SiteModel, terms: Terms, side: Side = "high") -> None:
        self._model, self._side, self._replicates = model, side, terms.values.shape[1]
        is_whole = terms.values.dtype.kind != "f"
        room = model.total + _HEADROOM * (side == "low")
        self._narrow = is_whole and room <= _NARROW_MOST
        self._unit = int(_NARROW_MOST // room) if self._narrow else 1
        dtype = np.uint16 if self._narrow else np.int32 if is_whole else np.float64
        self._values = self._laid_out(terms.values, dtype)
        self._values *= self._unit
        is_rising = self._narrow and side == "high" and terms.weights is None
        self._longest_run = longest_run(terms.values, model.total) if is_rising else 0
        self._weights = None if terms.weights is None else self._laid_out(terms.weights, np.float64)
        self._tallies = np.ascontiguousarray(terms.tallies, np.int32) if model.least(side) else None

    def raise_maxima(self, tree: WindowTree, weights: Floats, maxima: Floats) -> None:
        """Raise each replicate's maximum to its best in a tree whose nodes have these weights."""
        model, weights = self._model, self._model.high_weight(self._side, weights)
        walk, lanes = self._walk(tree), np.zeros((len(self._values), LANES))
        lanes.ravel()[:] = maxima.take(np.arange(lanes.size), mode="clip")
        moving = None
        if self._weights is not None:
            moving = self._weights, self._path(len(walk[3]), np.float64, model.total_weight)
            weights = np.full(len(weights), model.total_weight / 2)
        base, slope, steps = self._lines(weights, tree.is_window)
        strides = None
        if self._longest_run and not walk[2]:
            strides = strides_of(
                self._bytes, tree.depth, base, slope, self._unit, self._longest_run
            )
        _raise_maxima(
            *walk,
            base,
            slope,
            steps,
            strides,
            model.usual_highest,
            self._unit,
            weights,
            moving,
            self._tallies,
            model.least(self._side),
            model.compiled_statistic,
            float(model.total),
            model.total_weight,
            lanes,
        )
        maxima[:] = lanes.ravel()[: self._replicates]

    def passing_marks(self, tree: WindowTree, caps: Ints, marks: Singles) -> Singles:
        """For each replicate, the sum of the marks of the nodes whose counts pass their caps."""
        sums = np.zeros((len(self._values), LANES), np.float32)
        _add_marks(*self._walk(tree), (caps * self._unit).astype(self._values.dtype), marks, sums)
        return sums.ravel()[: self._replicates]

    @cached_property
    def _bytes(self) -> Numbers:
        """The counts in whole cases."""
        tiles = lane_zeros(self._values.shape[:2], np.uint8)
        return np.floor_divide(self._values, np.uint16(self._unit), out=tiles, casting="unsafe")

    def _laid_out(self, columns: Numbers, dtype: DTypeLike) -> Numbers:
        """Spare lanes repeat the last replicate, since an odd one would slow its whole tile."""
        tiles = lane_zeros((math.ceil(self._replicates / LANES), len(columns)), dtype)
        tiles[-1] = columns[:, -1:]
        for index, tile in enumerate(tiles):
            some = columns[:, index * LANES : (index + 1) * LANES]
            tile[:, : some.shape[1]] = some
        return np.negative(tiles, out=tiles) if self._side == "low" else tiles

    def _lines(self, weights: Floats, is_window: Bools) -> tuple[Numbers, Numbers, float]:
        """Each node's safe line in the counts' units, and the steps to a root of 1."""
        highest = self._model.usual_highest
        base, slope = self._model.safe_line(weights, highest)
        base[~is_window] = np.inf
        if not self._narrow:
            return base, slope, 1.0
        steps = _NARROW_MOST / math.sqrt(highest)
        # Rounding down only lowers a line, and so does keeping it within 16 bits.
        base = np.minimum(base * self._unit, _NARROW_MOST)
        slope = np.minimum(slope * (self._unit * 2**16 / steps), _NARROW_MOST - np.floor(base))
        return base.astype(np.uint16), slope.astype(np.uint16), steps

    def _walk(self, tree: WindowTree) -> tuple[Ints, Ints, bool, Numbers, Numbers]:
        """The tree, whether it ever forks, room for the sums along a path, and the values."""
        depth = tree.depth
        forks = bool(((depth[1:] <= depth[:-1]) & (depth[1:] > 0)).any())
        rows, total = 2 + (depth.max() if forks else 0), self._model.total * self._unit
        return tree.region, depth, forks, self._path(rows, self._values.dtype, total), self._values

    def _path(self, rows: int, dtype: DTypeLike, total: float) -> Numbers:
        path = lane_zeros((rows,), dtype)
        path[0] = total if self._side == "low" else 0
        return path


# In both kernels `path[d]` holds the counts of the first d regions of the current set. A tree of
# plain chains never goes back, except to the empty set, so its counts stay in registers.


# A count on or under the safe line of a lane's maximum cannot beat that maximum, so only the few
# others cost a logarithm. Where weights differ between lanes, `moving` is their tiles and path, and
# the lines are those of half the total weight. A branch on an argument of None is compiled away.
@kernel
def _raise_maxima(
    region: Ints,
    depth: Ints,
    forks: bool,
    path: Numbers,
    tiles: Numbers,
    base: Numbers,
    slope: Numbers,
    steps: float,
    strides: Strides | None,
    highest: float,
    unit: int,
    weights: Floats,
    moving: tuple[Floats, Floats] | None,
    tallies: Ints | None,
    least: int,
    statistic: Statistic,
    total: float,
    total_weight: float,
    maxima: Floats,
) -> None:
    root_row, members = np.empty(LANES, base.dtype), np.empty(tiles.shape[1], np.int32)
    for tile in range(len(tiles)):
        cases, best = tiles[tile], maxima[tile]
        for place in range(LANES):
            root_row[place] = steps * math.sqrt(min(best[place], highest))
        roots = load(root_row, 0)
        counts = load(path, 0)
        if moving is not None:
            shuffled, weight_path = moving[0][tile], moving[1]
            held = load(weight_path, 0)
        end, rows = 0, tile * tiles.shape[1]
        for part in range(1 if strides is None else len(strides.ends)):
            start, end = end, len(region)
            if strides is not None:
                end = strides.ends[part]
                if strides.opens[part]:
                    counts = load(path, 0)
                is_safe, after = stride(strides, rows, part, region, start, counts, roots, unit)
                if is_safe:
                    counts = after
                    if tallies is not None:
                        members[depth[start] :][: end - start] = region[start:end]
                    continue
            for node in range(np.uint64(start), np.uint64(end)):
                if forks or depth[node] == 0:
                    counts = load(path, depth[node])
                    if moving is not None:
                        held = load(weight_path, depth[node])
                if strides is None:
                    counts = add(counts, load(cases, region[node]))
                else:
                    counts = add_scaled(counts, load(strides.tiles, rows + region[node]), unit)
                row = depth[node] + 1 if forks else 1
                if forks:
                    store(path, row, counts)
                if tallies is not None:
                    members[depth[node]] = region[node]
                if moving is None:
                    passed = above_line(counts, base[node], slope[node], roots)
                else:
                    held = add(held, load(shuffled, region[node]))
                    store(weight_path, row, held)
                    rate, arc = base[node] / weights[node], slope[node] / weights[node]
                    passed = above_arc(counts, held, rate, total_weight, arc, roots)
                if not passed:
                    continue
                store(path, row, counts)
                while passed:
                    lane = np.uint64(lowest_bit(passed))
                    passed &= passed - 1
                    weight = weights[node] if moving is None else weight_path[row, lane]
                    value = statistic(path[row, lane] / unit, weight, total, total_weight)
                    if tallies is not None and value > best[lane]:
                        replicate = min(tile * LANES + int(lane), tallies.shape[1] - 1)
                        if not _reaches(tallies[:, replicate], members[: depth[node] + 1], least):
                            continue
                    best[lane] = value = max(value, best[lane])
                    root_row[lane] = steps * math.sqrt(min(value, highest))
                roots, counts = load(root_row, 0), load(path, row)


@kernel
def _reaches(tallies: Ints, members: Ints, least: int) -> bool:
    for member in members:
        least -= tallies[member]
        if least <= 0:
            return True
    return False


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
