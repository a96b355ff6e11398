"""Methods, budgets, the cache, further hotspots and the edges of floating point."""

import math
from dataclasses import replace

import numpy as np
import pytest

from scanviz.core.errors import InputError, LimitError
from scanviz.core.settings import ScanSettings
from scanviz.inference.analysis import analyse_tail
from scanviz.inference.binary import methods as inference
from scanviz.runtime.cache import cache_folder
from scanviz.windows.connected import ConnectedWindows
from tests.diagrams.plain import RUN, graph_map, lattice
from tests.inference.binary.made import members, scanned

SMALL = (lattice(4, 4), [0, 1, 2, 5, 6, 15], "connected:5")
# Its ZDD fits in 12 MB, and its weight BDD does not.
LARGE = (lattice(6, 7), range(0, 42, 2), "connected:14")
TIGHT = replace(RUN, max_memory_mb=12)


def row(count):
    return graph_map(count, [(at, at + 1) for at in range(count - 1)])


@pytest.fixture
def cached(tmp_path, monkeypatch):
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(tmp_path / "cache"))
    return replace(RUN, cache=True)


def test_auto_falls_back_and_says_why():
    result = scanned(*LARGE, run=TIGHT, replicates=999)
    assert (result.method, result.replicates) == ("monte-carlo", 999)
    assert "memory limit of 12 MB" in result.reason
    assert result.standard_error > 0
    assert result.binary.outcome_count is None


@pytest.mark.parametrize(
    ("run", "limit"), [(TIGHT, "memory limit"), (replace(RUN, max_seconds=1e-9), "time limit")]
)
def test_exact_stops_at_the_budget_and_names_a_remedy(run, limit):
    with pytest.raises(LimitError, match=f"{limit}.*monte-carlo"):
        scanned(*LARGE, run=run, method="exact")


def test_the_post_selection_p_value_keeps_the_same_budget_rules(monkeypatch):
    def refuse(*arguments):
        raise LimitError("The weight BDD needs more than the memory limit of 1 MB")

    monkeypatch.setattr(inference, "exact_selective", refuse)
    result = scanned(*SMALL, selective=True)
    assert (result.method, result.binary.selective.method) == ("exact", "monte-carlo")
    assert "post-selection p-value is not exact" in result.warnings[0]
    with pytest.raises(LimitError, match="--selective"):
        scanned(*SMALL, selective=True, method="exact")


def test_windows_are_walked_when_their_diagram_is_past_the_budget(monkeypatch):
    expected = scanned(*SMALL, method="monte-carlo")

    def refuse(*arguments):
        raise LimitError("The diagram needs more than the memory limit of 1 MB")

    monkeypatch.setattr(ConnectedWindows, "diagram", refuse)
    result = scanned(*SMALL)
    assert (result.hotspots, result.window_count) == (expected.hotspots, 244)
    assert "The diagram needs more" in result.reason


def test_a_seed_gives_one_answer_at_any_thread_count():
    one, three, other = (
        scanned(*SMALL, run=replace(RUN, threads=threads), method="monte-carlo", seed=seed)
        for threads, seed in [(1, 5), (3, 5), (1, 6)]
    )
    assert one == three
    assert one.p_value != other.p_value


def test_a_simulated_p_value_is_never_zero():
    result = scanned(row(60), range(15), "connected:15", method="monte-carlo", replicates=99)
    assert (result.p_value, result.upper_bound) == (0.01, True)


def test_tiny_p_values_keep_their_relative_precision():
    result = scanned(row(400), range(60), "connected:60", p=0.01)
    # Two runs of 60 are 1e-120 times rarer still, so the first run's starts add up.
    assert result.p_value == pytest.approx(0.01**60 * (1 + 340 * 0.99), rel=1e-12, abs=0)
    conditional = 341 / math.comb(400, 60)
    assert result.binary.conditional.value == pytest.approx(conditional, rel=1e-12, abs=0)


