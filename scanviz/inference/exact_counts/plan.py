"""How an exact p-value will be computed, and what that will cost, known before any table exists.

Costs are counted from cells and priced at fixed rates. They never depend on the clock or on the
number of threads, so the same request is accepted or refused on every machine.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from scanviz.core.messages import say
from scanviz.inference.exact_counts.basis import Basis, Values, choose_basis
from scanviz.inference.exact_counts.caps import CappedPools, CappedWindows, pool_regions
from scanviz.inference.exact_counts.cost import Cost, TooCostly
from scanviz.inference.exact_counts.few import Walk, plan_walk
from scanviz.inference.exact_counts.quads import QUAD
from scanviz.inference.exact_counts.steps import Schedule, best_schedule
from scanviz.inference.exact_counts.sweep import (
    Sweep,
    audible_frequencies,
    ceiling_probability,
    pool_seconds,
    row_seconds,
)
from scanviz.runtime.budget import MEGABYTE, Budget
from scanviz.runtime.processor import line_aligned
from scanviz.runtime.run import Run

WORK = say("The exact p-value")

# Roots of unity are taken several at a pass: as many as fit this much memory, and at least a
# quad.
_EASY_MEMORY = 128 * MEGABYTE
_STEP_SECONDS = 4e-4
_TAIL_PER_CLUMPING = 50
# Below this cost the recursion is used even where a walk would be quicker still.
_TRIFLING_SECONDS = 0.1


@dataclass(frozen=True)
class Recursion:
    """The recursion over one elimination order."""

    pools: CappedPools
    schedule: Schedule
    # Ceilings are settled in `basis`, and the tables in the part of it that matters to them.
    basis: Basis
    table_basis: Basis

    @property
    def cells(self) -> int:
        return self.schedule.cells + sum(ceiling + 1 for ceiling in self.pools.ceiling)

    @cached_property
    def passes(self) -> list[Basis]:
        basis = self.table_basis
        if not self.schedule.steps:
            return []
        if not isinstance(basis, Values):
            return [basis]
        return list(basis.split(max(_EASY_MEMORY // (16 * QUAD * self._rows), 1)))

    @cached_property
    def _rows(self) -> int:
        """The tables' rows, and the polynomials that one step holds beside them."""
        return self.schedule.rows + 3 * max((s.states for s in self.schedule.steps), default=1)

    @property
    def _widest(self) -> int:
        return self.passes[0].width if self.passes else 0

    @property
    def memory(self) -> int:
        entries = self._widest * self._rows + 8 * self.basis.width
        return np.dtype(self.basis.dtype).itemsize * entries

    @property
    def seconds(self) -> float:
        steps, passes = self.schedule.steps, self.passes
        seconds = len(self.pools.ceiling) * pool_seconds(self.basis) * (1 + len(passes))
        if passes:
            filling = sum(step.rows * row_seconds(passes[0], step) for step in steps)
            seconds += filling * self.table_basis.width / passes[0].width
        return seconds + _STEP_SECONDS * len(steps) * len(passes)

    def probability(self, run: Run, tick: Callable[[float], None]) -> float:
        parts, rows = [ceiling_probability(self.pools, self.basis, tick)], self.schedule.rows
        room = line_aligned(np.empty, (rows * self._widest,), self.basis.dtype)
        for basis in self.passes:
            tables = room[: rows * basis.width].reshape(rows, basis.width)
            parts.append(
                Sweep(self.pools, self.schedule, basis, run.local, tick).probability(tables)
            )
        return math.fsum(parts)


Plan = Recursion | Walk


def cost_of(plan: Plan) -> Cost:
    return Cost(plan.seconds, plan.memory)


def plan_exact(event: CappedWindows, limit: Cost, *, patient: bool = True) -> Plan:
    """The cheapest plan. Raises TooCostly if it is past `limit`.

    A `patient` search tries more elimination orders.
    """
    pools = pool_regions(event)
    # Clumped counts have long tails, which are tabled before any plan can be priced.
    clumping = event.model.variance_ratio(event.model.total) - 1
    tail_counts = _TAIL_PER_CLUMPING * clumping * (len(set(pools.baseline.tolist())) + 1)
    Cost(2e-7 * tail_counts, int(128 * tail_counts)).check(limit)
    walk = plan_walk(event.model, pools)
    basis = choose_basis(event)
    try:
        recursion = plan_recursion(pools, basis, limit, patient=patient)
    except TooCostly:
        if walk is None or not cost_of(walk).fits(limit):
            raise
        return walk
    if walk and recursion.seconds > max(walk.seconds, _TRIFLING_SECONDS):
        return walk if cost_of(walk).fits(limit) else recursion
    return recursion


def plan_recursion(
    pools: CappedPools, basis: Basis, limit: Cost, *, patient: bool = True
) -> Recursion:
    """The recursion in a given basis. Raises TooCostly if it is past `limit`."""
    Cost(len(pools.ceiling) * pool_seconds(basis), 16 * 8 * basis.width).check(limit)
    basis.law.prepare(pools.baseline)

    @cache
    def table_basis(states: frozenset[tuple[int, int]]) -> Basis:
        if states and isinstance(basis, Values):
            return audible_frequencies(pools, dict(states), basis)
        return basis

    def recursion(schedule: Schedule) -> Recursion:
        states = frozenset((step.pool, step.states) for step in schedule.steps)
        return Recursion(pools, schedule, basis, table_basis(states))

    worth_improving = limit.seconds if patient else 0.0
    schedule = best_schedule(pools, lambda schedule: recursion(schedule).seconds, worth_improving)
    if schedule is None:
        raise TooCostly(
            "The exact p-value would need tables too large for any machine", hopeless=True
        )
    chosen = recursion(schedule)
    cost_of(chosen).check(limit)
    return chosen


def carry_out(plan: Plan, run: Run, budget: Budget, report: Callable[[float], None]) -> float:
    """The plan's probability. `report` hears the share done."""
    budget.check(WORK, memory=plan.memory)
    seconds, done = plan.seconds, 0.0

    def tick(spent: float) -> None:
        nonlocal done
        done += spent
        budget.check(WORK)
        report(min(done / seconds, 1.0))

    mass = plan.probability(tick) if isinstance(plan, Walk) else plan.probability(run, tick)
    report(1.0)
    return min(mass, 1.0)
