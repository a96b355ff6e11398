from itertools import combinations

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from scanviz.maps.loading import load_map
from tests.maps.samples import GRID_BORDERS, GRID_CORNERS, borders, frame, grid

SEEDS = st.integers(0, 10_000)


def edges_of(shapes, adjacency="border"):
    return set(load_map(frame(dict(enumerate(shapes))), adjacency=adjacency, crs="none").edges)


def by_definition(shapes, adjacency):
    meets = (lambda part: part.length > 0) if adjacency == "border" else bool
    pairs = combinations(range(len(shapes)), 2)
    return {(a, b) for a, b in pairs if meets(shapes[a] & shapes[b])}


def bricks(seed):
    """A square cut again and again, so that corners lie in the middle of others' sides."""
    random, boxes = np.random.default_rng(seed), [(0, 0, 16, 16)]
    for _ in range(30):
        box = boxes[place := random.integers(len(boxes))]
        axis = random.integers(2)
        if box[axis + 2] - box[axis] > 1:
            low, high = list(box), list(box)
            low[axis + 2] = high[axis] = random.integers(box[axis] + 1, box[axis + 2])
            boxes[place : place + 1] = [tuple(low), tuple(high)]
    return shapely.box(*np.array(boxes).T)


def test_border_or_corner():
    assert borders(load_map(grid())) == GRID_BORDERS
    assert borders(load_map(grid(), adjacency="corner")) == GRID_BORDERS | GRID_CORNERS


@pytest.mark.parametrize("adjacency", ["border", "corner"])
@given(seed=SEEDS)
def test_borders_need_no_shared_points(adjacency, seed):
    shapes = bricks(seed)
    turned = shapely.transform(shapes, lambda points: points @ [[0.6, 0.8], [-0.8, 0.6]] + 1e4)
    assert edges_of(shapes, adjacency) == by_definition(shapes, adjacency)
    assert edges_of(turned, adjacency) == by_definition(shapes, adjacency)


@pytest.mark.parametrize("adjacency", ["border", "corner"])
@given(seed=SEEDS, shift=st.sampled_from([-4e-4, 0, 4e-4]))
def test_slivers_neither_lose_borders_nor_turn_corners_into_them(adjacency, seed, shift):
    shapes, random = bricks(seed), np.random.default_rng(seed)
    redrawn = []
    for shape in shapely.segmentize(shapely.buffer(shapes, shift, join_style="mitre"), 0.7):
        points = shapely.get_coordinates(shape)[:-1]
        redrawn.append(shapely.Polygon(points + random.uniform(-2e-4, 2e-4, points.shape)))
    assert edges_of(redrawn, adjacency) == by_definition(shapes, adjacency)


def test_sides_that_cross_at_a_corner_are_no_border():
    x, y = np.divmod(np.arange(2500), 50)
    cells = shapely.get_coordinates(shapely.box(x, y, x + 1, y + 1)).reshape(-1, 5, 2)[:, :4]
    shaken = cells + np.random.default_rng(0).uniform(-3e-4, 3e-4, cells.shape)
    beside = {(at, at + 1) for at in range(2500) if at % 50 < 49}
    assert edges_of(shapely.polygons(shaken)) == beside | {(at, at + 50) for at in range(2450)}


def test_slivers_are_reported_and_a_strait_is_not_one():
    shapes = {"a": (0, 0, 1, 1), "b": (1.001, 0, 2, 1), "c": (2.01, 0, 3, 1), "d": (3, 0, 4, 1)}
    regions = load_map(frame({key: shapely.box(*box) for key, box in shapes.items()}), crs="none")
    assert borders(regions) == {"a-b", "c-d"}
    assert regions.warnings[0].endswith("counted as neighbours: a–b")


def test_a_thin_region_keeps_its_neighbours_apart():
    shapes = [shapely.box(0, 0, 1, 1), shapely.box(1, 0, 1.001, 1), shapely.box(1.001, 0, 2, 1)]
    assert edges_of(shapes) == edges_of(shapes, "corner") == {(0, 1), (1, 2)}


def test_overlaps_of_any_depth():
    shapes = [shapely.box(0, 0, 9, 9), shapely.box(3, 3, 4, 4), shapely.box(8, 1, 12, 8)]
    assert edges_of(shapes) == {(0, 1), (0, 2)}
    cross = [shapely.box(0, 1, 9, 2), shapely.box(1, 0, 2, 9)]
    assert edges_of(cross) == edges_of(cross, "corner") == {(0, 1)}


def test_outlines_simplified_one_by_one_keep_their_borders():
    towns = load_map("yamagata")
    assert edges_of(shapely.simplify(towns.outlines, 0.001)) == set(towns.edges)


@pytest.mark.parametrize("name", ["nc-counties", "us-states", "jp-prefectures"])
def test_agrees_with_libpysal(name):
    from libpysal.graph import Graph

    outlines = load_map(name).outlines
    for adjacency in ("border", "corner"):
        graph = Graph.build_contiguity(frame(outlines), rook=adjacency == "border")
        expected = {(a, b) for a, others in graph.neighbors.items() for b in others if a < b}
        assert edges_of(outlines, adjacency) == expected
