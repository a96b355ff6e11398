"""Where to draw a map's regions."""

from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from numpy.typing import NDArray

from scanviz.core.arrays import Floats
from scanviz.maps.geometry.layout import network_layout
from scanviz.maps.geometry.outlines import inner_points
from scanviz.maps.geometry.systems import to_lon_lat
from scanviz.maps.region_map import RegionMap


@dataclass(frozen=True, eq=False, kw_only=True)
class Drawing:
    """A map's shapes in longitude and latitude if `geographic`, else on a plane."""

    # One polygon or multipolygon a region; None when the map has only centres or neighbours.
    outlines: NDArray[Any] | None
    # One (x, y) a region, inside its outline: for labels, dots and the ends of edges.
    points: Floats
    geographic: bool


_DRAWINGS: WeakKeyDictionary[RegionMap, Drawing] = WeakKeyDictionary()


def drawing(regions: RegionMap) -> Drawing:
    """The map's shapes, ready to draw; kept for as long as the map is.

    A map that straddles the 180th meridian comes in one piece, with longitudes beyond 180.
    """
    if regions not in _DRAWINGS:
        _DRAWINGS[regions] = (
            _draw_points(regions) if regions.outlines is None else _draw_outlines(regions)
        )
    return _DRAWINGS[regions]


def _draw_outlines(regions: RegionMap) -> Drawing:
    outlines = np.array(regions.outlines, dtype=object)
    if regions.crs is not None:
        convert = to_lon_lat(regions.crs)
        outlines = shapely.transform(outlines, convert)
        # A shape that spans the globe, such as Antarctica, must not be cut anywhere else.
        west, _, east, _ = shapely.bounds(shapely.get_parts(outlines)).T
        if (east - west).max() < 350:
            outlines = shapely.transform(outlines, _in_one_piece)
    return Drawing(
        outlines=outlines, points=inner_points(outlines), geographic=regions.crs is not None
    )


def _draw_points(regions: RegionMap) -> Drawing:
    geographic = False
    if regions.centres is not None:
        points = regions.centres
        if not regions.geographic and regions.crs is not None:
            points = to_lon_lat(regions.crs)(points)
        geographic = regions.geographic or regions.crs is not None
        points = _in_one_piece(points) if geographic else points
    else:
        points = network_layout(regions)
    return Drawing(outlines=None, points=points, geographic=geographic)


def _in_one_piece(points: Floats) -> Floats:
    """Move the cut in longitude from the 180th meridian to a much wider empty gap, if any."""
    longitudes = np.unique(points[:, 0])
    gaps = np.diff(longitudes)
    if not gaps.size or gaps.max() < max(120, 360 - (longitudes[-1] - longitudes[0])):
        return points
    eastern = points[:, 0] > longitudes[gaps.argmax()]
    moved = points.copy()
    moved[:, 0] += -360 * eastern if eastern.mean() < 0.5 else 360 * ~eastern
    return moved
