"""Ellipses in the plane, or on the globe by the azimuthal equidistant projection.

Each centre has its own projection, which keeps every distance and bearing from that centre true.
"""

from typing import NamedTuple

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.results import Ellipse
from scanviz.maps.region_map import RegionMap

# The Earth's mean radius.
EARTH_KM = 6371.0088
_RING_POINTS = 180


class Form(NamedTuple):
    """An ellipse of any size, and the factor that multiplies its statistic."""

    # The major axis over the minor.
    ratio: float
    # Of the major axis, in degrees anticlockwise from east or from the x axis.
    angle: float
    factor: float


CIRCLE = Form(1.0, 0.0, 1.0)


def offsets(centres: Floats, points: Floats, geographic: bool) -> tuple[Floats, Floats]:
    """How far east and north of each centre (a row) each point (a column) lies."""
    if not geographic:
        return points[:, 0] - centres[:, :1], points[:, 1] - centres[:, 1:]
    up, east, north = _frames(centres)
    # Differences keep a point that lies on the centre at exactly 0.
    chords = _up(points).T[None] - up[:, :, None]
    height, x, y = (np.einsum("ckp,ck->cp", chords, axis) for axis in (up, east, north))
    # Every bearing leads to the centre's antipode, so there it is taken as east.
    x[(x == 0) & (y == 0) & (height < -1)] = 1e-100
    aside = np.sqrt(x * x + y * y)
    stretch = EARTH_KM * np.arctan2(aside, 1 + height) / np.where(aside > 0, aside, 1)
    return stretch * x, stretch * y


def ellipse_ring(ellipse: Ellipse, regions: RegionMap) -> Floats:
    """A closed line about the ellipse, (points, 2), in the coordinates of the regions' centres.

    Longitudes run on past 180 degrees, so that the line does not break at the date line.
    """
    assert regions.centres is not None
    centre = regions.centres[regions.position[ellipse.centre]]
    turns = np.linspace(0, 2 * np.pi, _RING_POINTS + 1)
    turns[-1] = 0
    flat = ellipse.semi_major * np.cos(turns) + 1j * ellipse.semi_minor * np.sin(turns)
    flat *= np.exp(1j * np.radians(ellipse.angle))
    if not regions.geographic:
        return centre + np.column_stack([flat.real, flat.imag])
    up, east, north = _frames(centre[None])
    arc, bearing = np.abs(flat)[:, None] / EARTH_KM, np.angle(flat)[:, None]
    x, y, z = (
        np.cos(arc) * up + np.sin(arc) * (np.cos(bearing) * east + np.sin(bearing) * north)
    ).T
    longitude = centre[0] + (np.degrees(np.arctan2(y, x)) - centre[0] + 180) % 360 - 180
    return np.column_stack([longitude, np.degrees(np.arctan2(z, np.hypot(x, y)))])


def _up(points: Floats) -> Floats:
    longitude, latitude = np.radians(points).T
    ring = np.cos(latitude)
    return np.array([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)]).T


def _frames(points: Floats) -> tuple[Floats, Floats, Floats]:
    """The unit vectors up, east and north at each (longitude, latitude)."""
    longitude, latitude = np.radians(points).T
    cos, sin = np.cos(longitude), np.sin(longitude)
    return (
        _up(points),
        np.column_stack([-sin, cos, np.zeros(len(points))]),
        np.column_stack([-np.sin(latitude) * cos, -np.sin(latitude) * sin, np.cos(latitude)]),
    )
