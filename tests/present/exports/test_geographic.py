"""GDAL reads what we write, and must find the map's own coordinates and system."""

import io
import json

import geopandas
import numpy as np
import pytest
import shapely
from pyproj import CRS

from scanviz.maps.geometry.systems import to_lon_lat
from scanviz.maps.loading import load_map
from scanviz.present.exports import export, export_warnings
from tests.present.made import LIVE_TEXTS, counts_on, exact, made, squares

SPOTS = ((("r0", "r1"), exact(0.01)), (("r4",), exact(0.7)))
NO_CODE = CRS("+proj=laea +lat_0=38.3 +lon_0=140.1 +ellps=GRS80").to_wkt()
KINDS = pytest.mark.parametrize("kind", ["geojson", "gpkg"])


@pytest.fixture
def written(tmp_path):
    def write(regions, kind, spots=SPOTS):
        path = tmp_path / f"out.{kind}"
        path.write_bytes(export(*made(counts_on(regions), *spots), kind))
        return path

    return write


@KINDS
@pytest.mark.parametrize("crs", ["EPSG:6677", "ESRI:102003", NO_CODE], ids=len)
def test_the_coordinates_and_their_system_are_kept(written, kind, crs):
    regions = squares(LIVE_TEXTS, crs)
    read = geopandas.read_file(written(regions, kind), layer="regions")
    assert read.crs.equals(crs)
    assert shapely.equals(np.array(read.geometry), regions.outlines).all()
    assert read["name"].tolist() == list(LIVE_TEXTS)
    assert read["observed"].fillna(-1).tolist() == [9, 8, 1, 0, 2, -1]
    assert read["hotspot"].fillna(0).tolist() == [1, 1, 0, 0, 2, 0]


@KINDS
def test_a_written_map_can_be_scanned_again(written, kind):
    again = load_map(written(squares(), kind), id="id", layer="regions" if kind == "gpkg" else None)
    assert (again.ids, again.edges, again.crs) == (squares().ids, squares().edges, "EPSG:6677")


def test_degrees_are_standard_geojson():
    west = np.arange(6)
    regions = squares(crs="EPSG:4326", outlines=shapely.box(west, 0, west + 1, 1, ccw=False))
    collection = json.load(io.BytesIO(export(*made(counts_on(regions), *SPOTS), "geojson")))
    assert "crs" not in collection
    assert shapely.geometry.shape(collection["features"][0]["geometry"]).exterior.is_ccw


def test_each_hotspot_is_one_shape(written):
    read = geopandas.read_file(written(squares(), "gpkg"), layer="hotspots")
    assert read["p_value"].tolist() == [0.01, 0.7]
    assert read.geometry[0].equals(shapely.box(0, 0, 2000, 1000))
    assert geopandas.read_file(written(squares(), "gpkg", ()), layer="hotspots").empty


@KINDS
def test_centres_that_were_measured_in_degrees_go_back_to_their_own_system(written, kind):
    centres = squares().centres
    regions = squares(outlines=None, geographic=True, centres=to_lon_lat("EPSG:6677")(centres))
    read = geopandas.read_file(written(regions, kind), layer="regions")
    assert read.crs.equals("EPSG:6677")
    assert shapely.get_coordinates(read.geometry) == pytest.approx(centres, abs=1e-3)


def test_an_unknown_system_is_not_passed_off_as_degrees(written):
    regions = squares(crs=None)
    assert json.loads(written(regions, "geojson").read_bytes())["crs"] is None
    assert geopandas.read_file(written(regions, "gpkg"), layer="regions").crs is None
    assert "unknown" in export_warnings(counts_on(regions).observations(), "geojson")[0]
    assert export_warnings(counts_on(squares()).observations(), "geojson") == []
