"""GeoJSON, GeoPackage and data frames, in the map's own coordinate system."""

import json
import re
import tempfile
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry import mapping

from scanviz.maps.geometry.systems import LON_LAT
from scanviz.maps.region_map import RegionMap
from scanviz.present.exports.records import Records, hotspot_records, region_records, rows
from scanviz.present.exports.subject import Subject, is_placed

if TYPE_CHECKING:
    import pandas as pd

Shapes = NDArray[Any]

# The types that can hold a missing value.
PANDAS_TYPES = {int: "Int64", float: "float64", bool: "boolean", str: "string"}
# Older GIS releases warn about any later version, and nothing here needs one.
GEOPACKAGE_VERSION = "1.2"


def write_geojson(subject: Subject) -> bytes:
    """A feature for each region."""
    shapes, crs = _shapes(subject.observations.map)
    records = region_records(subject)
    collection: dict[str, Any] = {"type": "FeatureCollection", "name": "regions"}
    # With no such member, GeoJSON is in longitude and latitude; null says that nobody knows.
    if crs != LON_LAT:
        collection["crs"] = crs and {"type": "name", "properties": {"name": _crs_name(crs)}}
    collection["features"] = [
        {
            "type": "Feature",
            "properties": dict(zip(records, row, strict=True)),
            "geometry": mapping(shape),
        }
        for row, shape in zip(rows(records), shapely.orient_polygons(shapes), strict=True)
    ]
    text = json.dumps(collection, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return text.encode(errors="replace")


def write_gpkg(subject: Subject) -> bytes:
    """A layer of regions, and one of the hotspots, each as a single shape."""
    points = subject.observations.map.outlines is None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "export.gpkg"
        _add_layer(path, "regions", regions_frame(subject), "Point" if points else "MultiPolygon")
        geometry = "MultiPoint" if points else "MultiPolygon"
        _add_layer(path, "hotspots", hotspots_frame(subject), geometry)
        return path.read_bytes()


def regions_frame(subject: Subject) -> "pd.DataFrame":
    """A GeoDataFrame where the regions have outlines or centres."""
    records = region_records(subject)
    if not is_placed(subject.observations):
        return _frame(records)
    shapes, crs = _shapes(subject.observations.map)
    return _placed(records, list(shapes), crs)


def hotspots_frame(subject: Subject) -> "pd.DataFrame":
    """Likewise, with each hotspot's regions merged into one shape."""
    records, regions = hotspot_records(subject), subject.observations.map
    if not is_placed(subject.observations):
        return _frame(records)
    shapes, crs = _shapes(regions)
    merged = [
        shapely.union_all(shapely.make_valid(shapes[[regions.position[id] for id in spot.regions]]))
        for spot in subject.result.hotspots
    ]
    return _placed(records, merged, crs)


def _shapes(regions: RegionMap) -> tuple[Shapes, str | None]:
    """The outlines, or else the centres, and their coordinate system."""
    if regions.outlines is not None:
        return regions.outlines, regions.crs
    assert regions.centres is not None
    x, y = regions.centres.T
    if regions.geographic and regions.crs not in (None, LON_LAT):
        from pyproj import Transformer

        # The scan moved these centres to degrees, to measure distances on the globe.
        back = Transformer.from_crs(LON_LAT, regions.crs, always_xy=True)
        x, y = back.transform(x.tolist(), y.tolist())
    return np.asarray(shapely.points(x, y)), regions.crs or (
        LON_LAT if regions.geographic else None
    )


def _crs_name(crs: str) -> str:
    """A code as the URN that GIS programs expect. A system with no code stays well-known text."""
    code = re.fullmatch(r"(\w+):(\w+)", crs)
    return f"urn:ogc:def:crs:{code[1]}::{code[2]}" if code else crs


def _frame(records: Records) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(
        {name: pd.Series(one.values, dtype=PANDAS_TYPES[one.type]) for name, one in records.items()}
    )


def _placed(records: Records, shapes: list[Any], crs: str | None) -> "pd.DataFrame":
    import geopandas

    return geopandas.GeoDataFrame(_frame(records), geometry=geopandas.GeoSeries(shapes, crs=crs))


def _add_layer(path: Path, layer: str, frame: Any, geometry: str) -> None:
    with warnings.catch_warnings():
        # `export_warnings` says this in our own words.
        warnings.filterwarnings("ignore", "'crs' was not provided")
        frame.to_file(
            path,
            layer=layer,
            driver="GPKG",
            engine="pyogrio",
            geometry_type=geometry,
            promote_to_multi=geometry.startswith("Multi"),
            dataset_options={"VERSION": GEOPACKAGE_VERSION},
        )
