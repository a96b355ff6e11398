"""Fills the recursion's tables, from the leaves of the clique tree to its roots."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.inference.exact_counts.basis import Basis, Coefficients, Pmf, Values
from scanviz.inference.exact_counts.caps import CappedPools
from scanviz.inference.exact_counts.kernels import Masses, locate_rows
from scanviz.inference.exact_counts.steps import Schedule, Step
from scanviz.runtime.executor import ThreadExecutor

# A piece of a table is one thread's task, and the interval between checks of the budget.
_PIECE_SECONDS = 0.004


def row_seconds(basis: Basis, step: Step) -> float:
    """The predicted time for one row of a step's table, on one core of an ordinary machine."""
    joins = max(len(step.children) - 1, 0)
    states = step.states if step.children else 0
    locating = 10 + 1.0 * (len(step.windows) + len(step.children))
    if isinstance(basis, Coefficients):
        summing = basis.width * (1 + states + 0.1 * basis.spread * (1 + 2 * joins * states))
    else:
        summing = basis.width * (1.0 + 0.5 * states * (1 + 2 * joins))
    return 1e-9 * (locating + summing)


def ceiling_probability(pools: CappedPools, basis: Basis, tick: Callable[[float], None]) -> float:
    """P(some pool is over its ceiling or under its bottom)."""
    total = basis.law.model.total
    within = basis.powers(np.zeros(1, np.int64))[0]
    passed = np.zeros_like(within)
    for weight, bottom, ceiling in zip(
        pools.baseline.tolist(), pools.bottom, pools.ceiling, strict=True
    ):
        pmf = basis.law.pmf(weight)
        inside = basis.encode(pmf.between(bottom, ceiling))
        outside = basis.encode(pmf.between(ceiling + 1, total))
        if bottom:
            outside += basis.encode(pmf.between(0, min(bottom - 1, ceiling)))
        passed = basis.multiply(inside + outside, passed) + basis.multiply(outside, within)
        within = basis.multiply(inside, within)
        tick(pool_seconds(basis))
    return basis.probability(passed)


def pool_seconds(basis: Basis) -> float:
    """The predicted time to take one pool's distribution into a product."""
    if isinstance(basis, Coefficients):
        return 1e-4 + 1e-8 * basis.width + 3e-10 * basis.spread**2
    return 1.5e-4 + 2e-7 * basis.period


def audible_frequencies(pools: CappedPools, states: dict[int, int], basis: Values) -> Values:
    """Leave out the roots of unity at which the tables' result is sure to be negligible.

    That result is a sum over some combinations of the pools' states, so its size is at most the
    product over the pools of the summed sizes of their states.
    """
    bound = np.ones(basis.width)
    for pool, ceiling in enumerate(pools.ceiling):
        pmf = basis.law.pmf(pools.baseline[pool]).between(pools.bottom[pool], ceiling)
        if states.get(pool, 1) == 1:
            bound *= np.abs(basis.encode(pmf))
            continue
        top, floor = pools.top[pool], pools.top[pool] + 1 - states[pool]
        lumped = np.abs(basis.encode(pmf.between(0, floor)))
        if top < ceiling:
            lumped += np.abs(basis.encode(pmf.between(top, ceiling)))
        bound *= lumped + pmf.between(floor + 1, top - (top < ceiling)).masses.sum()
    audible = (bound >= 100 * math.exp(basis.law.log_negligible)) | (basis.frequencies == 0)
    return basis.keeping(np.flatnonzero(audible))


