"""The largest statistic of each replicate, and the best cylinder about each centre of the data."""

import math
import threading
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.models import likelihood
from scanviz.models.space_time.draws import Sampler
from scanviz.search.cylinders.layout import Piece, curve_points, pieces
from scanviz.search.cylinders.sweep import LEVELS, Curves, Room, Runs, make_room, sweep
from scanviz.search.trees.lanes import LANES, lane_zeros
from scanviz.windows.family import Window, WindowTree
from scanviz.windows.trees import windows_at

# Up to this many cases fit lanes of 16 bits, at three or more units to a case.
_NARROW_CASES = 21_000
_FINEST_UNIT = 256
# Each part draws its replicates again, which this many steps for each cell repay.
_STEPS_PER_CELL = 32
_STEPS_IN_PART = 2**27

# Counts by (region, period, lane), and how many steps make a case.
Tile = tuple[Ints, int]


@dataclass(frozen=True, eq=False)
class Criterion:
    """What scores a cylinder. Arrays hold only the periods that are searched."""

    # (regions, periods)
    expected: Floats
    # The cases of the whole study.
    total: int
    # People for each expected case, where cases are among people; else 0.
    people: float = 0.0
    # Given where each period keeps its total. A cylinder is then compared with its own periods.
    period_totals: Floats | None = None
    # 1 for high counts, and -1 for low.
    signs: tuple[int, ...] = (1,)
    min_cases: int = 1


class Cylinder(NamedTuple):
    statistic: float
    window: Window
    periods: range


class _Pass(NamedTuple):
    """One side of one piece, whose statistics are multiplied by `factor`."""

    tree: int
    factor: float
    piece: Piece
    curves: Curves


