"""The exact distribution of one window's sum, and draws of its hidden cells given that sum."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.grid.models.cells import CellLaw, Masses
from scanviz.grid.models.factor import WeightFactor, digit_values, every_outcome
from scanviz.grid.problem import GridProblem

MAX_TABLE_ENTRIES = 8_000_000
_MAX_CONVOLUTION_WORK = 4 * 10**9
# numpy draws hypergeometric numbers from populations below this.
_MAX_POPULATION = 10**9
_ROWS_AT_A_TIME = 256


class WindowLaw(Protocol):
    @property
    def total(self) -> Masses: ...

    def draw_given(self, totals: Ints, rng: np.random.Generator) -> Ints:
        """The footprint's cells, by rows, in one column for each total."""


def window_law(problem: GridProblem) -> WindowLaw | None:
    """The law of a window's sum, or None if its tables would be too large."""
    factor, hidden = problem.model.factor, problem.model.hidden
    if isinstance(factor, WeightFactor):
        return _weighted_law(factor.window_weights(problem.window).ravel(), hidden)
    return None if factor.table is None else _tabulated_law(problem, factor.table)


def pick(masses: Floats, rows: Ints, rng: np.random.Generator) -> Ints:
    """For each of `rows`, a column drawn in proportion to that row of `masses`."""
    running = np.cumsum(masses, axis=1)
    # Row r is laid out from 2r to 2r + 1, so that one search serves every row.
    ladder = running / running[:, -1:] + 2 * np.arange(len(masses))[:, None]
    points = 2 * rows + np.minimum(rng.random(len(rows)), 1 - 2.0**-36)
    return np.searchsorted(ladder.ravel(), points, "right") - rows * masses.shape[1]


@dataclass(frozen=True, eq=False)
class _WeightedLaw:
    """Cells of equal weight form a group, whose total is again binomial or Poisson."""

    hidden: CellLaw
    weights: Ints
    group_weights: list[int]
    group_totals: list[Masses]
    # Entry g is the law of the weighted sum over groups g and later.
    remainders: list[Masses]

    @property
    def total(self) -> Masses:
        return self.remainders[0]

    def draw_given(self, totals: Ints, rng: np.random.Generator) -> Ints:
        cells = np.empty((len(self.weights), len(totals)), np.int64)
        left = totals.astype(np.int64)
        for group, weight in enumerate(self.group_weights):
            members = self.weights == weight
            drawn = self._draw_total(group, left, rng)
            cells[members] = self.hidden.share_out(drawn, int(members.sum()), rng)
            left -= weight * drawn
        return cells

    def _draw_total(self, group: int, left: Ints, rng: np.random.Generator) -> Ints:
        weight, own = self.group_weights[group], self.group_totals[group]
        if group == len(self.group_weights) - 1:
            return left // weight
        distinct, rows = np.unique(left, return_inverse=True)
        drawn = np.empty_like(left)
        for start in range(0, len(distinct), _ROWS_AT_A_TIME):
            some = distinct[start : start + _ROWS_AT_A_TIME, None]
            masses = own.masses * self.remainders[group + 1].at(some - weight * own.values)
            these = (rows >= start) & (rows < start + _ROWS_AT_A_TIME)
            drawn[these] = own.first + pick(masses, rows[these] - start, rng)
        return drawn


def _weighted_law(weights: Ints, hidden: CellLaw) -> _WeightedLaw | None:
    if (hidden.trials or 0) * len(weights) >= _MAX_POPULATION:
        return None
    distinct, sizes = np.unique(weights, return_counts=True)
    # A weight of 0 comes first: the last group's total is found by dividing by its weight.
    groups = sorted(zip(distinct.tolist(), sizes.tolist(), strict=True), key=lambda g: abs(g[0]))
    totals = [hidden.total_of(size).table for _, size in groups]
    remainders, entries, work = [Masses(0, np.ones(1))], 0, 0
    for (weight, _), own in zip(reversed(groups), reversed(totals), strict=True):
        later = remainders[0]
        entries += len(later.masses) + abs(weight) * len(own.masses)
        work += len(later.masses) * len(own.masses)
        if entries > MAX_TABLE_ENTRIES or work > _MAX_CONVOLUTION_WORK:
            return None
        remainders.insert(0, _add_weighted(later, weight, own))
    return _WeightedLaw(hidden, weights, [weight for weight, _ in groups], totals, remainders)


def _add_weighted(law: Masses, weight: int, other: Masses) -> Masses:
    """The law of A + weight * B. A Fourier transform would lose the tails, so terms are added."""
    shifts = weight * other.values
    least = int(shifts.min())
    masses = np.zeros(len(law.masses) + int(shifts.max()) - least)
    for shift, mass in zip((shifts - least).tolist(), other.masses.tolist(), strict=True):
        masses[shift : shift + len(law.masses)] += mass * law.masses
    return Masses(law.first + least, masses).trimmed()


@dataclass(frozen=True, eq=False)
class _TabulatedLaw:
    """The footprint is read by rows. The state is the latest cells, back to a block's first."""

    total: Masses
    digit_masses: Floats
    # gains[cell, state, digit]: what the block that this cell completes adds, above the least.
    gains: Ints
    # later[cell, state, sum]: the chance that this cell and those after it add that much.
    later: Floats

    def draw_given(self, totals: Ints, rng: np.random.Generator) -> Ints:
        count, states, base = self.gains.shape
        cells = np.empty((count, len(totals)), np.int64)
        left, state = totals - self.total.first, np.zeros(len(totals), np.int64)
        draws = np.arange(len(totals))
        for cell in range(count):
            following = (state[:, None] * base + np.arange(base)) % states
            owed = left[:, None] - self.gains[cell, state]
            masses = self.digit_masses * self.later[cell + 1, following, owed.clip(0)] * (owed >= 0)
            cells[cell] = digit = pick(masses, draws, rng)
            left, state = owed[draws, digit], following[draws, digit]
        return cells


def _tabulated_law(problem: GridProblem, table: Ints) -> _TabulatedLaw | None:
    hidden, (block_rows, block_columns) = problem.model.hidden, problem.model.factor.block
    base, count, width = (
        int(hidden.trials or 0) + 1,
        math.prod(problem.footprint),
        problem.footprint[1],
    )
    remembered = (block_rows - 1) * width + block_columns - 1
    states, least = base**remembered, int(table.min())
    sums = math.prod(problem.window) * (int(table.max()) - least) + 1
    if count * states * sums * base > 2 * MAX_TABLE_ENTRIES:
        return None
    in_block = (np.arange(block_rows)[:, None] * width + np.arange(block_columns)).ravel()
    blocks = digit_values(base, len(in_block)) @ every_outcome(base, remembered + 1)[in_block]
    gains = np.zeros((count, states, base), np.int64)
    for cell in range(remembered, count):
        if cell % width >= block_columns - 1:
            gains[cell] = (table[blocks] - least).reshape(states, base)
    digit_masses = hidden.table.at(np.arange(base))
    later = np.zeros((count + 1, states, sums))
    later[count, :, 0] = 1
    for cell, digit in ((c, d) for c in reversed(range(count)) for d in range(base)):
        following = (np.arange(states)[:, None] * base + digit) % states
        owed = np.arange(sums) - gains[cell, :, digit, None]
        later[cell] += digit_masses[digit] * later[cell + 1, following, owed.clip(0)] * (owed >= 0)
    total = Masses(least * math.prod(problem.window), later[0, 0])
    return _TabulatedLaw(total, digit_masses, gains, later)