@dataclass(frozen=True)
class Sweep:
    """One pass over the tables. `tick` hears the predicted seconds of each finished piece."""

    pools: CappedPools
    schedule: Schedule
    basis: Basis
    executor: ThreadExecutor
    tick: Callable[[float], None]

    def probability(self, tables: Masses) -> float:
        """P(every pool is between its ends, but some window is past its limit)."""
        basis = self.basis
        free: dict[Step, Masses] = {}
        for step in self.schedule.steps:
            free[step] = self._fill(step, tables, [free.pop(child) for child in step.children])

        whole, passed = self._one, np.zeros_like(self._one)
        for root, mass in free.items():
            unbroken = basis.multiply(whole - passed, tables[root.first_row])
            passed, whole = basis.multiply(mass, passed) + unbroken, basis.multiply(mass, whole)
        tabled = {step.pool for step in self.schedule.steps}
        others = (
            basis.encode(self._pmf(pool))
            for pool in range(len(self.pools.ceiling))
            if pool not in tabled
        )
        return basis.probability(reduce(basis.multiply, others, passed))

    @property
    def _one(self) -> Masses:
        return self.basis.powers(np.zeros(1, np.int64))[0]

    def _pmf(self, pool: int) -> Pmf:
        pools = self.pools
        return self.basis.law.pmf(pools.baseline[pool]).between(
            pools.bottom[pool], pools.ceiling[pool]
        )

    def _fill(self, step: Step, tables: Masses, free: list[Masses]) -> Masses:
        """Fill a step's table, and return the whole mass of the pools that it has summed out."""
        basis = self.basis
        products = list(accumulate(free, basis.multiply, initial=self._one))
        masses = self._state_masses(step)
        passed: Masses = np.zeros((step.states + 1, basis.width), basis.dtype)
        under = np.zeros_like(passed)
        for state, mass in enumerate(masses):
            passed[state] = under[state + 1] = basis.multiply(mass, products[-1])
        np.cumsum(passed[::-1], axis=0, out=passed[::-1])
        np.cumsum(under, axis=0, out=under)
        lumped = np.array([step.states - c.axes[step.pool] for c in step.children], np.int64)
        constants = lumped, masses, passed, under, np.array([*free, self._one]), np.array(products)
        layout = self._layout(step)
        seconds = row_seconds(basis, step)
        piece = math.ceil(_PIECE_SECONDS / seconds)

        def fill_piece(first: int) -> int:
            count = min(piece, step.rows - first)
            rows, kept = np.empty((count, len(free)), np.int64), np.empty((count, 2), np.int64)
            locate_rows(first, *layout, step.states, rows, kept)
            basis.sum_out(tables, step.first_row + first, rows, kept, *constants)
            return count

        pieces = range(0, step.rows, piece)
        for count in (self.executor.map if len(pieces) > 1 else map)(fill_piece, pieces):
            self.tick(count * seconds)
        return passed[0].copy()

    def _state_masses(self, step: Step) -> Masses:
        pmf, counts = self._pmf(step.pool), self._counts(step.pool, step.states)
        heights: Floats = np.zeros(step.states)
        above = pmf.between(counts[0], counts[-1])
        heights[above.start - counts[0] :][: len(above.masses)] = above.masses
        masses = heights[:, None] * self.basis.powers(counts)
        if counts[-1] < (ceiling := self.pools.ceiling[step.pool]):
            masses[-1] = self.basis.encode(pmf.between(counts[-1], ceiling))
        masses[0] = self.basis.encode(pmf.between(0, counts[0] if step.states > 1 else ceiling))
        return masses

    def _counts(self, pool: int, states: int) -> Ints:
        return np.arange(1 - states, 1) + self.pools.top[pool]

    def _layout(self, step: Step) -> tuple[Ints, Ints, Ints, int]:
        """The shape, terms, start and first low column that `locate_rows` takes."""
        shape = np.array(list(step.axes.values()), np.int64)
        axis_of = {pool: axis for axis, pool in enumerate(step.axes)}
        columns = len(step.children) + len(step.windows)
        terms = np.zeros((len(shape), shape.max(initial=1), columns), np.int64)
        start = np.zeros(columns, np.int64)
        for column, child in enumerate(step.children):
            start[column], stride = child.first_row, 1
            for pool, states in reversed(child.axes.items()):
                if pool != step.pool:
                    digits = np.arange(states - step.axes[pool], states).clip(min=0)
                    terms[axis_of[pool], : len(digits), column] = stride * digits
                stride *= states
        floor = self._counts(step.pool, step.states)[0]
        is_low = self.pools.is_low.__getitem__
        for column, window in enumerate(sorted(step.windows, key=is_low), len(step.children)):
            start[column] = self.pools.limits[window] - floor + (not is_low(window))
            for pool in self.pools.windows[window]:
                if pool != step.pool:
                    counts = self._counts(pool, step.axes[pool])
                    terms[axis_of[pool], : len(counts), column] = -counts
        return shape, terms, start, columns - sum(map(is_low, step.windows))
