"""A family's trees, cut down to what a sweep over time needs."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.runtime.kernel import kernel
from scanviz.windows.family import WindowTree
from scanviz.windows.trees import trimmed

# Points lie this far apart in the log odds of a case falling in the cylinder.
_POINT_STEP = math.log(2) / 2
_ROUNDING = 1 + 1e-9
# Where each period keeps its total, windows share curves if their log(1 - share) is this close.
_SHARE_STEP = 0.08
_LARGEST_BOUNDED_SHARE = 0.95


class Piece(NamedTuple):
    """The windows of one tree that share their level curves."""

    region: Ints
    depth: Ints
    # The points between which each node's cylinders expect; equal where it is no window.
    spans: Ints
    most_share: float
    least_share: float
    rows: int


def curve_points(expected: Floats, total: float, people: float) -> Floats:
    """Expected counts at which to work out level curves, from the least cell's to the total."""
    least = min(expected[expected > 0].min(initial=total), total / 2) / _ROUNDING**2
    odds = np.exp(np.arange(math.log(least / (total - least)), 7, _POINT_STEP))
    # Among people, the largest possible statistic peaks in a window of all the cases, or controls.
    peaks = [total / people, total - total / people] if people > 1 else []
    return np.array(sorted({*(total * odds / (1 + odds)).tolist(), *peaks, total}))


def pieces(
    tree: WindowTree, expected: Floats, period_totals: Floats | None, longest: int, points: Floats
) -> Iterator[Piece]:
    """The tree without the regions that expect nothing, which change no count."""
    is_empty = expected.sum(1) == 0
    region, depth, are_windows = _without(tree.region, tree.depth, tree.is_window, is_empty)
    if not len(region):
        return
    inverses = np.zeros(0)
    if period_totals is not None:
        inverses = np.divide(
            1, period_totals, out=np.zeros_like(period_totals), where=period_totals > 0
        )
    ranges = _ranges(region, depth, expected, inverses, longest, path_rows(depth))
    spans = np.empty((len(region), 2), np.int16)
    spans[:, 0] = np.searchsorted(points, ranges[:, 0] / _ROUNDING).clip(1, len(points) - 1) - 1
    spans[:, 1] = np.searchsorted(points, ranges[:, 1] * _ROUNDING).clip(1, len(points) - 1)
    shares = np.minimum(ranges[:, 3] * _ROUNDING, _LARGEST_BOUNDED_SHARE)
    kinds = np.where(are_windows, np.ceil(-np.log1p(-shares) / _SHARE_STEP).astype(np.int64), -1)
    for kind in np.flatnonzero(np.bincount(kinds + 1)[1:]).tolist():
        is_window = kinds == kind
        kept = trimmed(WindowTree(np.arange(len(region)), depth, is_window)).region
        most_share = -math.expm1(-_SHARE_STEP * kind)
        yield Piece(
            region[kept],
            depth[kept],
            spans[kept] * is_window[kept, None],
            most_share if most_share < _LARGEST_BOUNDED_SHARE else 1.0,
            float(ranges[is_window, 2].min()) if kind else 0.0,
            path_rows(depth[kept]),
        )


def path_rows(depth: Ints) -> int:
    """The rows that the windows along a path need: 1 for plain chains."""
    forks = ((depth[1:] <= depth[:-1]) & (depth[1:] > 0)).any()
    return int(depth.max()) + 1 if forks else 1


# `latest[d]` is the kept node that stands for the first d regions of the current set.
@kernel
def _without(
    region: Ints, depth: Ints, is_window: Bools, is_empty: Bools
) -> tuple[Ints, Ints, Bools]:
    """The kept nodes' regions and depths, and whether each stands for some window."""
    kept, depths = np.empty(len(region), np.int32), np.empty(len(region), np.int32)
    are_windows, count = np.zeros(len(region), np.bool_), 0
    latest = np.full(len(is_empty) + 1, -1)
    for node in range(len(region)):
        stand_in = latest[depth[node]]
        if not is_empty[region[node]]:
            kept[count] = region[node]
            depths[count] = depths[stand_in] + 1 if stand_in >= 0 else 0
            stand_in = count
            count += 1
        latest[depth[node] + 1] = stand_in
        if is_window[node] and stand_in >= 0:
            are_windows[stand_in] = True
    return kept[:count], depths[:count], are_windows[:count]


@kernel
def _ranges(
    region: Ints, depth: Ints, expected: Floats, inverses: Floats, longest: int, rows: int
) -> Floats:
    """For each node: the least and most that a run expects, and of a period's total, its shares."""
    periods = expected.shape[1]
    path, before = np.zeros((rows, periods)), np.zeros(periods + 1)
    ranges = np.zeros((len(region), 4))
    for node in range(len(region)):
        row = depth[node] if rows > 1 else 0
        above, least, most, running = max(row - 1, 0), np.inf, 0.0, 0.0
        for period in range(periods):
            cell = expected[region[node], period] + (path[above, period] if depth[node] else 0.0)
            running += cell
            path[row, period], before[period + 1] = cell, running
            least = min(least, cell if cell > 0 else np.inf)
            most = max(most, running - before[max(period + 1 - longest, 0)])
        least_share, most_share = 1.0, 0.0
        for period in range(len(inverses)):
            if inverses[period]:
                share = path[row, period] * inverses[period]
                least_share, most_share = min(least_share, share), max(most_share, share)
        ranges[node, 0], ranges[node, 1] = least, most
        ranges[node, 2], ranges[node, 3] = least_share, most_share
    return ranges
