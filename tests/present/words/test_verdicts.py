"""The sentence, the table, the outline and the exports give one verdict."""

from dataclasses import replace

import pandas as pd
import pytest

from scanviz.core.options import DataOptions
from scanviz.core.results import PValue
from scanviz.present import palette, words
from scanviz.present.maps.scenes import result_scene
from scanviz.present.notebook import hotspots_frame, regions_frame
from scanviz.present.words.batch import batch_headline
from scanviz.present.words.facts import key_figures, setting_rows
from scanviz.present.words.numbers import format_column, format_number
from scanviz.studies.batch.results import BatchResult, BatchRow
from tests.present.made import counts_on, exact, made, scanned, second, squares, table_on_squares

PAIR = ("r0", "r1")


@pytest.mark.parametrize(
    ("first", "other", "opening", "japanese", "verdict"),
    [
        (0.01, 0.02, "A hotspot stands out in A and B", True, "stands-out"),
        (0.01, 0.05, "Rates of “flu” differ between regions", False, "ordinary-variation"),
        (0.05, 0.02, "No clear hotspot", False, "chance"),
    ],
)
def test_standing_out_takes_both_p_values(first, other, opening, japanese, verdict):
    scan = made(counts_on(squares()), (PAIR, exact(first)), variation=second(PAIR, other))
    assert words.headline(*scan[1:]).startswith(opening)
    assert ("ホットスポットがあります" in words.headline(*scan[1:], "ja")) == japanese
    figures, variation = words.support_lines(*scan[1:])
    assert f"p = {first}," in figures
    assert f"p = {other}," in variation
    assert result_scene(*scan[1:]).outlines[0].stroke.dashed == (verdict != "stands-out")
    assert hotspots_frame(*scan)["verdict"].tolist() == [verdict]
    assert regions_frame(*scan)["variation_p_value"].dropna().tolist() == [other] * 2


def test_the_place_that_stands_out_is_the_second_scans():
    request = counts_on(squares(), cases=(9, 8, 1, 0, 9, 1))
    scan = made(request, (PAIR, exact(0.01)), variation=second(("r4",), 0.02))
    assert words.headline(*scan[1:]).startswith("A hotspot stands out in E:")
    assert "number 1 (A and B)" in words.support_lines(*scan[1:])[2]
    dashed = {line.positions: line.stroke.dashed for line in result_scene(*scan[1:]).outlines}
    assert dashed == {(0, 1): True, (4,): False}


def with_own(scan, *p_values):
    pairs = zip(scan.result.hotspots, p_values, strict=True)
    hotspots = tuple(replace(spot, variation=exact(p)) for spot, p in pairs)
    return scan._replace(result=replace(scan.result, hotspots=hotspots))


@pytest.mark.parametrize(
    ("own", "where", "verdicts"),
    [
        ((0.4, 0.4), "A", ["unconfirmed", "unconfirmed"]),
        ((0.4, 0.03), "E", ["unconfirmed", "stands-out"]),
        ((0.02, 0.03), "A and B", ["stands-out", "stands-out"]),
    ],
)
def test_a_hotspot_stands_out_by_its_own_p_values_and_not_by_a_window_inside(own, where, verdicts):
    request = counts_on(squares(), cases=(9, 8, 1, 0, 9, 1))
    spots = (PAIR, exact(0.01)), (("r4",), exact(0.02))
    scan = with_own(made(request, *spots, variation=second(("r0",), 0.01)), *own)
    assert words.headline(*scan[1:]).startswith(f"A hotspot stands out in {where}:")
    assert hotspots_frame(*scan)["verdict"].tolist() == verdicts
    line = words.support_lines(*scan[1:])[1]
    assert line.endswith(f"named above (p = {min(own)}, exact).") == ("stands-out" in verdicts)


def test_a_window_under_the_maps_rate_is_never_called_a_hotspot():
    frame = pd.DataFrame({"id": squares().ids, "n": [9000, 80, 10, 10, 10, 10]})
    options = DataOptions(id="id", cases="n", population="people")
    request = table_on_squares(frame.assign(people=[10_000, *[100] * 5]), options)
    scan = made(request, (("r0",), exact(0.01)), variation=second(("r1",), 0.01))
    assert words.headline(*scan[1:]).startswith("Too close to call")


def test_the_methods_name_the_bound_that_was_used_and_the_second_scans_seed():
    bound = PValue(1e-30, "bound", upper_bound=True)
    for method, inequality in (("auto", "Bonferroni"), ("bound", "over groups of windows")):
        request = counts_on(squares(), method=method, seed=7)
        scan = made(request, (PAIR, bound), variation=second(PAIR, 0.01), seed=None)
        paragraph = words.methods_paragraph(*scan[1:], request.settings)
        assert inequality in paragraph
        assert "seed was 7" in paragraph


