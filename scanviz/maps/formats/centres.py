"""Text files of centres: a CSV, SaTScan's .geo or FleXScan's .coo."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from scanviz.core.arrays import Floats
from scanviz.core.errors import InputError
from scanviz.core.messages import say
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
    "xy": say("plain x and y"),
    "latlon": say("latitude and longitude"),
    "lonlat": say("longitude and latitude"),
}


def centres_file_layer(upload: Upload, coordinates: str | None) -> Layer:
    """Rows of an id and two coordinates, or any table whose header names its coordinates."""
    name = upload.name
    rows = data_rows(upload)
    headed = any(_axes(row.cells) for row in rows[:MOST_TITLES])
    ragged = len({len(row.cells) for row in rows}) > 1 or any("" in row.cells for row in rows)
    if not headed or (ragged and upload.suffix in (".geo", ".coo")):
        rows = data_rows(upload, aligned=True)
    start = _first_data_row(rows, name)
    header = rows[start - 1].cells if start else []
    body = [row for row in rows[start:] if row.cells != header]
    width = len(header) if _axes(header) else 3
    check_table_size(name, len(body), width)
    if long := next((row for row in body if len(row.cells) > width), None):
        raise InputError(
            "Line {line:,} of {name} has more than {wanted}. Put quotation marks round an id with "
            "spaces, and head the coordinates x and y, or lon and lat.",
            line=long.line,
            name=name,
            wanted=say("its header names") if _axes(header) else say("an id and two coordinates"),
        )
    cells = [[cell_at(row.cells, at) for row in body] for at in range(width)]
    lines = [row.line for row in body]
    if _axes(header):
        return centres_layer(dict(zip(header, cells, strict=True)), lines, name, coordinates)
    points = _points(cells[1], cells[2], lines, name)
    warnings: list[str] = []
    if start:
        line = rows[start - 1].line
        warnings.append(say("Read line {line:,} of {name} as a heading.", line=line, name=name))
    if coordinates is None:
        coordinates = _guess(points, name, warnings)
    return replace(_layer({"id": cells[0]}, points, coordinates, name), warnings=tuple(warnings))


def centres_layer(
    columns: dict[str, list[str]], lines: Sequence[int], name: str, coordinates: str | None
) -> Layer:
    """A table whose headings say which columns are coordinates. `lines` numbers the rows."""
    axes = _axes(list(columns))
    if not axes:
        raise InputError(
            "{name} has no geometry, and no columns named x and y, or lon and lat. Add them.",
            name=name,
        )
    in_degrees = "lon" in axes and not (coordinates == "xy" and "x" in axes)
    if not in_degrees and "z" in map(fold, columns):
        raise InputError(
            "{name} has a third coordinate, z, which scans cannot use. Remove it.", name=name
        )
    across, up = (axes["lon"], axes["lat"]) if in_degrees else (axes["x"], axes["y"])
    others = {heading: cells for heading, cells in columns.items() if heading not in axes.values()}
    order = "lonlat" if in_degrees and coordinates != "xy" else coordinates or "xy"
    return _layer(others, _points(columns[across], columns[up], lines, name), order, name)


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
        "{name} is not a map: its first lines have no id with two coordinates. "
        "If it lists neighbours, give it with --neighbours.",
        name=name,
    )


def _layer(columns: dict[str, list[str]], points: Floats, coordinates: str, name: str) -> Layer:
    points = points[:, ::-1] if coordinates == "latlon" else points
    if coordinates != "xy" and not on_globe(points).all():
        longitude, latitude = points[on_globe(points).argmin()]
        raise InputError(
            "{name} has longitude {longitude:g} and latitude {latitude:g}, which is not on the "
            "globe. Check that the two are not swapped, or give --coordinates=xy.",
            name=name,
            longitude=float(longitude),
            latitude=float(latitude),
        )
    return Layer(
        size=len(points),
        columns=columns,
        shapes=lambda: shapely.points(points),
        crs=PLANE if coordinates == "xy" else LON_LAT,
        lists_centres=True,
    )


def _numbers_in(cells: list[str]) -> int:
    return sum(readings(cell).is_number for cell in cells)


def _points(first: list[str], second: list[str], lines: Sequence[int], name: str) -> Floats:
    """Both columns as numbers, with the decimal mark under which more of them read."""
    cells = first + second
    point, comma = np.array([readings(cell) for cell in cells], np.float64).reshape(-1, 2).T
    gaps = np.isnan(point).sum(), np.isnan(comma).sum()
    values = comma if gaps[1] < gaps[0] else point
    if (bad := np.flatnonzero(np.isnan(values))).size:
        raise InputError(
            "Line {line:,} of {name} has {text!r} where a "
            "coordinate should be. Give each region two numbers.",
            line=lines[bad[0] % len(first)],
            name=name,
            text=cells[bad[0]][:60],
        )
    # 1.234 alone is a decimal, as programs write it. 1,234 alone could be either.
    if gaps[0] == gaps[1] and (unsure := np.flatnonzero(abs(point) > abs(comma))).size:
        raise InputError(
            "Line {line:,} of {name} has {text!r}, whose comma "
            "could mark decimals or thousands. Write coordinates as 1234.5.",
            line=lines[unsure[0] % len(first)],
            name=name,
            text=cells[unsure[0]],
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
            say(
                "{name} does not say whether latitude or longitude comes first. "
                "Give --coordinates=latlon, lonlat or xy.",
                name=name,
            ),
            "coordinates",
            COORDINATES,
        )
    guess = fitting[0] if fitting else "xy"
    one, other = (order for order in COORDINATES if order != guess)
    warnings.append(
        say(
            "{name} does not name its coordinates, which were read as {reading}. "
            "If that is wrong, give --coordinates={one} or {other}.",
            name=name,
            reading=_READ_AS[guess],
            one=one,
            other=other,
        )
    )
    return guess
