"""P-values against size, and the one that is adjusted for the sizes tried."""

from dataclasses import replace

import numpy as np
import pytest

from scanviz.core.settings import ScanSettings
from scanviz.inference.analysis import analyse
from scanviz.maps.loading import load_map
from scanviz.present.charts.sizes import size_chart
from scanviz.present.words.sizes import unusual_sizes_line
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.sizes import all_connected_profile, size_profile
from scanviz.studies.tables import build_tables
from tests.diagrams.plain import RUN, chances, connected_sets, every_outcome, lattice, most_ones
from tests.inference.binary.made import observed

CACHED = replace(RUN, cache=True)


@pytest.mark.parametrize(
    ("name", "first", "last", "least_at", "least"),
    [("us-states", 4, 20, 9, 0.0106283177296), ("jp-prefectures", 3, 28, 11, 0.00452402043385)],
)
def test_the_chart_of_figure_2(name, first, last, least_at, least):
    regions = load_map(name)
    *_, profile = all_connected_profile(regions, range(2, len(regions)), ScanSettings(), CACHED)
    line = size_chart({name: profile.points}).data[0]
    below = [size for size, p in zip(line.x, line.y, strict=True) if p < 0.05]
    assert below == list(range(first, last + 1))
    assert (profile.best.size, profile.best.p.value) == (least_at, pytest.approx(least, rel=1e-9))
    assert f"for sizes {first} to {last}," in unusual_sizes_line(name, profile.points)


@pytest.mark.parametrize("stored", [True, False])
def test_the_adjusted_p_value_is_that_of_enumeration(stored, tmp_path, monkeypatch):
    monkeypatch.setenv("SCANVIZ_TABLES_DIR", str(tmp_path))
    grid, ones, sizes = lattice(3, 4), [0, 1, 4, 5], range(2, 8)
    if stored:
        list(build_tables(grid, sizes, tmp_path, RUN))
    outcomes, seen = every_outcome(12), sum(1 << at for at in ones)
    mass, each_size = chances(outcomes, 4 / 12), []
    for size in sizes:
        most = most_ones(connected_sets(grid, size, size), outcomes)
        each_size.append(np.array([mass[most >= k].sum() for k in range(size + 1)])[most])
    smallest = np.min(each_size, axis=0)
    adjusted = mass[smallest <= smallest[seen]].sum()

    settings = ScanSettings(replicates=50_000)
    profiles = list(size_profile(observed(grid, ones), sizes, settings, CACHED))

    assert [len(profile.points) for profile in profiles] == [1, 2, 3, 4, 5, 6]
    found = profiles[-1]
    assert [point.p.value for point in found.points] == pytest.approx([p[seen] for p in each_size])
    assert found.adjusted.method == "monte-carlo"
    assert abs(found.adjusted.value - adjusted) < 3.5 * found.adjusted.standard_error
    assert adjusted - smallest[seen] > 7 * found.adjusted.standard_error


def test_past_the_reach_of_simulation_the_adjustment_is_a_bound():
    observations = observed(lattice(1, 80), range(12))
    *_, profile = size_profile(observations, range(10, 13), ScanSettings(), RUN)
    assert (profile.adjusted.method, profile.adjusted.upper_bound) == ("bound", True)
    assert profile.adjusted.value == 3 * profile.best.p.value < 1e-6


def test_counts_are_adjusted_by_one_scan_of_every_size():
    observations = EXAMPLES["trisomy"].request().observations()
    *_, profile = size_profile(observations, range(1, 4), ScanSettings(), RUN)
    assert profile.adjusted.value == pytest.approx(0.01348784, abs=5e-9)
    alone = analyse(observations, ScanSettings(windows="interval:2", hotspots=1), RUN)
    assert profile.points[1].p.value == alone.p_value
