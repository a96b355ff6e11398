"""A planted outbreak, as words, charts and files. Its 114 cases fall over 60 equal cells."""

import io
import json
from dataclasses import replace

import geopandas
import numpy as np
import pandas as pd
import pytest
from scipy.stats import poisson

from scanviz.observations import Periods
from scanviz.present import words
from scanviz.present.charts.space_time import epidemic_curve, periods_chart, replay_chart
from scanviz.present.exports import export
from scanviz.present.words.names import hotspot_period
from scanviz.present.words.support import recurrence_text
from tests.present.made import DAYS, outbreak

WHEN = ("2024-03-05", "2024-03-07")


def read(scan, kind):
    return pd.read_csv(io.BytesIO(export(*scan, kind)))


def test_the_verdict_says_where_and_when():
    scan = outbreak()
    assert words.headline(*scan[1:]) == (
        "A hotspot stands out in A and B, 2024-03-05 to 2024-03-07: “flu” at 5.26 times the "
        "expected."
    )
    assert "2024-03-05～2024-03-07" in words.headline(*scan[1:], "ja")


def test_periods_that_gather_several_labels_are_named_by_those():
    _, observations, result = outbreak()
    bounds = tuple((f"w{2 * at + 1}", f"w{2 * at + 2}") for at in range(10))
    periods = Periods.of(map("-".join, bounds), bounds=bounds)
    hotspot = replace(result.hotspots[0], start="w3", end="w6")
    assert hotspot_period(replace(observations, periods=periods), hotspot) == "w3 to w6"


@pytest.mark.parametrize(
    ("years", "text"), [(None, "200 periods"), (1 / 365.25, "200 days"), (1 / 12, "17 years")]
)
def test_a_recurrence_is_in_the_calendars_units(years, text):
    hotspot = replace(outbreak().result.hotspots[0], recurrence=200)
    assert recurrence_text(Periods.of("ab", years=years), hotspot) == text


def test_every_file_says_when(tmp_path):
    scan = outbreak()
    assert tuple(read(scan, "hotspots.csv").loc[0, ["start", "end"]]) == WHEN
    assert tuple(read(scan, "csv").loc[1, ["hotspot_start", "hotspot_end"]]) == WHEN
    first = json.loads(export(*scan, "geojson"))["features"][0]["properties"]
    assert (first["hotspot_start"], first["hotspot_end"]) == WHEN
    (path := tmp_path / "scan.gpkg").write_bytes(export(*scan, "gpkg"))
    assert tuple(geopandas.read_file(path, layer="hotspots").loc[0, ["start", "end"]]) == WHEN
    assert "2024-03-05 to 2024-03-07 · Observed" in export(*scan, "svg").decode()


def test_the_file_of_periods_adds_up_to_the_hotspot():
    cells = read(outbreak(), "periods.csv")
    assert cells["start"].tolist() == [*DAYS] * 6
    inside = cells[cells["hotspot"] == 1]
    assert inside["observed"].tolist() == [10] * 6
    assert inside["expected"].sum() == pytest.approx(outbreak().result.hotspots[0].expected)


@pytest.mark.parametrize("trend", ["none", "each-period"])
def test_the_epidemic_curve_is_the_hotspots_and_follows_the_trend(trend):
    request, observations, result = outbreak(trend=trend)
    figure = epidemic_curve(observations, result, request.settings)
    bars, expected = figure.data
    assert bars.y == (2,) * 4 + (20,) * 3 + (2,) * 3
    by_day = [2] * 4 + [8] * 3 + [2] * 3 if trend == "each-period" else [3.8] * 10
    assert expected.y == pytest.approx(by_day)
    assert (figure.layout.shapes[0].x0, figure.layout.shapes[0].x1) == (3.5, 6.5)


def test_the_chart_of_periods_holds_deviance_residuals_and_boxes_the_hotspot():
    request, observations, result = outbreak()
    figure = periods_chart(observations, result, request.settings)
    cases = observations.cells.cases[0, :, 0]
    deviance = 2 * (poisson.logpmf(cases, cases) - poisson.logpmf(cases, 1.9))
    assert figure.data[0].z[0] == pytest.approx(np.sign(cases - 1.9) * deviance**0.5, abs=0.05)
    box = figure.layout.shapes[0]
    assert (box.x0, box.x1, box.y0, box.y1) == (3.5, 6.5, -0.5, 1.5)


def test_a_replay_has_alarms_only_once_the_outbreak_has_begun():
    scan = outbreak(7, replay=5)
    marks = {trace.name: trace.x for trace in replay_chart(*scan[1:]).data}
    assert marks["Alarm, p < 0.05"] == (2, 3, 4)
    assert marks["No excess"] == (0, 1)
    assert "less than once in 100 days" in words.support_lines(*scan[1:])[1]
