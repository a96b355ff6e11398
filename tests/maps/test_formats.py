"""Files that GDAL writes give the map that they were written from."""

import sqlite3

import geopandas
import numpy as np
import pandas
import pytest
import shapely

from scanviz.core.errors import InputError
from scanviz.files.source import Upload
from scanviz.maps.geometry.drawing import drawing
from scanviz.maps.loading import load_map, map_choices
from tests.maps.samples import (
    GRID_BORDERS,
    GRID_NAMES,
    as_json,
    borders,
    frame,
    geojson,
    grid,
    shapefile_parts,
    topology,
    uploads,
    zipped,
)

SUFFIXES = ["geojson", "gpkg", "shp"]


def assert_is_grid(regions):
    assert regions.ids == ("a1", "a2", "a3", "b1", "b2", "b3")
    assert list(regions.names) == GRID_NAMES
    assert borders(regions) == GRID_BORDERS
    expected = [(140.0625 + column / 8, 38.0625 + row / 8) for row in (0, 1) for column in range(3)]
    assert drawing(regions).points == pytest.approx(np.array(expected), abs=1e-4)


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("system", [4326, 6668, 6678, 3857, 32654])
def test_any_format_in_any_system(tmp_path, suffix, system):
    path = tmp_path / f"towns.{suffix}"
    grid().to_crs(system).to_file(path)
    regions = load_map(path)
    assert_is_grid(regions)
    assert geopandas.GeoSeries([], crs=regions.crs).crs.to_epsg() == system
    assert regions.warnings == ()
    assert regions.origin == (("source", path.name),)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_holes_islands_in_holes_and_heights(tmp_path, suffix):
    ring = shapely.box(0, 0, 9, 9) - shapely.box(1, 1, 8, 8)
    inner_ring = shapely.box(3, 3, 6, 6) - shapely.box(4, 4, 5, 5)
    shapes = {
        "nested": shapely.MultiPolygon([inner_ring, ring, shapely.box(20, 0, 21, 1)]),
        "pond": shapely.box(4, 4, 5, 5),
    }
    features = frame(shapes).set_crs(32654)
    features.geometry = features.force_3d(7)
    features.to_file(tmp_path / f"map.{suffix}")
    regions = load_map(str(tmp_path / f"map.{suffix}"))
    assert shapely.equals(regions.outlines, list(shapes.values())).all()
    assert borders(regions) == {"nested-pond"}


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_point_layers_have_centres_and_no_neighbours(tmp_path, suffix):
    features = grid()
    features.geometry = shapely.centroid(features.geometry.array)
    features.to_file(tmp_path / f"map.{suffix}")
    regions = load_map(tmp_path / f"map.{suffix}")
    assert (regions.outlines, regions.edges, regions.geographic) == (None, None, True)
    assert regions.centres[5].tolist() == [140.3125, 38.1875]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_lines_are_not_regions(tmp_path, suffix):
    grid().set_geometry(grid().boundary).to_file(tmp_path / f"map.{suffix}")
    with pytest.raises(InputError, match="no polygons or points"):
        load_map(tmp_path / f"map.{suffix}")


def test_objects_from_python():
    assert_is_grid(load_map(grid().to_crs(6678)))
    assert_is_grid(load_map(grid().set_index("code")))
    assert_is_grid(load_map(geojson()))
    assert borders(load_map(grid().set_index("code").geometry)) == GRID_BORDERS
    assert load_map(grid()).origin == (("source", None),)
    places = pandas.DataFrame({"town": ["q", "p"], "Lat": [38.5, 39.5], "Lon": [140.0, 141.0]})
    assert load_map(places).centres.tolist() == [[141, 39.5], [140, 38.5]]


def test_shapefile_zipped_or_in_parts(tmp_path):
    parts = shapefile_parts(grid(), tmp_path)
    assert_is_grid(load_map(uploads(parts)))
    assert_is_grid(load_map(uploads({name.upper(): part for name, part in parts.items()})))
    assert_is_grid(load_map(tmp_path / "towns.dbf"))
    in_folder = {f"地図/{name}": part for name, part in parts.items()}
    clutter = {"__MACOSX/地図/._towns.shp": b"x", "readme.txt": b"Notes", "towns.json": b"{}"}
    assert_is_grid(load_map(zipped(in_folder | clutter)))
    del parts["towns.shx"]
    assert_is_grid(load_map(uploads(parts)))


@pytest.mark.parametrize("missing", ["towns.dbf", "towns.shp"])
def test_a_missing_part_is_named(tmp_path, missing):
    parts = shapefile_parts(grid(), tmp_path)
    del parts[missing]
    with pytest.raises(InputError, match=f"{missing} is missing"):
        load_map(uploads(parts))


def test_parts_of_different_shapefiles_are_refused(tmp_path):
    parts = shapefile_parts(grid(), tmp_path)
    parts["towns.dbf"] = shapefile_parts(grid()[:4], tmp_path, "few")["few.dbf"]
    with pytest.raises(InputError, match=r"6 shapes but its .dbf has 4 rows"):
        load_map(uploads(parts))


