"""However connected windows are searched, the answer is the same."""

import itertools

import numpy as np
import pandas as pd
import pytest

import scanviz
from scanviz.core.errors import LimitError
from scanviz.observations import Periods
from scanviz.search import choice
from scanviz.search.trees.counts import TreeSearch
from scanviz.windows.connected import ConnectedWindows

COLUMNS = {
    "Poisson": {"cases": "cases", "population": "people", "variation": 0.2},
    "ties": {"cases": "few", "population": "same", "side": "both", "variation": "none"},
    "overlap": {"cases": "few", "population": "same", "overlap": True, "variation": "none"},
    "case-control": {"cases": "cases", "controls": "people", "side": "low", "variation": "none"},
    "least": {"cases": "few", "population": "people", "min_cases": 6, "variation": "none"},
    "normal": {"value": "value", "side": "both"},
}


def scanned(**options):
    regions, generator = scanviz.load_map("us-states"), np.random.default_rng(3)
    table = pd.DataFrame({"id": regions.ids, "same": 100})
    table["people"] = generator.integers(100, 5000, len(table))
    table["cases"] = generator.poisson(table["people"] / 200)
    table["few"] = generator.integers(0, 3, len(table))
    table["value"] = generator.normal(size=len(table))
    options |= {"windows": "connected:2-6", "method": "monte-carlo", "replicates": 99}
    return scanviz.scan(table, regions, id="id", hotspots=4, cache=False, **options)


@pytest.fixture
def give_up_diagrams(monkeypatch):
    """Every family seems large, and each level of its diagram seems to take an hour."""

    def give_up():
        monkeypatch.setattr("scanviz.windows.connected._recent_diagrams", {})
        monkeypatch.setattr(choice, "monotonic", itertools.count(step=3600).__next__)
        for name in ("_ALWAYS_WALKED", "_WALKED_PER_REGION", "MAX_HELD_NODES"):
            monkeypatch.setattr(choice, name, 0)

    return give_up


@pytest.mark.parametrize("name", COLUMNS)
def test_a_long_walk_gives_the_plain_walks_answer(name, give_up_diagrams, monkeypatch):
    plain = scanned(**COLUMNS[name])
    give_up_diagrams()
    # With no work allowed, branch and bound leaves the data to the walk.
    monkeypatch.setattr(choice, "_WALKED_PER_SECOND", 1e30)
    assert scanned(**COLUMNS[name]) == plain
    monkeypatch.setattr(choice, "_WALKED_PER_SECOND", 1)
    monkeypatch.setattr(TreeSearch, "_leaders", None)
    assert scanned(**COLUMNS[name]) == plain


def test_too_many_to_walk_are_refused_from_the_diagrams_pace(give_up_diagrams, monkeypatch):
    give_up_diagrams()
    monkeypatch.setattr(choice, "_MOST_WALKED", 1000)
    with pytest.raises(LimitError, match=r"one by one.*time limit of 120 s"):
        scanned(**COLUMNS["Poisson"])


def test_an_island_does_not_make_a_wide_map_need_its_diagram(monkeypatch):
    monkeypatch.setattr(ConnectedWindows, "diagram", None)
    ids = tuple(map(str, range(1210)))
    two_paths = tuple((at, at + 1) for at in range(1209) if at != 1199)
    family = ConnectedWindows(Periods(ids=ids, names=ids, edges=two_paths), 8, 8)
    assert sum(tree.is_window.sum() for tree in family.trees()) == (1200 - 7) + (10 - 7)
