"""Project a map and its insets onto one plane."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from scanviz.core.arrays import Floats, Ints
from scanviz.maps.geometry.drawing import drawing
from scanviz.maps.geometry.insets import Inset, insets_of
from scanviz.maps.region_map import RegionMap
from scanviz.present.maps.projection import Projection, projection_for

Shapes = NDArray[Any]
Box = tuple[float, float, float, float]

# The longer side of the frame. Whole numbers on this scale stay smooth at any useful zoom.
SIZE = 100_000
# These are shares of the main map's longer side. An island this near is worth widening it for.
NEAR = 0.06
PADDING, CAPTION, GAP = 0.008, 0.028, 0.012
# The width of one letter of a caption.
LETTER = 0.0135


@dataclass(frozen=True, eq=False)
class Panel:
    """The main map or an inset: how degrees reach the plane, and the box that frames them."""

    project: Projection
    box: Box
    caption: str = ""

    def moved(self, scale: float, shift: Floats) -> "Panel":
        west, south, east, north = (scale * np.reshape(self.box, (2, 2)) + shift).ravel().tolist()
        box = (west, south, east, north)
        return replace(self, project=lambda points: scale * self.project(points) + shift, box=box)


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    """Shapes and anchor points in plane units, with y upward, and the box to show at first."""

    # None when regions are drawn as dots.
    shapes: Shapes | None
    # Where each region's label, dot and lines go.
    anchors: Floats
    frame: Box
    # The main map, then the insets; and which of them holds each region's anchor.
    panels: tuple[Panel, ...]
    panel_of: Ints


def lay_out(regions: RegionMap) -> Layout:
    """An island goes into an inset by itself, so one region may have parts in several panels."""
    source = drawing(regions)
    points = np.array(source.points, dtype=float)
    dots = shapely.points(points)
    outlines = dots if source.outlines is None else source.outlines
    parts, owners = shapely.get_parts(outlines, return_index=True)
    middles = shapely.bounds(parts).reshape(-1, 2, 2).mean(axis=1)
    insets = [inset for inset in insets_of(regions) if _within(middles, inset.box).any()]
    if _panel_numbers(points, insets).all():
        insets = []
    panel_of, panel_of_part = _panel_numbers(points, insets), _panel_numbers(middles, insets)

    def projected(number: int) -> Panel:
        held = panel_of_part == number
        centres = middles[held] if number else points[panel_of == 0]
        project = projection_for(centres) if source.geographic else np.asarray
        flat = shapely.transform(parts[held], project)
        if number:
            return Panel(project, _cover(shapely.bounds(flat)), insets[number - 1].caption)
        main = panel_of[owners[held]] == 0
        return Panel(project, _main_box(flat, owners[held], main, project(centres)))

    panels = [projected(number) for number in range(len(insets) + 1)]
    if insets:
        land = shapely.transform(parts[panel_of_part == 0], panels[0].project)
        panels = _arranged(panels, insets, land)
    west, south, east, north = _cover(np.array([panel.box for panel in panels]))
    scale = SIZE / (max(east - west, north - south) or 1.0)
    panels = [panel.moved(scale, -scale * np.array([west, south])) for panel in panels]
    for number, panel in enumerate(panels):
        points[panel_of == number] = panel.project(points[panel_of == number])
        held = panel_of_part == number
        parts[held] = shapely.transform(parts[held], panel.project)
    across, up = scale * (east - west), scale * (north - south)
    # Dots in a row, or a single one, have a frame with no height.
    spare_across, spare_up = (max(0.0, SIZE / 10 - side) / 2 for side in (across, up))
    return Layout(
        shapes=None if source.outlines is None else shapely.multipolygons(parts, indices=owners),
        anchors=points,
        frame=(-spare_across, -spare_up, across + spare_across, up + spare_up),
        panels=tuple(panels),
        panel_of=panel_of,
    )


def _within(points: Floats, box: Box) -> NDArray[np.bool_]:
    return np.asarray(((points >= box[:2]) & (points <= box[2:])).all(axis=1))


def _panel_numbers(points: Floats, insets: list[Inset]) -> Ints:
    numbers = np.zeros(len(points), dtype=np.int64)
    for number, inset in enumerate(insets, start=1):
        numbers[_within(points, inset.box) & (numbers == 0)] = number
    return numbers


def _main_box(parts: Shapes, owners: Ints, is_main: NDArray[np.bool_], anchors: Floats) -> Box:
    """Each region's largest part is in view, and its other parts if they lie near."""
    order = np.lexsort((-shapely.area(parts), owners))
    largest = order[np.unique(owners[order], return_index=True)[1]]
    bounds = shapely.bounds(parts)
    needed = (np.hstack((anchors, anchors)), bounds[largest[is_main[largest]]])
    core = np.array(_cover(np.vstack(needed)))
    reach = NEAR * (core[2:] - core[:2]).max()
    near = (bounds[:, 2:] >= core[:2] - reach) & (bounds[:, :2] <= core[2:] + reach)
    return _cover(np.vstack((core, bounds[near.all(axis=1)])))


def _arranged(panels: list[Panel], insets: list[Inset], land: Shapes) -> list[Panel]:
    """The insets in rows: under the main map, or inward from one of its empty corners."""
    west, south, east, north = panels[0].box
    side = max(east - west, north - south)
    used = {"below": 0.0, "upper left": 0.0, "lower right": 0.0}
    placed = [panels[0]]
    for panel, inset in zip(panels[1:], insets, strict=True):
        extent = np.subtract(panel.box[2:], panel.box[:2])
        scale = inset.share * (east - west) / max(extent[0], extent[1] / 0.8)
        across, up = (scale * extent + 2 * PADDING * side).tolist()
        width = max(across, LETTER * side * (len(inset.caption) + 1))
        height = up + CAPTION * side
        along = used[inset.corner]
        left, bottom = {
            "below": (west + along, south - GAP * side - height),
            "upper left": (west + along, north - height),
            "lower right": (east - along - width, south),
        }[inset.corner]
        if inset.corner == "below":
            bottom += _free_rise((left, bottom, left + width, bottom + height), GAP * side, land)
        used[inset.corner] += width + GAP * side
        corner = np.array([left + (width - across) / 2, bottom]) + PADDING * side
        moved = panel.moved(scale, corner - scale * np.array(panel.box[:2]))
        placed.append(replace(moved, box=(left, bottom, left + width, bottom + height)))
    return placed


def _free_rise(box: Box, gap: float, land: Shapes) -> float:
    """How far a box under the main map can move up into it, and still keep a gap from its land."""
    west, south, east, north = box
    rises = np.linspace(0, north - south + gap, 12)
    reached = shapely.box(west - gap, south, east + gap, north + gap + rises)
    blocked = shapely.STRtree(land).query(reached, predicate="intersects")[0]
    return float(rises[max(blocked.min(initial=len(rises)) - 1, 0)])


def _cover(boxes: Floats) -> Box:
    west, south = np.nanmin(boxes[:, :2], axis=0).tolist()
    east, north = np.nanmax(boxes[:, 2:], axis=0).tolist()
    return west, south, east, north
