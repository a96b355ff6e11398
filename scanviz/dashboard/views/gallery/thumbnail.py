"""A small picture of an example's data, for the gallery."""

import base64
from functools import cache

import numpy as np
import shapely

from scanviz.dashboard.analysis_state import example_request
from scanviz.observations import Observations
from scanviz.present import palette
from scanviz.present.maps.plan import SIZE, plan_of
from scanviz.present.maps.scenes import result_scene

# The longer side, in the picture's own units.
SIDE = 400


@cache
def thumbnail(example: str) -> str:
    """An SVG, as a data URI. It holds no text."""
    observations = example_request(example).observations()
    box, marks = _bars(observations) if observations.is_temporal else _regions(observations)
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}" stroke="{palette.BORDER}" '
        f'stroke-width="0.7" stroke-linejoin="round" fill-rule="evenodd">{"".join(marks)}</svg>'
    )
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"


def _regions(observations: Observations) -> tuple[str, list[str]]:
    plan, fills = plan_of(observations.map), result_scene(observations).fills
    shapes = plan.shapes
    if shapes is None:
        shapes = shapely.buffer(shapely.points(plan.anchors), SIZE / 14)
    west, south, east, north = (
        plan.frame if plan.shapes is not None else shapely.total_bounds(shapes)
    )
    scale = SIDE / SIZE
    marks = []
    for shape, fill in zip(shapely.simplify(shapes, 1 / scale), fills, strict=True):
        rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(shape)))
        path = "".join(
            "M"
            + " ".join(f"{value:.0f}" for value in (scale * (ring - (west, north)) * (1, -1)).flat)
            + "Z"
            for ring in rings
        )
        marks.append(f'<path fill="{fill}" d="{path}"/>')
    return f"-2 -2 {scale * (east - west) + 4:.0f} {scale * (north - south) + 4:.0f}", marks


def _bars(observations: Observations) -> tuple[str, list[str]]:
    data = observations.data
    counts = data.observed
    step, tallest = SIDE / len(counts), SIDE // 2
    return f"0 0 {SIDE} {tallest}", [
        f'<rect x="{step * at:.1f}" y="{tallest - height:.1f}" width="{0.85 * step:.1f}" '
        f'height="{height:.1f}" fill="{palette.BAR}" stroke="none"/>'
        for at, height in enumerate(tallest * counts / np.max(counts))
    ]
