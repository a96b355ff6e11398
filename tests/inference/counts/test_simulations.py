"""Monte Carlo and importance sampling against enumeration and each other."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from scanviz.core.errors import LimitError
from scanviz.inference.counts.importance import SMALLEST_P, importance
from scanviz.inference.counts.monte_carlo import BIN_WIDTH, null_maxima, summarise
from scanviz.models.case_control import CaseControlModel
from scanviz.models.poisson import PoissonModel
from scanviz.search.trees.counts import TreeSearch
from scanviz.windows import enumerated, held
from scanviz.windows.spec import make_family
from tests.models import plain
from tests.models.plain import MODELS, RUN
from tests.windows.plain import make_map, north_carolina, periods

SMALL = make_map(
    6, [(0, 0), (1, 0), (2, 0), (0, 1), (0, 1), (3, 3)], [(0, 1), (1, 2), (0, 3), (3, 4), (2, 5)]
)
WEIGHTS = np.array([6.0, 4, 7, 5, 8, 6])


def small_search(kind, spec="circular:0.5"):
    family = make_family(spec, SMALL, WEIGHTS)
    return TreeSearch(kind(WEIGHTS, 12), family), family.listed(100)


def monte_carlo(model, search, statistics, replicates, seed, run):
    return summarise(null_maxima(model, search, replicates, seed, run), statistics)


class Elsewhere:
    """An executor that shares no memory with its caller."""

    def map(self, function, items):
        return (pickle.loads(pickle.dumps(function))(item) for item in items)


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("spec", ["circular:0.5", "flexible:3", "connected:2"])
def test_both_agree_with_enumeration(kind, spec):
    search, windows = small_search(kind, spec)
    observed = np.array(
        [[3, 2, 2, 1, 2, 2], [1, 4, 3, 1, 2, 1], [1, 4, 5, 1, 1, 0], [6, 4, 2, 0, 0, 0]]
    )
    statistics = plain.statistics(search.model, windows, observed.T).max(axis=0)
    simulation = monte_carlo(search.model, search, statistics, 40_000, 1, RUN)
    for statistic, simulated in zip(statistics, simulation.p_values, strict=True):
        exact = plain.p_value(search.model, windows, statistic)
        assert abs(simulated.value - exact) < 4 * simulated.standard_error
        sampled = importance(search, statistic, 4000, 1, RUN)
        assert sampled.value == pytest.approx(exact, rel=1e-9, abs=4 * sampled.standard_error)
        assert sampled.standard_error < 0.02 * exact


def test_the_histogram_is_the_null_distribution():
    search, windows = small_search(PoissonModel)
    cases, masses = plain.outcomes(search.model)
    maxima = plain.statistics(search.model, windows, cases).max(axis=0)
    null = monte_carlo(search.model, search, [], 40_000, 1, RUN).distribution
    assert not null.exact
    assert sum(null.probabilities) == pytest.approx(1)
    exact = [masses[maxima // BIN_WIDTH == centre // BIN_WIDTH].sum() for centre in null.values]
    assert null.probabilities == pytest.approx(exact, abs=0.008)


def test_ties_count_and_p_is_never_zero():
    # One case in equal periods: every replicate ties with the data.
    model = PoissonModel(np.full(7, 0.1), 1)
    search = TreeSearch(model, make_family("interval:1-3", periods(7), None))
    tied, beyond = monte_carlo(model, search, [np.log(7), 2.0], 99, 1, RUN).p_values
    assert (tied.value, tied.upper_bound) == (1, False)
    assert (beyond.value, beyond.upper_bound) == (0.01, True)


def test_threads_machines_and_parts_change_no_number(monkeypatch):
    def both(run):
        search, _ = small_search(CaseControlModel)
        simulation = monte_carlo(search.model, search, [2.0, 4.0], 2500, 7, run)
        return simulation, importance(search, 6.0, 2500, 7, run)

    expected = both(RUN)
    assert both(replace(RUN, threads=3)) == both(replace(RUN, cluster=Elsewhere())) == expected
    monkeypatch.setattr(enumerated, "PART_NODES", 5)
    assert both(replace(RUN, threads=2)) == expected


def test_more_replicates_extend_a_run_and_a_new_seed_changes_it():
    search, _ = small_search(PoissonModel)
    shares = []
    run = replace(RUN, progress=lambda stage, done: shares.append(done))

    def maxima(replicates, seed):
        return np.concatenate(list(null_maxima(search.model, search, replicates, seed, run)))

    longer = maxima(20_000, 1)
    assert len(longer) == 20_000
    assert (len(shares) > 2, shares[-1], sorted(shares)) == (True, 1, shares)
    assert (maxima(300, 1) == longer[:300]).all()
    assert (maxima(300, 2) != longer[:300]).any()


@pytest.mark.parametrize("kind", MODELS)
def test_under_the_null_the_rejection_rate_is_at_most_the_level(kind):
    search, windows = small_search(kind)
    generator, trials = np.random.default_rng(11), 1000
    if kind is PoissonModel:
        data = generator.multinomial(12, WEIGHTS / WEIGHTS.sum(), trials)
    else:
        data = generator.multivariate_hypergeometric(WEIGHTS.astype(int), 12, trials)
    observed = plain.statistics(search.model, windows, data.T).max(axis=0)
    p_values = [
        monte_carlo(search.model, search, [statistic], 19, seed, RUN).p_values[0].value
        for seed, statistic in enumerate(observed)
    ]
    assert 0.02 < np.mean(np.array(p_values) <= 0.05) <= 0.05


def test_importance_errors_are_the_spread_between_seeds():
    search, windows = small_search(PoissonModel)
    exact = plain.p_value(search.model, windows, 7.0)
    estimates = [importance(search, 7.0, 200, seed, RUN) for seed in range(150)]
    scores = [(p.value - exact) / p.standard_error for p in estimates]
    assert abs(np.mean(scores)) < 0.3
    assert 0.8 < np.std(scores) < 1.2


def test_importance_error_allows_for_outcomes_that_no_draw_met():
    # Two regions pass together so rarely that most runs see no spread at all.
    model = PoissonModel(np.array([50.0, 50, 50, 4000, 50, 50]), 5)
    family = make_family("interval:1", periods(6), None)
    search, statistic = TreeSearch(model, family), float(model.statistic(2, 50.0))
    exact = plain.p_value(model, family.listed(6), statistic)
    for seed in range(20):
        p = importance(search, statistic, 200, seed, RUN)
        assert abs(p.value - exact) < 4 * p.standard_error < 0.05 * exact


def test_importance_on_north_carolina():
    regions, deaths, births = north_carolina()
    model = PoissonModel(births, int(deaths.sum()))
    search = TreeSearch(model, make_family("circular:0.5", regions, births))
    p = importance(search, 15.757765, 10_000, 1, RUN)
    assert p.standard_error < 0.05 * p.value
    assert abs(p.value - 1.007e-5) < 3 * np.hypot(p.standard_error, 0.003e-5)


@pytest.mark.parametrize(("total", "most"), [(62, 30), (400, 250), (100_000, 5500)])
def test_importance_far_in_the_tail(total, most):
    # Two periods almost never pass at once, so Bonferroni's sum is the answer.
    model = PoissonModel(np.ones(24), total)
    search = TreeSearch(model, make_family("interval:1", periods(24), None))
    p = importance(search, float(model.statistic(most, 1.0)), 500, 1, RUN)
    assert p.value == pytest.approx(24 * stats.binom.sf(most - 1, total, 1 / 24), rel=1e-8, abs=0)


def test_importance_says_less_than_where_doubles_end():
    model = PoissonModel(np.ones(24), 5000)
    search = TreeSearch(model, make_family("interval:1-2", periods(24), None))
    for statistic in (700.0, 5000.0):
        p = importance(search, statistic, 100, 1, RUN)
        assert (p.value, p.upper_bound) == (SMALLEST_P, True)


def test_importance_refuses_a_family_too_large_to_hold(monkeypatch):
    regions, _, births = north_carolina()
    model, family = PoissonModel(births, 667), make_family("flexible:12", regions, None)
    with pytest.raises(LimitError, match="--max-memory"):
        importance(TreeSearch(model, family), 15.0, 100, 1, replace(RUN, max_memory_mb=1))
    monkeypatch.setattr(held, "MAX_HELD_NODES", 1000)
    with pytest.raises(LimitError, match="monte-carlo"):
        importance(TreeSearch(model, family), 15.0, 100, 1, RUN)
