"""Rook and queen contiguity of outlines.

Most borders are the same segments in both outlines, and are found by sorting. What is left is
coast, or a border drawn twice with slivers between: only that needs measuring.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.messages import say
from scanviz.core.phrases import counted, name_list
from scanviz.maps.formats.layer import Shapes
from scanviz.maps.geometry.outlines import Segments, segments_of
from scanviz.maps.neighbours.crowding import near_pairs, pairs_sharing
from scanviz.maps.order import Edges, sorted_edges
from scanviz.maps.region_map import RegionMap

# Each is a share of the smaller region's width, taken as the square root of its area.
_WIDEST_SLIVER = 0.002
_SHORTEST_SLIVER = 0.01
_SHORTEST_OVERLAP = 0.05
_ROUNDING = 1e-8
_SHORTEST_BORDER = 1e-5
# The sine of the widest angle between the two sides of a sliver, and of a border.
_PARALLEL = 0.25
_SAME_LINE = 1e-6

# Turns rows of (x, y) into complex numbers.
_COMPLEX = np.array([1, 1j])


class Adjacency(NamedTuple):
    """The neighbouring pairs, and those of them whose outlines do not meet exactly."""

    edges: Edges
    slivers: Edges


def with_borders(regions: RegionMap, *, corners: bool) -> RegionMap:
    """The map with the adjacency of its outlines added to any that it has."""
    assert regions.outlines is not None
    edges, slivers = find_adjacency(regions.outlines, regions.name, corners=corners)
    warnings = regions.warnings
    if new := sorted(set(slivers).difference(regions.edges or ())):
        pairs = [f"{regions.ids[first]}–{regions.ids[second]}" for first, second in new]
        warnings += (
            say(
                "{count} of regions with a thin gap or an overlap between them counted as "
                "neighbours: {pairs}",
                count=counted(len(pairs), "pair"),
                pairs=name_list(pairs, 5),
            ),
        )
    return replace(regions, edges=sorted_edges(edges + (regions.edges or ())), warnings=warnings)


@np.errstate(all="ignore")
def find_adjacency(outlines: Shapes, name: str, *, corners: bool) -> Adjacency:
    """The regions that share a stretch of border or, with `corners`, any point."""
    size = len(outlines)
    # Shapely 2.1 refuses a read-only array, as a built-in map's is.
    parts, region_of_part = shapely.get_parts(outlines.copy(), return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    segments = segments_of(rings)
    owners = region_of_part[part_of_ring][segments.lines]
    ends = np.concatenate([segments.starts, segments.ends]) @ _COMPLEX
    first, second = np.unique(ends, return_inverse=True)[1].reshape(2, -1)
    keys = np.minimum(first, second) * len(ends) + np.maximum(first, second)
    borders = _codes(*pairs_sharing(keys, owners, name), size)
    shared = _codes(*pairs_sharing(first, owners, name), size) if corners else borders

    _, place, uses = np.unique(keys, return_inverse=True, return_counts=True)
    free = uses[place] == 1
    widths = np.sqrt(shapely.area(outlines))
    loose, loose_owners = _thinned(
        Segments(*(part[free] for part in segments)), owners[free], widths
    )
    meeting, near, crossing = _alongside(loose, loose_owners, widths, name, corners=corners)
    exact = np.union1d(shared, meeting)
    if corners:
        near = near[~_kept_apart(near, borders, size)]
    near = np.union1d(near, _inside(loose, loose_owners, outlines, widths, name))
    undecided = np.setdiff1d(crossing, np.union1d(exact, near))
    if not corners:
        first, second = np.divmod(undecided, size)
        overlaps = shapely.length(shapely.intersection(outlines[first], outlines[second])) / 2
        width = np.minimum(widths[first], widths[second])
        undecided = undecided[overlaps > _SHORTEST_OVERLAP * width]
    slivers = np.setdiff1d(np.union1d(near, undecided), exact)
    return Adjacency(_edges(np.union1d(exact, slivers), size), _edges(slivers, size))


def _codes(first: Ints, second: Ints, size: int) -> Ints:
    """One number for each unordered pair."""
    return np.minimum(first, second) * size + np.maximum(first, second)


def _edges(codes: Ints, size: int) -> Edges:
    return tuple(divmod(code, size) for code in codes.tolist())


def _kept_apart(codes: Ints, borders: Ints, size: int) -> Bools:
    """Which pairs both have an exact border with a third region: their gap is no sliver."""
    around: list[set[int]] = [set() for _ in range(size)]
    for first, second in _edges(np.unique(borders), size):
        around[first].add(second)
        around[second].add(first)
    return np.array([not around[a].isdisjoint(around[b]) for a, b in _edges(codes, size)], bool)


def _thinned(segments: Segments, owners: Ints, widths: Floats) -> tuple[Segments, Ints]:
    """Without detail far finer than a sliver, each segment is near only a few others."""
    if not len(owners):
        return segments, owners
    starts, ends, rings = segments
    last = np.append((rings[1:] != rings[:-1]) | (starts[1:] != ends[:-1]).any(axis=1), True)
    run = np.cumsum(last) - last
    after = np.flatnonzero(last) + 1
    lines = shapely.linestrings(
        np.insert(starts, after, ends[last], axis=0), indices=np.insert(run, after, run[last])
    )
    detail = widths[owners[last]] * _WIDEST_SLIVER / 20
    thin = segments_of(shapely.simplify(lines, detail, preserve_topology=False))
    return thin, owners[last][thin.lines]


def _alongside(
    segments: Segments, owners: Ints, widths: Floats, name: str, *, corners: bool
) -> tuple[Ints, Ints, Ints]:
    """The pairs whose segments meet to within rounding; meet to within a sliver; and cross."""
    starts, ends, _ = segments
    lines = segments.shapes()
    reach = _WIDEST_SLIVER * widths[owners, None]
    low, high = np.minimum(starts, ends) - reach, np.maximum(starts, ends) + reach
    found = [np.empty((0, 4))]
    for a, b in near_pairs(shapely.box(*low.T, *high.T), lines, name):
        different = owners[a] < owners[b]
        a, b = a[different], b[different]
        width = np.minimum(widths[owners[a]], widths[owners[b]])
        # Turned and scaled so that segment b runs from 0 to `length` along the real axis.
        base = (ends[b] - starts[b]) @ _COMPLEX / width
        length, turn = np.abs(base), np.exp(-1j * np.angle(base)) / width
        start, end = ((points[a] - starts[b]) @ _COMPLEX * turn for points in (starts, ends))
        if corners:
            apart = shapely.distance(lines[a], lines[b]) / width
            shares = [1.0 * (apart <= gap) for gap in (_ROUNDING, _WIDEST_SLIVER)]
        else:
            shares = [
                _beside(start, end, length, _ROUNDING, _SAME_LINE),
                _beside(start, end, length, _WIDEST_SLIVER, _PARALLEL),
            ]
        cut = start.real + (end.real - start.real) * start.imag / (start.imag - end.imag)
        crosses = (start.imag * end.imag < 0) & (cut > 0) & (cut < length)
        rows = np.column_stack([_codes(owners[a], owners[b], len(widths)), *shares, crosses])
        found.append(rows[(shares[1] > 0) | crosses])
    codes, meeting, near, crossing = np.concatenate(found).T
    return (
        _reaching(codes, meeting, _SHORTEST_BORDER),
        _reaching(codes, near, _SHORTEST_SLIVER),
        _reaching(codes, crossing, 0),
    )


def _beside(start: np.ndarray, end: np.ndarray, length: Floats, gap: float, slant: float) -> Floats:
    """How much of each segment runs beside the real axis from 0 to `length`, within `gap`."""
    step = end - start
    low, high = np.zeros(len(step)), np.ones(len(step))
    limits = ((start.real, step.real, 0, length), (start.imag, step.imag, -gap, gap))
    for value, rate, least, most in limits:
        enter, leave = (least - value) / rate, (most - value) / rate
        low = np.fmax(low, np.minimum(enter, leave))
        high = np.fmin(high, np.maximum(enter, leave))
    parallel = np.abs(step.imag) <= slant * np.abs(step)
    return np.clip(high - low, 0, 1) * np.abs(step) * parallel


def _inside(segments: Segments, owners: Ints, outlines: Shapes, widths: Floats, name: str) -> Ints:
    """The pairs in which a stretch of one's outline runs inside the other, however deep."""
    middles = (segments.starts + segments.ends) / 2
    lengths = np.hypot(*(segments.ends - segments.starts).T)
    shapely.prepare(outlines)
    found = [np.empty((0, 2))]
    for segment, region in near_pairs(shapely.points(middles), outlines, name):
        other = owners[segment] != region
        segment, region = segment[other], region[other]
        inside = shapely.contains_xy(outlines[region], middles[segment])
        segment, region = segment[inside], region[inside]
        share = lengths[segment] / np.minimum(widths[owners[segment]], widths[region])
        found.append(np.column_stack([_codes(owners[segment], region, len(outlines)), share]))
    shapely.destroy_prepared(outlines)
    codes, shares = np.concatenate(found).T
    return _reaching(codes, shares, _SHORTEST_OVERLAP)


def _reaching(codes: np.ndarray, amounts: Floats, least: float) -> Ints:
    """The codes whose amounts add up to more than `least`."""
    distinct, place = np.unique(codes.astype(np.int64), return_inverse=True)
    return distinct[np.bincount(place, amounts, len(distinct)) > least]
