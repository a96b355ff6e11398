"""Point in polygon: the region that holds each point."""

import numpy as np
import shapely

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError
from scanviz.maps.geometry.systems import from_lon_lat, is_degrees
from scanviz.maps.region_map import RegionMap


def locate(regions: RegionMap, points: Floats, *, geographic: bool) -> Ints:
    """Each point's position on the map, or -1 if it is in no region or is not a number.

    Points are (longitude, latitude) if `geographic`, and else in the map's own coordinates. One
    on a border goes to the first of its regions in the map's order.
    """
    if regions.outlines is None:
        raise InputError(
            "{map} has no outlines, so points cannot be put in its regions. Give a map of "
            "polygons, or name each row's region with --id.",
            map=regions.name,
        )
    if geographic and regions.crs is None:
        raise InputError(
            "{map} has no coordinate system, so longitude and latitude have no place on it. Give "
            "it one with --crs, or give --x and --y in its own units.",
            map=regions.name,
        )
    positions = np.full(len(points), len(regions), dtype=np.intp)
    known = np.flatnonzero(np.isfinite(points).all(axis=1))
    placed = (
        from_lon_lat(regions.crs)(points[known]) if geographic and regions.crs else points[known]
    )
    # Either side may write longitudes from 0 to 360.
    for turn in (0, -360, 360) if regions.crs and is_degrees(regions.crs) else (0,):
        left = positions[known] == len(regions)
        tree = shapely.STRtree(shapely.points(placed[left] + np.array([turn, 0])))
        holders, held = tree.query(regions.outlines.copy(), predicate="intersects")
        np.minimum.at(positions, known[left][held], holders)
    return np.where(positions < len(regions), positions, -1)
