"""A map file's attributes as a table, their code pages, and shapes written unusually."""

import struct

import pytest
import shapely

from scanviz.files.source import Upload
from scanviz.maps.formats.kinds import holds_map, is_saved_analysis
from scanviz.maps.formats.well_known import read_wkb
from scanviz.maps.loading import load_map
from scanviz.tables.table import read_table
from tests.maps.samples import as_json, borders, geojson, grid, shapefile_parts, uploads, zipped


def test_every_map_format_is_a_table_too(tmp_path):
    grid().to_file(tmp_path / "towns.gpkg")
    parts = shapefile_parts(grid(), tmp_path, "parts")
    as_files = (tmp_path / "towns.gpkg", tmp_path / "parts.shp", uploads(parts), zipped(parts))
    for source in (*as_files, as_json(geojson(), "towns.json"), grid()):
        assert holds_map(source)
        assert not is_saved_analysis(source)
        frame = read_table(source).frame
        assert frame["people"].tolist() == list(map(str, grid()["people"]))
        assert frame["name"].tolist() == grid()["name"].tolist()
    assert not holds_map(tmp_path / "parts.dbf")
    assert read_table(tmp_path / "parts.dbf").frame["name"].tolist() == grid()["name"].tolist()


def names_read(folder, word, encoding, *, page=None, byte=0):
    parts = shapefile_parts(grid().assign(name=word), folder, encoding=encoding)
    parts["towns.dbf"] = parts["towns.dbf"][:29] + bytes([byte]) + parts["towns.dbf"][30:]
    files = [Upload("towns.dbf", parts["towns.dbf"])]
    table = read_table(files + ([Upload("towns.cpg", page.encode())] if page else []))
    return table.frame["name"].iloc[0], table.warnings


@pytest.mark.parametrize(
    ("word", "encoding", "pages", "byte"),
    [
        ("東興里", "cp950", ("Big5", "big-5", "950", "ANSI 950", "LDID/79"), 0x4F),
        ("Москва", "cp1251", ("1251", "Windows-1251", "ANSI 1251\r\n", "CP1251"), 0xC9),
        ("Москва", "cp866", ("OEM 866", "IBM866"), 0x26),
        ("髙畠町", "cp932", ("SJIS", "Shift_JIS", "932", "Windows-31J", "MS932"), 0x13),
        ("Łódź", "iso-8859-2", ("88592", "ISO 8859-2", "28592", "latin2"), None),
    ],
)
def test_a_code_page_in_any_spelling_or_as_a_byte(tmp_path, word, encoding, pages, byte):
    for page in pages:
        assert names_read(tmp_path, word, encoding, page=page) == (word, ())
    if byte:
        assert names_read(tmp_path, word, encoding, byte=byte) == (word, ())


def test_a_code_page_that_is_not_understood_is_warned_of(tmp_path):
    name, (warning,) = names_read(tmp_path, "山形市", "utf-8", page="System")
    assert (name, "'System', which is not understood" in warning) == ("山形市", True)


def test_a_multisurface_of_plain_polygons():
    boxes = [shapely.box(0, 0, 1, 1), shapely.box(2, 0, 3, 1)]
    curve_polygon = struct.pack("<BII", 1, 10, 1) + shapely.LineString(boxes[1].exterior).wkb
    (shape,) = read_wkb([struct.pack("<BII", 1, 12, 2) + boxes[0].wkb + curve_polygon])
    assert shape.equals(shapely.MultiPolygon(boxes))
    arc = struct.pack("<BII6d", 1, 8, 3, 0, 0, 1, 1, 0, 0)
    with pytest.raises(ValueError, match="not a point or polygon"):
        read_wkb([struct.pack("<BII", 1, 10, 1) + arc])


@pytest.mark.parametrize("name", ["CRS:84", "OGC:CRS84", "urn:ogc:def:crs:OGC:1.3:CRS84"])
def test_crs_84_is_longitude_and_latitude(name):
    document = geojson() | {"crs": {"type": "name", "properties": {"name": name}}}
    regions, plain = load_map(as_json(document)), load_map(as_json(geojson()))
    assert (regions.geographic, borders(regions)) == (True, borders(plain))
    assert regions.centres.tolist() == plain.centres.tolist()
