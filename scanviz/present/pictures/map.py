"""A scene as a PNG or SVG picture on white, for a paper or a slide."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.patheffects import Normal, withStroke
from matplotlib.patheffects import Stroke as Casing

from scanviz.core.language import translate
from scanviz.present import palette
from scanviz.present.maps.plan import Plan, plan_of
from scanviz.present.maps.scene import Scene, Stroke
from scanviz.present.pictures.figure import Picture, new_picture
from scanviz.present.pictures.text import WIDTH, Heading, one_line, write_heading, write_legend

# Scenes measure in screen pixels and matplotlib in points.
POINTS = 0.72
BADGE = 16


def _scene_text(scene: Scene) -> str:
    """All the text that a picture of the scene shows."""
    legend = scene.legend
    keys = (key.text for key in legend.keys)
    captions = (translate(inset.caption, scene.language) for inset in plan_of(scene.map).insets)
    return " ".join((legend.title, *legend.ticks, *keys, *captions, *scene.labels, scene.note))


def map_picture(scene: Scene, heading: Heading) -> Picture:
    """The scene under a heading."""
    scene, plan = scene.still(), plan_of(scene.map)
    west, south, east, north = plan.frame
    margin = (0.06 if plan.shapes is None else 0.03) * max(east - west, north - south)
    height = float(np.clip(WIDTH * (north - south + 2 * margin) / (east - west + 2 * margin), 2, 8))
    with new_picture(" ".join((_scene_text(scene), *heading)), (WIDTH, height)) as figure:
        axes = figure.add_axes((0, 0, 1, 1))
        # Plane units to the inch, so that the whole frame fits.
        scale = max((east - west + 2 * margin) / WIDTH, (north - south + 2 * margin) / height)
        across, up = scale * WIDTH / 2, scale * height / 2
        axes.set_xlim((west + east) / 2 - across, (west + east) / 2 + across)
        axes.set_ylim((south + north) / 2 - up, (south + north) / 2 + up)
        axes.set_axis_off()
        _draw_regions(axes, scene, plan)
        _draw_marks(axes, scene, plan)
        _draw_badges(axes, scene, plan, scale / 72)
        write_heading(figure, heading)
        write_legend(figure, scene.legend, scene.note)
        return figure


def _paths(shapes: Any) -> list[Path]:
    # Matplotlib leaves a hole only where it winds against its shell.
    parts, shape_of_part = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    points, ring_of_point = shapely.get_coordinates(rings, return_index=True)
    codes = np.full(len(points), Path.LINETO, dtype=Path.code_type)
    codes[np.diff(ring_of_point, prepend=-1) > 0] = Path.MOVETO
    codes[np.diff(ring_of_point, append=len(rings)) > 0] = Path.CLOSEPOLY
    cuts = np.searchsorted(shape_of_part[part_of_ring][ring_of_point], np.arange(1, len(shapes)))
    pieces = zip(np.split(points, cuts), np.split(codes, cuts), strict=True)
    return [Path(vertices, piece_codes) for vertices, piece_codes in pieces]


def _draw_regions(axes: Axes, scene: Scene, plan: Plan) -> None:
    look: dict[str, Any] = {
        "facecolors": scene.fills,
        "edgecolors": palette.REGION_BORDER,
        "linewidths": 0.12 if len(scene.map) > 600 else 0.4,
        "zorder": 2,
        "gid": "regions",
    }
    if plan.shapes is None:
        x, y = plan.anchors.T
        axes.scatter(x, y, s=(2 * POINTS * plan.dot_radius) ** 2, **look)
    else:
        axes.add_collection(PathCollection(_paths(plan.shapes), **look), autolim=False)
    for inset in plan.insets:
        west, south, east, north = inset.box
        frame = Rectangle((west, south), east - west, north - south, fill=False, lw=0.4)
        axes.add_artist(frame).set(edgecolor=palette.BORDER)
        caption = translate(inset.caption, scene.language)
        axes.annotate(
            caption, (west, north), (2, -2), textcoords="offset points", va="top", size=6.5
        )


def _stroked(
    draw: Callable[..., object], stroke: Stroke, zorder: float, thinning: float = 1
) -> None:
    width = POINTS * stroke.width * thinning
    common = {"zorder": zorder, "joinstyle": "round", "facecolor": "none"}
    if stroke.cased:
        draw(edgecolor=palette.CASING, linewidth=width + min(1.2, width), **common)
    dashes = (0, (2.8, 1.6)) if stroke.dashed else "solid"
    draw(edgecolor=stroke.colour, linewidth=width, linestyle=dashes, **common)


def _draw_marks(axes: Axes, scene: Scene, plan: Plan) -> None:
    def segments(pairs: Any) -> Callable[..., object]:
        ends = plan.anchors[np.array(pairs, dtype=int).reshape(-1, 2)]
        return lambda **look: axes.add_collection(LineCollection(list(ends), **look), False)

    def rings(positions: tuple[int, ...], extra: float) -> Callable[..., object]:
        area = (2 * POINTS * (plan.dot_radius + extra)) ** 2
        x, y = plan.anchors[list(positions)].T
        return lambda **look: axes.scatter(x, y, s=area, **look)

    def boundary(positions: tuple[int, ...]) -> Callable[..., object]:
        path = _paths([shapely.simplify(plan.boundary(positions), 40)])[0]
        return lambda **look: axes.add_artist(PathPatch(path, **look))

    def curve(points: Any) -> Callable[..., object]:
        return lambda **look: axes.add_artist(PathPatch(Path(points), **look))

    for lines in scene.lines:
        _stroked(segments(lines.pairs), lines.stroke, 1 if plan.shapes is None else 3)
    if scene.islands:
        _stroked(rings(scene.islands, 5), Stroke(palette.LINK, 1.6), 3)
    for outline in scene.outlines:
        if outline.curve:
            _stroked(curve(outline.curve), replace(outline.stroke, width=1), 4)
        if plan.shapes is None:
            thinning = min(0.8, plan.dot_radius / 8)
            extra = outline.stroke.width * thinning / 2
            _stroked(rings(outline.positions, extra), outline.stroke, 4, thinning)
        else:
            _stroked(boundary(outline.positions), outline.stroke, 4)
    halo = [withStroke(linewidth=2, foreground=palette.CASING)]
    drop = POINTS * (plan.dot_radius + 11) if plan.shapes is None else 0
    for anchor, label in zip(plan.anchors, scene.labels, strict=False):
        axes.annotate(
            one_line(label),
            tuple(anchor),
            (0, -drop),
            textcoords="offset points",
            ha="center",
            va="center",
            size=8,
            path_effects=halo,
            zorder=5,
        )


def _draw_badges(axes: Axes, scene: Scene, plan: Plan, point: float) -> None:
    """A badge stands on its hotspot, or beside a small one. `point` is a point in plane units."""
    numbered = [outline for outline in reversed(scene.outlines) if outline.number is not None]
    anchors = plan.anchors[plan.badge_positions([outline.positions for outline in numbered])]
    beside = [(1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1.4), (1.4, 0), (0, -1.4)]
    size = BADGE * point
    taken: list[np.ndarray] = []
    for outline, anchor in zip(numbered, anchors, strict=True):
        roomy = plan.area(outline.positions) >= 5 * size**2
        places = anchor + size * np.array([(0, 0), *beside] if roomy else beside)
        others = [one for one in numbered if outline.positions[0] not in one.positions]
        theirs = plan.anchors[[at for one in others if not roomy for at in one.positions]]
        # On another hotspot, it would read as that one's number.
        taken.append(
            min(places, key=lambda at: (_is_near(at, taken, size), _is_near(at, theirs, size)))
        )
        colour, hollow = outline.stroke.colour, outline.stroke.dashed
        casing = [Casing(linewidth=3.4, foreground=palette.CASING), Normal()]
        axes.plot(*np.column_stack((anchor, taken[-1])), c=colour, lw=1.2, zorder=6, clip_on=False)
        axes.plot(
            *taken[-1],
            marker="o",
            markersize=BADGE - 1,
            markerfacecolor=palette.CASING if hollow else colour,
            markeredgecolor=colour,
            markeredgewidth=1.3,
            path_effects=casing,
            zorder=7,
            clip_on=False,
        )
        axes.text(
            taken[-1][0],
            taken[-1][1],
            str(outline.number),
            ha="center",
            va="center_baseline",
            color=colour if hollow else palette.CASING,
            weight="bold",
            size=6.5 if len(str(outline.number)) > 2 else None,
            family="DejaVu Sans",
            zorder=8,
        )


def _is_near(point: np.ndarray, others: Any, reach: float) -> bool:
    return bool((np.hypot(*(np.reshape(others, (-1, 2)) - point).T) <= reach).any())
