"""Exact p-values for counts, by Kuriki, Takahashi and Hara's recursion over a chordal graph."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from scanviz.core.messages import say
from scanviz.core.results import PValue, RecursionDetails
from scanviz.inference.exact_counts.caps import SMALLEST_EXACT, CappedWindows
from scanviz.inference.exact_counts.chordal import chordal_extension, direct_summations
from scanviz.inference.exact_counts.cost import Cost
from scanviz.inference.exact_counts.plan import Recursion, carry_out, plan_exact
from scanviz.runtime.budget import Budget
from scanviz.runtime.clock import LONG_SECONDS
from scanviz.runtime.run import Run
from scanviz.windows.family import Window

_STAGE = "Exact p-value"
# Past this a count is no double, and soon too long for JSON.
_LARGEST_COUNT = 10**300


@dataclass(frozen=True)
class ExactOutcome:
    """A p-value that is exact, or a bound on one too small to compute, and the work behind it."""

    p: PValue
    predicted_seconds: float = 0.0
    cells: int = 0
    # The regions in the order that they were summed out; None if the recursion did not run.
    order: list[int] | None = None


def exact_p_value(event: CappedWindows, limit: Cost, run: Run, budget: Budget) -> ExactOutcome:
    """P(some window passes its cap).

    Raises TooCostly, before any table is made, if the predicted cost is past `limit`, and
    LimitError if the budget runs out after all.
    """
    if event.certain or not event.windows:
        return ExactOutcome(PValue(float(event.certain), "exact"))
    if event.union_bound < SMALLEST_EXACT:
        return ExactOutcome(PValue(event.union_bound, "bound", upper_bound=True))
    plan = plan_exact(event, limit)
    if plan.seconds > LONG_SECONDS:
        run.clock.expect(plan.seconds, say("--method=auto, which simulates, would be quicker."))
    mass = carry_out(plan, run, budget, partial(run.progress, _STAGE))
    order = _region_order(plan) if isinstance(plan, Recursion) else None
    return ExactOutcome(PValue(mass, "exact"), plan.seconds, plan.cells, order)


def recursion_details(
    windows: Sequence[Window], order: Sequence[int], cells: int, total: int, ids: Sequence[str]
) -> RecursionDetails:
    """The window graph, and the chordal extension that this order gives it."""
    graph = chordal_extension(windows, order)
    paper, direct = graph.summations(total), direct_summations(len(ids), total)
    return RecursionDetails(
        edges=tuple((ids[first], ids[second]) for first, second in graph.edges),
        chords=tuple((ids[first], ids[second]) for first, second in graph.chords),
        cliques=tuple(tuple(ids[region] for region in clique) for clique in graph.cliques),
        cells=cells,
        paper_summations=paper if paper <= _LARGEST_COUNT else None,
        direct_summations=direct if direct <= _LARGEST_COUNT else None,
    )


def _region_order(plan: Recursion) -> list[int]:
    """Regions that are in no table come first: they are summed out alone."""
    tabled = [region for step in plan.schedule.steps for region in plan.pools.members[step.pool]]
    alone = set(range(len(plan.basis.law.model.weights))).difference(tabled)
    return sorted(alone) + tabled
