"""Amărioarei and Preda's two-step approximation, with its error bound.

Along a side, window positions are cut into strips one narrower than a window's footprint, so that
only neighbouring strips share hidden cells. The theorem then extends one and two strips to all of
them: first along one side, then along the other.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from scanviz.grid.approximation.importance import surroundings
from scanviz.grid.approximation.patches import PatchTails, patch_tails
from scanviz.grid.approximation.theorem import (
    FEWEST_STRIPS,
    Tail,
    across_independent,
    across_strips,
)
from scanviz.grid.models.window_law import WindowLaw
from scanviz.grid.problem import GridProblem
from scanviz.grid.results import Approximation, GridRow
from scanviz.grid.shapes import Shape
from scanviz.grid.simulation.replicates import DEFAULT_WORK, default_replicates
from scanviz.runtime.run import Run

# The theorem's error can be far below the rounding of the arithmetic. This share covers that.
_ROUNDING = 1e-11


@dataclass(frozen=True)
class _Side:
    """The window positions along one side, and the width of a strip of them."""

    positions: int
    strip: int

    @property
    def cut(self) -> bool:
        """A side too short for the theorem goes into the patches whole, and needs no theorem."""
        return self.strip > 0 and self.positions >= FEWEST_STRIPS * self.strip

    @property
    def lengths(self) -> tuple[int, ...]:
        """The patches' lengths along this side."""
        if self.cut:
            return self.strip, 2 * self.strip
        return (self.positions if self.strip else 1,)

    @property
    def turn(self) -> float:
        """The side with fewer strips goes first: the second step needs a small tail from it."""
        return self.positions / self.strip if self.strip else math.inf

    def extend(self, tails: Sequence[Tail], rounding: Callable[[float], float]) -> Tail:
        """From the tails at `lengths` to the tail of the whole side."""
        if self.cut:
            return across_strips(tails[0], tails[1], rounding(self.positions / self.strip))
        return tails[0] if self.strip else across_independent(tails[0], self.positions)


def approximate_replicates(problem: GridProblem) -> int:
    """The default number of draws at each level. It does not depend on the grid's size."""
    around = surroundings(problem, max(_patches(problem)))
    return default_replicates(around.cost, DEFAULT_WORK // 10)


def approximate_rows(
    problem: GridProblem,
    law: WindowLaw | None,
    levels: Sequence[int],
    replicates: int,
    seed: int,
    run: Run,
) -> list[GridRow]:
    """One row for each level."""
    found = patch_tails(problem, law, _patches(problem), levels, replicates, seed, run)
    return [_row(problem, level, tails) for level, tails in zip(levels, found, strict=True)]


def _sides(problem: GridProblem) -> tuple[_Side, _Side]:
    (rows, columns), (height, width) = problem.positions, problem.footprint
    return _Side(rows, height - 1), _Side(columns, width - 1)


def _patches(problem: GridProblem) -> list[Shape]:
    down, across = _sides(problem)
    return [(rows, columns) for rows in down.lengths for columns in across.lengths]


def _extend(
    problem: GridProblem, tails: dict[Shape, Tail], rounding: Callable[[float], float]
) -> Tail:
    first, second = _sides(problem)
    if second.turn < first.turn:
        first, second = second, first
        tails = {(columns, rows): tail for (rows, columns), tail in tails.items()}
    strips = [
        first.extend([tails[length, width] for length in first.lengths], rounding)
        for width in second.lengths
    ]
    return second.extend(strips, rounding)


def _row(problem: GridProblem, level: int, found: PatchTails) -> GridRow:
    largest = max(found.tails)
    if found.method == "simulate" and found.tails[largest].value == 0:
        # No draw passed, so the formula would give 0. Covering the grid with patches bounds it.
        cover = math.prod(
            -(-whole // part) for whole, part in zip(problem.positions, largest, strict=True)
        )
        bound = min(cover * found.tails[largest].simulation, 1.0)
        return GridRow(n=level, cdf=1.0, error=bound, tail=bound, upper_bound=True)

    # The true tail grows with the grid, so it lies between those of the whole numbers of strips.
    fewer, between, more = (
        _extend(problem, found.tails, way) for way in (math.floor, float, math.ceil)
    )
    tail = between.value
    e_size = max(abs(more.value - tail), abs(tail - fewer.value))
    e_sf = max(fewer.simulation, more.simulation)
    e_app = max(fewer.approximation, more.approximation) + _ROUNDING * tail
    e_sapp = max(fewer.approximation_limit, more.approximation_limit) if e_sf else 0.0
    error = e_app + e_sf + e_sapp + e_size
    holds = math.isfinite(error)
    down, across = _sides(problem)
    q = {
        (2 + i, 2 + j): 1 - found.tails[rows, columns].value
        for i, rows in enumerate(down.lengths)
        for j, columns in enumerate(across.lengths)
    }
    parts = Approximation(
        q22=q[2, 2],
        q23=q.get((2, 3)),
        q32=q.get((3, 2)),
        q33=q.get((3, 3)),
        q_method=found.method,
        e_app=e_app if holds else None,
        e_sf=e_sf,
        e_sapp=e_sapp if holds else None,
        e_size=e_size,
    )
    return GridRow(
        n=level, cdf=1 - tail, error=error if holds else None, tail=tail, approximation=parts
    )
