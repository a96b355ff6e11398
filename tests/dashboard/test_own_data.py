"""Visitors' own tables and maps on the Scan page."""

import io
import json

import pandas as pd
import pytest

from scanviz.dashboard.views.scan.result.data_check import CHECK
from scanviz.maps.builtin import built_in_map
from scanviz.present import exports
from scanviz.studies.examples import EXAMPLES
from tests.dashboard.samples import (
    GRID_ONES,
    GRID_P,
    SHRANK,
    SHRANK_P,
    grid_geojson,
    grid_table,
    states_table,
)
from tests.dashboard.visitor import Visitor


@pytest.fixture
def visitor():
    return Visitor().source("upload")


def test_an_upload_is_guessed_matched_and_scanned(visitor):
    assert "Upload a table" in visitor.texts("info")
    visitor.upload("Table", shrank_csv=states_table())
    assert visitor.result.p_value == pytest.approx(SHRANK_P, rel=1e-9)
    assert visitor.find("selectbox", "Region column").value == "state"
    assert visitor.find("selectbox", "Outcome column").value == "shrank"
    assert "scanviz scan shrank.csv --map us-states" in visitor.texts("code")
    assert visitor.workspace["address.page"] == {}


def test_an_upload_and_its_settings_outlast_a_look_at_an_example(visitor):
    visitor.upload("Table", shrank_csv=states_table()).set("slider", "Size", 3)
    visitor.source("example").pick("Example", "yamagata-ageing").source("upload")
    assert visitor.request.map.name == "us-states"
    assert visitor.result.windows == "connected:3"


def test_a_near_miss_is_applied_only_when_accepted(visitor):
    visitor.upload("Table", shrank_csv=states_table().replace("Pennsylvania", "Pensylvania"))
    assert len(visitor.result.regions) == 47
    visitor.press("Pennsylvania")
    assert visitor.result.p_value == pytest.approx(SHRANK_P, rel=1e-9)
    visitor.app.session_state[CHECK] = True
    assert len(visitor.wait().press("Take back my answers").result.regions) == 47


def test_a_slip_in_a_short_name_is_asked_about_and_its_warning_stays_in_sight(visitor):
    visitor.upload("Table", shrank_csv=states_table().replace("Ohio", "Ohoi"))
    assert "not on this map: Ohoi" in visitor.texts("warning")
    assert "Encoding" not in visitor.controls
    assert visitor.press("Ohio").result.p_value == pytest.approx(SHRANK_P, rel=1e-9)


def test_a_table_of_populations_is_in_sight_and_needs_no_further_choice(visitor):
    names = built_in_map("us-states").names
    cases = [f"{name},{50 if name == 'Ohio' else 10}" for name in names]
    visitor.upload("Table", flu_csv="\n".join(["state,cases", *cases]))
    assert "Population table" in visitor.pick("Compared with", "population").controls
    people = [f"{name},{2000 if name == 'Ohio' else 1000}" for name in names]
    visitor.upload("Population table", people_csv="\n".join(["state,population", *people]))
    assert visitor.result.hotspots[0].expected == pytest.approx(520 * 2 / 49)
    hotspots = next(frame.value for frame in visitor.app.dataframe if "#" in frame.value)
    assert [*hotspots][:4] == ["#", "Members", "p-value", "Verdict"]


def test_a_name_unlike_the_maps_is_matched_by_hand(visitor):
    visitor.upload("Table", shrank_csv=states_table().replace("Pennsylvania", "Keystone"))
    visitor.app.session_state[CHECK] = True
    assert visitor.wait().press("Match them").result.p_value == pytest.approx(SHRANK_P, rel=1e-9)


def test_an_ambiguous_name_is_asked_about():
    regions = built_in_map("yamagata-2000")
    asahis = [id for id, name in zip(regions.ids, regions.names, strict=True) if "Asahi" in name]
    rows = [f"{id},{int(id < '06210')}" for id in regions.ids if id not in asahis]
    visitor = Visitor().source("upload").pick("Map", "yamagata-2000")
    visitor.upload("Table", towns_csv="\n".join(["town,grew", *rows, "Asahi,1"]))
    assert not visitor.app.metric
    visitor.press(regions.names[regions.position[asahis[1]]])
    assert {region.id for region in visitor.result.regions} == set(regions.ids) - {asahis[0]}


def test_the_right_map_is_offered_in_place_of_one_that_was_chosen(visitor):
    visitor.pick("Map", "yamagata").upload("Table", shrank_csv=states_table())
    visitor.press("Switch to: US states")
    assert visitor.result.p_value == pytest.approx(SHRANK_P, rel=1e-9)


def test_a_time_series_needs_no_map(visitor):
    rows = [f"{2000 + year},{30 if year == 7 else 2 if year < 10 else 1}" for year in range(24)]
    visitor.upload("Table", years_csv="\n".join(["year,cases", *rows]))
    visitor.set("slider", "Smallest", (1, 1))
    assert visitor.result.p_value == pytest.approx(1.1385536285652e-23, rel=1e-9, abs=0)


def test_a_long_table_shows_the_rows_that_it_keeps(visitor):
    frame = pd.read_csv(io.StringIO(states_table()))
    years = pd.concat(
        [frame.assign(year=2016), frame.assign(year=2017, shrank=frame.shrank[::-1].values)]
    )
    visitor.upload("Table", years_csv=years.to_csv(index=False))
    assert "year = 2017" in visitor.page
    visitor.set("multiselect", "year is", [])
    assert not visitor.app.metric
    assert visitor.press("2016").result.p_value == pytest.approx(SHRANK_P, rel=1e-9)


