"""The null distributions and their generators."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from scanviz.models import sampling
from scanviz.models.base import tie_floor
from scanviz.models.case_control import CaseControlModel
from scanviz.models.poisson import PoissonModel
from scanviz.models.urn import next_uniform
from tests.models import plain
from tests.models.plain import MODELS

WEIGHTS = np.array([3.0, 0, 1, 9, 5])


def assert_follows(drawn, cases, masses):
    codes = 100 ** np.arange(len(cases))
    counts = ((codes @ drawn)[:, None] == codes @ cases).sum(axis=0)
    assert counts.sum() == drawn.shape[1]
    expected = masses / masses.sum() * drawn.shape[1]
    rare = expected < 10
    pooled = [np.append(values[~rare], values[rare].sum()) for values in (counts, expected)]
    assert stats.chisquare(*(values[pooled[1] > 0] for values in pooled)).pvalue > 1e-4


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("total", [1, 7, 12])
@pytest.mark.parametrize("tabled", [True, False])
def test_draws_follow_the_null(kind, total, tabled, monkeypatch):
    if not tabled:
        monkeypatch.setattr(sampling, "_MAX_TABLE_CELLS", 0)
    model = kind(WEIGHTS, total)
    assert_follows(model.draw(np.random.default_rng(1), 30_000), *plain.outcomes(model))


@pytest.mark.parametrize("kind", MODELS)
def test_draws_above_a_cap_follow_the_null_given_that(kind):
    model, inside = kind(WEIGHTS, 7), np.array([True, True, False, False, True])
    cases, masses = plain.outcomes(model)
    passes = inside @ cases > 4
    lanes = 30_000
    drawn = model.draw_above(
        np.random.default_rng(2), np.tile(inside[:, None], lanes), np.full(lanes, 4)
    )
    assert_follows(drawn, cases[:, passes], masses[passes])
    assert np.exp(model.log_tail(4, 8.0)) == pytest.approx(masses[passes].sum(), rel=1e-12)


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("total", [600, 6000, 2 * 10**8])
def test_large_totals_have_the_right_means_and_variances(kind, total):
    weights = np.array([1.0, 10, 300, 689]) * total / 250 // 1
    model, lanes = kind(weights, total), 20_000
    drawn = model.draw(np.random.default_rng(3), lanes)
    assert (drawn.sum(axis=0) == total).all()
    share = weights / weights.sum()
    variance = (
        total * share * (1 - share) * (1 - model.depletion * (total - 1) / (weights.sum() - 1))
    )
    assert (abs(drawn.mean(axis=1) - total * share) < 4 * np.sqrt(variance / lanes)).all()
    assert drawn.var(axis=1) == pytest.approx(variance, rel=0.05)


def test_the_kernels_generator_is_numpys_sfc64():
    bits = np.random.SFC64(5)
    state = tuple(bits.state["state"]["state"])
    for expected in np.random.Generator(bits).random(20):
        uniform, state = next_uniform(tuple(map(np.uint64, state)))
        assert uniform == expected


def test_far_tails_match_scipy():
    poisson, people = PoissonModel([20.0, 980], 500), CaseControlModel([200.0, 9800], 500)
    caps = np.array([15, 40, 150])
    assert poisson.log_tail(caps, 20.0) == pytest.approx(stats.binom.logsf(caps, 500, 0.02))
    expected = stats.hypergeom.logsf(caps, 10_000, 200, 500)
    assert people.log_tail(caps, 200.0) == pytest.approx(expected)


@given(
    st.sampled_from(MODELS),
    st.sampled_from([1, 3, 40, 600, 70_000, 10**9]),
    st.sampled_from([1.01, 2, 50, 10_000]),
    st.floats(0.01, 40),
)
def test_caps_and_safe_lines_agree_with_the_statistic(kind, total, people_per_case, threshold):
    whole = float(np.ceil(total * people_per_case))
    model = kind([whole], total)
    # Enough windows for the caps to come from a grid.
    weights = np.ceil(whole * np.random.default_rng(4).random(5000) ** 3)
    caps, floor = model.caps(weights, threshold), tie_floor(threshold)
    can_pass = caps < model.most(weights)
    assert (model.statistic(caps, weights) < floor).all()
    assert (model.statistic(caps + 1, weights)[can_pass] >= floor).all()
    for highest in (threshold, 40.0):
        base, slope = model.safe_line(weights, highest)
        assert (base + slope * np.float32(np.sqrt(threshold)) < caps + 1)[can_pass].all()
