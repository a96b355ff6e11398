"""Exact p-values for counts beside our own Monte Carlo, and the search of billions of windows."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from benchmarks.harness import Bench, Case, Side, close
from scanviz.core.results import PValue, ScanResult
from scanviz.inference.analysis import analyse
from scanviz.inference.counts.methods import cost_limit
from scanviz.inference.counts.monte_carlo import null_maxima, summarise
from scanviz.inference.exact_counts.caps import CappedWindows, cap_windows, window_weights
from scanviz.inference.exact_counts.cost import Cost, TooCostly
from scanviz.inference.exact_counts.plan import plan_exact
from scanviz.inference.exact_counts.recursion import exact_p_value
from scanviz.models.poisson import PoissonModel
from scanviz.runtime.run import Run
from scanviz.search.trees.counts import TreeSearch
from scanviz.studies.examples import EXAMPLES
from scanviz.windows import connected
from scanviz.windows.family import WindowFamily
from scanviz.windows.spec import family_of

YAMAGATA_P = 0.0041433630698
# The replicates at which Monte Carlo's standard error is 1% of that.
ONE_PERCENT = math.ceil((1 - YAMAGATA_P) / YAMAGATA_P / 0.01**2)
# How far exact goes is asked at this statistic, whose p-value is between 0.001 and 0.02.
REACH_STATISTIC = 7.0


def _scan(bench: Bench, example: str, laps: int, **changes: object) -> ScanResult:
    """Whole scans, after one that loads the compiled code. Each builds its own diagram."""
    request = EXAMPLES[example].request()
    observations, settings = request.observations(), replace(request.settings, **changes)
    analyse(observations, replace(settings, replicates=99), bench.run)
    for _ in range(laps):
        connected._recent_diagrams.clear()
        with bench.timed():
            result = analyse(observations, settings, bench.run)
    return result


def _yamagata(bench: Bench, **changes: object) -> PValue:
    result = _scan(bench, "yamagata-simulated", 3, **changes)
    return PValue(result.p_value, result.method, result.standard_error)


def _us_maximum(bench: Bench, replicates: int) -> tuple[float, ...]:
    options = {"windows": "connected:1-20", "method": "monte-carlo", "replicates": replicates}
    result = _scan(bench, "us-teen-traffic", 3, **options)
    return result.statistic, *result.null_distribution.probabilities


def _yamagata_map(windows: str) -> tuple[WindowFamily, Callable[[int], CappedWindows]]:
    """The family, and the event that it reaches REACH_STATISTIC with any total."""
    request = EXAMPLES["yamagata-simulated"].request()
    observations = request.observations()
    family = family_of(observations, replace(request.settings, windows=windows))
    listed = family.listed(10_000)

    def event(total: int) -> CappedWindows:
        model = PoissonModel(observations.data.baseline, total)
        return cap_windows(model, listed, window_weights(model, listed), REACH_STATISTIC)

    return family, event


def largest_total(event: Callable[[int], CappedWindows], limit: Cost) -> int:
    """The last of a series of totals, each about a quarter more, before one is refused."""
    total = 2
    try:
        while True:
            plan_exact(event(following := math.ceil(1.25 * total)), limit)
            total = following
    except TooCostly:
        return total


def _exact(bench: Bench, windows: str, total: int | None = None) -> PValue:
    """One p-value: at `total`, or at the largest that the default limits accept."""
    _, event = _yamagata_map(windows)
    limit = cost_limit("exact", Run())
    if total is None:
        total = largest_total(event, limit)
        bench.note(f"{total:,} cases (auto: {largest_total(event, cost_limit('auto', Run())):,})")
    for few in (3, 100):  # Loads the compiled code of the walk, and of the recursion.
        with contextlib.suppress(TooCostly):
            exact_p_value(event(few), Cost(1, limit.memory), bench.run, bench.run.budget())
    with bench.timed():
        outcome = exact_p_value(event(total), limit, bench.run, bench.run.budget())
    bench.note(
        f"{outcome.cells:.1e} cells, predicted {outcome.predicted_seconds:.1f} s on one core"
    )
    return outcome.p


def _simulated_at_reach(bench: Bench, windows: str) -> PValue:
    family, event = _yamagata_map(windows)
    model = event(largest_total(event, cost_limit("exact", Run()))).model
    search = TreeSearch(model, family)
    with bench.timed():
        maxima = null_maxima(model, search, 999_999, 1, bench.run)
        return summarise(maxima, [REACH_STATISTIC]).p_values[0]


def _within_error(exact: PValue, simulated: PValue) -> bool:
    return abs(exact.value - simulated.value) <= 4 * simulated.standard_error


def _two_threads(name: str, title: str, work: Callable[[Bench], object]) -> Case:
    sides = Side("two threads", work, threads=2), Side("one thread", work, threads=1)
    return Case(name=name, title=title, ours=sides[0], peers=sides[1:], min_ratio=1.6)


CASES = [
    Case(
        name="yamagata-pairs",
        title="Yamagata 2000, connected:1-2: a whole scan with five exact p-values",
        ours=Side("exact", partial(_yamagata, method="exact")),
        peers=(
            Side(
                "Monte Carlo to a 1% error",
                partial(_yamagata, method="monte-carlo", replicates=ONE_PERCENT),
            ),
        ),
        agree=_within_error,
        check=lambda p: close()(p.value, YAMAGATA_P),
        min_ratio=1,
        max_seconds=2,
        max_megabytes=500,
    ),
    Case(
        name="us-connected-counts",
        title="US states, connected:1-20, 999 replicates, building the diagram too",
        ours=Side("scanviz", partial(_us_maximum, replicates=999)),
        check=lambda answer: close()(answer[0], 38.682337602),
        max_seconds=2,
    ),
    _two_threads(
        "exact-counts-threads",
        "Yamagata 2000, connected:1-2, 5,000 cases",
        partial(_exact, windows="connected:1-2", total=5000),
    ),
    _two_threads(
        "hull-threads",
        "US states, connected:1-20, 99,999 replicates",
        partial(_us_maximum, replicates=99_999),
    ),
    *(
        Case(
            name=f"exact-reach-{largest}",
            title=f"Yamagata 2000, connected:1-{largest}: the most cases within the default limits",
            ours=Side("exact", partial(_exact, windows=f"connected:1-{largest}")),
            peers=(
                Side(
                    "999,999 replicates",
                    partial(_simulated_at_reach, windows=f"connected:1-{largest}"),
                ),
            ),
            agree=_within_error,
        )
        for largest in (2, 3)
    ),
]
