import math
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scanviz.core.errors import LimitError
from scanviz.inference.exact_counts import plan as exact_plan
from scanviz.inference.exact_counts import sweep as exact_sweep
from scanviz.inference.exact_counts.basis import choose_basis, coefficients
from scanviz.inference.exact_counts.caps import pool_regions
from scanviz.inference.exact_counts.few import plan_walk
from scanviz.inference.exact_counts.plan import (
    Cost,
    TooCostly,
    carry_out,
    plan_exact,
    plan_recursion,
)
from scanviz.inference.exact_counts.recursion import exact_p_value
from scanviz.runtime.budget import Budget
from tests.inference.exact_counts.plain import AMPLE, RUN, Problem, intervals, problems

SERIES = Problem((1,) * 12, (2, 1, 3, 7, 8, 6, 2, 1, 2, 3, 1, 2), intervals(12, 4))


def near(value):
    return pytest.approx(value, rel=1e-9, abs=0)


def exact(problem, statistic=None, run=RUN):
    return exact_p_value(problem.event(statistic), AMPLE, run, run.budget()).p


def every_plan(event):
    pools, model = pool_regions(event), event.model
    bases = (
        choose_basis(event),
        coefficients(model, event.log_tails),
    )
    walk = plan_walk(model, pools)
    assert walk or event.is_low.any()
    return [plan_recursion(pools, basis, AMPLE) for basis in bases] + ([walk] if walk else [])


@settings(max_examples=200)
@given(problems(), st.sampled_from([1, 0.5, 0.1, 1.7]))
def test_every_way_to_compute_equals_enumeration(problem, scale):
    statistic = problem.observed * scale
    event, expected = problem.event(statistic), problem.enumerated(statistic)
    assert exact(problem, statistic).value == near(expected)
    if event.windows and not event.certain:
        for plan in every_plan(event):
            assert carry_out(plan, RUN, RUN.budget(), lambda done: None) == near(expected)


@settings(max_examples=50)
@given(problems(most_regions=4), st.integers(30, 60), st.floats(3, 60))
def test_larger_totals_and_far_tails_equal_enumeration(problem, total, statistic):
    weights = tuple(weight * 30 for weight in problem.weights)
    problem = replace(problem, weights=weights, cases=(total,) + (0,) * (len(weights) - 1))
    assert exact(problem, statistic).value == near(problem.enumerated(statistic))


def counted_pairs(periods, total, single_cap, pair_cap):
    """In whole numbers: the share of the ways to place the cases that pass a cap."""
    ways = {(0, 0): 1}
    for _ in range(periods):
        onward = {}
        for (placed, last), count in ways.items():
            for here in range(min(single_cap, pair_cap - last, total - placed) + 1):
                state = (placed + here, here)
                onward[state] = onward.get(state, 0) + count * math.comb(total - placed, here)
        ways = onward
    within = sum(count for (placed, _), count in ways.items() if placed == total)
    return float(1 - Fraction(within, periods**total))


@pytest.mark.parametrize("statistic", [15, 40, 110, 235])
def test_relative_precision_holds_past_1e_100(statistic):
    problem = Problem((1,) * 14, (125,) + (0,) * 13, intervals(14, 2))
    model = problem.model
    expected = counted_pairs(14, 125, int(model.caps(1, statistic)), int(model.caps(2, statistic)))
    p = exact(problem, statistic)
    assert (p.value, p.method) == (near(expected), "exact")
    assert p.value < math.exp(-statistic + 3)


@pytest.mark.parametrize("total", [250, 2000])
def test_a_p_value_too_small_for_a_double_is_an_upper_bound(total):
    p = exact(Problem((1,) * 24, (total,) + (0,) * 23, intervals(24, 2)))
    assert (p.method, p.upper_bound) == ("bound", True)
    assert 0 < p.value < 1e-250


def test_threads_pieces_and_passes_change_nothing(monkeypatch):
    whole = exact(SERIES).value
    monkeypatch.setattr(exact_sweep, "_PIECE_SECONDS", 1e-5)
    assert exact(SERIES, run=replace(RUN, threads=3)).value == whole
    monkeypatch.setattr(exact_plan, "_EASY_MEMORY", 1)
    assert len(plan_exact(SERIES.event(), AMPLE).passes) > 2
    assert exact(SERIES).value == pytest.approx(whole, rel=1e-12)


@pytest.mark.parametrize(
    ("limit", "words"), [(Cost(1e-3, 2**30), "time limit"), (Cost(60, 1000), "memory limit")]
)
def test_a_cost_past_the_limit_is_refused_before_any_work(limit, words):
    heard = []
    run = replace(RUN, progress=lambda stage, done: heard.append(done))
    with pytest.raises(TooCostly, match=words):
        exact_p_value(SERIES.event(), limit, run, run.budget())
    assert not heard


def test_a_spent_budget_stops_the_work():
    with pytest.raises(LimitError, match="time limit"):
        exact_p_value(SERIES.event(), AMPLE, RUN, Budget(1, 2**30, started=-1e9))


def test_progress_rises_to_one():
    heard = []
    exact(SERIES, run=replace(RUN, progress=lambda stage, done: heard.append(done)))
    assert heard == sorted(heard)
    assert heard[0] < 0.5
    assert heard[-1] == 1
