"""GeoJSON, and what TopoJSON shares with it."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from scanviz.core.arrays import Floats
from scanviz.core.errors import InputError, ScanvizError
from scanviz.core.messages import say
from scanviz.files.source import Upload
from scanviz.files.text import decode
from scanviz.maps.formats.layer import Layer, Shapes, columns_of, damaged, numeric_columns, texts
from scanviz.maps.formats.rings import ShapeBuilder, coordinates
from scanviz.maps.geometry.systems import LON_LAT

Json = dict[str, Any]

# The column that holds the features' own ids, where their properties have an "id" as well or
# where those ids only count the features from 0.
FEATURE_NUMBER = "feature_id"
# An escape for half of a surrogate pair, which no output could encode.
_HALF_CHARACTER = re.compile(
    r"(?<!\\)\\u(?:d[89ab]\w\w(?!\\ud[c-f])|(?<!\\ud[89ab]..\\u)d[c-f]\w\w)", re.IGNORECASE
)


def read_json(upload: Upload) -> Json:
    """The object that a GeoJSON or TopoJSON file holds."""
    text = _HALF_CHARACTER.sub("\ufffd", decode(upload))
    with checked_structure(upload.name):
        try:
            document = json.loads(text, strict=False)
        except json.JSONDecodeError as error:
            raise InputError(
                "Line {line:,} of {name} is not valid JSON ({reason}). "
                "Export the map again as GeoJSON.",
                line=error.lineno,
                name=upload.name,
                reason=error.msg,
            ) from None
    if not isinstance(document, dict) or "type" not in document:
        raise InputError(
            "{name} is not GeoJSON or TopoJSON. Export the map as GeoJSON.", name=upload.name
        )
    return document


def geojson_layer(document: Json, name: str) -> Layer:
    """A feature collection, or a single feature."""
    with checked_structure(name):
        features = [document] if document["type"] == "Feature" else document["features"]
        geometries = [feature.get("geometry") for feature in features]
        crs = stated_system(document) or LON_LAT
        return json_layer(features, geometries, name, crs, "coordinates", coordinates, coordinates)


def json_layer(
    features: list[Json],
    geometries: list[Json | None],
    name: str,
    crs: str | None,
    rings_key: str,
    read_ring: Callable[[Any], Floats],
    read_points: Callable[[Any], Floats],
) -> Layer:
    """The features, whose polygons keep their rings under `rings_key`."""

    def add(builder: ShapeBuilder, feature: int, geometry: Json | None) -> None:
        if not geometry:
            return
        kind = geometry["type"]
        if kind == "GeometryCollection":
            for member in geometry["geometries"]:
                add(builder, feature, member)
        elif kind in ("Polygon", "MultiPolygon") and (rings := geometry[rings_key]):
            for polygon in [rings] if kind == "Polygon" else rings:
                builder.add_polygon(feature, [read_ring(ring) for ring in polygon])
        elif kind in ("Point", "MultiPoint") and (points := geometry["coordinates"]):
            builder.add_points(feature, read_points([points] if kind == "Point" else points))

    def shapes() -> Shapes:
        builder = ShapeBuilder(len(geometries))
        with checked_structure(name):
            for feature, geometry in enumerate(geometries):
                add(builder, feature, geometry)
            return builder.shapes()

    values = columns_of([feature.get("properties") or {} for feature in features], name)
    columns = {heading: texts(cells) for heading, cells in values.items()}
    own_ids = texts(feature.get("id") for feature in features)
    if any(own_ids) and own_ids != columns.get("id"):
        counts = set(own_ids) == {str(number) for number in range(len(features))}
        columns.setdefault(FEATURE_NUMBER if counts or "id" in columns else "id", own_ids)
    return Layer(
        size=len(features),
        columns=columns,
        shapes=shapes,
        crs=crs,
        stored_numbers=numeric_columns(values),
    )


def stated_system(document: Json) -> str | None:
    """The `crs` member of older files. One that links to a definition is never followed."""
    stated = document.get("crs")
    if not stated or isinstance(stated, str):
        return stated or None
    properties = stated["properties"]
    return str(properties.get("name") or properties.get("code") or "linked")


@contextmanager
def checked_structure(name: str) -> Iterator[None]:
    """Turns the errors that come of a missing or mistyped member into one for the user."""
    try:
        yield
    except ScanvizError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
        raise damaged(name, say("GeoJSON or TopoJSON")) from None
