"""The words, tables and charts of a grid result, and the study behind the page."""

from dataclasses import replace

import numpy as np
import pytest

from scanviz import grid_distribution, scan_grid
from scanviz.grid.data import ObservedGrid
from scanviz.grid.methods import GridSettings
from scanviz.grid.results import GridRow
from scanviz.grid.study import StudyRequest, study
from scanviz.present.charts.grid import distribution_chart, heat_map
from scanviz.present.words.grid import error_text, scan_headline
from scanviz.present.words.grid_tables import cdf_column, comparison_columns, full_table
from scanviz.runtime.run import Run

MINESWEEPER = StudyRequest(
    size=(42, 42),
    window=(3, 3),
    model="minesweeper:0.1",
    settings=GridSettings(replicates=3000),
    n="22,32,36",
)


def finished(request):
    *_, found = study(request, Run())
    return found


@pytest.mark.parametrize(
    ("error", "text"), [(0.0101, "0.011"), (0.02, "0.02"), (1.01e-9, "1.1e-9"), (None, "no bound")]
)
def test_an_error_is_rounded_up(error, text):
    assert error_text(error) == text


@pytest.mark.parametrize(
    ("row", "text"),
    [
        (GridRow(n=1, cdf=0.876543, error=0.02, tail=0.123457), "0.877"),
        (GridRow(n=1, cdf=1.0, error=0.0, tail=1e-30), "> 0.999999999"),
        (GridRow(n=1, cdf=1.0, error=1e-32, tail=1e-30), "> 0.999999999"),
        (GridRow(n=1, cdf=1.0, error=0.0, tail=0.0), "1"),
    ],
)
def test_a_probability_shows_the_digits_that_it_has(row, text):
    assert cdf_column([row]) == [text]


@pytest.mark.parametrize(
    ("p_value", "error", "meaning"),
    [
        (0.01, 0.002, "more than chance"),
        (0.049, 0.002, "leaves it open"),
        (0.051, 0.002, "leaves it open"),
        (0.01, None, "leaves it open"),
        (0.4, 0.002, "Chance alone"),
    ],
)
def test_the_headline_allows_for_the_error(p_value, error, meaning):
    scan = replace(scan_grid([[1]], window="1x1", model="poisson:1"), p_value=p_value, error=error)
    assert meaning in scan_headline(scan)
    assert "exact" not in scan_headline(scan)


def test_dependence_makes_full_windows_common():
    found = finished(MINESWEEPER)
    assert [twin.model for twin in found.twins] == ["binomial:8,0.1"] * 2
    columns = comparison_columns(found.results, found.twins)
    assert list(columns) == [
        *("n", "Simulated", "± 95%", "Approximate", "E_app", "E_sim", "E_total"),
        *("Simulated, independent", "Approximate, independent"),
    ]
    assert float(columns["Simulated"][0]) < 0.1 < 0.99 < float(columns["Simulated, independent"][0])
    header, lines = full_table(found.results)
    assert dict(zip(header, lines[-1], strict=True))["cdf"] == found.results[1].rows[-1].cdf


def test_a_grid_too_large_to_draw_or_simulate_still_has_a_threshold():
    found = finished(
        replace(MINESWEEPER, size=(10_000, 10_000), n="46-50", settings=GridSettings())
    )
    assert (found.scan, [result.method for result in found.results]) == (None, ["approximate"])
    assert found.first_unusual(0.05).n == 48


def test_the_outline_holds_the_fullest_window_even_in_a_cropped_picture():
    values = np.zeros((700, 900))
    values[650:652, 880:883] = 9
    request = replace(
        MINESWEEPER,
        size=values.shape,
        window=(2, 3),
        model="poisson",
        grid=ObservedGrid("g", values),
    )
    found = next(study(request, Run()))
    figure = heat_map(found.picture, found.scan)
    cells, box = figure.data[0], figure.layout.shapes[-1]
    assert (box.y0, box.y1, box.x0, box.x1) == (650.5, 652.5, 880.5, 883.5)
    assert cells.z.shape == (500, 500)
    assert cells.z[651 - cells.y0 :, 881 - cells.x0 :][:2, :3].sum() == 54


def test_a_band_is_drawn_only_where_a_bound_holds():
    result = grid_distribution(
        "42x42",
        window="3x3",
        model="minesweeper:0.1",
        n="22,32,36",
        method="approximate",
        replicates=3000,
    )
    band, curve = distribution_chart([result]).data
    row = result.rows[1]
    assert band.x == (32, 36, 36, 32)
    assert (band.y[0], band.y[-1]) == (row.cdf + row.error, row.cdf - row.error)
    assert curve.marker.symbol == ("diamond-open", "diamond", "diamond")