class CylinderSearch:
    """Every window of some trees, each with a factor on its statistic, times `runs`. It pickles."""

    def __init__(
        self, criterion: Criterion, trees: Sequence[tuple[float, WindowTree]], runs: Runs
    ) -> None:
        self.criterion, self.runs = criterion, runs
        expected, totals = criterion.expected, criterion.period_totals
        running = np.zeros((len(expected), expected.shape[1] + 1))
        np.cumsum(expected, axis=1, out=running[:, 1:])
        self._expected = np.hstack([expected, running])
        self._cases_before = np.append(0.0, np.cumsum([] if totals is None else totals))
        points = curve_points(expected, float(criterion.total), criterion.people)
        longest = runs.stop if runs.whole else runs.longest
        laid = [
            (number, factor, piece)
            for number, (factor, tree) in enumerate(trees)
            for piece in pieces(tree, expected, totals, longest, points)
        ]
        points = points[: 1 + max((piece.spans.max() for _, _, piece in laid), default=0)]
        tables: dict[tuple[int, float], Curves] = {}
        self.passes = []
        for number, factor, piece in laid:
            for sign in criterion.signs:
                if (key := (sign, piece.most_share)) not in tables:
                    tables[key] = self._curves(*key, points)
                curves = tables[key]._replace(least_share=piece.least_share if sign > 0 else 0.0)
                self.passes.append(_Pass(number, factor, piece, curves))
        self._points = len(points)
        self._rows = max((piece.rows for _, _, piece in laid), default=1)

    @property
    def steps(self) -> int:
        """Windows times periods: what a tile of replicates costs."""
        return sum(len(each.piece.region) for each in self.passes) * self.runs.stop

    def parts(self) -> list[slice]:
        """Groups of passes that take a few seconds, so that a long scan can report and stop."""
        steps = np.cumsum([0, *(len(each.piece.region) for each in self.passes)]) * self.runs.stop
        starts = np.flatnonzero(np.diff(steps[:-1] // part_steps(self.criterion))) + 1
        return [slice(*pair) for pair in pairwise([0, *starts.tolist(), len(self.passes)])]

    def maxima(
        self, sampler: Sampler, generators: Iterable[np.random.Generator], part: slice = slice(None)
    ) -> Floats:
        """The largest statistics of `LANES` replicates from each generator."""
        counts = lane_zeros(self.criterion.expected.shape, _lane_type(self.criterion.total))
        maxima: list[Floats] = []
        for generator in generators:
            if maxima:
                counts.fill(0)
            tile = self.tile(counts, sampler.fill(generator, counts))
            best, found = np.zeros(LANES), np.empty((LANES, 3), np.int64)
            room = self.room(tile)
            for each in self.passes[part]:
                self.run(each, slice(None), self.runs, tile, room, best, found)
            maxima.append(best)
        return np.concatenate(maxima)

    def tile(self, counts: Ints, most: int) -> Tile:
        """Counts with at most `most` in a lane, in fixed point, and the unit. This uses them up."""
        most = max(most, math.ceil(self.criterion.expected.sum()), 1)
        if counts.dtype != _lane_type(most):
            wide, counts = counts, lane_zeros(counts.shape[:2], _lane_type(most))
            counts[:] = wide
        unit = min((np.iinfo(counts.dtype).max - 2) // most, _FINEST_UNIT)
        counts *= unit
        return counts, unit

    def room(self, tile: Tile) -> Room:
        return make_room(self._rows, tile[0], self._points)

    def run(
        self,
        each: _Pass,
        nodes: slice,
        runs: Runs,
        tile: Tile,
        room: Room,
        best: Floats,
        found: Ints,
    ) -> None:
        """Sweep some whole subtrees of a pass, for as many lanes as `best` has."""
        piece, has_people = each.piece, self.criterion.people
        formula = likelihood.case_control_ratio if has_people else likelihood.poisson_ratio
        sweep(
            likelihood.compiled(formula), each.curves, runs, piece.region[nodes],
            piece.depth[nodes], piece.spans[nodes], piece.rows > 1, each.factor, self._expected,
            self._cases_before, *tile, room, best, found,
        )  # fmt: skip

    def _curves(self, sign: int, most_share: float, points: Floats) -> Curves:
        criterion, shape = self.criterion, (LEVELS, len(points))
        fewest = min(criterion.min_cases, criterion.total + 1) if sign > 0 else 0
        tables = np.zeros(shape), np.zeros(shape, np.bool_), np.zeros(LEVELS, np.bool_)
        total, people = float(criterion.total), float(criterion.people)
        return Curves(sign, fewest, total, people, most_share, 0.0, points, *tables)


class CentreSearch:
    """One set of data, searched a centre at a time: the region from which windows grow."""

    def __init__(
        self,
        search: CylinderSearch,
        trees: Sequence[WindowTree],
        centres: Sequence[Ints],
        cases: Ints,
    ) -> None:
        """`centres` names the centre of each root of each tree."""
        self._search, self._trees, self._thread = search, trees, threading.local()
        counts = lane_zeros(cases.shape, _lane_type(search.criterion.total))
        counts[:, :, 0] = cases
        self._tile = search.tile(counts, int(cases.sum()))
        self._roots = [np.flatnonzero(tree.depth == 0) for tree in trees]
        self._parts: dict[int, list[tuple[_Pass, slice]]] = {}
        for each in search.passes:
            for centre, nodes in _by_centre(each.piece, self._roots[each.tree], centres[each.tree]):
                self._parts.setdefault(centre, []).append((each, nodes))
        self.centres = sorted(self._parts)

    def best(self, centre: int, runs: Runs, floor: float = 0.0) -> Cylinder | None:
        """The centre's best cylinder, if it is above `floor`. Among equals, the first found."""
        best, found, winner = np.array([floor]), np.empty((1, 3), np.int64), None
        if (room := getattr(self._thread, "room", None)) is None:
            room = self._thread.room = self._search.room(self._tile)
        for each, nodes in self._parts[centre]:
            before = best[0]
            self._search.run(each, nodes, runs, self._tile, room, best, found)
            if best[0] > before:
                winner = each.tree, int(each.piece.source[nodes][found[0, 0]])
        if winner is None:
            return None
        return Cylinder(float(best[0]), self._window(*winner), range(found[0, 1], found[0, 2] + 1))

    def _window(self, number: int, node: int) -> Window:
        tree, roots = self._trees[number], self._roots[number]
        part = slice(roots[np.searchsorted(roots, node, "right") - 1], node + 1)
        subtree = WindowTree(tree.region[part], tree.depth[part], tree.is_window[part])
        return windows_at(subtree, np.array([len(subtree.region) - 1]))[0]


def _by_centre(piece: Piece, roots: Ints, centres: Ints) -> Iterator[tuple[int, slice]]:
    """The piece's runs of whole subtrees that grow from one centre."""
    starts = np.flatnonzero(piece.depth == 0)
    # Every subtree holds a window, whose source lies under the subtree's root in the family's tree.
    sources = np.maximum.reduceat(piece.source, starts)
    owners = centres[np.searchsorted(roots, sources, "right") - 1]
    changes = np.flatnonzero(np.diff(owners, prepend=-2))
    bounds = pairwise([*starts[changes].tolist(), len(piece.depth)])
    return zip(owners[changes].tolist(), (slice(*pair) for pair in bounds), strict=True)


def part_steps(criterion: Criterion) -> int:
    return max(_STEPS_IN_PART, _STEPS_PER_CELL * criterion.expected.size)


def tile_bytes(criterion: Criterion) -> int:
    """The memory that a thread needs for its replicates."""
    return criterion.expected.size * LANES * _lane_type(criterion.total).itemsize


def _lane_type(cases: int) -> np.dtype[Any]:
    return np.dtype(np.uint16 if cases <= _NARROW_CASES else np.uint32)