@pytest.mark.parametrize("code_page", [None, "932", "SJIS", "Shift_JIS\r\n", "UTF-8", "hex", "?"])
def test_shift_jis_attributes(tmp_path, code_page):
    parts = shapefile_parts(grid().rename(columns={"name": "名称"}), tmp_path, encoding="cp932")
    del parts["towns.cpg"]
    parts |= {"towns.cpg": code_page.encode()} if code_page else {}
    assert_is_grid(load_map(zipped(parts)))
    assert "名称" in map_choices(zipped(parts)).columns


@pytest.mark.parametrize(
    ("encoding", "name", "stated"),
    [("utf-8", "Doña Ana", False), ("cp1252", "Doña Ana", False), ("cp1251", "Москва", True)],
)
def test_other_encodings(tmp_path, encoding, name, stated):
    parts = shapefile_parts(grid().assign(name=[name, *"bcdef"]), tmp_path, encoding=encoding)
    if not stated:
        del parts["towns.cpg"]
    assert load_map(uploads(parts)).names[0] == name


def test_a_name_cut_inside_a_character_keeps_the_rest(tmp_path):
    parts = shapefile_parts(grid(), tmp_path, encoding="cp932")
    del parts["towns.cpg"]
    cell = "山形市".encode("cp932").ljust(80)
    parts["towns.dbf"] = parts["towns.dbf"].replace(cell, ("x" + "山" * 40).encode("cp932")[:80])
    assert load_map(uploads(parts)).names[:2] == ("x" + "山" * 39, "米沢市")


def test_deleted_rows_are_left_out(tmp_path):
    parts = shapefile_parts(grid(), tmp_path)
    table = bytearray(parts["towns.dbf"])
    table[int.from_bytes(table[8:10], "little")] = ord("*")
    regions = load_map(uploads(parts | {"towns.dbf": bytes(table)}))
    assert borders(regions) == {pair for pair in GRID_BORDERS if "a1" not in pair}


def test_layers_of_a_geopackage(tmp_path):
    path = tmp_path / "both.gpkg"
    grid()[:2].to_file(path, layer="a few")
    grid().to_file(path, layer='all "towns"')
    with sqlite3.connect(path) as database:
        database.execute("PRAGMA journal_mode = WAL")
    database.close()
    regions = load_map(path)
    assert_is_grid(regions)
    assert regions.warnings[0].endswith("give --layer: a few")
    assert (len(few := load_map(path, layer="A few")), few.warnings) == (2, ())
    columns = ("fid", "people", "name", "code")
    assert map_choices(path) == (("a few", 'all "towns"'), 'all "towns"', columns, "code")
    with pytest.raises(InputError, match=r"no layer 'roads'. Give --layer one of a few, all"):
        load_map(path, layer="roads")


def test_layers_of_a_zip(tmp_path):
    parts = shapefile_parts(grid(), tmp_path) | shapefile_parts(grid()[:2], tmp_path, "few")
    assert_is_grid(load_map(zipped(parts)))
    assert len(load_map(zipped(parts), layer="few")) == 2
    assert_is_grid(load_map(zipped({"maps/towns.geojson": as_json(geojson()).content})))
    with pytest.raises(InputError, match="holds no map"):
        load_map(zipped({"picture.png": b""}))


def test_topojson():
    upload = as_json(topology(), "map.json")
    regions = load_map(upload)
    assert (regions.ids, regions.names, regions.edges) == (("E", "W"), ("E", "West"), ((0, 1),))
    halves = [[141.1, 38.1, 142.1, 39.1], [140.1, 38.1, 141.1, 39.1]]
    assert shapely.bounds(regions.outlines) == pytest.approx(np.array(halves))
    assert load_map(upload, layer="all").outlines[0].area == pytest.approx(2)


def test_topojson_without_quantising():
    document = topology()
    del document["transform"]
    document["arcs"] = [np.cumsum(arc, axis=0).tolist() for arc in document["arcs"]]
    assert load_map(as_json(document)).centres.tolist() == [[3, 2], [1, 2]]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_geojson_in_other_encodings(encoding):
    assert_is_grid(load_map(Upload("m.json", grid().to_json(ensure_ascii=False).encode(encoding))))


def test_half_a_character_is_replaced_and_a_whole_one_kept():
    document = geojson(grid()[:2])
    for feature, name in zip(document["features"], ["𠮷田\ud800", "\udc00\\ud800"], strict=True):
        feature["properties"]["name"] = name
    assert load_map(as_json(document)).names == ("𠮷田\ufffd", "\ufffd\\ud800")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"type": "FeatureCollection",\n"features": [', "Line 2 of m.geojson is not valid JSON"),
        (b'{"type": "FeatureCollection", "features": []}', "has no features"),
        (b'{"features": [{"attributes": {}}]}', "not GeoJSON or TopoJSON"),
        (b"[" * 100_000, "damaged"),
        (b"\x81\x20\x8d\x20\x90\x20", r"Save the file as UTF-8\.$"),
    ],
    ids=["cut", "empty", "other", "deep", "encoding"],
)
def test_bad_json_says_why(content, message):
    with pytest.raises(InputError, match=message):
        load_map(Upload("m.geojson", content))


def test_the_suffixes_of_a_shapefile_on_disk_may_be_in_any_case(tmp_path):
    for name, part in shapefile_parts(grid(), tmp_path).items():
        (tmp_path / f"mixed.{name[-3:].title()}").write_bytes(part)
    assert_is_grid(load_map(tmp_path / "mixed.Shp"))
