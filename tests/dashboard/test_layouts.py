"""Tables as they come, on the Scan page. Each statistic was computed with numpy alone."""

import gzip
import io
import json
from math import log
from pathlib import Path

import pandas as pd
import pytest

from scanviz.core.messages import say, setting
from scanviz.core.options import DataOptions
from scanviz.dashboard.views.scan.advice import advice_in, changed
from scanviz.dashboard.views.scan.result.data_check import CHECK
from tests.dashboard.samples import SHRANK_P, grid_geojson, states_table
from tests.dashboard.visitor import Visitor

FILES = Path(__file__).parents[1] / "cases" / "files"
WIDE = FILES / "regions-across-and-separate-population"


@pytest.fixture
def visitor():
    return Visitor().source("upload")


def statistic(value):
    return pytest.approx(value, abs=1e-6)


def test_advice_is_what_a_message_spells_out_and_is_not_yet_done():
    message = say(
        "Give --id={a} --map-id={b}, or --cumulative; not --sum-rows, --cases or --seed=2. {more}",
        a="code",
        b="--missing=zero",
        more=setting("where", ("year>=", "2020")),
    )
    assert advice_in(message, DataOptions(sum_rows=True)) == [
        {"id": "code", "map_id": "--missing=zero"},
        {"cumulative": True},
        {"where": ("year>=", "2020")},
    ]
    one_age = DataOptions(cases="n", where=(("age", "65+"), ("year", "2020")))
    assert changed(one_age, {"adjust": "age"}) == DataOptions(
        cases="n", where=(("year", "2020"),), adjust=("age",)
    )


def test_the_pair_of_keys_is_shown(visitor):
    folder = FILES / "two-numberings"
    visitor.pick("Map", "file").upload_files("Map file", folder / "areas.geojson")
    visitor.upload_files("Table", folder / "table.csv").pick("Compared with", "population")
    assert visitor.pick("Population", "people").result.statistic == statistic(14.964685)
    visitor.app.session_state[CHECK] = True
    assert "“SURVEY_ID” is matched to the map's column “SURVEY_ID”" in visitor.wait().page


def test_a_refusal_to_choose_between_keys_is_answered_at_a_click(visitor):
    shapes = json.loads(grid_geojson())
    for cell, feature in enumerate(shapes["features"]):
        feature["properties"] = {"old": f"k{cell}", "new": f"k{(cell + 5) % 16}"}
    rows = [f"k{cell},{40 if cell == 5 else 2},100" for cell in range(16)]
    visitor.pick("Map", "file").upload("Map file", grid_geojson=json.dumps(shapes))
    visitor.upload("Table", cells_csv="\n".join(["place,cases,population", *rows]))
    assert not visitor.app.metric
    visitor.press("Region column: place + Id column of the map: new")
    regions = visitor.request.observations().regions
    assert visitor.result.hotspots[0].regions == ("k5",)
    assert regions.centres[regions.position["k5"]] == pytest.approx((135.05, 35.05), abs=1e-3)


def test_a_table_of_unknown_regions_is_not_matched_to_the_examples_map_by_accident(visitor):
    # Two of its populations are also codes of Japan's prefectures.
    visitor.upload_files("Table", FILES / "numeric-key-ignored" / "table.csv")
    assert "No built-in map clearly fits" in visitor.page
    assert "Upload a map" in visitor.press("Switch to: My own map file").texts("info")


def test_a_table_of_51_states_is_offered_their_map(visitor):
    table = states_table() + "\nAlaska,0\nHawaii,0\nDistrict of Columbia,0"
    visitor.pick("Map", "us-states").upload("Table", all_csv=table)
    assert len(visitor.press("Switch to: US states (all").result.regions) == 51


def test_counts_in_the_map_file_are_one_upload(visitor):
    visitor.upload_files("Table", *(FILES / "data-in-the-map").iterdir())
    assert visitor.result.statistic == statistic(17.850372)


def test_a_packed_table_and_a_parquet_file_are_read(visitor):
    visitor.upload("Table", shrank_csv_gz=gzip.compress(states_table().encode()))
    assert visitor.result.p_value == pytest.approx(SHRANK_P, rel=1e-9)
    frame = pd.read_csv(io.StringIO(states_table())).rename(columns={"shrank": "fell"})
    visitor.upload("Table", fell_parquet=frame.to_parquet())
    assert visitor.request.options.binary == "fell"
    assert visitor.result.p_value == pytest.approx(SHRANK_P, rel=1e-9)


