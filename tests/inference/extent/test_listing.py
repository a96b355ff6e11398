"""Report sizes, a large hotspot's parts and Oliveira's F, against sifting every window."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy.special import xlogy

from scanviz.core.errors import InputError
from scanviz.core.settings import ScanSettings
from scanviz.inference.counts import problem as problems
from scanviz.inference.extent import lister
from scanviz.inference.extent.edge import redrawn
from scanviz.inference.replicates import Stream, seeded_blocks
from scanviz.models.poisson import PoissonModel
from scanviz.runtime.run import Run
from scanviz.windows.spec import make_family
from tests.inference.extent.nc import TABLE, scan
from tests.windows.plain import north_carolina

REGIONS, DEATHS, BIRTHS = north_carolina()
SHARES = BIRTHS / BIRTHS.sum()
# Regions are sorted by id, and the draws follow their order.
IN_ORDER = TABLE.assign(id=[f"r{REGIONS.position[name]:02}" for name in TABLE.id])


class Sieve:
    """Every window of a family, as rows of zeros and ones."""

    def __init__(self, spec):
        self.family = make_family(spec, REGIONS, BIRTHS)
        windows = self.family.listed(10**6)
        self.holds = np.zeros((len(windows), 100))
        for row, window in zip(self.holds, windows, strict=True):
            row[list(window)] = 1
        self.shares = self.holds @ SHARES

    def disjoint(self, cases, share=1.0, barred=()):
        """Statistics and members, best first."""
        inside, expected = self.holds @ cases, 667 * self.shares
        outside = 667 - inside
        scores = xlogy(inside, inside / expected) + xlogy(outside, outside / (667 - expected))
        is_open, found = (inside > expected) & (self.shares <= share), []
        while (is_open := is_open & ~self.holds[:, list(barred)].any(axis=1)).any():
            best = np.argmax(np.where(is_open, scores, 0))
            barred = np.flatnonzero(self.holds[best])
            found.append((pytest.approx(scores[best]), {REGIONS.ids[at] for at in barred}))
        return found


def described(hotspots):
    return [(h.statistic, set(h.regions)) for h in hotspots]


@pytest.mark.parametrize("most_walked", [0, 2**20])
@pytest.mark.parametrize("spec", ["circular:0.5", "flexible:7", "connected:2-4"])
def test_report_size_lists_the_best_small_windows(spec, most_walked, monkeypatch):
    monkeypatch.setattr(lister, "_MOST_WALKED", most_walked)
    whole, small = scan(windows=spec), scan(windows=spec, report_size=0.02)
    assert described(small.hotspots) == Sieve(spec).disjoint(DEATHS, 0.02)[:5]
    assert (small.statistic, small.report_size) == (small.hotspots[0].statistic, 0.02)
    assert (small.null_distribution, small.window_count) == (
        whole.null_distribution,
        whole.window_count,
    )
    assert any("keeps it off the list" in warning for warning in small.warnings)


def test_small_hotspots_are_tested_against_the_whole_search():
    listed, searched = scan(report_size=0.02), scan(windows="circular:0.02")
    assert described(listed.hotspots) == described(searched.hotspots)
    assert listed.hotspots[3].p_value > searched.hotspots[3].p_value + 0.1


@pytest.mark.parametrize("kept_in", ["memory", "disk"])
def test_another_report_size_simulates_nothing(kept_in, monkeypatch):
    from scanviz.inference.extent import maxima

    options = {"method": "auto", "seed": len(kept_in)}
    afresh = [scan(report_size=size, cache=False, **options) for size in (0.03, "gini")]
    if kept_in == "memory":
        monkeypatch.setattr(maxima, "_MOST_ON_DISK", 0)
    else:
        monkeypatch.setattr(maxima, "_MOST_IN_MEMORY", 0)
    scan(**options)
    for name in ("draw", "draw_above"):
        monkeypatch.setattr(PoissonModel, name, lambda *_: pytest.fail("simulated again"))
    monkeypatch.setattr(problems, "null_maxima", lambda *_: pytest.fail("simulated again"))
    for expected, size in zip(afresh, (0.03, "gini"), strict=True):
        assert scan(report_size=size, **options).to_dict() == expected.to_dict()


def test_a_large_hotspot_has_its_strongest_parts_named():
    result = scan()
    inside = described(result.hotspots)[0][1]
    outside = [at for at, name in enumerate(REGIONS.ids) if name not in inside]
    assert described(result.parts) == Sieve("circular:0.5").disjoint(DEATHS, 0.05, outside)[:3]
    listed = scan(report_size=0.05, overlap=True, hotspots=100).hotspots
    same = {hotspot.regions: hotspot.p_value for hotspot in listed}
    assert [part.p_value for part in result.parts] == [same[p.regions] for p in result.parts]
    again = scan()
    assert (again.looked_up, again.parts) == (True, result.parts)
    assert scan(windows="circular:0.2").parts == ()


def test_parts_lie_on_the_hotspots_own_side():
    cases = [10] * 20 + [30] * 20
    cases[8], cases[9], cases[30], cases[31] = 28, 0, 8, 50
    line = pd.DataFrame({"id": range(40), "x": np.arange(40) ** 1.01, "y": 0, "cases": cases})
    result = scan(line.assign(population=100), side="both", variation="none")
    assert len(result.parts) == 3
    assert {part.side for part in result.parts} == {result.hotspots[0].side}


@pytest.mark.parametrize("report_size", [None, 0.1])
def test_edge_shares_equal_scanning_each_draw(report_size):
    options = {"windows": "circular:0.3", "edge_draws": 40, "report_size": report_size, "seed": 3}
    result, sieve = scan(IN_ORDER, **options), Sieve("circular:0.3")
    model, settings = PoissonModel(BIRTHS, 667), ScanSettings(replicates=999, seed=3)
    model.observed = DEATHS
    problem = problems.ScanProblem(model, sieve.family, settings, Run(threads=1, cache=False))
    # (1 + r) / 1000 is under 0.05 while 48 maxima at most reach the statistic.
    critical = np.sort(problem.maxima)[-49]
    times = Counter()
    for block in seeded_blocks(40, 16, 3, Stream.EDGE):
        for cases in redrawn(DEATHS, block):
            for statistic, members in sieve.disjoint(cases, report_size or 1)[:5]:
                times.update(members if statistic.expected > critical else ())
    shares = [region.edge_share for region in result.regions]
    assert shares == [times[region] / 40 for region in REGIONS.ids]
    assert min(shares) == 0 < 0.8 < max(shares)
    assert scan(IN_ORDER, **options | {"threads": 2, "cache": False}).regions == result.regions


def test_redrawn_counts_keep_the_total_and_centre_on_the_observed():
    draws = redrawn(DEATHS, seeded_blocks(4000, 4000, 1, Stream.EDGE)[0])
    assert set(draws.sum(axis=1)) == {667}
    assert (np.abs(draws.mean(axis=0) - DEATHS) <= 4 * np.sqrt(DEATHS / 4000)).all()


def test_gini_with_nothing_significant_says_so():
    flat = TABLE.assign(cases=(TABLE.population / 500).round().astype(int))
    result = scan(flat, report_size="gini")
    assert (result.report_size, result.hotspots) == (None, scan(flat).hotspots)
    assert any("chose none" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    "options",
    [
        {"windows": "elliptic:0.2", "radius": 40},
        {"windows": "flexible:12", "restrict": 0.2},
        {"windows": "connected:1-12", "restrict": 0.2},
    ],
    ids=lambda options: options["windows"],
)
def test_shapes_combine_with_strata_sides_and_the_second_scan(options):
    options = {"side": "both", "variation": 0.3, "report_size": 0.1, "edge_draws": 3, **options}
    # Two strata with the same rates everywhere leave the expected counts as they were.
    halves = pd.concat([TABLE.assign(sex=sex) for sex in "FM"])
    adjusted = scan(halves, adjust="sex", replicates=99, **options)
    crude = scan(TABLE.assign(cases=2 * TABLE.cases), replicates=99, **options)
    assert [h.regions for h in adjusted.hotspots] == [h.regions for h in crude.hotspots]
    assert adjusted.variation.statistic == pytest.approx(crude.variation.statistic)
    assert adjusted.variation.statistic < adjusted.statistic
    assert {hotspot.side for hotspot in adjusted.hotspots} == {"high", "low"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"report_size": 0.0001}, "larger share"),
        ({"report_size": "gini", "replicates": 19}, "999 or more"),
        ({"controls": "controls", "edge_draws": 9}, "draws Poisson counts"),
        ({"value": "rate", "report_size": "gini"}, "Give a share"),
        ({"value": "rate", "windows": "flexible:5", "restrict": 0.2}, "own p-value"),
        ({"windows": "elliptic:0.1", "method": "exact"}, "penalty"),
        ({"windows": "flexible:5", "restrict": 0.2, "method": "importance"}, "restrict"),
    ],
)
def test_what_is_not_offered_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        scan(**options)


def test_a_report_size_does_not_hide_that_a_larger_window_is_significant():
    # A rise of 15% over half of a line, which no small window can show.
    line = pd.DataFrame({"id": range(100), "x": np.arange(100) ** 1.01, "y": 0, "population": 1})
    line["cases"] = np.where(line.id < 45, 115, 100)
    whole, small = scan(line), scan(line, report_size=0.02)
    assert (whole.p_value, small.p_value) == (0.001, 1)
    assert any("It has p < 0.001" in warning for warning in small.warnings)
    assert scan(line, report_size=0.02).warnings == small.warnings
    assert "only about windows that hold up to 2% of the expected cases" in small._repr_html_()


def test_the_reason_says_why_importance_sampling_was_left_out():
    assert scan(method="auto").method == "importance"
    small = scan(method="auto", report_size=0.1)
    assert (small.method, small.p_value) == ("monte-carlo", 0.001)
    assert "simulates nothing again" in small.reason
    assert scan(method="importance", report_size=0.1).p_value < 0.001


@pytest.mark.parametrize("penalty", [0, 1])
def test_small_ellipses_are_those_of_a_smaller_search(penalty):
    listed = scan(windows="elliptic:0.3", report_size=0.06, penalty=penalty, replicates=9)
    searched = scan(windows="elliptic:0.06", penalty=penalty, replicates=9)
    assert described(listed.hotspots) == described(searched.hotspots)


def test_a_radius_counts_towards_the_size_of_a_family():
    family = make_family("elliptic:0.5", REGIONS, BIRTHS, settings=ScanSettings(radius=60))
    for _, tier in family.tiers():
        nodes = sum(len(tree.region) for tree in tier.trees())
        assert tier.nodes_per_root * 100 == pytest.approx(nodes, rel=0.5)
