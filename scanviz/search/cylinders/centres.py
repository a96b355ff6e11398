"""The best cylinder about each centre of the data.

Replicates are swept in lanes, which is quick because few of their runs come near the best. In real
data a season or a lasting excess brings thousands near it. So here a run's first and last period
each lie in a block, and the blocks are halved only while a bound says they could hold the best.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.models.likelihood import NO_EXCESS
from scanviz.runtime.kernel import inline_kernel, kernel
from scanviz.search.cylinders.layout import path_rows
from scanviz.search.cylinders.search import Criterion
from scanviz.search.cylinders.sweep import Runs
from scanviz.windows.family import Window, WindowTree
from scanviz.windows.trees import members_at

_TIE = 1 + 1e-10
# A difference of running sums is precise if it is at least this share of them.
_PRECISE_SHARE = 1e-3
_CASES, _INSIDE, _OUTSIDE = range(3)


class Cylinder(NamedTuple):
    statistic: float
    window: Window
    periods: range


class CentreSearch:
    """One set of data, searched a centre at a time: the region from which windows grow."""

    def __init__(
        self,
        criterion: Criterion,
        trees: Sequence[tuple[float, WindowTree]],
        centres: Sequence[Ints],
        cases: Ints,
    ) -> None:
        """Each tree has a factor on its statistics, and `centres` names the centre of each root."""
        totals, expected = criterion.period_totals, np.ascontiguousarray(criterion.expected)
        self._study = (
            np.ascontiguousarray(cases, np.int64),
            expected,
            ~expected.any(axis=1),
            np.zeros(0) if totals is None else totals,
            float(criterion.total),
            float(criterion.people),
            np.array(criterion.signs),
            min(criterion.min_cases, criterion.total + 1),
        )
        self._parts: dict[int, list[tuple[float, WindowTree]]] = {}
        for (factor, tree), owners in zip(trees, centres, strict=True):
            changes = np.flatnonzero(np.diff(owners, prepend=-2))
            starts = [*np.flatnonzero(tree.depth == 0)[changes].tolist(), len(tree.depth)]
            for centre, ends in zip(owners[changes].tolist(), pairwise(starts), strict=True):
                nodes = slice(*ends)
                part = WindowTree(tree.region[nodes], tree.depth[nodes], tree.is_window[nodes])
                self._parts.setdefault(centre, []).append((factor, part))
        self.centres = sorted(self._parts)

    def best(self, centre: int, runs: Runs, floor: float = 0.0) -> Cylinder | None:
        """The centre's best cylinder, if it is above `floor`. Among equals, the smallest."""
        best, rank, winner = floor, (-1, 0, 0), None
        for factor, tree in self._parts[centre]:
            nodes = tree.region, tree.depth, tree.is_window, path_rows(tree.depth)
            arguments: tuple[Any, ...] = (*nodes, factor, *self._study, *runs, best, rank)
            best, rank, node = _search(*arguments)
            if node >= 0:
                winner = tree, np.array([node])
        if winner is None:
            return None
        _, length, start = rank
        window = tuple(np.sort(members_at(*winner)).tolist())
        return Cylinder(best, window, range(start, start + length))


