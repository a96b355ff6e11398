"""A map laid out on a plane, once, for everything that draws it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from numpy.typing import NDArray

from scanviz.core.arrays import Floats, Ints
from scanviz.maps.geometry.drawing import drawing
from scanviz.maps.region_map import RegionMap
from scanviz.present.maps.projection import projection_for

Shapes = NDArray[Any]
Box = tuple[float, float, float, float]

# The longer side of the frame. Whole numbers on this scale stay smooth at any useful zoom.
SIZE = 100_000
# About a pixel of a map that fills the page.
PIXEL = SIZE / 800
MOST_POINTS = 200_000
# An island this near the rest, as a share of the frame, is worth widening the frame for.
NEAR = 0.06

# The parts of us-counties that are drawn in a row under the rest: by FIPS code, a caption and
# the side of its square as a share of the main map's width.
INSETS = {
    "02": ("AK", 0.17),
    "15": ("HI", 0.09),
    "72": ("PR", 0.1),
    "78": ("VI", 0.035),
    "66": ("GU", 0.025),
    "69": ("MP", 0.035),
    "60": ("AS", 0.035),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """Shapes and anchor points in plane units, with y upward, and the box to show at first."""

    # None when regions are drawn as dots.
    shapes: Shapes | None
    # Where each region's label, dot and lines go.
    anchors: Floats
    frame: Box
    # (x, y, text) under each inset.
    captions: tuple[tuple[float, float, str], ...] = ()
    _boundaries: dict[tuple[int, ...], Any] = field(default_factory=dict, repr=False)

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
        members = self.shapes[positions].copy()
        # Projecting and thinning can make a valid outline cross itself.
        broken = ~shapely.is_valid(members)
        members[broken] = shapely.make_valid(
            members[broken], method="structure", keep_collapsed=False
        )
        smallest = min(float(shapely.area(members).min()) / 4, (3 * PIXEL) ** 2)
        others = shapely.multipoints(np.delete(self.anchors, positions, axis=0))
        own = shapely.multipoints(self.anchors[positions])
        parts = []
        for part in shapely.get_parts(shapely.union_all(members)):
            if part.area < (4 * PIXEL) ** 2 and not part.intersects(own):
                continue
            holes = [shapely.Polygon(ring) for ring in part.interiors]
            # A hole that holds another region is real however small it is.
            holes = [hole for hole in holes if hole.area > smallest or hole.intersects(others)]
            parts.append(shapely.Polygon(part.exterior, [hole.exterior for hole in holes]))
        return shapely.MultiPolygon(parts) if parts else shapely.union_all(members)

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
        _PLANS[regions] = _lay_out(regions)
    return _PLANS[regions]


def _lay_out(regions: RegionMap) -> Plan:
    source = drawing(regions)
    shapes = None if source.outlines is None else source.outlines.copy()
    anchors, on_globe = np.array(source.points, dtype=float), source.geographic
    main, insets = split_insets(regions)
    frame = _project(shapes, anchors, main, on_globe)
    captions = []
    west, south, east, north = frame
    width = max(east - west, north - south)
    left, top = west, south - 0.01 * width
    floor = top - 0.7 * width * max((share for _, share, _ in insets), default=0)
    for caption, share, members in insets:
        box = _project(shapes, anchors, members, on_globe)
        scale = share * width / max(box[2] - box[0], (box[3] - box[1]) / 0.7)
        _move(shapes, anchors, members, scale, np.array([left, floor]) - scale * np.array(box[:2]))
        right = left + scale * (box[2] - box[0])
        captions.append(((left + right) / 2, floor - 0.018 * width, caption))
        frame = (west, floor - 0.025 * width, max(frame[2], right), north)
        left = right + 0.05 * width

    scale = SIZE / (max(frame[2] - frame[0], frame[3] - frame[1]) or 1.0)
    shift = -scale * np.array(frame[:2])
    _move(shapes, anchors, np.arange(len(regions)), scale, shift)
    across, up = scale * (frame[2] - frame[0]), scale * (frame[3] - frame[1])
    # Dots in a row, or a single one, have a frame with no height.
    spare_across, spare_up = (max(0.0, SIZE / 10 - side) / 2 for side in (across, up))
    return Plan(
        shapes=None if shapes is None else _thinned(shapes),
        anchors=anchors,
        frame=(-spare_across, -spare_up, across + spare_across, up + spare_up),
        captions=tuple((scale * x + shift[0], scale * y + shift[1], c) for x, y, c in captions),
    )


def split_insets(regions: RegionMap) -> tuple[Ints, list[tuple[str, float, Ints]]]:
    """The positions of the main map, and each inset's caption, size and positions."""
    everything = np.arange(len(regions))
    if not (regions.name == "us-counties" and regions.built_in):
        return everything, []
    states = np.array([region[:2] for region in regions.ids])
    insets = [
        (caption, share, everything[states == code])
        for code, (caption, share) in INSETS.items()
        if code in states
    ]
    main = everything[~np.isin(states, list(INSETS))]
    return (main, insets) if main.size else (insets[0][2], insets[1:])


def _project(shapes: Shapes | None, anchors: Floats, members: Ints, on_globe: bool) -> Box:
    """Project these regions in place, and return the box that frames them."""
    if on_globe:
        project = projection_for(anchors[members])
        anchors[members] = project(anchors[members])
        if shapes is not None:
            shapes[members] = shapely.transform(shapes[members], project)
    boxes = np.hstack((anchors[members], anchors[members]))
    if shapes is None:
        return _cover(boxes)
    # Each region's largest part is in view, and its other parts if they lie near: Okinawa's main
    # island is, and Tokyo's Pacific islands are not.
    parts, owners = shapely.get_parts(shapes[members], return_index=True)
    order = np.lexsort((-shapely.area(parts), owners))
    largest = order[np.unique(owners[order], return_index=True)[1]]
    bounds = shapely.bounds(parts)
    core = np.array(_cover(np.vstack((boxes, bounds[largest]))))
    reach = NEAR * (core[2:] - core[:2]).max()
    near = (bounds[:, 2:] >= core[:2] - reach) & (bounds[:, :2] <= core[2:] + reach)
    return _cover(np.vstack((core, bounds[near.all(axis=1)])))


def _cover(boxes: Floats) -> Box:
    west, south = np.nanmin(boxes[:, :2], axis=0).tolist()
    east, north = np.nanmax(boxes[:, 2:], axis=0).tolist()
    return west, south, east, north


def _move(
    shapes: Shapes | None, anchors: Floats, members: Ints, scale: float, shift: Floats
) -> None:
    anchors[members] = scale * anchors[members] + shift
    if shapes is not None:
        shapes[members] = shapely.transform(shapes[members], lambda xy: scale * xy + shift)


def _thinned(shapes: Shapes) -> Shapes:
    """Drop detail far finer than a pixel from shapes that would make the page slow."""
    for tolerance in (PIXEL / 50, PIXEL / 12, PIXEL / 3):
        if shapely.get_num_coordinates(shapes).sum() <= MOST_POINTS:
            break
        thin = shapely.simplify(shapes, tolerance, preserve_topology=False)
        shapes = np.where(shapely.is_empty(thin), shapes, thin)
    return shapes
