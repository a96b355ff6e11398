"""Restricted, weight-limited and penalised searches, against scoring every window."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import stats

from scanviz.core.errors import InputError, LimitError
from scanviz.core.settings import ScanSettings
from scanviz.models.case_control import CaseControlModel
from scanviz.models.normal import NormalModel
from scanviz.models.poisson import PoissonModel
from scanviz.models.variation import VariationModel
from scanviz.observations import MeasuredData
from scanviz.search.penalised import PenalisedSearch
from scanviz.search.restricted.eligibility import eligible_counts
from scanviz.search.restricted.search import RestrictedSearch
from scanviz.windows.spec import make_family
from tests.windows import plain
from tests.windows.plain import north_carolina, small_maps


def own_law(model):
    if isinstance(model, CaseControlModel):
        return stats.binom(model.weights.astype(int), model.total / model.total_weight)
    return stats.poisson(model.total * model.weights / model.total_weight)


def mid_p(model, cases, side):
    law = own_law(model)
    return (law.sf(cases) if side == "high" else law.cdf(cases - 1)) + law.pmf(cases) / 2


@st.composite
def models(draw, count, kinds=("poisson", "controls", "second", "normal")):
    """A model, and the one that says which regions are eligible."""
    kind, side = draw(st.sampled_from(kinds)), draw(st.sampled_from(["high", "low", "both"]))
    generator = np.random.default_rng(draw(st.integers(0, 999)))
    weights = generator.integers(3, 6, count) * 1.0
    if kind == "normal":
        assume(count > 2)
        model = NormalModel(MeasuredData(generator.normal(size=count), weights), side)
        return model, model
    counts = CaseControlModel if kind == "controls" else PoissonModel
    first = counts(weights, draw(st.integers(1, 2 * count)), side, draw(st.sampled_from([1, 3])))
    first.observed = first.draw(generator, 1)[:, 0]
    return VariationModel(first, 0.5) if kind == "second" else first, first


def check(search, model, scores_of):
    """`scores_of(cases)` gives every window with its statistic."""
    draws = model.draw(np.random.default_rng(0), 4)
    best = [max(scores_of(cases).values(), default=0) for cases in draws.T]
    assert search.maxima(draws) == pytest.approx(best, abs=1e-8)
    floors = np.full(4, 0.7)
    assert search.maxima(draws, floors) == pytest.approx(np.maximum(best, floors), abs=1e-8)
    cases = np.ascontiguousarray(draws[:, 0])
    scores = {window: score for window, score in scores_of(cases).items() if score > 0}
    ranked = sorted(scores, key=lambda window: (-round(scores[window], 8), len(window), window))
    assert search.top(cases, 5) == ranked[:5]
    barred = np.arange(len(cases)) == 1
    assert search.best(cases, barred) == next((w for w in ranked if 1 not in w), None)


@st.composite
def connected_families(draw, regions, restrict=None):
    size, chosen = draw(st.integers(1, 6)), ScanSettings(restrict=restrict)
    if draw(st.booleans()):
        spec, windows = f"flexible:{size}", plain.flexible(regions, size)
    else:
        smallest = draw(st.integers(1, min(size, 2)))
        spec, windows = f"connected:{smallest}-{size}", plain.connected(regions, smallest, size)
    assume(windows)
    return make_family(spec, regions, None, settings=chosen), windows


@settings(max_examples=60)
@given(small_maps(most=7), st.sampled_from([0.2, 0.45, 0.8, 1]), st.data())
def test_restricted_windows_equal_enumeration(regions, alpha, data):
    model, first = data.draw(models(len(regions), ("poisson", "controls", "second")))
    family, windows = data.draw(connected_families(regions, alpha))

    def scores_of(cases):
        values, weights, *_ = model.one_draw(cases)
        eligible = {side: mid_p(first, cases, side) < alpha - 1e-9 for side in ("high", "low")}
        scores = {}
        for members in map(list, windows):
            is_high = values[members].sum() > model.expected(weights[members].sum())
            if alpha == 1 or eligible["high" if is_high else "low"][members].all():
                scores[tuple(members)] = model.window_statistic(cases, tuple(members))
        return scores

    check(RestrictedSearch.of(first, family, 10).with_model(model), model, scores_of)


@settings(max_examples=60)
@given(small_maps(most=7), st.integers(2, 20), st.data())
def test_connected_sets_within_a_weight_equal_enumeration(regions, heaviest, data):
    model, _ = data.draw(models(len(regions)))
    family, windows = data.draw(connected_families(regions))
    loads = np.arange(len(regions)) % 3 + 2.0
    light = [window for window in windows if loads[list(window)].sum() <= heaviest]
    search = RestrictedSearch.of(model, family, 10).within(loads, heaviest)
    check(search, model, lambda cases: {w: model.window_statistic(cases, w) for w in light})


@settings(max_examples=20)
@given(small_maps(most=6), st.sampled_from([0.5, 1]), st.data())
def test_penalised_ellipses_equal_enumeration(regions, penalty, data):
    model, _ = data.draw(models(len(regions)))
    ratios = plain.concentric(regions, "0.7", [1] * len(regions), plain.FORMS)
    assume(ratios)
    family = make_family("elliptic:0.7", regions, None, settings=ScanSettings(penalty=penalty))
    factors = {window: (4 * s / (s + 1) ** 2) ** penalty for window, s in ratios.items()}
    check(
        PenalisedSearch.of(model, family),
        model,
        lambda cases: {w: f * model.window_statistic(cases, w) for w, f in factors.items()},
    )


@pytest.mark.parametrize("alpha", [1e-20, 0.01, 0.2, 0.9])
@pytest.mark.parametrize("kind", [PoissonModel, CaseControlModel])
def test_eligible_counts_are_where_the_mid_p_crosses_alpha(kind, alpha):
    model = kind(np.array([400.0, 3e3, 1e5, 2e7]), 1_000_000)
    most, fewest = eligible_counts(model, alpha)
    assert (mid_p(model, fewest, "high") < alpha).all()
    assert (mid_p(model, fewest - 1, "high") >= alpha).all()
    assert (mid_p(model, most, "low") < alpha).all()
    assert (mid_p(model, most + 1, "low") >= alpha).all()


def test_a_search_that_would_run_on_is_stopped():
    regions, deaths, births = north_carolina()
    family = make_family("connected:1-30", regions, None, settings=ScanSettings(restrict=0.9))
    with pytest.raises(LimitError, match="smaller --restrict"):
        RestrictedSearch.of(PoissonModel(births, 667), family, 0.001).top(deaths, 1)
    with pytest.raises(InputError, match="only Monte Carlo"):
        family.listed(10)
