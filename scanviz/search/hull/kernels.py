"""Passes over a ZDD that treat each window as a point (weight, count).

The statistic is convex, rises with the count and falls with the weight. So over any set of windows
it is largest at a corner of their upper left convex hull.
"""

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.models.likelihood import Statistic
from scanviz.runtime.kernel import kernel

WEIGHT, COUNT, TALLY = 0, 1, 2


# Node i's corners are `corners[start[i]:start[i + 1]]`: weight and count rise, and the slope falls.
# They are merged from its low child's, and its high child's moved by its own region.
@kernel
def upper_hulls(
    low: Ints, high: Ints, element: Ints, weights: Floats, cases: Floats, barred: Bools
) -> tuple[Ints, Floats]:
    start = np.zeros(len(low) + 1, np.int64)
    corners = np.zeros((4 * len(low), 2))
    start[2] = end = 1
    for node in range(2, len(low)):
        region, first = element[node], end
        left, left_end = start[low[node]], start[low[node] + 1]
        taken = start[high[node]]
        taken_end = taken if barred[region] else start[high[node] + 1]
        if end + left_end - left + taken_end - taken > len(corners):
            corners = np.concatenate((corners, np.empty((2 * len(corners), 2))))
        while left < left_end or taken < taken_end:
            weight = corners[taken, WEIGHT] + weights[region] if taken < taken_end else np.inf
            if left < left_end and corners[left, WEIGHT] <= weight:
                weight, count = corners[left, WEIGHT], corners[left, COUNT]
                left += 1
            else:
                count = corners[taken, COUNT] + cases[region]
                taken += 1
            if end > first and count <= corners[end - 1, COUNT]:
                continue
            if end > first and weight == corners[end - 1, WEIGHT]:
                end -= 1
            while end > first + 1:
                run, rise = weight - corners[end - 1, WEIGHT], count - corners[end - 1, COUNT]
                last_run = corners[end - 1, WEIGHT] - corners[end - 2, WEIGHT]
                last_rise = corners[end - 1, COUNT] - corners[end - 2, COUNT]
                if last_rise * run > rise * last_run:
                    break
                end -= 1
            corners[end, WEIGHT], corners[end, COUNT] = weight, count
            end += 1
        start[node + 1] = end
    return start, corners


# Row s of `states` is (node, weight, count): a part of a window, and the node that completes it.
@kernel
def best_completions(
    statistic: Statistic, start: Ints, corners: Floats, states: Floats, total: float, whole: float
) -> Floats:
    best = np.zeros(len(states))
    for state in range(len(states)):
        node = int(states[state, 0])
        for corner in range(start[node], start[node + 1]):
            weight = states[state, 1] + corners[corner, WEIGHT]
            count = states[state, 2] + corners[corner, COUNT]
            best[state] = max(best[state], statistic(count, weight, total, whole))
    return best


# `reach[node, lane]` is the largest count - slope * weight among the node's sets, for the replicate
# and slope of that lane. The way down from the root then follows the arcs that attain it.
@kernel
def furthest_points(
    low: Ints,
    high: Ints,
    element: Ints,
    terms: Floats,
    replicates: Ints,
    slopes: Floats,
    reach: Floats,
) -> Floats:
    """The sums of the best set's `terms`, which are by (replicate, region, kind of term)."""
    lanes = reach.shape[1]
    gains, points = np.zeros((terms.shape[1], lanes)), np.zeros((len(slopes), 3))
    for first in range(0, len(slopes), lanes):
        used = min(lanes, len(slopes) - first)
        for lane in range(used):
            own, slope = terms[replicates[first + lane]], slopes[first + lane]
            for region in range(len(own)):
                gains[region, lane] = own[region, COUNT] - slope * own[region, WEIGHT]
        for node in range(2, len(low)):
            left, taken = np.uint32(low[node]), np.uint32(high[node])
            added = np.uint32(element[node])
            for lane in range(lanes):
                without, within = reach[left, lane], reach[taken, lane] + gains[added, lane]
                reach[node, lane] = without if without > within else within
        for lane in range(used):
            node = len(low) - 1
            while node > 1:
                if reach[node, lane] == reach[low[node], lane]:
                    node = low[node]
                else:
                    for kind in range(3):
                        points[first + lane, kind] += terms[
                            replicates[first + lane], element[node], kind
                        ]
                    node = high[node]
    return points
