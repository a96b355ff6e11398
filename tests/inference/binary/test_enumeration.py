"""Every figure of a yes/no scan, against all 2^n outcomes."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from scanviz.diagrams.listed import zdd_from_sets
from scanviz.inference.exact_binary import tail as exact
from scanviz.models.bernoulli import ConditionalNull, IndependentNull
from scanviz.observations import Periods
from scanviz.search.binary.search import DiagramSearch
from scanviz.search.binary.trees import TreeSearch
from scanviz.windows.spec import make_family
from tests.diagrams.plain import (
    RUN,
    chances,
    connected_sets,
    every_outcome,
    families,
    graph_map,
    graphs,
    lattice,
    most_ones,
)
from tests.inference.binary.made import members, scanned


def close(value):
    return pytest.approx(value, rel=1e-11, abs=0)


def some_ones(data, count):
    return sorted(data.draw(st.sets(st.integers(0, count - 1), min_size=1, max_size=count - 1)))


def assert_equals_enumeration(regions, spec, windows, data):
    count = len(regions)
    ones_at, outcomes = some_ones(data, count), every_outcome(count)
    kind = data.draw(st.sampled_from(["share", "own", "conditional"]))
    own = data.draw(st.lists(st.floats(0.01, 0.99), min_size=count, max_size=count))
    result = scanned(
        regions,
        ones_at,
        spec,
        own if kind == "own" else None,
        null="conditional" if kind == "conditional" else "independent",
        selective=True,
    )

    held = {window: len({*window} & {*ones_at}) for window in windows}
    k, most = max(held.values()), most_ones(windows, outcomes)
    tied = [window for window in windows if held[window] == k]
    independent = chances(outcomes, own if kind == "own" else len(ones_at) / count)
    shuffled = (outcomes.sum(axis=1) == len(ones_at)).astype(float)
    shuffled /= shuffled.sum()
    mass = shuffled if kind == "conditional" else independent

    assert (result.statistic, result.method, result.window_count) == (k, "exact", len(windows))
    assert result.p_value == close(mass[most >= k].sum())
    assert result.binary.independent.value == close(independent[most >= k].sum())
    if kind != "own":
        assert result.binary.conditional.value == close(shuffled[most >= k].sum())
    assert result.binary.outcome_count == np.count_nonzero(most >= k)
    assert result.binary.tie_count == len(tied)
    assert [region.tie_share for region in result.regions] == [
        sum(at in window for window in tied) / len(tied) for at in range(count)
    ]
    if k == 0:
        assert result.hotspots == ()
        return
    hotspot = members(regions, result.hotspots[0])
    assert hotspot in tied
    assert len(hotspot) == min(map(len, tied))
    inside = outcomes[:, list(hotspot)].sum(axis=1)
    selected = mass * (inside == most)
    assert result.p_value_selective == close(selected[inside >= k].sum() / selected.sum())


@given(graphs(), st.data())
def test_connected_windows_on_random_graphs(regions, data):
    smallest = data.draw(st.integers(1, min(4, len(regions))))
    largest = data.draw(st.integers(smallest, len(regions)))
    windows = connected_sets(regions, smallest, largest)
    assume(windows)
    assert_equals_enumeration(regions, f"connected:{smallest}-{largest}", windows, data)


@given(families(), st.data())
def test_random_lists_of_windows(family, data):
    count, windows, _ = family
    assert_equals_enumeration(graph_map(count, []), windows, windows, data)


@given(st.sampled_from(["circular:0.4", "flexible:4", "interval:2-3"]), st.data())
def test_the_other_families(spec, data):
    regions = replace(
        graph_map(9, [(at, at + 1) for at in range(8)]),
        centres=np.random.default_rng(data.draw(st.integers(0, 99))).random((9, 2)),
    )
    if spec.startswith("interval"):
        regions = Periods.of(regions.ids)
    assert_equals_enumeration(regions, spec, make_family(spec, regions, None).listed(999), data)


@given(graphs(), st.data())
def test_the_conditional_pass_for_large_maps_equals_the_counts(regions, data):
    ones_at = some_ones(data, len(regions))
    by_counts = scanned(regions, ones_at, "connected:1-3").binary
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exact, "_MOST_REGIONS_FOR_ROW", 0)
        by_mass = scanned(regions, ones_at, "connected:1-3").binary
    assert by_mass.conditional.value == close(by_counts.conditional.value)
    assert by_mass.outcome_count == by_counts.outcome_count


@given(families(), st.data())
def test_both_searches_find_the_same(family, data):
    count, windows, order = family
    regions = graph_map(count, [])
    listed = make_family([[regions.ids[at] for at in each] for each in windows], regions, None)
    ones = np.isin(np.arange(count), some_ones(data, count)).astype(np.int64)
    outcomes = every_outcome(count)
    best = min(windows, key=lambda window: (-ones[list(window)].sum(), len(window), window))
    totals = sorted((ones[list(window)].sum() for window in windows), reverse=True)

    diagram = DiagramSearch(zdd_from_sets(windows, order, RUN.budget()))
    trees = TreeSearch(listed, RUN.budget())

    assert diagram.ties(ones) == trees.ties(ones)
    for search in (diagram, trees):
        assert search.best([ones, -np.ones_like(ones)]) == best
        assert [ones[list(window)].sum() for window in search.top(ones, 4)] == totals[:4]
        assert search.maxima(outcomes.T == 1).tolist() == most_ones(windows, outcomes).tolist()


@pytest.mark.parametrize("null", ["independent", "conditional"])
def test_simulation_agrees_with_exact_within_its_error(null):
    scan = {"null": null, "selective": True, "replicates": 40_000}
    arguments = (lattice(4, 4), [0, 1, 2, 5, 6, 15], "connected:5")
    exact_result = scanned(*arguments, **scan).binary
    result = scanned(*arguments, method="monte-carlo", **scan)
    assert (result.method, result.replicates, result.seed) == ("monte-carlo", 40_000, 1)
    for name in ("independent", "conditional", "selective"):
        simulated, true = getattr(result.binary, name), getattr(exact_result, name)
        assert simulated.method == "monte-carlo"
        assert abs(simulated.value - true.value) < 3.5 * simulated.standard_error < 0.06


def test_the_nulls_draw_what_they_describe():
    generator = np.random.default_rng(0)
    shuffled = ConditionalNull(7, 3).sample(generator, 20_000)
    own = IndependentNull(np.array([0, 0.2, 1])).sample(generator, 20_000)
    assert set(shuffled.sum(axis=0)) == {3}
    assert shuffled.mean(axis=1) == pytest.approx([3 / 7] * 7, abs=0.012)
    assert own.mean(axis=1) == pytest.approx([0, 0.2, 1], abs=0.01)
