"""Tables, population tables and points on a map of the user's own."""

import json

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

from scanviz.api.requests import read_request
from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.maps.loading import load_map
from scanviz.tables.observe import observe
from scanviz.tables.table import read_table
from tests.maps.samples import as_json
from tests.tables.tools import said, values

NAMES = ["Alder", "Birch", "Cedar", "Elm", "Fir", "Hazel", "Ivy", "Larch"]
OLD, NEW = [3, 1, 4, 8, 5, 2, 7, 6], [2, 7, 1, 8, 6, 4, 3, 5]
CASES = [100 + 7 * x for x in range(8)]
PEOPLE = [1000 * (x + 1) for x in range(8)]
SHUFFLE = [5, 2, 7, 0, 3, 6, 1, 4]


def strip(crs=None, **columns):
    """Squares in a row, so that a region's x tells which feature it is."""
    boxes = [shapely.box(x, 1000, x + 1, 1001) for x in range(8)]
    return geopandas.GeoDataFrame(columns, geometry=boxes, crs=crs)


def shuffled(**columns):
    return read_table(pd.DataFrame(columns).take(SHUFFLE))


def along(found, numbers):
    return numbers[np.argsort(found.regions.centres[:, 0])].tolist()


@pytest.mark.parametrize(
    "columns",
    [{}, {"NAME": NAMES[:4] * 2}, {"NAME": [None, *NAMES[1:]]}, {"A_ID": OLD, "B_ID": NEW}],
)
def test_a_geodataframe_is_table_and_map(columns):
    frame = strip(n=CASES, people=PEOPLE, **columns).take(SHUFFLE)
    request, _ = read_request(frame, {"cases": "n", "population": "people"})
    found = request.observations()
    assert along(found, found.data.cases) == CASES


def test_a_shuffled_index_is_no_rival_key():
    regions = load_map(strip(OLD_ID=OLD, NEW_ID=NEW))
    with pytest.raises(
        InputError, match=r": --id code --map-id OLD_ID, --id code --map-id NEW_ID\."
    ):
        observe(shuffled(code=NEW, n=CASES), regions, DataOptions(cases="n"))


@pytest.mark.parametrize(
    ("counter", "key"),
    [
        ("id", {"code": NEW}),
        ("id", {"zone": [f"{n:02}" for n in NEW]}),
        ("id", {"zone": [*NEW[:7], None]}),
        ("OBJECTID", {"zone": NEW}),
    ],
)
def test_codes_within_a_count_of_features_are_refused(counter, key):
    frame, table = strip(**{counter: range(1, 9)}).set_index(counter), shuffled(**key, n=CASES)
    with pytest.raises(InputError, match="only numbers its features"):
        observe(table, load_map(frame), DataOptions(cases="n"))
    found = observe(table, load_map(frame, id=counter), DataOptions(cases="n"))
    assert values(found)["7"] == CASES[1]


@pytest.mark.parametrize(("heading", "column"), [("id", "zone"), ("PREF_CODE", "code")])
def test_a_numbering_that_both_files_may_share_gets_a_warning(heading, column):
    regions = load_map(strip(**{heading: range(1, 9)}, NAME=NAMES))
    found = observe(shuffled(**{column: range(1, 9)}, n=CASES), regions, DataOptions(cases="n"))
    assert along(found, found.data.cases) == CASES
    assert "only numbers its features" in said(found)


@pytest.mark.parametrize("prefix", ["ZCTA5 ", "地区", "A/"])
def test_any_words_may_stand_before_a_code(prefix):
    plain = [str(27500 + 3 * n) for n in NEW]
    longer = [prefix + code for code in plain]
    for ours, theirs in ((plain, longer), (longer, plain)):
        regions = load_map(strip(CD=theirs, NAME=NAMES))
        found = observe(shuffled(code=ours, n=CASES), regions, DataOptions(cases="n"))
        assert along(found, found.data.cases) == CASES


def test_a_countys_three_digits_are_anothers_in_the_next_state():
    codes = [f"{2 * n + 1:03}" for n in NEW]
    regions, options = load_map(strip(STATEFP="45", COUNTYFP=codes)), DataOptions(cases="n")
    table = shuffled(STATEFP=["37"] + ["45"] * 7, COUNTYFP=codes, n=CASES)
    assert values(observe(table, regions, options)) == dict(zip(codes[1:], CASES[1:], strict=True))
    found = observe(shuffled(fips=["45" + code for code in codes], n=CASES), regions, options)
    assert along(found, found.data.cases) == CASES
    with pytest.raises(InputError, match="does not have 37003"):
        observe(shuffled(fips=["37" + code for code in codes], n=CASES), regions, options)


def test_two_counters_are_not_offered_as_keys():
    regions = load_map(strip(FID=range(8), OBJECTID=range(1, 9), NAME=NAMES))
    with pytest.raises(InputError, match=r"only numbers its features.*the map has: NAME"):
        observe(shuffled(code=NEW, n=CASES), regions, DataOptions(cases="n"))


@pytest.mark.parametrize(
    ("heading", "here", "there"), [("state", "OH", "TX"), ("province", "A", "B")]
)
def test_a_namesake_in_another_area_is_off_the_map(heading, here, there):
    regions = load_map(strip(NAME=NAMES, **{heading.upper(): here}))
    table = shuffled(town=NAMES, n=CASES, **{heading: [there] + [here] * 7})
    found = observe(table, regions, DataOptions(cases="n"))
    assert values(found) == dict(zip(NAMES[1:], CASES[1:], strict=True))


