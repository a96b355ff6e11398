"""An upload is only ever read as what its suffix says, from memory, and within the limits."""

import contextlib
import http.server
import os
import sqlite3
import struct
import tempfile
import threading
import zipfile

import numpy as np
import pytest
import shapely

from scanviz.core.errors import InputError, LimitError
from scanviz.files import archive, limits
from scanviz.files.source import Upload
from scanviz.maps.loading import load_map
from tests.maps.samples import (
    GRID_BORDERS,
    as_json,
    borders,
    frame,
    geojson,
    grid,
    shapefile_parts,
    text,
    topology,
    uploads,
    zipped,
)


@pytest.fixture
def server():
    """The address of a server on this machine, and the paths that it has been asked for."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}", asked
        running.shutdown()


def geopackage(folder, *statements):
    path = folder / "towns.gpkg"
    grid().to_file(path, layer="towns", SPATIAL_INDEX="NO")
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript(";".join(statements))
    return Upload(path.name, path.read_bytes())


@pytest.mark.parametrize("suffix", [".geojson", ".json", ".gpkg", ".shp", ".zip", ".csv", ".vrt"])
def test_a_file_that_points_to_another_is_not_followed(tmp_path, server, suffix):
    address, asked = server
    private = tmp_path / "private.geojson"
    grid().to_file(private)
    table = {"map.dbf": shapefile_parts(grid(), tmp_path)["towns.dbf"]} if suffix == ".shp" else {}
    for target in (str(private), f"/vsicurl/{address}/private.geojson"):
        layer = f'<OGRVRTLayer name="private"><SrcDataSource>{target}</SrcDataSource></OGRVRTLayer>'
        for content in (f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>", target):
            files = {f"map{suffix}": content.encode()} | table
            for source in (uploads(files), zipped(files)):
                with pytest.raises(InputError):
                    load_map(source)
    assert asked == []


def test_an_uploads_name_is_never_opened(tmp_path):
    parts = shapefile_parts(grid(), tmp_path)
    with pytest.raises(InputError, match=r"towns.dbf is missing"):
        load_map(Upload(str(tmp_path / "towns.shp"), parts["towns.shp"]))


def test_a_coordinate_system_cannot_name_a_file_or_an_address(tmp_path, server):
    address, asked = server
    definition = tmp_path / "private"
    definition.write_text("<1> +proj=longlat +datum=WGS84 <>")
    for stated in (
        {"type": "link", "properties": {"href": f"{address}/crs", "type": "proj4"}},
        {"type": "name", "properties": {"name": f"{address}/crs"}},
        {"type": "name", "properties": {"name": f"+init={definition}:1"}},
        {"type": "name", "properties": {"name": f"+proj=longlat +nadgrids={address}/g.tif"}},
        f'BOUNDCRS[ABRIDGEDTRANSFORMATION["t",PARAMETERFILE["grid","{definition}"]]]',
    ):
        with pytest.raises(InputError, match="--crs"):
            load_map(as_json(geojson() | {"crs": stated}))
        assert len(load_map(as_json(geojson() | {"crs": stated}), crs="EPSG:4326")) == 6
    assert asked == []


def test_nothing_is_written_to_disk(tmp_path, monkeypatch):
    parts = shapefile_parts(grid(), tmp_path)
    sources = [geopackage(tmp_path), as_json(geojson()), uploads(parts)]
    inside = tmp_path / "outer" / "inner"
    inside.mkdir(parents=True)
    for folder in ("..", "..\\..", tmp_path / "outer"):
        sources.append(zipped({f"{folder}/{name}": part for name, part in parts.items()}))
    monkeypatch.chdir(inside)
    monkeypatch.setattr(tempfile, "tempdir", str(inside))
    before = set(tmp_path.rglob("*"))
    for source in sources:
        assert borders(load_map(source)) == GRID_BORDERS
    assert set(tmp_path.rglob("*")) == before


def test_a_link_in_an_archive_is_not_followed(tmp_path):
    grid().to_file(tmp_path / "private.geojson")
    entry = zipfile.ZipInfo("map.geojson")
    entry.external_attr = 0o120777 << 16
    with zipfile.ZipFile(tmp_path / "map.zip", "w") as packed:
        packed.writestr(entry, os.fspath(tmp_path / "private.geojson"))
    with pytest.raises(InputError, match="not valid JSON"):
        load_map(tmp_path / "map.zip")


def test_a_geopackages_queries_are_never_run(tmp_path):
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n"
    upload = geopackage(
        tmp_path,
        f"CREATE VIEW endless AS SELECT i AS geom FROM ({endless})",
        "INSERT INTO gpkg_geometry_columns VALUES ('endless', 'geom', 'POLYGON', 4326, 0, 0)",
        "ALTER TABLE towns ADD COLUMN huge BLOB AS (zeroblob(900000000))",
    )
    assert (len(regions := load_map(upload)), regions.warnings) == (6, ())
    with pytest.raises(InputError, match="no layer 'endless'"):
        load_map(upload, layer="endless")


def test_deeply_nested_shapes_are_refused(tmp_path):
    nested = b"GP\0\1" + bytes(4) + struct.pack("<BII", 1, 7, 1) * 50_000
    with pytest.raises(InputError, match="damaged"):
        load_map(geopackage(tmp_path, f"UPDATE towns SET geom = x'{nested.hex()}' WHERE fid = 1"))


def test_archives_are_measured_before_they_are_unpacked(monkeypatch):
    upload = zipped({"map.geojson": b" " * 5_000 + as_json(geojson()).content})
    with pytest.raises(InputError, match="compression"):
        load_map(zipped({"map.geojson": b"{}"}, compression=zipfile.ZIP_BZIP2))
    size = upload.content.rindex(b"PK\1\2") + 24
    understated = upload.content[:size] + struct.pack("<I", 100) + upload.content[size + 4 :]
    with pytest.raises(InputError, match="damaged"):
        load_map(Upload("map.zip", understated))
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", 5_000)
    with pytest.raises(LimitError, match="unpacks past the limit"):
        load_map(upload)


def test_a_large_upload_is_refused():
    with pytest.raises(LimitError, match="50 MB"):
        load_map(Upload("map.geojson", bytes(limits.MAX_UPLOAD_BYTES + 1)))


def test_too_many_regions_are_refused_before_any_shape_is_built(monkeypatch):
    monkeypatch.setattr(limits, "MAX_REGIONS", 5)
    document = geojson()
    document["features"][0]["geometry"] = "never read"
    for arguments in (
        {"source": as_json(document)},
        {"source": text("c.geo", "".join(f"r{at} {at} 0\n" for at in range(6)))},
        {"neighbours": [(at, at + 1) for at in range(5)]},
    ):
        with pytest.raises(LimitError, match="6 regions, past the limit of 5"):
            load_map(**arguments)


def test_a_small_file_cannot_ask_for_endless_work():
    document = topology()
    document["arcs"].append([[1, 1]] * 1_000)
    document["objects"] = {"one": {"type": "Polygon", "arcs": [[3] * 1_000]}}
    scribble = shapely.Polygon(np.random.default_rng(0).random((2_000, 2)))
    copies = dict.fromkeys(range(1_000), shapely.box(0, 0, 1, 1))
    nested = {size: shapely.box(-size, -size, size, size) for size in range(1, 1_000)}
    for source in (as_json(document), frame({"a": scribble}), frame(copies), frame(nested)):
        with pytest.raises(LimitError, match="past the limit"):
            load_map(source)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp"])
def test_the_most_regions_allowed(tmp_path, suffix):
    x, y = np.divmod(np.arange(limits.MAX_REGIONS), 250)
    cells = frame(dict(enumerate(shapely.box(x, y, x + 1, y + 1)))).set_crs(32654)
    cells.to_file(tmp_path / f"cells.{suffix}")
    regions = load_map(tmp_path / f"cells.{suffix}")
    assert (len(regions), len(regions.edges)) == (50_000, 199 * 250 + 200 * 249)