# `least` and `most` are binary heaps, over the periods, of the running excess before each period
# and after it. No run from block a to block b has an excess above most[b] - least[a].
@kernel
def _search(
    region: Ints, depth: Ints, is_window: Bools, rows: int, factor: float,
    cases: Ints, expected: Floats, is_empty: Bools, period_totals: Floats, total: float,
    people: float, signs: Ints, min_cases: int,
    first: int, stop: int, shortest: int, longest: int, prospective: bool, whole: bool,
    best: float, rank: tuple[int, int, int],
) -> tuple[float, tuple[int, int, int], int]:  # fmt: skip
    """Improve on `best` and its rank: (regions, periods, start). The node is -1 if none did."""
    periods, leaves, winner = stop - first, 1, -1
    while leaves < periods:
        leaves *= 2
    path, is_tried = np.zeros((rows, 2, periods)), np.zeros(rows, np.bool_)
    sums, totals = np.zeros((3, periods + 1)), period_totals[first:stop]
    least, most = np.full(2 * leaves, np.inf), np.full(2 * leaves, -np.inf)
    pending = np.empty((256, 3), np.int64)
    for node in range(len(region)):
        row, member = depth[node] if rows > 1 else 0, region[node]
        if depth[node] == 0:
            path[row], is_tried[row] = 0.0, False
        elif row:
            is_tried[row] = is_tried[row - 1]
            for period in range(periods):
                path[row, _CASES, period] = path[row - 1, _CASES, period]
                path[row, _INSIDE, period] = path[row - 1, _INSIDE, period]
        if not is_empty[member]:
            is_tried[row] = False
            for period in range(periods):
                path[row, _CASES, period] += cases[member, np.uint64(first + period)]
                path[row, _INSIDE, period] += expected[member, np.uint64(first + period)]
        if is_tried[row] or not is_window[node]:
            continue
        is_tried[row] = True
        least_inside, least_outside = _add_up(path, row, totals, sums)
        rounding = 4e-16 * periods * sums[:, periods].sum()
        for sign in signs:
            _fill_heaps(sums, sign, prospective, least, most)
            pending[0, 0], pending[0, 1], pending[0, 2], waiting = 1, 1, leaves, 1
            while waiting:
                waiting -= 1
                a, b, width = pending[waiting, 0], pending[waiting, 1], pending[waiting, 2]
                excess = most[b] - least[a]
                if excess <= rounding:
                    continue
                # The longest of these runs is from `start` to `end`, and the shortest lies within.
                start, end = a * width - leaves, min((b + 1) * width - leaves, periods)
                inner_start, inner_end = min(start + width, periods) - 1, b * width - leaves + 1
                is_allowed = end - start >= shortest and inner_end - inner_start <= longest
                if not (is_allowed or (whole and end - start == periods)):
                    continue
                count = sums[_CASES, end] - sums[_CASES, start]
                if sign > 0 and count < min_cases:
                    continue
                inside = sums[_INSIDE, inner_end] - sums[_INSIDE, inner_start]
                outside = total - (sums[_INSIDE, end] - sums[_INSIDE, start])
                if len(totals):
                    outside = sums[_OUTSIDE, inner_end] - sums[_OUTSIDE, inner_start]
                bound = _statistic(
                    sign * (excess + rounding),
                    max(inside - rounding, least_inside),
                    max(outside - rounding, least_outside),
                    people,
                )
                if bound * factor * _TIE < best:
                    continue
                if width > 1:
                    for half in range(4):
                        pending[waiting, 0] = 2 * a + 1 - half // 2
                        pending[waiting, 1], pending[waiting, 2] = 2 * b + half % 2, width // 2
                        waiting += 1
                    continue
                if inside < _PRECISE_SHARE * sums[_INSIDE, end]:
                    inside = path[row, _INSIDE, start:end].sum()
                outside = (np.rint(inside + outside) if len(totals) else total) - inside
                if sign * (count - inside) <= (NO_EXCESS - 1) * inside or outside <= 0:
                    continue
                value = factor * _statistic(count - inside, inside, outside, people)
                size = (depth[node] + 1, end - start, first + start)
                if value > best * _TIE or (value * _TIE >= best and size < rank):
                    best, rank, winner = value, size, node
    return best, rank, winner


@inline_kernel
def _add_up(path: Floats, row: int, totals: Floats, sums: Floats) -> tuple[float, float]:
    """Fill the running sums. Returns the least that a run with an excess expects, in and out."""
    cases = inside = outside = 0.0
    least_inside, least_outside = np.inf, np.inf if len(totals) else 0.0
    for period in range(path.shape[2]):
        cell = path[row, _INSIDE, period]
        cases, inside = cases + path[row, _CASES, period], inside + cell
        sums[_CASES, period + 1], sums[_INSIDE, period + 1] = cases, inside
        least_inside = min(least_inside, cell if cell > 0 else np.inf)
    for period in range(len(totals)):
        cell = totals[period] - path[row, _INSIDE, period]
        outside += cell
        sums[_OUTSIDE, period + 1] = outside
        least_outside = min(least_outside, cell if cell > 0 else np.inf)
    return least_inside, least_outside


@inline_kernel
def _fill_heaps(sums: Floats, sign: int, prospective: bool, least: Floats, most: Floats) -> None:
    periods, leaves, one = sums.shape[1] - 1, len(least) // 2, np.uint64(1)
    for period in range(periods):
        at = np.uint64(leaves + period)
        least[at] = sign * (sums[_CASES, period] - sums[_INSIDE, period])
        if not prospective or period == periods - 1:
            most[at] = sign * (sums[_CASES, period + 1] - sums[_INSIDE, period + 1])
    for block in range(leaves - 1, 0, -1):
        at, left = np.uint64(block), np.uint64(2 * block)
        least[at] = min(least[left], least[left + one])
        most[at] = max(most[left], most[left + one])


@inline_kernel
def _statistic(excess: float, inside: float, outside: float, people: float) -> float:
    """The log likelihood ratio. It rises with the excess's size, and falls as more are expected."""
    value = _deviance(excess, inside) + _deviance(-excess, outside)
    if people:
        controls = people - 1
        value += _deviance(-excess, controls * inside) + _deviance(excess, controls * outside)
    return value


@inline_kernel
def _deviance(excess: float, expected: float) -> float:
    """Half a cell's Poisson deviance. A deficit past its expected count is taken to empty it."""
    if expected + excess <= 0:
        return -excess
    if expected <= 0:
        return np.inf
    return (expected + excess) * math.log1p(excess / expected) - excess
