"""The tuned search against plain sums, and against the peers' published programs."""

import pickle

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from scanviz.models.case_control import CaseControlModel
from scanviz.models.poisson import PoissonModel
from scanviz.search.trees.counts import TreeSearch
from scanviz.search.trees.passes import Tiles
from scanviz.windows import enumerated, trees
from scanviz.windows.family import WindowTree
from scanviz.windows.spec import make_family
from tests.models import plain
from tests.models.plain import MODELS
from tests.windows.plain import north_carolina, small_maps

SPECS = ["circular:1", "flexible:4", "connected:1-3"]


def best_first(model, windows, cases):
    scores = plain.statistics(model, windows, cases[:, None])[:, 0]
    order = sorted(zip(-scores.round(9), map(len, windows), windows, strict=True))
    return [window for score, _, window in order if score < 0]


def disjoint(search, cases, most):
    windows, barred = [], np.zeros(len(cases), bool)
    while len(windows) < most and (window := search.best(cases, barred)):
        windows.append(window)
        barred[list(window)] = True
    return windows


@given(small_maps(), st.sampled_from(SPECS), st.sampled_from(MODELS), st.booleans(), st.data())
def test_hotspots_and_maxima_equal_plain_sums(regions, spec, kind, in_pieces, data):
    weights = np.array([data.draw(st.sampled_from([0, 2, 2, 4, 7])) for _ in regions.ids], float)
    cases = np.array([data.draw(st.integers(0, int(weight))) for weight in weights])
    assume(cases.any())
    model = kind(weights, int(cases.sum()))
    with pytest.MonkeyPatch.context() as patch:
        if in_pieces:
            patch.setattr(enumerated, "PART_NODES", 6)
            patch.setattr(trees, "TREE_NODES", 3)
        family = make_family(spec, regions, weights)
        search = pickle.loads(pickle.dumps(TreeSearch(model, family, threads=2)))
        windows = family.listed(1000)
        ranked, apart = best_first(model, windows, cases), []
        for window in ranked:
            apart += [] if any(set(window) & set(other) for other in apart) else [window]
        assert search.top(cases, 6) == ranked[:6]
        assert disjoint(search, cases, 3) == apart[:3]
        drawn = model.draw(np.random.default_rng(1), 70)
        maxima = plain.statistics(model, windows, drawn).max(axis=0)
        assert search.maxima(drawn) == pytest.approx(maxima, abs=1e-11)
        of_parts = np.max([part.maxima(drawn) for part in search.parts()], axis=0)
        assert (of_parts == search.maxima(drawn)).all()


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("total", [2, 667, 40_000, 65_535, 65_536, 300_000])
@pytest.mark.parametrize("spec", ["circular:0.9", "flexible:7"])
def test_no_filter_loses_a_maximum(kind, total, spec):
    regions, _, births = north_carolina()
    model, family = kind(births, total), make_family(spec, regions, births)
    generator = np.random.default_rng(total)
    drawn = model.draw(generator, 150)
    # Some replicates far from the null, whose maxima are past what the filter follows.
    tilted = kind(np.ceil(births * generator.uniform(0.92, 1, len(births))), total)
    drawn[:, ::5] = tilted.draw(generator, 30)
    maxima = plain.statistics(model, family.listed(10_000), drawn).max(axis=0)
    assert TreeSearch(model, family).maxima(drawn) == pytest.approx(maxima, abs=1e-8)


@given(
    st.integers(0, 2**32),
    st.sampled_from(MODELS),
    st.sampled_from([1, 40, 700, 4000]),
    st.sampled_from([0, 60, 250, 300]),
    st.sampled_from([1, 5]),
)
@settings(max_examples=25)
def test_strides_lose_no_maximum(seed, kind, total, burst, min_cases):
    """Long chains with gaps, uneven weights, and bursts that fill a byte."""
    generator, sites = np.random.default_rng(seed), 600
    weights = np.ceil(generator.lognormal(7, 1.5, sites)) + 700
    drawn = kind(weights, total).draw(generator, 70)
    for lane, at in enumerate(generator.integers(0, sites - 1, 70)):
        drawn[at : at + 2, lane] += burst
    model = kind(weights, total + 2 * burst, "high", min_cases)
    chains = [np.arange(sites), *(generator.permutation(sites)[:size] for size in (1, 17, 450, 3))]
    region = np.concatenate(chains, dtype=np.int32)
    depth = np.concatenate([np.arange(len(chain)) for chain in chains], dtype=np.int32)
    tree = WindowTree(region, depth, generator.random(len(region)) < generator.random())
    maxima, held = np.zeros(70), trees.window_sums(tree, weights)
    Tiles(model, model.terms(drawn)).raise_maxima(tree, held, maxima)
    counts = np.concatenate([drawn[chain].cumsum(axis=0) for chain in chains])
    counted = tree.is_window[:, None] & (counts >= min_cases)
    every = model.statistic(counts, held[:, None]) * counted
    assert maxima == pytest.approx(every.max(axis=0), abs=1e-11)


XY, GLOBE = ("x", "y"), ("lon", "lat")
# The best clusters' sizes and statistics, from SaTScan 10.3.2 and rflexscan 1.2.0.
PEERS = [
    ("circular:0.5", XY, PoissonModel, [46, 4, 1], [15.757765, 2.457686, 2.296866]),
    # SaTScan passes over the third best here, which is not the best about its own centre.
    ("circular:0.5", GLOBE, PoissonModel, [39, 1], [15.487584, 11.577076]),
    ("circular:0.5", XY, CaseControlModel, [46, 4, 1], [15.789455, 2.463376, 2.302856]),
    ("flexible:10", XY, PoissonModel, [8, 5, 8], [20.648492, 15.147438, 4.442468]),
    ("flexible:10", XY, CaseControlModel, [8, 5, 8], [20.701944, 15.190849, 4.452348]),
    ("flexible:15", XY, PoissonModel, [8, 6, 9], [20.648492, 15.968129, 4.979840]),
]


@pytest.mark.parametrize(("spec", "axes", "kind", "sizes", "statistics"), PEERS)
def test_north_carolina_as_the_peers_find_it(spec, axes, kind, sizes, statistics):
    regions, deaths, births = north_carolina(axes)
    model = kind(births, int(deaths.sum()))
    search = TreeSearch(model, make_family(spec, regions, births))
    hotspots = disjoint(search, deaths, len(sizes))
    assert [len(window) for window in hotspots] == sizes
    found = [model.window_statistic(deaths, window) for window in hotspots]
    assert found == pytest.approx(statistics, abs=2e-6)
