"""Printed figures, and longer ones from independent programs, through the whole engine."""

from dataclasses import replace

import pandas as pd
import pytest

import scanviz
from scanviz.inference.analysis import analyse
from scanviz.studies.examples import EXAMPLES
from tests.inference.exact_counts.plain import RUN


def example(key, **changes):
    request = EXAMPLES[key].request()
    settings = replace(request.settings, **{"replicates": 99, **changes})
    return analyse(request.observations(), settings, RUN)


def assert_exact(result, statistic, p_value):
    assert (result.method, result.standard_error, result.upper_bound) == ("exact", 0, False)
    assert result.statistic == pytest.approx(statistic, rel=1e-9)
    assert result.p_value == pytest.approx(p_value, rel=1e-9, abs=0)


def test_the_papers_nine_regions():
    result = example("nine-regions")
    assert_exact(result, 5.167364495, 0.0137129303007)
    assert result.hotspots[0].regions == ("2", "3")
    work = result.recursion
    assert (work.paper_summations, work.direct_summations) == (314_621, 30_260_340)
    assert (len(work.edges), len(work.chords), len(work.cliques)) == (11, 2, 6)
    assert 0 < work.cells < work.paper_summations


TABLE_4_1 = {
    (17, 19, 5.954): {5: 0.01754652, 4: 0.01510901, 3: 0.01348784},
    (18, 19, 5.847): {5: 0.02172734, 4: 0.01943269, 3: 0.01800749, 2: 0.01399361},
    (18, 22, 5.143): {5: 0.04532829},
    (16, 19, 4.507): {5: 0.07155531, 4: 0.06945213},
    (17, 20, 4.507): {5: 0.07155531, 4: 0.06945213},
}


@pytest.mark.parametrize("longest", [5, 4, 3, 2])
def test_trisomy(longest):
    rows = [(*row, p[longest]) for row, p in TABLE_4_1.items() if longest in p]
    result = example("trisomy", windows=f"interval:1-{longest}", overlap=True, hotspots=len(rows))
    months = [region.id for region in result.regions]
    for hotspot, (first, last, statistic, p_value) in zip(result.hotspots, rows, strict=True):
        assert list(hotspot.regions) == months[first - 1 : last]
        assert hotspot.statistic == pytest.approx(statistic, abs=5e-4)
        assert (hotspot.p_value, hotspot.method) == (pytest.approx(p_value, abs=5e-9), "exact")


def test_yamagata_in_pairs():
    result = example("yamagata-simulated")
    assert_exact(result, 7.740495491, 0.0041433630698)
    assert (result.window_count, result.hotspots[0].regions) == (154, ("06204", "06461"))
    assert len(result.recursion.edges) == 110


def test_yamagata_one_at_a_time():
    result = example("yamagata-simulated", windows="connected:1")
    assert_exact(result, 6.893255897, 0.0035530284503)
    assert result.hotspots[0].regions == ("06204",)


def test_tetanus():
    result = example("jp-tetanus")
    assert_exact(result, 5.562673428, 0.0359405123972)
    assert (result.window_count, result.hotspots[0].regions) == (140, ("04", "06"))


def test_a_p_value_far_below_rounding_error():
    table = pd.DataFrame({"t": range(24), "cases": [30] + [2] * 9 + [1] * 14})
    result = scanviz.scan(table, time="t", cases="cases", windows="interval:1", replicates=99)
    assert result.method == "exact"
    assert result.p_value == pytest.approx(1.1385536285652e-23, rel=1e-9, abs=0)


def test_cases_and_controls_in_a_row():
    table = pd.DataFrame({"t": range(6), "yes": [1, 4, 5, 1, 1, 0], "no": [5, 0, 2, 4, 7, 6]})
    result = scanviz.scan(table, time="t", cases="yes", controls="no", windows="interval:1-2")
    assert_exact(result, 8.525852833, 0.000299616267031)
    assert result.model == "case-control"


@pytest.mark.parametrize(
    ("key", "windows", "count", "statistic", "size", "observed"),
    [
        ("us-teen-traffic", "connected:1-3", 452, 18.050903533, 3, 102),
        ("us-teen-traffic", "connected:1-20", 27_822_301_188, 38.682337602, 20, 321),
        ("jp-sfts", "connected:1-15", 42_504_573, 143.718168674, 15, 113),
    ],
)
def test_maxima_over_large_families(key, windows, count, statistic, size, observed):
    result = example(key, windows=windows, method="monte-carlo")
    assert (result.window_count, result.statistic) == (count, pytest.approx(statistic, rel=1e-9))
    assert (len(result.hotspots[0].regions), result.hotspots[0].observed) == (size, observed)


@pytest.mark.parametrize("method", ["monte-carlo", "importance"])
@pytest.mark.parametrize("key", ["yamagata-simulated", "trisomy"])
def test_simulations_agree_with_exact(key, method):
    exact = example(key, hotspots=3)
    simulated = example(key, hotspots=3, method=method, replicates=40_000)
    assert simulated.method == method
    assert 0 < simulated.standard_error < 0.1 * exact.p_value
    for ours, right in zip(simulated.hotspots, exact.hotspots, strict=True):
        assert ours.regions == right.regions
        assert abs(ours.p_value - right.p_value) <= 4 * ours.standard_error + 1e-4
