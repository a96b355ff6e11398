"""Ids, repairs, merges and coordinate systems."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from scanviz.core.errors import InputError
from scanviz.maps.geometry.drawing import drawing
from scanviz.maps.loading import load_map, map_choices
from scanviz.maps.names.matching import index_of
from scanviz.maps.serial import map_to_json
from tests.maps.samples import as_json, borders, frame, geojson, grid

ROW = [shapely.box(x, 1000, x + 1, 1001) for x in range(4)]
BOW_TIE = shapely.Polygon([(0, 1000), (2, 1002), (2, 1000), (0, 1002)])


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"OBJECTID": [1, 2, 3, 4], "NAME": list("wxyz")}, "NAME"),
        ({"NAME": list("wxyz"), "GEOID": ["01", "02", "03", "04"]}, "GEOID"),
        ({"STATEFP": ["01", "01", "02", "02"], "NAME": list("wxyz")}, "NAME"),
        ({"Id": [0, 0, 0, 0], "town": list("wxyz")}, "town"),
        (
            {"FID": [1, 2, 3, 4], "N03_007": ["1", "1", "2", "3"], "N03_004": list("wwxy")},
            "N03_007",
        ),
        ({"area": [0.1, 0.2, 0.3, 0.4], "births": [5, 6, 7, 8], "label": list("wxyz")}, "label"),
        ({"area": [0.1, 0.2, 0.3, 0.4], "tract": [15, 16, 17, 18]}, "tract"),
    ],
)
def test_the_id_column_is_guessed(columns, expected):
    features = frame(ROW, **columns)
    assert map_choices(features).id == expected
    assert set(load_map(features).ids) == set(map(str, columns[expected]))


def test_namesakes_are_not_merged_unasked():
    features = frame(ROW, name=["Lake", "Lake", "Polk", "Clay"], state=["OH", "IN", "IA", "IA"])
    regions = load_map(features)
    assert regions.names == ("Lake", "Lake", "Polk", "Clay")
    assert "numbered from 1" in regions.warnings[0]
    assert map_choices(features).id is None


def test_the_id_column_is_chosen():
    assert load_map(grid(), id="PEOPLE").ids == ("10", "20", "30", "40", "50", "60")
    with pytest.raises(InputError, match=r"no column 'pop'.*people, name, code"):
        load_map(grid(), id="pop")


def test_features_with_no_properties_are_numbered_with_a_warning():
    document = geojson()
    for feature in document["features"]:
        del feature["id"], feature["properties"]
    regions = load_map(as_json(document))
    assert regions.ids == tuple("123456")
    assert "numbered from 1" in regions.warnings[0]


def test_tables_may_use_other_codes_and_names_but_not_counts_or_row_numbers():
    features = frame(
        ROW,
        id=[11, 12, 13, 14],
        name=["North", "South", "East", "West"],
        zip_code=[901, 902, 903, 904],
        old_id=[12, 13, 14, 15],
        row_id=[4, 3, 2, 1],
        people=[500, 600, 700, 800],
    )
    find = index_of(load_map(features)).find
    assert [find(text) for text in ("12", "south", "902")] == [(1,)] * 3
    assert [find(text) for text in ("15", "3", "600")] == [()] * 3


def test_parts_that_share_an_id_are_merged():
    regions = load_map(frame(ROW, id=["a", "a", "b", "a"]))
    assert regions.outlines[0].equals(shapely.box(0, 1000, 2, 1001) | ROW[3])
    assert regions.centres[0] == pytest.approx([(0.5 + 1.5 + 3.5) / 3, 1000.5])
    assert regions.warnings == ("1 region had several features with one id, now merged: a",)


def test_invalid_shapes_are_repaired():
    regions = load_map(frame({"tie": BOW_TIE, "next": shapely.box(2, 1000, 4, 1002)}))
    assert regions.outlines[1].is_valid
    assert regions.outlines[1].area == 2
    assert borders(regions) == {"next-tie"}
    assert regions.warnings == ("1 region had an invalid shape, which was repaired: tie",)


def test_what_is_left_out_is_named():
    flat = shapely.Polygon([(0, 0), (1, 1), (2, 2)])
    mixed = shapely.GeometryCollection([ROW[1], shapely.Point(9, 9)])
    shapes = [ROW[0], mixed, None, flat, shapely.Point(5, 5), ROW[2]]
    regions = load_map(frame(shapes, id=["a", "b", "none", "flat", "dot", None]))
    assert (regions.ids, regions.edges) == (("a", "b"), ((0, 1),))
    assert regions.warnings == (
        "Left out 1 feature of the map with no id.",
        "3 regions had no outline, and cannot be scanned: dot, flat, none",
    )


@given(st.permutations(range(7)), st.booleans())
def test_nothing_depends_on_feature_order(order, reverse_rings):
    shapes = [
        *ROW,
        BOW_TIE,
        shapely.box(0.3, 1000.7, 3.1, 1003.1),
        shapely.box(4.001, 1000, 5, 1001),
    ]
    features = frame(shapes, id=["r10", "r2", "r10", "r1", "r3", "r10", "r4"], name=list("abacdae"))
    shuffled = features.iloc[order].reset_index(drop=True)
    if reverse_rings:
        shuffled.geometry = shuffled.reverse()
    assert map_to_json(load_map(shuffled)) == map_to_json(load_map(features))
    assert load_map(features).ids == ("r1", "r2", "r3", "r4", "r10")


def test_no_stated_system():
    degrees = load_map(grid().set_crs(None, allow_override=True))
    assert (degrees.geographic, degrees.crs) == (True, "EPSG:4326")
    assert "--crs none" in degrees.warnings[0]
    metres = grid().to_crs(6678).set_crs(None, allow_override=True)
    assert (load_map(metres).crs, load_map(metres).warnings) == (None, ())
    placed = drawing(load_map(metres, crs="epsg:6678"))
    assert placed.points[0] == pytest.approx([140.0625, 38.0625], abs=1e-4)
    assert not load_map(frame({"a": shapely.box(0, 0, 1, 1)})).geographic


def test_a_stated_system_can_be_wrong():
    upload = as_json(geojson(grid().to_crs(6678).set_crs(None, allow_override=True)))
    assert not load_map(upload).geographic
    assert "not on the globe" in load_map(upload).warnings[0]
    assert not load_map(grid(), crs="none").geographic
    with pytest.raises(InputError, match="not on the globe"):
        load_map(upload, crs=4326)
    with pytest.raises(InputError, match="EPSG:4326"):
        load_map(upload, crs="EPSG:999999")


def test_distances_are_planar_only_where_the_projection_keeps_them():
    assert not load_map(grid().to_crs(6678)).geographic
    shapes = {"south": shapely.box(10, 10, 11, 11), "north": shapely.box(10, 60, 11, 61)}
    mercator = load_map(frame(shapes).set_crs(4326).to_crs(3857))
    assert mercator.geographic
    assert mercator.centres == pytest.approx(np.array([[10.5, 60.5], [10.5, 10.5]]), abs=0.01)


def test_a_region_across_the_180th_meridian_stays_in_one_place():
    halves = shapely.box(178, -18, 180, -16) | shapely.box(-180, -18, -179, -16)
    regions = load_map(frame({"a": halves, "b": shapely.box(176, -18, 178, -16)}).set_crs(4326))
    assert regions.centres[0] == pytest.approx([179.5, -17])
    west, _, east, _ = shapely.total_bounds(drawing(regions).outlines)
    assert east - west == 5
