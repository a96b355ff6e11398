import json
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from scanviz.core.errors import InputError, LimitError
from scanviz.core.language import catalogue
from scanviz.core.settings import ScanSettings
from scanviz.inference.analysis import analyse
from scanviz.inference.counts import scan
from scanviz.inference.counts.methods import REASONS
from scanviz.observations import CountData, Observations, Periods
from scanviz.runtime.budget import Budget
from scanviz.runtime.run import Run
from scanviz.search import choice as scan_search
from scanviz.studies.examples import EXAMPLES
from scanviz.windows.connected import ConnectedWindows
from tests.inference.exact_counts.plain import RUN
from tests.inference.exact_counts.test_reference_values import example

CASES = [1, 2, 9, 8, 1, 0, 2, 5]


def series(cases, baseline=None, kind="population", label="period"):
    ids = tuple(f"{label}{at}" for at in range(len(cases)))
    edges = tuple((at, at + 1) for at in range(len(cases) - 1))
    periods = Periods(ids=ids, names=ids, edges=edges)
    weights = np.array(baseline or [100] * len(cases), float)
    data = CountData(np.array(cases), weights, kind)
    return Observations.of_sites(periods, periods, data, label="cases")


def scanned(observations, run=RUN, **settings):
    settings = {"windows": "interval:1-2", "replicates": 499, **settings}
    return analyse(observations, ScanSettings(**settings), run)


@pytest.fixture
def cached(tmp_path, monkeypatch):
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(tmp_path))
    return replace(RUN, cache=True)


def test_a_hotspot_has_all_its_figures():
    result = scanned(series(CASES))
    first, second = result.hotspots
    assert (first.regions, first.observed, first.expected) == (("period2", "period3"), 17, 7)
    assert (first.ratio, first.relative_risk) == pytest.approx((17 / 7, (17 / 2) / (11 / 6)))
    assert (second.regions, second.method) == (("period7",), "exact")
    assert result.p_value == first.p_value < second.p_value
    assert (result.reason, result.replicates, result.seed) == (REASONS["affordable"], None, None)
    assert [region.observed for region in result.regions] == CASES
    assert not result.null_distribution.exact
    assert sum(result.null_distribution.probabilities) == pytest.approx(1)
    json.dumps(result.to_dict(), allow_nan=False)


@pytest.mark.parametrize("method", ["auto", "exact", "bound", "monte-carlo", "importance"])
def test_no_excess_and_one_region_with_every_case(method):
    level = scanned(series([2, 4, 6], [1, 2, 3]), method=method)
    assert (level.statistic, level.p_value, level.hotspots) == (0, 1, ())
    assert level.reason == REASONS["no excess"]
    alone = scanned(series([0, 3, 0, 0]), method=method, replicates=4999)
    assert [(spot.regions, spot.relative_risk) for spot in alone.hotspots] == [(("period1",), None)]
    assert alone.p_value == pytest.approx(1 / 16, abs=4 * alone.standard_error + 1e-12)
    assert alone.upper_bound == (method == "bound")


@pytest.mark.parametrize(
    ("setting", "flag"),
    [
        ({"selective": True}, "--selective"),
        ({"p": 0.0}, "--p"),
        ({"null": "conditional"}, "--null"),
    ],
)
def test_binary_options_are_refused(setting, flag):
    with pytest.raises(InputError, match=f"{flag}.*yes/no"):
        scanned(series(CASES), **setting)


def test_auto_simulates_what_is_too_costly():
    result = example("yamagata-simulated", windows="connected:1-3", replicates=9999)
    assert (result.method, result.reason) == ("monte-carlo", REASONS["costly"])
    assert (result.replicates, result.seed, result.recursion) == (9999, 1, None)


def test_auto_samples_by_importance_what_replicates_miss():
    result = example("us-teen-traffic", replicates=999)
    assert (result.reason, result.hotspots[0].regions) == (REASONS["rare"], ("AZ", "NM", "TX"))
    assert [spot.method for spot in result.hotspots[:2]] == ["importance", "monte-carlo"]
    assert 0 < result.standard_error < 0.1 * result.p_value < 1e-7


def test_auto_says_less_than_where_nothing_else_reaches():
    result = example("us-teen-traffic", windows="connected:1-20")
    assert (result.p_value, result.upper_bound) == (0.01, True)
    assert result.reason == REASONS["out of reach"]
    assert "below 1e-6" in result.warnings[-1]


@pytest.mark.parametrize(
    ("windows", "method", "words"),
    [
        ("connected:1-3", "exact", "too large.*--method auto"),
        ("connected:1-20", "exact", "500,000 at most.*--method auto"),
        ("connected:1-20", "bound", "5,000,000 at most.*--method auto"),
        ("connected:1-20", "importance", "--method monte-carlo"),
    ],
)
def test_a_method_past_its_limit_names_a_remedy(windows, method, words):
    with pytest.raises(LimitError, match=words):
        example("us-teen-traffic", windows=windows, method=method)