def test_a_row_for_each_case_is_counted_and_offered_its_dates(visitor):
    visitor.upload_files("Table", FILES / "line-list" / "table.csv")
    assert "Each row is one case" in visitor.page
    assert visitor.pick("Period column", "").result.statistic == statistic(13.286564)
    visitor.press("Period column: 公表_年月日")
    assert visitor.result.model == "permutation"


def test_regions_across_take_a_table_of_populations(visitor):
    visitor.upload_files("Table", WIDE / "wide.csv").pick("Period column", "")
    visitor.set("checkbox", "Add up the rows", True).pick("Compared with", "population")
    visitor.upload_files("Population table", WIDE / "population.csv").pick("Population", "people")
    assert visitor.result.statistic == statistic(5.269486)


def test_a_bound_keeps_a_range_of_rows(visitor):
    visitor.upload_files("Table", WIDE / "long.csv").pick("Period column", "")
    visitor.set("checkbox", "Add up the rows", True).set("multiselect", "Keep rows by", ["Date"])
    visitor.workspace["own.upload.columns.widget.where.Date"] = [">=2023/4/3"]
    assert visitor.wait().result.statistic == statistic(16.003069)


def test_ages_are_noticed_and_the_crude_scan_stands_beside_the_adjusted(visitor):
    visitor.upload_files("Table", FILES / "strata-unadjusted" / "table.csv")
    visitor.set("multiselect", "Allow for", []).press("Allow for: age")
    assert visitor.result.statistic == statistic(14.838270)
    visitor.set("toggle", "Compare with a scan", True)
    assert visitor.workspace["job.crude"].status.result.statistic == statistic(67.116911)
    assert "West Virginia" in visitor.page
    assert "West Virginia" not in visitor.headline


def test_rates_are_measurements_and_have_only_their_own_settings(visitor):
    rows = [f"p{place},{place},0,{rate}" for place, rate in enumerate([9.5, 9.0, 1.5, 1, 2, 1.5])]
    visitor.upload("Table", rates_csv="\n".join(["id,x,y,rate", *rows]))
    assert visitor.result.model == "normal"
    assert visitor.result.hotspots[0].mean_inside == pytest.approx(9.25)
    labels = [box.label for box in visitor.app.selectbox]
    assert "Ordinary variation between regions" not in labels
    visitor.set("button_group", "Look for", "low")
    assert visitor.result.hotspots[0].side == "low"


def test_running_totals_are_pointed_out_and_read_at_a_click(visitor):
    rows = [
        f"{state},2024-01-{day:02},{day * step}"
        for day in range(1, 11)
        for state, step in (("Ohio", 2), ("Texas", 3), ("Utah", 1))
    ]
    visitor.upload("Table", totals_csv="\n".join(["state,date,cases", *rows]))
    assert "“Running totals”" in visitor.texts("warning")
    visitor.press("Running totals")
    assert sum(region.observed for region in visitor.result.regions) == 60


PARAMETERS = """[Input]
CaseFile=C:\\study\\row.cas
PopulationFile=row.pop
CoordinatesFile=row.geo
CoordinatesType=0
PrecisionCaseTimes=0
StartDate=2000/1/1
EndDate=2000/12/31
[Analysis]
AnalysisType=1
ModelType=0
ScanAreas=1
[Inference]
MonteCarloReps=99
"""


def test_a_parameter_file_waits_for_its_data_and_brings_its_settings(visitor):
    def lines(values):
        return "\n".join(f"p{place} {value}" for place, value in enumerate(values))

    visitor.upload("Table", study_prm=PARAMETERS, row_cas=lines([1, 12, 1, 2, 2, 2]))
    assert "row." in visitor.texts("error")
    visitor.upload(
        "Table", row_pop=lines(["2000 100"] * 6), row_geo=lines(f"{x * x} 0" for x in range(6))
    )
    assert visitor.request.settings.satscan_rules
    assert visitor.result.replicates == 99
    assert visitor.result.statistic == statistic(12 * log(12 / (20 / 6)) + 8 * log(8 / (100 / 6)))
