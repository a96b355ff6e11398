"""Shapes from lists of coordinates, built for all features at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from scanviz.core.arrays import Floats
from scanviz.maps.formats.layer import Shapes


def coordinates(positions: Any) -> Floats:
    """Rows of (x, y) from a list of positions, which may also have heights."""
    if not isinstance(positions, list | tuple):
        raise TypeError("not a list of positions")
    try:
        points = np.array(positions, dtype=np.float64)
    except ValueError:
        points = np.array([position[:2] for position in positions], dtype=np.float64)
    if not len(points):
        return np.empty((0, 2))
    if points.ndim != 2 or points.shape[1] < 2:
        raise ValueError("not a list of positions")
    return points[:, :2]


class ShapeBuilder:
    """Collects each feature's polygons or points."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._rings: list[Floats] = []
        self._polygon_of_ring: list[int] = []
        self._feature_of_polygon: list[int] = []
        self._points: list[Floats] = []
        self._feature_of_points: list[int] = []

    def add_polygon(self, feature: int, rings: Sequence[Floats]) -> None:
        """An outer ring and then its holes. Rings need not be closed; tiny ones are dropped."""
        if rings and len(rings[0]) >= 3:
            kept = [ring for ring in rings if len(ring) >= 3]
            self._rings += kept
            self._polygon_of_ring += [len(self._feature_of_polygon)] * len(kept)
            self._feature_of_polygon.append(feature)

    def add_points(self, feature: int, points: Floats) -> None:
        """Rows of (x, y)."""
        self._points.append(points)
        self._feature_of_points.append(feature)

    def shapes(self) -> Shapes:
        """One shape or None a feature. A feature with both polygons and points is its polygons."""
        shapes = np.full(self._size, None, dtype=object)
        owners = np.repeat(self._feature_of_points, [len(points) for points in self._points])
        if owners.size:
            shapely.multipoints(np.concatenate(self._points), indices=owners, out=shapes)
        if self._rings:
            polygons = shapely.polygons(linear_rings(self._rings), indices=self._polygon_of_ring)
            shapely.multipolygons(polygons, indices=self._feature_of_polygon, out=shapes)
        return shapes


def linear_rings(rings: Sequence[Floats]) -> Shapes:
    """Closed rings from three or more points each. Raises ValueError for a missing coordinate."""
    points = np.concatenate(rings)
    if not np.isfinite(points).all():
        raise ValueError("a coordinate is not a number")
    owners = np.repeat(np.arange(len(rings)), [len(ring) for ring in rings])
    return shapely.linearrings(points, indices=owners)
