"""Files that were once joined wrongly. The statistics were computed with numpy alone."""

import json
from pathlib import Path

import pytest

import scanviz
from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.maps.loading import load_map
from scanviz.maps.serial import map_from_json, map_to_json
from scanviz.tables.joining.pairing import keyed
from scanviz.tables.joining.report import match_report
from scanviz.tables.observe import observe
from scanviz.tables.table import read_table
from tests.tables.tools import said, values

FILES = Path(__file__).parents[2] / "cases" / "files"
COUNTS = {"cases": "cases", "population": "people"}
QUICK = {"method": "monte-carlo", "replicates": 9, "threads": 1}

# The map, the pair of keys, the regions, the cases and the statistic.
OWN_MAPS = {
    "two-numberings": ("areas.geojson", ("SURVEY_ID",) * 2, 12, 184, 14.964685),
    "numeric-key-ignored": ("tracts.gpkg", ("TRACTKEY",) * 2, 12, 198, 20.481741),
    "own-map-refused-for-built-in": ("areas.shp", ("DISTRICT",) * 2, 56, 720, 19.827850),
    "code-with-prefix-or-check-digit": ("mun.shp", ("ID_MUN", "CD_MUN"), 12, 217, 16.036630),
}


def scanned(table, regions, **options):
    """The number of regions, the cases and the statistic."""
    found = observe(read_table(table), regions, DataOptions(**options))
    result = scanviz.scan(table, regions, **options, **QUICK)
    return len(found.regions), found.data.cases.sum(), round(result.statistic, 6)


@pytest.mark.parametrize("case", OWN_MAPS)
@pytest.mark.parametrize("flags", ["none", "id", "map-id"])
def test_the_keys_are_chosen_together(case, flags):
    name, key, *right = OWN_MAPS[case]
    table = FILES / case / "table.csv"
    regions = load_map(FILES / case / name, id=key[1] if flags == "map-id" else None)
    options = COUNTS | ({"id": key[0]} if flags == "id" else {})
    assert list(scanned(table, regions, **options)) == right
    report = match_report(read_table(table), regions, DataOptions(**options))
    assert (report.column, report.map_column) == key


@pytest.mark.parametrize("case", OWN_MAPS)
def test_a_saved_map_joins_as_the_file_did(case):
    table, options = read_table(FILES / case / "table.csv"), DataOptions(**COUNTS)
    regions = load_map(FILES / case / OWN_MAPS[case][0])
    first = observe(table, regions, options)
    settled, options = keyed(table, regions, options)
    assert keyed(table, settled, options)[1] == options
    again = observe(table, map_from_json(json.loads(json.dumps(map_to_json(settled)))), options)
    assert (values(again), again.key, said(again)) == (values(first), first.key, said(first))


def test_codes_that_meet_a_count_of_features_are_refused():
    folder = FILES / "codes-on-row-numbers"
    for options in (COUNTS, COUNTS | {"id": "official_code"}):
        with pytest.raises(InputError, match=r"id of areas\.shp only numbers its features"):
            scanviz.scan(folder / "table.csv", folder / "areas.shp", **options, **QUICK)


@pytest.mark.parametrize("column", [None, "市区町村", "地域コード"])
def test_a_town_of_the_same_name_in_another_prefecture(column):
    table = FILES / "same-name-other-prefecture" / "table.csv"
    options = {"cases": "患者数", "population": "人口", "id": column}
    assert scanned(table, load_map("yamagata"), **options) == (34, 710, 4.665856)
    found = observe(read_table(table), load_map("yamagata"), DataOptions(**options))
    assert "2 rows are not on this map" in said(found)
    assert "Did you mean" not in said(found)


@pytest.mark.parametrize("extra", [{}, {"sum_rows": True}, {"id": "County"}, {"id": "FIPS"}])
def test_a_states_row_is_a_total(extra):
    table, utah = FILES / "state-row-as-county" / "table.csv", load_map("us-counties", states="UT")
    assert scanned(table, utah, **COUNTS, **extra) == (29, 1548, 2.732191)
    found = observe(read_table(table), utah, DataOptions(**COUNTS, **extra))
    assert found.warnings == ("Left out the rows of totals: Utah",)


def test_populations_in_thousands_are_not_prefectures():
    table = read_table(FILES / "numeric-key-ignored" / "table.csv")
    assert (
        match_report(table, load_map("jp-prefectures"), DataOptions(cases="cases")).column is None
    )


def test_a_file_that_is_table_and_map():
    path = FILES / "data-in-the-map" / "areas.shp"
    assert scanned(path, load_map(path), cases="CASES", population="POP") == (12, 187, 17.850372)
