import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scanviz.diagrams.listed import zdd_from_sets
from scanviz.maps.loading import load_map
from scanviz.models.poisson import PoissonModel
from scanviz.search.hull import search as hull_search
from scanviz.search.hull.search import HullSearch
from scanviz.search.trees.counts import TreeSearch
from scanviz.windows.connected import ConnectedWindows
from tests.inference.exact_counts.plain import RUN, problems

LARGER = problems(most_regions=10, most_cases=25, most_windows=40)


def search_of(problem, order):
    return HullSearch(problem.model, zdd_from_sets(problem.windows, np.array(order), RUN.budget()))


def plain_ranking(problem):
    scores = problem.statistics(problem.cases)[0]
    keys = [(-round(s, 8), len(w), w) for s, w in zip(scores, problem.windows, strict=True) if s]
    return [window for _, _, window in sorted(keys)]


@settings(max_examples=80)
@given(LARGER, st.data())
def test_leaders_are_those_of_a_sorted_list(problem, data):
    search = search_of(problem, data.draw(st.permutations(problem.places)))
    cases, ranking = np.array(problem.cases), plain_ranking(problem)
    for most in (1, 3, 50):
        assert search.top(cases, most) == ranking[:most]
    barred = np.array([data.draw(st.integers(0, 3)) == 3 for _ in problem.places])
    allowed = (window for window in ranking if not barred[list(window)].any())
    assert search.best(cases, barred) == next(allowed, None)


@settings(max_examples=80)
@given(LARGER, st.data())
def test_maxima_are_those_over_every_window(problem, data):
    search = search_of(problem, data.draw(st.permutations(problem.places)))
    cases = problem.model.draw(np.random.default_rng(1), 70)
    expected = problem.statistics(cases.T).max(axis=1)
    assert search.maxima(cases) == pytest.approx(expected, rel=1e-9, abs=1e-11)


@pytest.mark.parametrize("equal", [False, True])
def test_a_real_map_gives_what_walking_its_windows_gives(equal, monkeypatch):
    generator = np.random.default_rng(2)
    family = ConnectedWindows(load_map("us-states"), 2, 7)
    model = PoissonModel(np.ones(48) if equal else generator.lognormal(size=48), 60)
    hull = pickle.loads(pickle.dumps(HullSearch(model, family.diagram(RUN.budget()))))
    walk, cases = TreeSearch(model, family), model.draw(generator, 200)
    assert hull.maxima(cases) == pytest.approx(walk.maxima(cases), rel=1e-12)
    assert hull.top(cases[:, 0], 40) == walk.top(cases[:, 0], 40)
    monkeypatch.setattr(hull_search, "_LANE_MEMORY", 1)
    assert hull.maxima(cases[:, :9]) == pytest.approx(walk.maxima(cases[:, :9]), rel=1e-12)


def test_billions_of_ties_are_not_listed():
    family = ConnectedWindows(load_map("us-states"), 20, 20)
    cases = np.zeros(48, np.int64)
    cases[position := family.regions.position["MO"]] = 5
    search = HullSearch(PoissonModel(np.ones(48), 5), family.diagram(RUN.budget()))
    windows = search.top(cases, 3)
    assert len(set(windows)) == 3
    assert windows == sorted(windows)
    assert all(position in window for window in windows)
