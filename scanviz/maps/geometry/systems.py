"""Coordinate systems: reading their definitions safely, and converting to degrees."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from scanviz.core.arrays import Bools, Floats
from scanviz.core.errors import InputError

if TYPE_CHECKING:
    from pyproj import CRS

LON_LAT = "EPSG:4326"

_CODE = re.compile(
    r"(?:urn:(?:x-)?ogc:def:crs:|https?://www\.opengis\.net/def/crs/)?"
    r"(EPSG|ESRI|OGC|IGNF)[:/](?:[\d.]*[:/])?(\w{1,20})",
    re.IGNORECASE | re.ASCII,
)
_CRS_84 = re.compile(r"(OGC:)?CRS:?84", re.IGNORECASE)
_WKT = re.compile(r"(GEOGCS|PROJCS|COMPD_CS|LOCAL_CS|[A-Z]*CRS)\s*\[", re.IGNORECASE)
# The ways in which well-known text can hold a PROJ string or name a file for PROJ to open.
_NAMES_A_FILE = re.compile(
    r"PARAMETERFILE|GEOIDMODEL|EXTENSION|PROJ4|PROJ[ -]|PROJ-based|\b(init|\w*grids|file)\s*=",
    re.IGNORECASE,
)
_PROJ_NOTE = re.compile(r',\s*(EXTENSION|REMARK)\s*\[\s*("[^"]*"\s*,?\s*)+\]', re.IGNORECASE)
_LONGEST_DEFINITION = 20_000
# Planar distances are kept while a projection stretches them by less than this across the map.
_MOST_STRETCH = 1.05


@lru_cache(maxsize=16)
def checked_system(definition: str, owner: str) -> str | None:
    """A code or well-known text as PROJ may safely be given it; None for a local system.

    Definitions come from uploads, and some forms make PROJ open a file or a URL. Those are refused.
    """
    text = definition.strip()
    if text == LON_LAT or _CRS_84.fullmatch(text):
        return LON_LAT
    if code := _CODE.fullmatch(f"EPSG:{text}" if text.isdigit() else text):
        text = f"{code[1]}:{code[2]}".upper()
    elif (
        len(text) > _LONGEST_DEFINITION
        or not _WKT.match(text)
        or _NAMES_A_FILE.search(text := _PROJ_NOTE.sub("", text))
    ):
        raise _unreadable(owner)
    try:
        system = _system(text)
    except (RuntimeError, ValueError):
        raise _unreadable(owner) from None
    return system_text(system)


def system_text(system: "CRS") -> str | None:
    """A system's EPSG code, or else its well-known text; None if not tied to the globe."""
    system = system.to_2d() if len(system.axis_info) > 2 else system
    system = system.source_crs if system.is_bound and system.source_crs else system
    if not (system.is_geographic or system.is_projected):
        return None
    if system.equals(_system(LON_LAT), ignore_axis_order=True):
        return LON_LAT
    code = system.to_epsg()
    return f"EPSG:{code}" if code else system.to_wkt()


def is_degrees(crs: str) -> bool:
    """Whether the system's coordinates are angles."""
    return crs == LON_LAT or _system(crs).is_geographic


def looks_like_degrees(points: Floats) -> bool:
    """Whether rows of (x, y) in no stated system are likely to be longitude and latitude.

    Small planar coordinates are whole, or lie about their origin, which on the globe is open sea.
    """
    if not on_globe(points).all() or (points * 2 % 1 == 0).all():
        return False
    low, high = points.min(axis=0), points.max(axis=0)
    margin = (high - low).max() / 4
    about_origin = ((low - margin <= 0) & (high + margin >= 0)).all()
    whole_world = high[0] - low[0] > 300
    return bool(whole_world or not about_origin)


def on_globe(points: Floats) -> Bools:
    """Which rows can be (longitude, latitude). Longitudes may run from 0 to 360."""
    return (np.abs(points[:, 0]) <= 360.001) & (np.abs(points[:, 1]) <= 90.001)


def to_lon_lat(crs: str) -> Callable[[Floats], Floats]:
    """A conversion of rows of (x, y); a point that has no place on the globe becomes infinite."""
    return _conversion(crs, LON_LAT)


def from_lon_lat(crs: str) -> Callable[[Floats], Floats]:
    """The conversion the other way."""
    return _conversion(LON_LAT, crs)


def _conversion(source: str, target: str) -> Callable[[Floats], Floats]:
    if source == target:
        return lambda points: points
    from pyproj import Transformer

    try:
        transformer = Transformer.from_crs(_system(source), _system(target), always_xy=True)
    except RuntimeError:
        return lambda points: np.full_like(points, np.inf)
    return lambda points: np.column_stack(
        transformer.transform(points[:, 0].tolist(), points[:, 1].tolist())
    )


def keeps_distances(crs: str, points: Floats) -> bool:
    """Whether a projection's scale is nearly the same at every point and in every direction."""
    from pyproj import Geod

    convert, globe = to_lon_lat(crs), Geod(ellps="WGS84")
    start = convert(points)
    ends = [convert(points + step) for step in np.array([(1, 0), (0, 1), (0.6, 0.8), (0.6, -0.8)])]
    lengths = np.array([globe.inv(*start.T.tolist(), *end.T.tolist())[2] for end in ends])
    return bool(lengths.max() <= _MOST_STRETCH * lengths.min())


@lru_cache(maxsize=16)
def _system(text: str) -> "CRS":
    from pyproj import CRS

    return CRS.from_wkt(text) if _WKT.match(text) else CRS.from_authority(*text.split(":"))


def _unreadable(owner: str) -> InputError:
    return InputError(
        "The coordinate system of {name} cannot be read, or relies on another file. Give its "
        "code with --crs, such as EPSG:4326, or use --crs=none for plain x and y.",
        name=owner,
    )
