"""National tables on built-in maps: namesakes, wards, and totals among their parts."""

import pandas as pd
import pytest

from scanviz.core.errors import InputError
from scanviz.maps.builtin import county_states, prefecture_names
from scanviz.maps.loading import load_map
from scanviz.maps.names.spellings import with_check_digit
from scanviz.tables.joining.other_maps import suggest_map
from scanviz.tables.table import read_table
from tests.tables.tools import baselines, observed, said, values


@pytest.fixture(scope="module")
def towns():
    japan, prefectures = load_map("jp-municipalities"), prefecture_names("ja")
    frame = pd.DataFrame({"code": japan.ids, "name": [names[1] for names in japan.aliases]})
    frame["pref"] = frame["code"].str[:2].map(prefectures)
    frame["address"] = frame["pref"] + frame["name"]
    frame["checked"] = frame["code"].map(with_check_digit)
    return frame.assign(stripped=frame["checked"].astype(int), n=2 * frame.index + 20)


@pytest.fixture(scope="module")
def counties():
    """As the Census Bureau lists them, with each state's own row."""
    nation = load_map("us-counties")
    frame = pd.DataFrame([name.rsplit(", ", 1) for name in nation.names], columns=["name", "state"])
    frame = frame.assign(state=frame["state"].map(county_states()), fips=nation.ids)
    frame["n"] = 10 + frame.index % 50
    states = frame.groupby("state", as_index=False).agg({"n": "sum", "fips": "first"})
    states = states.assign(name=states["state"], fips=states["fips"].str[:2] + "000")
    return pd.concat([states, frame], ignore_index=True)


def own_rows(frame, key, regions):
    return {
        code: n for code, n in zip(frame[key], frame["n"], strict=True) if code in regions.position
    }


@pytest.mark.parametrize("key", ["code", "checked", "stripped", "address", "pref name"])
@pytest.mark.parametrize("prefectures", [["01"], pytest.param((), marks=pytest.mark.slow)])
def test_every_municipality_finds_itself_and_no_other(towns, key, prefectures):
    regions = load_map("jp-municipalities", prefectures=prefectures)
    found = observed(towns[[*key.split(), "n"]], regions, cases="n")
    assert values(found) == own_rows(towns, "code", regions)


def test_namesakes_with_nothing_to_tell_them_apart_are_refused(towns):
    with pytest.raises(InputError, match=r"Date, Hokkaido .* or Date, Fukushima"):
        observed(towns[["name", "n"]], "jp-municipalities", cases="n")
    with pytest.raises(InputError, match="namesakes elsewhere: 小国町, 川西町, 朝日町, 金山町"):
        observed(towns[["name", "n"]], "yamagata", cases="n")


@pytest.mark.parametrize(
    "wards", [("横浜市鶴見区", "横浜市西区"), ("鶴見区", "西区"), ("横浜市",) * 2]
)
def test_a_citys_wards_count_once(wards):
    rows = f"code,name,n,people\n14101,{wards[0]},1,10\n14103,{wards[1]},2,20\n"
    rows += "14201,横須賀市,5,50\n14203,平塚市,6,60\n14204,鎌倉市,7,70\n"
    kanagawa = load_map("jp-municipalities", prefectures="神奈川県")
    options = {"cases": "n", "population": "people"}
    found = observed(rows, kanagawa, **options, sum_rows=wards[0] == wards[1])
    assert (values(found)["14100"], baselines(found)["14100"]) == (3, 30)
    found = observed(rows + "14100,横浜市,4,40\n", kanagawa, **options, sum_rows=True)
    assert (values(found)["14100"], baselines(found)["14100"]) == (4, 40)
    assert "Left out the wards" in said(found)


def test_a_ward_is_no_near_miss_for_its_city():
    rows = "name,n\n川崎区,1\n横須賀市,5\n平塚市,6\n鎌倉市,7\n"
    found = observed(rows, load_map("jp-municipalities", prefectures="14"), cases="n")
    assert "not on this map: 川崎区" in said(found)
    assert "Did you mean" not in said(found)


@pytest.mark.parametrize("states", [["UT", "NY", "HI"], pytest.param((), marks=pytest.mark.slow)])
def test_states_among_their_counties_are_totals(counties, states):
    regions = load_map("us-counties", states=states)
    found = observed(counties[["state", "name", "n"]], regions, cases="n")
    assert values(found) == own_rows(counties, "fips", regions)


@pytest.mark.parametrize("part", ["name", "fips"])
def test_counties_added_up_to_states_leave_out_the_states_own_rows(counties, part):
    rows = counties[["state", part, "n"]].replace(" County", "", regex=True)
    found = observed(rows, "us-states", cases="n", id="state", sum_rows=True)
    totals = dict(zip(counties["state"][:51], counties["n"][:51], strict=True))
    assert found.data.cases.tolist() == [totals[name] for name in found.regions.names]


def test_parts_that_miss_their_total_are_refused_with_a_remedy():
    rows = (
        "code,pref,name,n\n06000,山形県,山形県,90\n06201,山形県,山形市,30\n06202,山形県,米沢市,20\n"
    )
    rows += "05000,秋田県,秋田県,40\n05201,秋田県,秋田市,30\n05202,秋田県,能代市,10\n"
    with pytest.raises(InputError, match="give --id name"):
        observed(rows, "jp-prefectures", cases="n", id="pref", sum_rows=True)
    found = observed(rows, "jp-prefectures", cases="n", id="name", sum_rows=True)
    assert values(found) == {"05": 40, "06": 90}