@pytest.mark.parametrize(("cv", "later"), [(0, "Stands out"), (0.5, "Could be ordinary variation")])
def test_a_further_hotspot_is_in_doubt_only_where_rates_vary(cv, later):
    request = counts_on(squares(), cases=(9, 8, 1, 0, 9, 1))
    spots = (PAIR, exact(0.01)), (("r4",), exact(0.02))
    scan = made(request, *spots, variation=second(PAIR, 0.01, cv))
    assert words.hotspot_table(*scan[1:])["Verdict"].tolist() == ["Stands out", later]


def test_a_simulation_too_short_to_decide_never_reads_as_below_the_level():
    scan = made(counts_on(squares()), (PAIR, PValue(0.05, "monte-carlo", 0.05, upper_bound=True)))
    assert (
        "too few replicates for p to fall below 0.05 (p = 0.05,"
        in words.support_lines(*scan[1:])[0]
    )


def test_a_low_spot_has_its_own_words_and_colour():
    scan = made(counts_on(squares(), side="low"), (("r2", "r3"), exact(0.01)))
    assert words.headline(*scan[1:]) == (
        "A low spot stands out in C and D: “flu” at 12% of the expected."
    )
    assert result_scene(*scan[1:]).outlines[0].stroke.colour == palette.LOW
    assert hotspots_frame(*scan)["side"].tolist() == ["low"]


def test_measurements_are_given_as_means_and_never_rounded_to_counts():
    frame = pd.DataFrame({"id": squares().ids, "rate": [8.5, 9.0, 1.0, 1.5, 2.0, 0.5]})
    options = DataOptions(id="id", value="rate")
    scan = scanned(table_on_squares(frame, options, windows="connected:1-2", replicates=99))
    first = words.hotspot_table(*scan[1:]).iloc[0]
    assert first[["Members", "Mean inside", "Mean outside"]].tolist() == ["A and B", "8.75", "1.25"]
    assert regions_frame(*scan)["observed"].tolist() == frame["rate"].tolist()
    paragraph = words.methods_paragraph(*scan[1:], scan.request.settings)
    assert "normal model" in paragraph
    assert "Poisson" not in paragraph


def test_the_parts_of_a_large_hotspot_are_named_and_exported():
    scan = made(counts_on(squares()), (("r0", "r1", "r2"), exact(0.01)), (("r0",), exact(0.04)))
    whole, part = scan.result.hotspots
    scan = scan._replace(result=replace(scan.result, hotspots=(whole,), parts=(part,)))
    assert words.support_lines(*scan[1:])[-1].endswith("A (observed / expected 2.25, p = 0.04).")
    assert regions_frame(*scan)["part"].fillna(0).tolist() == [1, 0, 0, 0, 0, 0]


def test_the_settings_say_which_columns_were_joined():
    request, observations, result = made(counts_on(squares()))
    rows = dict(setting_rows(request, replace(observations, key=("fips", "GEOID")), result))
    assert rows["Join"] == "Rows were matched by the column “fips” to the map's column “GEOID”."


def test_a_batch_counts_the_second_scans_of_those_that_remain():
    rows = tuple(
        BatchRow(column="n", p_value=0.01, p_holm=p, p_benjamini_hochberg=p, variation_p_value=q)
        for p, q in ((0.01, 0.01), (0.01, 0.3), (0.2, 0.01), (0.01, None))
    )
    sentence = batch_headline(BatchResult(rows=rows, tests=4, adjusted_from="exact"))
    assert "Of 2 that remain and had a second scan, its p-value is below 0.05 in 1." in sentence


def test_a_name_with_a_comma_reads_as_one_place():
    regions = squares(("Nakano, Nagano", "Iizuna", *"CDEF"))
    scan = made(counts_on(regions), (PAIR, exact(0.01)))
    assert "in Nakano (Nagano) and Iizuna:" in words.headline(*scan[1:])


def test_a_table_rounds_as_the_sentence_does():
    assert format_column([56.55]) == [format_number(56.55)] == ["56.6"]


def test_with_a_report_size_the_key_figures_are_the_listed_hotspots():
    result = made(counts_on(squares()), (PAIR, exact(0.2))).result
    figures = key_figures(replace(result, p_value=0.001, report_size=0.1))
    assert figures[1] == ("p-value", "0.2", "exact")
