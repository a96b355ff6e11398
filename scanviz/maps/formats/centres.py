"""Text files of centres: a CSV, SaTScan's .geo or FleXScan's .coo."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from scanviz.core.arrays import Floats
from scanviz.core.errors import InputError
from scanviz.core.question import Question
from scanviz.files.limits import check_table_size
from scanviz.files.numerals import readings
from scanviz.files.rows import Row
from scanviz.files.source import Upload
from scanviz.files.words import fold, is_missing
from scanviz.maps.formats.layer import PLANE, Layer
from scanviz.maps.formats.text_rows import MOST_TITLES, cell_at, data_rows
from scanviz.maps.geometry.systems import LON_LAT, looks_like_degrees, on_globe

COORDINATES = ("xy", "latlon", "lonlat")

_AXES = {
    "lon": r"(\w+ )?(lon|long|lng|longitude)( \w+)*|intptlon\d*|.*経度.*|東経",
    "lat": r"(\w+ )?(lat|latitude)( \w+)*|intptlat\d*|.*緯度.*|北緯",
    "x": r"(\w+ )?(x|easting)( \w+)*|xcoord\w*|x座標",
    "y": r"(\w+ )?(y|northing)( \w+)*|ycoord\w*|y座標",
}
_READ_AS = {
    "xy": "plain x and y",
    "latlon": "latitude and longitude",
    "lonlat": "longitude and latitude",
}


def centres_file_layer(upload: Upload, coordinates: str | None) -> Layer:
    """Rows of an id and two coordinates, or any table whose header names its coordinates."""
    name = upload.name
    rows = data_rows(upload)
    start = _first_data_row(rows, name)
    header = rows[start - 1].cells if start else []
    body = [row for row in rows[start:] if row.cells != header]
    width = len(header) if _axes(header) else 3
    check_table_size(name, len(body), width)
    if long := next((row for row in body if len(row.cells) > width), None):
        wanted = "its header names" if _axes(header) else "an id and two coordinates"
        raise InputError(
            f"Line {long.line:,} of {name} has more than {wanted}. Put quotation marks round an id "
            "with spaces, and head the coordinates x and y, or lon and lat."
        )
    cells = [[cell_at(row.cells, at) for row in body] for at in range(width)]
    places = [f"Line {row.line:,}" for row in body]
    if _axes(header):
        return centres_layer(dict(zip(header, cells, strict=True)), places, name, coordinates)
    points = _points(cells[1], cells[2], places, name)
    warnings = [f"Read line {rows[start - 1].line:,} of {name} as a heading."] if start else []
    if coordinates is None:
        coordinates = _guess(points, name, warnings)
    return replace(_layer({"id": cells[0]}, points, coordinates, name), warnings=tuple(warnings))


def centres_layer(
    columns: dict[str, list[str]], places: Sequence[str], name: str, coordinates: str | None
) -> Layer:
    """A table whose headings say which columns are coordinates. `places` names each row."""
    axes = _axes(list(columns))
    if not axes:
        raise InputError(
            f"{name} has no geometry, and no columns named x and y, or lon and lat. Add them."
        )
    in_degrees = "lon" in axes and not (coordinates == "xy" and "x" in axes)
    if not in_degrees and "z" in map(fold, columns):
        raise InputError(f"{name} has a third coordinate, z, which scans cannot use. Remove it.")
    across, up = (axes["lon"], axes["lat"]) if in_degrees else (axes["x"], axes["y"])
    others = {heading: cells for heading, cells in columns.items() if heading not in axes.values()}
    order = "lonlat" if in_degrees and coordinates != "xy" else coordinates or "xy"
    return _layer(others, _points(columns[across], columns[up], places, name), order, name)


def _axes(headings: list[str]) -> dict[str, str]:
    """The headings of x and y, and of lon and lat, where both of a pair are there."""
    found: dict[str, str] = {}
    for heading in sorted(headings, key=len):
        words = " ".join(re.findall(r"[^\W_]+", fold(heading[:60])))
        if axis := next((key for key, rule in _AXES.items() if re.fullmatch(rule, words)), None):
            found.setdefault(axis, heading)
    pairs = [pair for pair in (("x", "y"), ("lon", "lat")) if found.keys() >= set(pair)]
    return {axis: found[axis] for pair in pairs for axis in pair}


def _first_data_row(rows: list[Row], name: str) -> int:
    """Past any titles and header. A region that lacks a coordinate is neither."""
    for at, row in enumerate(rows[:MOST_TITLES]):
        if _axes(row.cells):
            return at + 1
        if len(row.cells) > 2 and _numbers_in(row.cells[1:]) >= 2:
            while at and (rest := rows[at - 1].cells[1:]):
                if not all(readings(cell).is_number or is_missing(cell) for cell in rest):
                    break
                at -= 1
            return at
    raise InputError(
        f"{name} is not a map: its first lines have no id with two coordinates. "
        "If it lists neighbours, give it with --neighbours."
    )


def _layer(columns: dict[str, list[str]], points: Floats, coordinates: str, name: str) -> Layer:
    points = points[:, ::-1] if coordinates == "latlon" else points
    if coordinates != "xy" and not on_globe(points).all():
        longitude, latitude = points[on_globe(points).argmin()]
        raise InputError(
            f"{name} has longitude {longitude:g} and latitude {latitude:g}, which is not on the "
            "globe. Check that the two are not swapped, or give --coordinates xy."
        )
    return Layer(
        size=len(points),
        columns=columns,
        shapes=lambda: shapely.points(points),
        crs=PLANE if coordinates == "xy" else LON_LAT,
    )


def _numbers_in(cells: list[str]) -> int:
    return sum(readings(cell).is_number for cell in cells)


def _points(first: list[str], second: list[str], places: Sequence[str], name: str) -> Floats:
    """Both columns as numbers, with the decimal mark under which more of them read."""
    cells = first + second
    point, comma = np.array([readings(cell) for cell in cells], np.float64).reshape(-1, 2).T
    gaps = np.isnan(point).sum(), np.isnan(comma).sum()
    values = comma if gaps[1] < gaps[0] else point
    if (bad := np.flatnonzero(np.isnan(values))).size:
        raise InputError(
            f"{places[bad[0] % len(first)]} of {name} has {cells[bad[0]][:60]!r} where a "
            "coordinate should be. Give each region two numbers."
        )
    # 1.234 alone is a decimal, as programs write it. 1,234 alone could be either.
    if gaps[0] == gaps[1] and (unsure := np.flatnonzero(abs(point) > abs(comma))).size:
        raise InputError(
            f"{places[unsure[0] % len(first)]} of {name} has {cells[unsure[0]]!r}, whose comma "
            "could mark decimals or thousands. Write coordinates as 1234.5."
        )
    return values.reshape(2, -1).T


def _guess(points: Floats, name: str, warnings: list[str]) -> str:
    """What unnamed coordinates are. SaTScan and FleXScan put latitude first."""
    largest = np.abs(points).max(axis=0)
    if largest.min() > 90 or largest.max() > 360:
        return "xy"
    fitting = [
        order
        for order, degrees in (("latlon", points[:, ::-1]), ("lonlat", points))
        if looks_like_degrees(degrees)
    ]
    # Few people live past the polar circles, and many at those longitudes.
    if len(fitting) == 2 and np.abs(points[:, 0]).min() > 66:
        raise Question(
            f"{name} does not say whether latitude or longitude comes first. "
            "Give --coordinates latlon, lonlat or xy.",
            "coordinates",
            COORDINATES,
        )
    guess = fitting[0] if fitting else "xy"
    others = " or ".join(order for order in COORDINATES if order != guess)
    warnings.append(
        f"{name} does not name its coordinates, which were read as {_READ_AS[guess]}. "
        f"If that is wrong, give --coordinates {others}."
    )
    return guess
