"""The largest statistic over cylinders, for each replicate."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.models import likelihood
from scanviz.models.space_time.draws import Sampler
from scanviz.search.cylinders.layout import Piece, curve_points, pieces
from scanviz.search.cylinders.sweep import LEVELS, Curves, Runs, make_room, sweep
from scanviz.search.trees.lanes import LANES, lane_zeros
from scanviz.windows.family import WindowTree

# Up to this many cases fit lanes of 16 bits, at three or more units to a case.
_NARROW_CASES = 21_000
_FINEST_UNIT = 256
# Each part draws its replicates again, which this many steps for each cell repay.
_STEPS_PER_CELL = 32
_STEPS_IN_PART = 2**27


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


class _Pass(NamedTuple):
    """One side of one piece, whose statistics are multiplied by `factor`."""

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
            (factor, piece)
            for factor, tree in trees
            for piece in pieces(tree, expected, totals, longest, points)
        ]
        points = points[: 1 + max((piece.spans.max() for _, piece in laid), default=0)]
        tables: dict[tuple[int, float], Curves] = {}
        self.passes = []
        for factor, piece in laid:
            for sign in criterion.signs:
                if (key := (sign, piece.most_share)) not in tables:
                    tables[key] = self._curves(*key, points)
                curves = tables[key]._replace(least_share=piece.least_share if sign > 0 else 0.0)
                self.passes.append(_Pass(factor, piece, curves))
        self._points = len(points)
        self._rows = max((piece.rows for _, piece in laid), default=1)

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
        has_people = self.criterion.people
        formula = likelihood.case_control_ratio if has_people else likelihood.poisson_ratio
        maxima: list[Floats] = []
        for generator in generators:
            if maxima:
                counts.fill(0)
            # Counts are held in fixed point, with as many units to a case as the lanes allow.
            most = max(sampler.fill(generator, counts), math.ceil(self.criterion.expected.sum()), 1)
            tile = counts
            if counts.dtype != _lane_type(most):
                tile = lane_zeros(counts.shape[:2], _lane_type(most))
                tile[:] = counts
            unit = min((np.iinfo(tile.dtype).max - 2) // most, _FINEST_UNIT)
            tile *= unit
            best, room = np.zeros(LANES), make_room(self._rows, tile, self._points)
            for factor, piece, curves in self.passes[part]:
                sweep(
                    likelihood.compiled(formula), curves, self.runs, piece.region, piece.depth,
                    piece.spans, piece.rows > 1, factor, self._expected, self._cases_before, tile,
                    unit, room, best,
                )  # fmt: skip
            maxima.append(best)
        return np.concatenate(maxima)

    def _curves(self, sign: int, most_share: float, points: Floats) -> Curves:
        criterion, shape = self.criterion, (LEVELS, len(points))
        fewest = min(criterion.min_cases, criterion.total + 1) if sign > 0 else 0
        tables = np.zeros(shape), np.zeros(shape, np.bool_), np.zeros(LEVELS, np.bool_)
        total, people = float(criterion.total), float(criterion.people)
        return Curves(sign, fewest, total, people, most_share, 0.0, points, *tables)


def part_steps(criterion: Criterion) -> int:
    return max(_STEPS_IN_PART, _STEPS_PER_CELL * criterion.expected.size)


def tile_bytes(criterion: Criterion) -> int:
    """The memory that a thread needs for its replicates."""
    return criterion.expected.size * LANES * _lane_type(criterion.total).itemsize


def _lane_type(cases: int) -> np.dtype[Any]:
    return np.dtype(np.uint16 if cases <= _NARROW_CASES else np.uint32)
