"""Files that were once misread or refused. The right values were computed with numpy alone."""

from pathlib import Path

import pytest

import scanviz

FILES = Path(__file__).parents[1] / "cases" / "files"
COUNTS = {"cases": "cases", "population": "people"}
STATES, JAPAN = {"map": "us-states", **COUNTS}, {"map": "jp-prefectures"}
WOOD = ["Alder", "Birch", "Elm"]

# The source, the options, and then the regions, the cases, the statistic and the hotspot.
CASES = {
    "binary-table-message": ("table.dta", STATES, 6, 142, 15.477816, ["Kentucky"]),
    "footnote-mark-or-flag": ("table.tsv", STATES, 6, 142, 15.477816, ["Kentucky"]),
    "cpg-spelling": (
        *("table.csv", {"map": "areas.shp", **COUNTS}),
        *(6, 101, 3.832621, ["東興里", "西園里"]),
    ),
    "data-in-the-map": (
        *("areas.shp", {"cases": "CASES", "population": "POP"}),
        *(12, 187, 17.850372, WOOD),
    ),
    "gal-in-record-order": (
        "table.csv",
        {"map": "areas.shp", "neighbours": "areas.gal", "windows": "connected:1-3", **COUNTS},
        *(12, 208, 14.498934, WOOD),
    ),
    "gwt-third-column": (
        "table.csv",
        {"map": "areas.geojson", "neighbours": "areas.gwt", "windows": "connected:1-2", **COUNTS},
        *(15, 214, 10.580441, ["Olive"]),
    ),
    "heading-above-blank-row": (
        *("table.xlsx", JAPAN | {"cases": "令和４年 該当者", "population": "令和４年 対象者"}),
        *(6, 432, 12.405332, ["Akita"]),
    ),
    "satscan-aligned-with-tabs": ("s.cas", {}, 8, 145, 8.404283, ["Blackthorn"]),
    "shapefile-record-length": (
        *("table.csv", {"map": "sites.shp", **COUNTS}),
        *(12, 200, 20.305280, WOOD),
    ),
    "stacked-blocks": (
        *("table.csv", JAPAN | {"cases": "01週", "where": {"block": "疾患Ａ"}}),
        *(6, 153, 18.607506, ["Iwate"]),
    ),
}
WINDOW_COUNTS = {"gal-in-record-order": 63, "gwt-third-column": 37}


def scanned(source, **options):
    return scanviz.scan(source, **options, method="monte-carlo", replicates=9, threads=1)


@pytest.mark.parametrize("case", CASES)
def test_the_right_value(case, monkeypatch):
    monkeypatch.chdir(FILES / case)
    source, options, regions, cases, statistic, hotspot = CASES[case]
    result = scanned(source, **options)
    assert (len(result.regions), sum(one.observed for one in result.regions)) == (regions, cases)
    assert result.statistic == pytest.approx(statistic, abs=1e-6)
    assert sorted(result.hotspots[0].names) == hotspot
    if case in WINDOW_COUNTS:
        assert (result.window_count, result.warnings) == (WINDOW_COUNTS[case], ())


def test_a_lone_dbf_is_a_table(monkeypatch):
    monkeypatch.chdir(FILES / "data-in-the-map")
    result = scanned("areas.dbf", map="areas.shp", cases="CASES", population="POP")
    assert result.statistic == pytest.approx(17.850372, abs=1e-6)


def test_stacked_blocks_are_chosen_and_never_advised_to_be_summed():
    with pytest.raises(scanviz.InputError, match="block") as refusal:
        scanned(FILES / "stacked-blocks" / "table.csv", cases="01週", **JAPAN)
    assert "sum" not in str(refusal.value)