def test_a_sheet_can_be_chosen(visitor):
    workbook = io.BytesIO()
    with pd.ExcelWriter(workbook) as writer:
        pd.DataFrame({"About": ["Notes", "More"]}).to_excel(writer, sheet_name="About", index=False)
        pd.read_csv(io.StringIO(states_table())).to_excel(writer, sheet_name="Data", index=False)
    visitor.upload("Table", book_xlsx=workbook.getvalue()).pick("Sheet", "Data")
    assert visitor.result.p_value == pytest.approx(SHRANK_P, rel=1e-9)


def test_an_error_is_beside_its_cause_and_nothing_is_lost(visitor):
    visitor.upload("Table", shrank_csv=states_table()).set("slider", "Size", 3)
    visitor.upload("Table", shrank_csv=states_table(ones=()))
    visitor.set("button_group", "Kind of data", "binary").pick("Outcome column", "shrank")
    assert "shrank" in visitor.app.sidebar.error[0].value
    assert "See “Data” in the sidebar" in visitor.texts("error")
    assert "--" not in visitor.texts("error")
    assert visitor.upload("Table", shrank_csv=states_table()).result.windows == "connected:3"


def test_a_pasted_table_is_scanned():
    visitor = Visitor().source("typed").pick("Map", "us-states")
    assert "Fill in a column" in visitor.texts("info")
    visitor.set("text_area", "Or paste", states_table().replace(",", "\t"))
    assert visitor.result.p_value == pytest.approx(SHRANK_P, rel=1e-9)
    visitor.source("example").source("typed")
    assert visitor.result.binary.ones == len(SHRANK)
    assert "Fill in a column" in visitor.press("Clear the table").texts("info")


def test_satscan_files_are_read_together(visitor):
    def lines(values):
        return "\n".join(f"p{place} {value}" for place, value in enumerate(values))

    visitor.upload("Table", row_cas=lines([1, 4, 5, 1, 1, 0]), row_ctl=lines([5, 0, 2, 4, 7, 6]))
    visitor.upload("Table", row_geo=lines(f"{1000 + place} 500" for place in range(6)))
    visitor.pick("Shape", "list")
    runs = [f"p{place}" for place in range(6)] + [f"p{place},p{place + 1}" for place in range(5)]
    visitor.upload("List of windows", runs_txt="\n".join(runs))
    assert visitor.result.p_value == pytest.approx(0.000299616267031, rel=1e-9)


def test_an_own_map_shows_its_island_and_links_it():
    visitor = (
        Visitor().pick("Map", "file").upload("Map file", grid_geojson=grid_geojson(island=True))
    )
    visitor.upload("Table", cells_csv=grid_table() + "\nisland,0")
    assert "Cut off from the rest: island" in visitor.app.sidebar.caption[1].value
    before = visitor.result.window_count
    visitor.press("Link each island")
    assert visitor.result.window_count > before == 244
    visitor.set("multiselect", "Your links", [])
    assert visitor.result.window_count == before
    visitor.set("multiselect", "Link two regions", ["island", "c0"])
    assert len(visitor.request.map.links) == 1


def test_neighbours_alone_make_a_map():
    pairs = [(cell, cell + 4) for cell in range(12)]
    pairs += [(cell, cell + 1) for cell in range(16) if cell % 4 < 3]
    visitor = Visitor().pick("Map", "neighbours")
    visitor.upload(
        "Neighbours file", grid_csv="\n".join(["a,b", *(f"c{a},c{b}" for a, b in pairs)])
    )
    visitor.upload("Table", cells_csv=grid_table())
    assert visitor.result.p_value == pytest.approx(GRID_P, rel=1e-9)
    assert visitor.result.binary.conditional.value == pytest.approx(1628 / 8008, rel=1e-9)


def test_counties_are_chosen_by_state():
    visitor = Visitor().pick("Map", "us-counties").set("multiselect", "States", ["DE", "RI"])
    visitor.upload("Table", fips_csv="fips,yes\n10001,1\n10003,1\n10005,0\n44001,0\n44003,1")
    assert len(visitor.request.map) == 8
    assert len(visitor.result.regions) == 5


def saved(visitor):
    request = visitor.request
    return exports.export(request, request.observations(), visitor.result, "json")


def test_a_saved_analysis_reopens_with_its_own_map_and_settings(visitor):
    first = Visitor().pick("Map", "file").upload("Map file", grid_geojson=grid_geojson())
    first.upload("Table", cells_csv=grid_table()).pick("Method", "monte-carlo")
    first.set("number_input", "Seed", 77)
    visitor.upload("Table", analysis_json=saved(first))
    assert visitor.result.seed == 77
    assert visitor.result.p_value == first.result.p_value
    assert visitor.result.binary.ones == len(GRID_ONES)
    assert not visitor.app.warning


def test_a_saved_result_that_does_not_repeat_is_pointed_out(visitor):
    document = json.loads(saved(Visitor(example="us-shrinking-2016")))
    document["p_value"] = 0.001
    visitor.upload("Table", analysis_json=json.dumps(document))
    assert visitor.request.options == EXAMPLES["us-shrinking-2016"].options
    assert "0.001" in visitor.texts("warning")


def test_a_damaged_analysis_is_refused_in_place(visitor):
    visitor.upload("Table", analysis_json="{}")
    assert "analysis" in visitor.app.sidebar.error[0].value


def test_numbered_places_keep_their_centres_and_equal_expectations_are_pointed_out():
    rows = "".join(f"{row},{1000 + row},500,{row % 3}\n" for row in range(1, 61))
    visitor = Visitor().source("upload").upload("Table", sites_csv="id,x,y,cases\n" + rows)
    assert len(visitor.result.regions) == 60
    assert "Every region is expected to have the same count" in visitor.page