def test_further_hotspots_past_the_limit_are_simulated_and_say_so():
    observations = EXAMPLES["trisomy"].request().observations()
    settings = ScanSettings(windows="interval:1-5", overlap=True, hotspots=30, method="exact")
    run = replace(RUN, max_seconds=0.3)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Run, "budget", lambda run: Budget(600, 2**30))
        result = analyse(observations, settings, run)
    assert (result.method, result.hotspots[-1].method) == ("exact", "monte-carlo")
    assert "simulated" in result.warnings[-1]
    assert result.replicates == 9999


def test_a_slow_machine_simulates_and_does_not_store_that_answer(cached, monkeypatch):
    with monkeypatch.context() as slow:
        slow.setattr(Run, "budget", lambda run: Budget(1, 2**30, started=-1e9))
        assert scanned(series([3, 5, 1, 2]), cached).method == "monte-carlo"
    assert scanned(series([3, 5, 1, 2]), cached).method == "exact"


def test_connected_windows_with_no_diagram_are_walked_or_refused(monkeypatch):
    def refuse(family, budget):
        raise LimitError("too large")

    options = {"windows": "connected:1-9", "method": "monte-carlo", "hotspots": 2}
    by_diagram = example("us-teen-traffic", **options)
    monkeypatch.setattr(ConnectedWindows, "diagram", refuse)
    assert example("us-teen-traffic", **options) == by_diagram
    monkeypatch.setattr(scan_search, "_MOST_WALKED", 1000)
    with pytest.raises(LimitError, match="circular"):
        example("us-teen-traffic", **options)


@pytest.mark.parametrize("method", ["exact", "monte-carlo", "importance"])
def test_threads_change_no_number(method):
    one, three = (
        scanned(series(CASES), replace(RUN, threads=threads), method=method, replicates=3000)
        for threads in (1, 3)
    )
    assert one == three


def test_the_cache_holds_numbers_only_and_follows_the_content(cached, tmp_path):
    first = scanned(series(CASES), cached)
    assert scanned(series(CASES), cached) == replace(first, looked_up=True) != first
    renamed = scanned(series(CASES, label="week"), cached)
    assert (renamed.looked_up, renamed.hotspots[0].regions) == (True, ("week2", "week3"))
    assert {"period" in entry.read_text() for entry in tmp_path.rglob("*.json")} == {False}
    changes = [
        (series(CASES[::-1]), {}),
        (series(CASES, kind="controls"), {}),
        (series(CASES, [100] * 7 + [101]), {}),
        *((series(CASES), {name: 2}) for name in ("seed", "replicates", "hotspots")),
        (series(CASES), {"overlap": True}),
        (series(CASES), {"side": "both"}),
        (series(CASES), {"min_cases": 6}),
        *((series(CASES), {"dispersion": ratio}) for ratio in (2, 3)),
        (series(CASES), {"method": "bound"}),
        (series(CASES), {"windows": "interval:1-3"}),
    ]
    assert not any(scanned(data, cached, **change).looked_up for data, change in changes)


def test_no_cache_neither_reads_nor_writes(cached, tmp_path):
    scanned(series(CASES))
    assert not list(tmp_path.iterdir())
    scanned(series(CASES), cached)
    assert not scanned(series(CASES)).looked_up


def test_findings_of_format_1_are_still_read(monkeypatch):
    stored = json.loads(Path(__file__).with_name("findings_format_1.json").read_text())
    fresh = scanned(series(CASES))
    monkeypatch.setattr(scan.cache, "recall", lambda key: stored)
    recalled = scanned(series(CASES), replace(RUN, cache=True))
    assert recalled.looked_up
    assert recalled.hotspots[0].regions == fresh.hotspots[0].regions
    assert recalled.p_value == pytest.approx(fresh.p_value, rel=1e-9)


@pytest.mark.parametrize("kind", ["population", "controls"])
def test_under_the_null_the_rejection_rate_is_at_most_the_level(kind):
    """Every outcome is scanned and weighted by its probability, so no sampling error is allowed."""
    people, total = np.array([30, 10, 20, 15]), 9
    outcomes = [cases for cases in product(range(total + 1), repeat=4) if sum(cases) == total]
    if kind == "controls":
        masses = stats.multivariate_hypergeom.pmf(outcomes, people, total)
    else:
        masses = stats.multinomial.pmf(outcomes, total, people / people.sum())
    scans = [series(cases, list(people), kind) for cases in outcomes]
    p_values = np.array([scanned(each, hotspots=1, replicates=1).p_value for each in scans])
    for level in (0.01, 0.05, 0.2, 0.5):
        assert level / 2 < masses[p_values <= level].sum() <= level


def test_every_reason_is_translated():
    assert set(REASONS.values()) <= catalogue("ja").keys()