def test_whole_countries_are_offered(towns):
    rows = pd.DataFrame({"state": load_map("us-states-all").names, "n": 1})
    assert suggest_map(read_table(rows)) == "us-states-all"
    assert "give --map us-states-all" in said(observed(rows, "us-states", cases="n"))
    assert suggest_map(read_table(towns[["code", "pref", "name", "n"]])) == "jp-municipalities"


@pytest.mark.parametrize(
    "rows",
    [
        "都道府県,name,n\n山形県,山形市,1\n,米沢市,2\n,酒田市,3\n,新庄市,4\n奈良県,奈良市,5\n,川西町,6",
        "name,n\n山形県,10\n山形市,1\n米沢市,2\n酒田市,3\n新庄市,4\n奈良県,6\n川西町,6",
        "居住都道府県コード,name,n\n6,山形市,1\n6,米沢市,2\n6,酒田市,3\n6,新庄市,4\n29,川西町,6",
        "name,n\n山形市,1\n米沢市,2\n酒田市,3\n新庄市,4\n奈良県川西町,6",
        "name,n\n山形市,1\n米沢市,2\n酒田市,3\n新庄市,4\n山形県,10\n奈良市,6\n奈良県,6",
    ],
)
def test_a_prefecture_is_heeded_wherever_the_table_gives_it(rows):
    found = observed(rows, "yamagata", cases="n")
    assert values(found) == {"06201": 1, "06202": 2, "06204": 3, "06205": 4}
    assert "Did you mean" not in said(found)


@pytest.mark.parametrize("row", ["42125,Washington", "11,Washington", "49049,Utah"])
def test_a_county_named_for_a_state_is_not_that_state(row):
    rows = f"fips,name,n\n39,Ohio,1\n48,Texas,2\n56,Wyoming,3\n49,Utah,4\n{row},5\n"
    found = observed(rows, "us-states", cases="n")
    assert values(found) == {"OH": 1, "TX": 2, "WY": 3, "UT": 4}


def test_a_total_that_exceeds_its_counties_is_not_the_county_of_its_name(counties):
    utah = load_map("us-counties", states="UT")
    rows = counties[(counties["state"] == "Utah") & (counties["fips"] != "49049")][:-2]
    rows = rows.replace({" County": "", "49000": ""}, regex=True)
    with pytest.raises(InputError, match=r"'Utah' in the table .* seems to be the total"):
        observed(rows[["name", "n"]], utah, cases="n")
    assert values(observed(rows, utah, cases="n")) == own_rows(rows, "fips", utah)


@pytest.mark.parametrize(
    "abroad",
    ["Georgia,Georgia,9\n", "WA,Australia,9\nNSW,Australia,8\nGeorgia,GEO,7\nOntario,Canada,6\n"],
)
def test_a_row_in_another_country_is_off_the_map(abroad):
    found = observed(f"state,Country,n\nOhio,US,1\nUtah,U.S.A.,2\nIowa,,3\n{abroad}", cases="n")
    assert values(found) == {"OH": 1, "UT": 2, "IA": 3}
    assert "Georgia (G" in said(found)


def test_a_table_of_countries_names_no_state():
    with pytest.raises(InputError, match="names a region"):
        observed("country,n\nFrance,1\nGeorgia,2\nPeru,3\n", cases="n")


def test_a_country_that_may_be_where_people_came_from_drops_no_row():
    found = observed("state,country,n\nOhio,US,1\nUtah,Peru,2\nIowa,Chad,3\n", cases="n")
    assert values(found) == {"OH": 1, "UT": 2, "IA": 3}
    assert "Utah (Peru)" in said(found)


def test_rows_of_an_unknown_place_do_not_show_that_others_lie_abroad():
    rows = "Ohio,US,1\nUtah,Peru,50\nIowa,Chad,40\nUnknown,Peru,1\nUnknown,Chad,1\n"
    found = observed(f"state,country,n\n{rows}", cases="n")
    assert values(found) == {"OH": 1, "UT": 50, "IA": 40}
    assert "Kept rows" in said(found)


def test_rows_that_are_all_abroad_are_not_scanned_in_silence():
    found = observed("state,country,n\nWA,Australia,5\nOhio,Australia,7\n", cases="n")
    assert "WA (Australia)" in said(found)


@pytest.mark.parametrize("heading", ["Country", "country of birth", "nationality"])
@pytest.mark.parametrize("total", ["", "Ohio,Total,128\n"])
def test_the_home_country_is_no_total_of_the_others(heading, total):
    others = "".join(
        f"Ohio,{name},4\n" for name in ["Peru", "Chad", "Mali", "Cuba", "Fiji", "Laos", "Iran"]
    )
    rows = f"Ohio,United States,100\n{others}{total}Utah,United States,7\n"
    found = observed(f"state,{heading},n\n{rows}", cases="n", sum_rows=True)
    assert values(found) == {"OH": 128, "UT": 7}
