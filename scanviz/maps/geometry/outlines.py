"""Repairing, merging and measuring the shapes of regions."""

from typing import NamedTuple

import numpy as np
import shapely

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.maps.formats.layer import Shapes
from scanviz.maps.neighbours.crowding import near_pairs

POINT, POLYGON = shapely.GeometryType.POINT, shapely.GeometryType.POLYGON


class Segments(NamedTuple):
    """Straight pieces of lines, in order along each line."""

    starts: Floats
    ends: Floats
    # The place of the line that each is part of.
    lines: Ints

    def shapes(self) -> Shapes:
        """Each segment as a line of its own."""
        return shapely.linestrings(np.stack([self.starts, self.ends], axis=1))


def segments_of(lines: Shapes) -> Segments:
    """The segments that have a length."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    real = (line[:-1] == line[1:]) & (points[:-1] != points[1:]).any(axis=1)
    return Segments(points[:-1][real], points[1:][real], line[:-1][real])


def parts_of(shapes: Shapes, kind: int) -> tuple[Shapes, Ints]:
    """The single polygons or points in the shapes, and the place of the shape that holds each."""
    parts, owners = shapes, np.arange(len(shapes))
    while (shapely.get_type_id(parts) > POLYGON).any():
        parts, inner = shapely.get_parts(parts, return_index=True)
        owners = owners[inner]
    wanted = (shapely.get_type_id(parts) == kind) & ~shapely.is_empty(parts)
    return shapely.force_2d(parts[wanted]), owners[wanted]


def merged_outlines(polygons: Shapes, owners: Ints, size: int, name: str) -> tuple[Shapes, Bools]:
    """One valid shape for each owner, or None if it has no area; and which needed repair.

    The result does not depend on the order of the polygons, or on where their rings start.
    """
    polygons = shapely.normalize(polygons)
    broken = ~shapely.is_valid(polygons)
    repaired = np.isin(np.arange(size), owners[broken])
    _refuse_tangles(polygons[broken], name)
    polygons[broken] = shapely.make_valid(
        polygons[broken], method="structure", keep_collapsed=False
    )
    polygons, places = parts_of(polygons, POLYGON)
    owners = owners[places]
    order = np.argsort(owners, kind="stable")
    outlines = np.full(size, None, dtype=object)
    if len(polygons):
        shapely.multipolygons(polygons[order], indices=owners[order], out=outlines)
    outlines = shapely.normalize(outlines)
    # Parts that share a border or overlap are not a valid multipolygon until they are dissolved.
    joined = np.flatnonzero(~shapely.is_valid(outlines) & ~shapely.is_missing(outlines))
    _refuse_tangles(outlines[joined], name)
    for place in joined:
        outlines[place] = shapely.normalize(shapely.union_all(shapely.get_parts(outlines[place])))
    single = shapely.get_num_geometries(outlines) == 1
    outlines[single] = shapely.get_geometry(outlines[single], 0)
    outlines[~(shapely.area(outlines) > 0)] = None
    return outlines, repaired


def _refuse_tangles(shapes: Shapes, name: str) -> None:
    """Repair makes a point of every crossing, and n segments can cross n squared times."""
    segments = segments_of(shapely.get_rings(shapely.get_parts(shapes))).shapes()
    for _ in near_pairs(segments, segments, name, per_shape=10):
        pass


def largest_parts(outlines: Shapes) -> Shapes:
    """Each region's largest polygon."""
    parts, owners = shapely.get_parts(outlines, return_index=True)
    by_size = np.lexsort((-shapely.area(parts), owners))
    _, firsts = np.unique(owners[by_size], return_index=True)
    return parts[by_size[firsts]]


def inner_points(outlines: Shapes) -> Floats:
    """A point inside each region's largest polygon: its centroid where that is inside."""
    parts = largest_parts(outlines)
    points = shapely.centroid(parts)
    outside = ~shapely.contains(parts, points)
    points[outside] = shapely.point_on_surface(parts[outside])
    return shapely.get_coordinates(points)


def centroids(parts: Shapes, owners: Ints, *, degrees: bool) -> Floats:
    """Each owner's centre of area, or the mean of its points. Owners are numbered without gaps."""
    points = shapely.get_coordinates(shapely.centroid(parts))
    weights = (
        shapely.area(parts) if shapely.get_type_id(parts[0]) == POLYGON else np.ones(len(parts))
    )
    order = np.lexsort((points[:, 1], points[:, 0], -weights, owners))
    points, weights, owners = points[order], weights[order], owners[order]
    main = points[np.unique(owners, return_index=True)[1]]
    offsets = points - main[owners]
    if degrees:
        # Parts on both sides of the 180th meridian are close together.
        offsets[:, 0] -= 360 * np.round(offsets[:, 0] / 360)
    shares = weights / np.bincount(owners, weights)[owners]
    return main + np.column_stack([np.bincount(owners, shares * axis) for axis in offsets.T])
