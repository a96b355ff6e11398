import pytest

from scanviz.core.options import DataOptions
from scanviz.maps.builtin import built_in_map
from scanviz.maps.region_map import RegionMap
from scanviz.tables.guess import column_values, guess_options, strata_columns
from scanviz.tables.template import template_csv
from tests.tables.tools import observed, table_of, values

FEW, NOS = ("Ohio", "Utah", "Ohio", "Iowa", "Ohio"), range(1, 31)


@pytest.mark.parametrize(
    ("text", "map_name", "expected"),
    [
        ("flood,where\nno,Ohio\nyes,Utah\n", "us-states", {"id": "where", "binary": "flood"}),
        (
            "fips,state,party\n39,Ohio,R\n49,Utah,R\n6,California,D\n",
            "us-states",
            {"id": "state", "binary": "party", "ones": "D"},
        ),
        (
            "State,Death Rate,Population,Deaths\nOhio,3,100,3\nUtah,2,50,1\n",
            "us-states",
            {"id": "State", "cases": "Deaths", "population": "Population"},
        ),
        (
            "都道府県,年,患者数,人口\n山形,2022,1,9\n山形,2023,2,9\n秋田,2022,3,8\n秋田,2023,4,8\n",
            "jp-prefectures",
            {"id": "都道府県", "where": (("年", "2023"),), "cases": "患者数", "population": "人口"},
        ),
        (
            "state,income\nOhio,1.5\nUtah,3.5\nIowa,2.5\n",
            "us-states",
            {"id": "state", "value": "income"},
        ),
        (
            "state,rate,population\nOhio,1.5,9\nUtah,3.5,8\n",
            "us-states",
            {"id": "state", "value": "rate", "weight": "population"},
        ),
        (
            "state,age,n,pop\nOhio,0-64,1,9\nOhio,65+,2,3\nUtah,0-64,3,8\nUtah,65+,4,2\n",
            "us-states",
            {"id": "state", "cases": "n", "population": "pop", "adjust": ("age",)},
        ),
        (
            "day,Ohio,Utah,Iowa\n" + "".join(f"2020-01-0{day},1,0,2\n" for day in range(1, 6)),
            "us-states",
            {"across": "regions", "time": "day"},
        ),
        (
            "state,2020-01,2020-02,2020-03,2020-04\nOhio,1,2,0,3\nUtah,0,0,4,1\n",
            "us-states",
            {"id": "state", "across": "periods"},
        ),
        (
            "state,day,cases\n" + "".join(f"{s},2020-01-0{d},2\n" for d, s in enumerate(FEW, 1)),
            "us-states",
            {"id": "state", "time": "day", "cases": "cases"},
        ),
        (
            "No,pref,age\n"
            + "".join(f"{n},{'Akita' if n % 3 else 'Iwate'},{n + 9}\n" for n in NOS),
            "jp-prefectures",
            {"id": "pref", "count_rows": True},
        ),
        (
            "site,Latitude,Longitude,cases,controls\na,1,2,0,5\nb,3,4,1,6\n",
            None,
            {"id": "site", "lon": "Longitude", "lat": "Latitude", "cases": "cases"}
            | {"controls": "controls"},
        ),
        ("state,hit\nOhio,0\nUtah,0\n", "us-states", {"id": "state", "binary": "hit"}),
        (
            "state,n,people\nOhio,2,90\nUtah,3,80\n",
            "us-states",
            {"id": "state", "cases": "n", "population": "people"},
        ),
        ("month,n\n2020-01,3\n2020-02,5\n", None, {"time": "month", "cases": "n"}),
        ("state,shrank\nOhio,0\nUtah,1\nIowa,1\n", "jp-prefectures", {"binary": "shrank"}),
        ("a,b\nred,round\nblue,flat\n", "us-states", {}),
    ],
)
def test_guesses(text, map_name, expected):
    regions = built_in_map(map_name) if map_name else None
    assert guess_options(table_of(text), regions) == DataOptions(**expected)


def test_strata_are_noticed_by_heading_or_by_values():
    groups = [(age, sex, cause) for age in ("0-64", "65+") for sex in "MF" for cause in "ab"]
    table = table_of("state,band,sex,cause,n\n" + "".join(f"OH,{','.join(g)},1\n" for g in groups))
    assert strata_columns(table, DataOptions(cases="n")) == ["band", "sex"]
    assert strata_columns(table, DataOptions(cases="n", where=(("sex", "M"),))) == ["band"]
    assert strata_columns(table, DataOptions(value="n")) == []


def test_a_columns_values_are_in_natural_order_and_one_spelling():
    table = table_of("id,v\na,10\nb,9\nc,NA\nd,9.0\n")
    assert column_values(table, "V") == ["9", "10"]


@pytest.mark.parametrize(("name", "language"), [("yamagata-2000", "ja"), ("nc-counties", "en")])
def test_a_filled_template_matches_every_region(name, language):
    regions = built_in_map(name)
    table = table_of(template_csv(regions, language).replace(b",,,", b",,2,10"))
    result = observed(table, regions, **vars(guess_options(table, regions)))
    assert values(result) == dict.fromkeys(regions.ids, 2)
    assert result.data.baseline_kind == "population"
    assert result.warnings == ()


def test_a_template_holds_no_formula_and_still_matches():
    ids = ("-1", "1", "=1+1", "@home")
    regions = RegionMap(name="own", ids=ids, names=ids)
    content = template_csv(regions)
    assert content.decode("utf-8-sig").split()[1:] == ["'-1,,,", "1,,,", "'=1+1,,,", "'@home,,,"]
    filled = content.replace(b",,,", b",,2,")
    assert values(observed(filled, regions, cases="cases")) == dict.fromkeys(ids, 2)


@pytest.mark.parametrize("map_name", [None, "us-states", "jp-prefectures"])
@pytest.mark.parametrize("number", ["id", "case", "No."])
def test_a_short_list_of_points_is_a_list_of_cases(number, map_name):
    rows = (f"{n},-8{n}.5,3{n}.5,2024-01-0{n},{'MF'[n % 2]}\n" for n in range(1, 7))
    table = table_of(f"{number},lon,lat,date,sex\n" + "".join(rows))
    guess = guess_options(table, map_name and built_in_map(map_name))
    assert guess == DataOptions(count_rows=True, lon="lon", lat="lat", time="date")


def test_populations_that_equal_codes_are_no_key():
    table = table_of("state,cases,people\nOH,31,5000\nIN,12,3000\nKY,40,2500\nMI,2,4000\n")
    assert guess_options(table, built_in_map("jp-prefectures")).id is None