def test_another_spelling_of_a_province_loses_no_row():
    regions = load_map(strip(NAME=NAMES, PROVINCE=["Quebec"] * 4 + ["Nova Scotia"] * 4))
    table = shuffled(town=NAMES, n=CASES, province=["Quebec"] * 4 + ["N.S."] * 4)
    found = observe(table, regions, DataOptions(cases="n"))
    assert along(found, found.data.cases) == CASES


def test_one_name_in_two_states_is_not_to_be_added_up():
    table = read_table(
        pd.DataFrame({"town": [*NAMES, "Fir"], "state": ["OH"] * 8 + ["TX"], "n": 5})
    )
    with pytest.raises(InputError, match="Fir has 2 rows") as refusal:
        observe(table, load_map(strip(NAME=NAMES)), DataOptions(cases="n"))
    assert "--sum-rows" not in str(refusal.value)


def with_population(cases_key, population_key, map_id=None):
    regions = load_map(strip(A_ID=OLD, B_ID=NEW, NAME=NAMES), id=map_id)
    options = DataOptions(cases="n", population="people")
    people = shuffled(**population_key, people=PEOPLE)
    found = observe(shuffled(**cases_key, n=CASES), regions, options, people)
    return along(found, found.data.baseline)


@pytest.mark.parametrize("cases_key", [{"B_ID": NEW}, {"town": NAMES}])
@pytest.mark.parametrize("people_key", [{"place": NAMES}, {"no": OLD[::-1], "place": NAMES}])
def test_a_population_table_may_have_another_key(cases_key, people_key):
    assert with_population(cases_key, people_key) == PEOPLE


def test_a_population_table_in_another_numbering_is_refused_with_a_remedy():
    with pytest.raises(InputError, match="may match A_ID, B_ID"):
        with_population({"town": NAMES}, {"code": NEW})
    with pytest.raises(InputError, match="--map-id B_ID"):
        with_population({"town": NAMES}, {"B_ID": NEW})
    assert with_population({"town": NAMES}, {"B_ID": NEW}, "B_ID") == PEOPLE
    with pytest.raises(InputError, match="Give both tables the same key"):
        with_population({"B_ID": NEW}, {"A_ID": OLD})


def test_each_case_goes_to_the_square_that_holds_it():
    rng = np.random.default_rng(0)
    x, y = rng.uniform(-1, 9, 500), rng.uniform(1000, 1001, 500)
    regions = load_map(strip(NAME=NAMES, crs="EPSG:32617"))
    degrees = geopandas.GeoSeries.from_xy(x, y, crs="EPSG:32617").to_crs(4326)
    table = read_table(pd.DataFrame({"x": x, "y": y, "lon": degrees.x, "lat": degrees.y}))
    right = np.histogram(x, range(9))[0]
    for centres in ({"x": "x", "y": "y"}, {"lon": "lon", "lat": "lat"}):
        found = observe(table, regions, DataOptions(count_rows=True, **centres))
        assert found.data.cases.tolist() == right.tolist()
        assert f"Left out {500 - right.sum()} rows outside every region" in said(found)
    with pytest.raises(InputError, match="coordinates exchanged"):
        observe(table, regions, DataOptions(count_rows=True, x="y", y="x"))


def test_a_case_on_a_border_counts_once_and_a_blank_is_reported():
    table = read_table(pd.DataFrame({"x": [1, 2.5, None], "y": 1000.5}))
    found = observe(table, load_map(strip(NAME=NAMES)), DataOptions(count_rows=True, x="x", y="y"))
    assert found.data.cases.tolist() == [1, 0, 1, 0, 0, 0, 0, 0]
    assert "1 row with no coordinates" in said(found)


def twice(points=False, **columns):
    """Each square once for each of two years."""
    frame = strip(n=CASES, people=PEOPLE, **columns)
    frame = frame.set_geometry(frame.centroid) if points else frame
    years = [frame.assign(year=2020), frame.assign(year=2021, n=frame["n"] + 1)]
    return pd.concat(years, ignore_index=True)


@pytest.mark.parametrize("points", [False, True])
@pytest.mark.parametrize("numbered", [False, True])
def test_a_long_map_has_one_region_for_each_shape(points, numbered):
    frame = twice(points, town=NAMES)
    frame = frame.assign(id=frame["town"] + frame["year"].astype(str)) if numbered else frame
    file = as_json(json.loads(frame.to_json(drop_id=True)))

    def read(**given):
        given |= {"cases": "n", "population": "people", "crs": "none"}
        return read_request(file, given)[0].observations()

    found = read(time="year")
    assert found.regions.ids == tuple(NAMES)
    assert found.cells.cases.reshape(8, 2).tolist() == [[n, n + 1] for n in CASES]
    assert "each town is one region" in said(found)
    assert list(values(read(where={"year": 2020})).values()) == CASES
    with pytest.raises(InputError, match="--where"):
        read()
    assert len(read(map_id="id" if numbered else "record id").regions) == 16


@pytest.mark.parametrize("columns", [{}, {"town": NAMES[:4] * 2}])
def test_repeated_shapes_that_no_column_tells_apart_are_asked_about(columns):
    with pytest.raises(InputError, match=r"16 features .* same shape .* --map-id"):
        load_map(twice(**columns))


def test_cases_that_share_points_stay_apart():
    frame = twice(True, town=NAMES).take([0] * 6 + [1, 1, 2, 3]).reset_index(drop=True)
    regions = load_map(frame.assign(id=list("abcdefghij")))
    assert len(regions) == 10
    assert "8 features" in said(regions)


def test_coordinates_beside_shapes_are_said_to_do_nothing():
    assert "--coordinates did nothing" in said(load_map(strip(NAME=NAMES), coordinates="xy"))
    centres = pd.DataFrame({"name": NAMES, "x": OLD, "y": NEW})
    assert not load_map(centres, coordinates="xy").warnings
