"""What a page needs to draw a scene: the shipped scripts, and the data that assets/map.js takes."""

import json
import re
from functools import cache
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from scanviz.core.language import translate
from scanviz.maps.region_map import RegionMap
from scanviz.present import palette
from scanviz.present.maps.legend import legend_html
from scanviz.present.maps.plan import Plan, plan_of
from scanviz.present.maps.player_data import player_data
from scanviz.present.maps.scene import Colouring, Scene, Stroke

ASSETS = Path(__file__).parent / "assets"
SCRIPTS = ("leaflet/leaflet.js", "player.js", "map.js")
STYLE_SHEETS = ("leaflet/leaflet.css", "map.css")
# Past this many regions, one canvas pans more smoothly than a node each.
MOST_SVG_REGIONS = 1_500

# Only inside JSON strings can these occur. "<" could end the script, "{{" start a template, and
# streamlit-folium rewrites names with underscores.
_LIVE = re.compile(r"[<>&_]|\{(?=[{%#])")

_REGIONS_JSON: WeakKeyDictionary[RegionMap, str] = WeakKeyDictionary()


def script_json(value: object) -> str:
    """JSON that is safe inside a script element and inside a Jinja template."""
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return _LIVE.sub(lambda found: f"\\u{ord(found.group()):04x}", text)


@cache
def asset(name: str) -> str:
    """A shipped script or style sheet, less its pointers to files that are not shipped."""
    text = (ASSETS / name).read_text(encoding="utf-8")
    text = re.sub(r"//# sourceMappingURL=\S+", "", text)
    return re.sub(r"url\(images/[^)]*\)", "none", text)


def map_options(regions: RegionMap) -> dict[str, Any]:
    """Leaflet's options for a map of these regions on a plane."""
    return {
        "zoomControl": False,
        "attributionControl": False,
        "scrollWheelZoom": False,
        "doubleClickZoom": False,
        "zoomSnap": 0,
        "preferCanvas": len(regions) > MOST_SVG_REGIONS,
    }


def regions_json(regions: RegionMap) -> str:
    """The argument of `drawRegions`."""
    if regions not in _REGIONS_JSON:
        _REGIONS_JSON[regions] = _regions_json(plan_of(regions))
    return _REGIONS_JSON[regions]


def _regions_json(plan: Plan) -> str:
    return script_json(
        {
            "frame": plan.frame,
            "anchors": plan.anchors.round().astype(int).tolist(),
            "shapes": None if plan.shapes is None else _packed(plan.shapes),
            "insets": [inset.box for inset in plan.insets],
            "radius": plan.dot_radius,
            "fill": palette.PLAIN,
            "border": palette.REGION_BORDER,
        }
    )


def _packed(shapes: Any) -> list[list[list[int]]]:
    """Each shape's rings, as x, y and then the steps to each next point: a third of the size."""
    parts, shape_of_part = shapely.get_parts(shapes, return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    points = shapely.get_coordinates(rings).round().astype(np.int64)
    ends = np.cumsum(shapely.get_num_coordinates(rings))
    starts = np.concatenate(([0], ends[:-1]))[: len(ends)]
    steps = np.diff(points, axis=0, prepend=[[0, 0]])
    steps[starts] = points[starts]
    flat = steps.ravel().tolist()
    packed: list[list[list[int]]] = [[] for _ in shapes]
    for shape, start, end in zip(shape_of_part[part_of_ring], starts, ends, strict=True):
        packed[shape].append(flat[2 * start : 2 * end - 2])
    return packed


def _stroke(stroke: Stroke) -> dict[str, object]:
    casing = palette.CASING if stroke.cased else None
    return {
        "colour": stroke.colour,
        "width": stroke.width,
        "dashed": stroke.dashed,
        "casing": casing,
    }


def _span(span: range | None) -> tuple[int, int] | None:
    return (span.start, span.stop) if span else None


def _colouring(scene: Scene, colouring: Colouring) -> dict[str, object]:
    """The fills go as a letter a region, which names one of a few colours."""
    letters = {fill: chr(ord("a") + at) for at, fill in enumerate(dict.fromkeys(colouring.fills))}
    return {
        "view": colouring.view,
        "name": colouring.name,
        "colours": {letter: fill for fill, letter in letters.items()},
        "letters": "".join(map(letters.__getitem__, colouring.fills)),
        "legend": legend_html(scene.with_marks(colouring.legend), scene.note),
    }


def scene_data(scene: Scene) -> dict[str, object]:
    """The argument of `drawScene`."""
    plan = plan_of(scene.map)
    badges = plan.badge_positions([outline.positions for outline in reversed(scene.outlines)])
    return {
        "names": scene.names,
        "colourings": [_colouring(scene, colouring) for colouring in scene.colourings],
        "shown": scene.shown,
        "player": scene.playback and player_data(scene, scene.playback),
        "captions": [translate(inset.caption, scene.language) for inset in plan.insets],
        "facts": [fact for fact in scene.facts if any(fact[1])],
        "labels": scene.labels,
        "lines": [
            {
                "name": lines.name,
                "pairs": lines.pairs,
                "stroke": _stroke(lines.stroke),
                "span": _span(lines.span),
            }
            for lines in scene.lines
        ],
        "outlines": [
            {
                "rings": None
                if plan.shapes is None
                else _packed([plan.boundary(outline.positions)])[0],
                "positions": outline.positions,
                "area": round(plan.area(outline.positions)),
                "stroke": _stroke(outline.stroke),
                "number": outline.number,
                "badge": badge,
                "span": _span(outline.span),
                "curve": outline.curve,
            }
            for outline, badge in zip(scene.outlines, reversed(badges), strict=True)
        ],
        "islands": scene.islands,
        "islandColour": palette.LINK,
        "fitTitle": translate("Show the whole map", scene.language),
    }
