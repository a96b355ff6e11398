"""Places for the regions of a map that has only neighbours."""

from typing import Any

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.graphs import largest_first
from scanviz.maps.region_map import RegionMap

_PIVOTS = 30
# Refining costs the square of a group's size.
_MOST_REFINED = 400
_ROUNDS = 60


def network_layout(regions: RegionMap) -> Floats:
    """Points whose distances follow the number of borders between regions; always the same."""
    from scipy.sparse import csr_array

    pairs = np.array(regions.edges or (), dtype=np.int32).reshape(-1, 2)
    graph = csr_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(regions),) * 2)
    groups = largest_first(regions.neighbours)
    layouts = [
        _group_layout(graph[group][:, group])
        if len(group) > 2
        else np.array([[0.0, 0.0], [1.0, 0.0]])[: len(group)]
        for group in groups
    ]
    points = np.empty((len(regions), 2))
    for group, layout in zip(groups, _in_rows(layouts), strict=True):
        points[group] = layout
    return points


def _group_layout(graph: Any) -> Floats:
    """Classical scaling from the distances to a few far-apart pivots, then refined if small."""
    from scipy.sparse.csgraph import dijkstra

    size = graph.shape[0]
    rows = [dijkstra(graph, directed=False, indices=0)]
    nearest = rows[0]
    for _ in range(min(_PIVOTS, size) - 1):
        rows.append(dijkstra(graph, directed=False, indices=nearest.argmax()))
        nearest = np.minimum(nearest, rows[-1])
    squares = np.array(rows).T ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes, weights, _ = np.linalg.svd(squares, full_matrices=False)
    points = axes[:, :2] * np.sqrt(weights[:2])
    first, second = graph.nonzero()
    points /= np.linalg.norm(points[first] - points[second], axis=1).mean()
    # Regions with the same neighbours would otherwise hide each other.
    points += np.random.default_rng(0).uniform(-0.1, 0.1, points.shape)
    return _refined(points, dijkstra(graph, directed=False)) if size <= _MOST_REFINED else points


def _refined(points: Floats, steps: Floats) -> Floats:
    """Stress majorisation: each region moves toward where the others would have it."""
    np.fill_diagonal(steps, np.inf)
    weights = steps**-2.0
    places = points[:, 0] + 1j * points[:, 1]
    for _ in range(_ROUNDS):
        apart = places[:, None] - places
        pushes = (apart / (np.maximum(np.abs(apart), 1e-9) * steps)).sum(axis=1)
        places = 0.2 * places + 0.8 * (weights @ places + pushes) / weights.sum(axis=1)
    return np.column_stack([places.real, places.imag])


def _in_rows(layouts: list[Floats]) -> list[Floats]:
    """The groups side by side, in rows that run down the page."""
    sizes = np.array([np.ptp(layout, axis=0) + 1 for layout in layouts])
    width = max(sizes[:, 0].max(), 1.2 * np.sqrt(sizes.prod(axis=1).sum()))
    left = top = row_height = 0.0
    placed = []
    for layout, (across, down) in zip(layouts, sizes, strict=True):
        if left + across > width:
            left, top, row_height = 0.0, top - row_height, 0.0
        placed.append(layout + np.array([left - layout[:, 0].min(), top - layout[:, 1].max()]))
        left, row_height = left + across, max(row_height, down)
    return placed