def test_a_p_value_below_every_float_is_a_bound_and_not_zero():
    result = scanned(row(50), range(40), "connected:40", p=1e-10)
    assert (result.p_value, result.method, result.upper_bound) == (1e-300, "bound", True)


@pytest.mark.parametrize(("k", "p", "expected"), [(0, 0.3, 1), (4, 0.3, 0), (1, 0, 0), (3, 1, 1)])
def test_certain_and_impossible_tails(k, p, expected):
    result = analyse_tail(row(6), k, ScanSettings(windows="connected:3", p=p), RUN)
    assert (result.p_value, result.method) == (expected, "exact")


def test_data_that_the_null_forbids_are_named():
    result = scanned(row(4), [0, 1], "connected:2", [0, 0.5, 0.5, 1])
    assert "r0000, r0003" in result.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "importance"}, "is for counts"),
        ({"probabilities": [0.5] * 16, "p": 0.5}, "Give one of them"),
        ({"probabilities": [0.5] * 16, "null": "conditional"}, "cannot use --p-column"),
    ],
)
def test_options_that_do_not_go_together(options, message):
    with pytest.raises(InputError, match=message):
        scanned(*SMALL, **options)


def test_islands_are_named():
    result = scanned(graph_map(5, [(0, 1), (1, 2), (2, 3)]), [0, 4], "connected:2")
    assert "r0004" in result.warnings[0]


def test_the_most_typical_of_the_ties_is_shown():
    result = scanned(row(9), [2, 3, 4, 5, 6], "connected:3", hotspots=1)
    assert (result.binary.tie_count, members(row(9), result.hotspots[0])) == (3, (3, 4, 5))


def test_further_hotspots_tie_or_are_unusual_themselves():
    regions = row(60)
    ones = [*range(6), *range(10, 16), *range(20, 25), 30, 31]
    result = scanned(regions, ones, "connected:1-6", p=0.1)
    assert [members(regions, spot)[0] for spot in result.hotspots] == [0, 10, 20]
    assert [spot.observed for spot in result.hotspots] == [6, 6, 5]
    fives = analyse_tail(regions, 5, ScanSettings(windows="connected:6", p=0.1), RUN)
    assert result.hotspots[2].p_value == pytest.approx(fives.p_value, rel=1e-12)


def test_overlap_lists_the_next_best_windows():
    result = scanned(*SMALL, overlap=True, hotspots=4)
    assert [spot.observed for spot in result.hotspots] == [5, 4, 4, 4]
    assert len({spot.regions for spot in result.hotspots}) == 4
    assert result.hotspots[1].p_value > result.p_value


@pytest.mark.parametrize("probabilities", [None, np.linspace(0.1, 0.55, 16)])
def test_a_second_scan_is_looked_up(cached, probabilities):
    first, second = (scanned(*SMALL, probabilities, run=cached) for _ in range(2))
    assert (first.looked_up, second.looked_up) == (False, True)
    assert replace(second, looked_up=False) == first


def test_the_cache_answers_for_other_data_only_where_it_may(cached):
    scanned(*SMALL, run=cached)
    for ones, windows in [([0, 1, 2, 5, 6], "connected:5"), (SMALL[1], "connected:6")]:
        stored, fresh = (scanned(SMALL[0], ones, windows, run=run) for run in (cached, RUN))
        assert replace(stored, looked_up=False) == fresh


@pytest.mark.parametrize(
    "damage", [lambda text: text[:40], lambda text: "", lambda text: text.replace("1", "2")]
)
def test_a_damaged_cache_costs_only_time(cached, damage):
    first = scanned(*SMALL, run=cached)
    for entry in cache_folder().rglob("*.json"):
        entry.write_text(damage(entry.read_text()))
    assert scanned(*SMALL, run=cached) == first


def test_an_unwritable_cache_costs_only_time(cached):
    cache_folder().write_text("a file where the folder should be")
    assert scanned(*SMALL, run=cached) == scanned(*SMALL)


def test_no_cache_writes_nothing(cached):
    scanned(*SMALL, selective=True)
    assert not cache_folder().exists()
