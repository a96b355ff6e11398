"""A map laid out on a plane, once, for everything that draws it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from scanviz.core.arrays import Floats
from scanviz.maps.geometry.systems import to_lon_lat
from scanviz.maps.region_map import RegionMap
from scanviz.present.maps.layout import SIZE, Layout, Panel, Shapes, lay_out

__all__ = ["SIZE", "Plan", "plan_of"]

# About a pixel of a map that fills the page.
PIXEL = SIZE / 800
MOST_POINTS = 200_000
# An outline passes straight over bays and straits narrower than twice this.
BAY = 1.5 * PIXEL


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan(Layout):
    """A layout, with the outlines and badges of groups of its regions."""

    # From the coordinates of the map's centres to those that the panels project.
    unproject: Callable[[Floats], Floats]
    _boundaries: dict[tuple[int, ...], Any] = field(default_factory=dict, repr=False)

    @property
    def insets(self) -> tuple[Panel, ...]:
        return self.panels[1:]

    def place(self, points: Floats, *, beside: int) -> Floats:
        """Points in the coordinates of the map's centres, on the panel of this region."""
        return self.panels[self.panel_of[beside]].project(self.unproject(points))

    @property
    def dot_radius(self) -> float:
        """In pixels: smaller as dots get more numerous."""
        if self.shapes is not None:
            return 3.0
        return round(min(13.0, max(2.0, 75 / math.sqrt(len(self.anchors)))), 1)

    def boundary(self, positions: tuple[int, ...]) -> Any:
        """These regions as one shape, less the slivers and specks that a thick line would blot."""
        known = self._boundaries.get(positions)
        if known is None:
            if len(self._boundaries) > 200:
                self._boundaries.clear()
            known = self._boundaries[positions] = self._merge(list(positions))
        return known

    def area(self, positions: tuple[int, ...]) -> float:
        """How much room these regions have for a badge. Dots have none."""
        return 0.0 if self.shapes is None else float(self.boundary(positions).area)

    def _merge(self, positions: list[int]) -> Any:
        assert self.shapes is not None
        members = _valid(self.shapes[positions])
        merged = _without_bays(shapely.union_all(members), np.delete(self.shapes, positions))
        smallest = min(float(shapely.area(members).min()) / 4, (3 * PIXEL) ** 2)
        others = shapely.multipoints(np.delete(self.anchors, positions, axis=0))
        own = shapely.multipoints(self.anchors[positions])
        parts = []
        for part in shapely.get_parts(merged):
            if part.area < (7 * PIXEL) ** 2 and not part.intersects(own):
                continue
            holes = [shapely.Polygon(ring) for ring in part.interiors]
            # A hole that holds another region is real however small it is.
            holes = [hole for hole in holes if hole.area > smallest or hole.intersects(others)]
            parts.append(shapely.Polygon(part.exterior, [hole.exterior for hole in holes]))
        return shapely.MultiPolygon(parts) if parts else merged

    def badge_positions(self, groups: Sequence[tuple[int, ...]]) -> list[int]:
        """For each group, the member nearest its middle that no earlier group has taken."""
        chosen: list[int] = []
        for group in groups:
            points = self.anchors[list(group)]
            order = np.argsort(np.hypot(*(points - points.mean(axis=0)).T), kind="stable")
            members = [group[at] for at in order]
            chosen.append(next((at for at in members if at not in chosen), members[0]))
        return chosen


# Weak keys: a visitor's map is forgotten with the visitor.
_PLANS: WeakKeyDictionary[RegionMap, Plan] = WeakKeyDictionary()


def plan_of(regions: RegionMap) -> Plan:
    """The map's layout."""
    if regions not in _PLANS:
        layout = lay_out(regions)
        if layout.shapes is not None:
            layout = replace(layout, shapes=_thinned(layout.shapes))
        crs = None if regions.geographic else regions.crs
        _PLANS[regions] = Plan(**vars(layout), unproject=to_lon_lat(crs) if crs else np.asarray)
    return _PLANS[regions]


def _valid(shapes: Shapes) -> Shapes:
    """Projecting and thinning can make a valid outline cross itself."""
    broken = ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure", keep_collapsed=False)
    return shapes


def _without_bays(merged: Any, others: Shapes) -> Any:
    """The morphological closing, which takes in water but never another region's land."""
    closed = merged.simplify(BAY / 8).buffer(BAY, quad_segs=3).buffer(-BAY, quad_segs=3)
    shapely.prepare(closed)
    land = shapely.union_all(_valid(others[shapely.intersects(closed, others)]))
    return shapely.union(merged, closed.difference(land))


def _thinned(shapes: Shapes) -> Shapes:
    """Drop detail far finer than a pixel from shapes that would make the page slow."""
    for tolerance in (PIXEL / 50, PIXEL / 12, PIXEL / 3):
        if shapely.get_num_coordinates(shapes).sum() <= MOST_POINTS:
            break
        thin = shapely.simplify(shapes, tolerance, preserve_topology=False)
        shapes = np.where(shapely.is_empty(thin), shapes, thin)
    return shapes
