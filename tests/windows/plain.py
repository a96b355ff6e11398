"""Each family straight from its definition, and small maps to try them on."""

import csv
import math
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

from scanviz.maps.region_map import RegionMap
from scanviz.observations import Periods

DATA = Path(__file__).parents[2] / "data"


def make_map(count, centres=None, edges=None, **fields):
    ids = tuple(f"r{region}" for region in range(count))
    centres = None if centres is None else np.array(centres, float)
    edges = None if edges is None else tuple(sorted(edges))
    return RegionMap(name="test", ids=ids, names=ids, centres=centres, edges=edges, **fields)


def periods(count):
    return Periods.of(make_map(count).ids)


def north_carolina(axes=("x", "y")):
    """The map, the deaths and the births."""
    with (
        open(DATA / "examples/nc-sids.csv") as table,
        open(DATA / "maps/nc-counties-neighbours.csv") as borders,
    ):
        rows, pairs = list(csv.DictReader(table)), list(csv.reader(borders))[1:]
    names = tuple(row["county"] for row in rows)
    regions = make_map(
        len(rows),
        [[float(row[axis]) for axis in axes] for row in rows],
        {tuple(sorted(map(names.index, pair))) for pair in pairs},
        geographic=axes[0] == "lon",
    )
    deaths, births = (np.array([int(row[key]) for row in rows]) for key in ("deaths", "births"))
    return replace(regions, ids=names, names=names), deaths, births.astype(float)


@st.composite
def small_maps(draw, most=8):
    """Centres on a coarse lattice, so that ties and duplicates are common."""
    count = draw(st.integers(2, most))
    point = st.tuples(st.integers(0, 3), st.integers(0, 3))
    centres = draw(st.lists(point, min_size=count, max_size=count))
    pairs = list(combinations(range(count), 2))
    return make_map(count, centres, [pair for pair in pairs if draw(st.booleans())])


def squared_distances(regions, centre):
    return [round(square) for square in ((regions.centres - regions.centres[centre]) ** 2).sum(1)]


def is_connected(regions, members):
    reached = {members[0]}
    for _ in members:
        reached |= {near for at in reached for near in regions.neighbours[at] if near in members}
    return len(reached) == len(members)


def connected(regions, smallest, largest):
    sizes = range(smallest, largest + 1)
    sets = (members for size in sizes for members in combinations(range(len(regions)), size))
    return sorted(members for members in sets if is_connected(regions, members))


def circular(regions, share, weights):
    discs = set()
    for centre in range(len(regions)):
        squares = squared_distances(regions, centre)
        for radius in squares:
            disc = tuple(at for at, square in enumerate(squares) if square <= radius)
            if sum(weights[at] for at in disc) <= Fraction(share) * sum(weights):
                discs.add(disc)
    return sorted(discs)


def flexible(regions, nearest, radius=math.inf):
    windows = set()
    for centre in range(len(regions)):
        squares = squared_distances(regions, centre)
        near = sorted(range(len(regions)), key=lambda at: (at != centre, squares[at], at))[:nearest]
        near = [at for at in near if squares[at] <= radius**2]
        windows.update(
            members
            for members in connected(regions, 1, nearest)
            if centre in members and set(members) <= set(near)
        )
    return sorted(windows)


def tree_windows(trees):
    """Every window of these trees, with repeats."""
    windows = []
    for tree in trees:
        path = []
        for region, depth, is_window in zip(tree.region, tree.depth, tree.is_window, strict=True):
            assert depth <= len(path)
            path[depth:] = [int(region)]
            windows += [tuple(sorted(path))] if is_window else []
    return windows


FORMS = [
    (ratio, 180 * turn / angles)
    for ratio, angles in {1: 1, 1.5: 4, 2: 6, 3: 9, 4: 12, 5: 15}.items()
    for turn in range(angles)
]


def minor_axis(east, north, ratio=1, angle=0):
    """The semi-minor axis of the ellipse that passes through this offset."""
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return round(math.hypot((east * cos + north * sin) / ratio, north * cos - east * sin), 9)


def concentric(regions, share, weights, forms=((1, 0),), radius=None, one_at_a_time=False):
    """Each window in the plane, with the least axis ratio that gives it."""
    windows = {}
    for (ratio, angle), centre in product(forms, regions.centres):
        places = [
            (minor_axis(*(point - centre), ratio, angle), *(point if one_at_a_time else ()))
            for point in regions.centres
        ]
        for edge in places:
            window = tuple(at for at, place in enumerate(places) if place <= edge)
            is_light = sum(weights[at] for at in window) <= Fraction(share) * sum(weights)
            if is_light and (radius is None or edge[0] <= radius):
                windows.setdefault(window, ratio)
    return windows
