"""Branch and bound over the connected sets of the regions that are allowed."""

from typing import NamedTuple

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.models.likelihood import Statistic
from scanviz.runtime.kernel import bare_kernel, inline_kernel, kernel

_FREE, _INSIDE, _CLOSED, _SEEN = 0, 1, 2, 3


class Rule(NamedTuple):
    """Which sets are windows. Region r borders `adjacent[first[r] : first[r + 1]]`."""

    first: Ints
    adjacent: Ints
    # With columns, a window holds some centre c and lies within `near[c]`.
    near: Ints
    smallest: int
    largest: int
    # A window's loads add up to `heaviest` at most.
    loads: Floats
    heaviest: float


class Score(NamedTuple):
    """What turns sums into a statistic. A low window scores as the rest of the map."""

    total: float
    total_weight: float
    low: bool
    # A window counts only if its tallies add up to this.
    least_tally: float
    # The relative gap within which statistics tie.
    slack: float


@kernel
def raise_maxima(
    statistic: Statistic,
    rule: Rule,
    score: Score,
    values: Floats,
    weights: Floats,
    tallies: Floats,
    allowed: Bools,
    maxima: Floats,
    work: int,
) -> int:
    """Raise each replicate's maximum; a row is a replicate. Returns the work left, or under 0."""
    roots, no_sets = np.arange(values.shape[1]), np.empty((1, 0), np.int64)
    state, room, sums = _scratch(values.shape[1])
    for row in range(len(values)):
        data = values[row], weights[row % len(weights)], tallies[row], allowed[row]
        best = maxima[row : row + 1]
        work = _search(statistic, rule, score, data, roots, best, no_sets, state, room, sums, work)
    return work


@kernel
def find_leaders(
    statistic: Statistic,
    rule: Rule,
    score: Score,
    data: tuple[Floats, Floats, Floats, Bools],
    roots: Ints,
    scores: Floats,
    sets: Ints,
    work: int,
) -> int:
    """Fill in the best windows. A row of `sets` is a size, and then the members in order."""
    state, room, sums = _scratch(len(roots))
    return _search(statistic, rule, score, data, roots, scores, sets, state, room, sums, work)


@inline_kernel
def _scratch(regions: int) -> tuple[Ints, Ints, Floats]:
    state = np.full(regions, _CLOSED, np.int8)
    return state, np.empty((3, regions + 1), np.int64), np.zeros((regions + 1, 5))


# Every region is closed before and after. A set grows from its root by deciding on one bordering
# region at a time: first with it, then without. `sums[s]` is the value, weight, tally and load of
# the first s members, and column 4 holds each region's rate, the most promising being the largest.
@bare_kernel
def _search(
    statistic: Statistic,
    rule: Rule,
    score: Score,
    data: tuple[Floats, Floats, Floats, Bools],
    roots: Ints,
    scores: Floats,
    sets: Ints,
    state: Ints,
    room: Ints,
    sums: Floats,
    work: int,
) -> int:
    values, weights, tallies, allowed = data
    members, decided, queue = room[0], room[1], room[2]
    centred = rule.near.shape[1] > 0
    for region in range(len(values)):
        if allowed[region]:
            rate = values[region] / weights[region] if weights[region] > 0 else 0.0
            sums[region, 4] = -rate if score.low else rate
            state[region] = _CLOSED if centred else _FREE
    for root in roots:
        if not allowed[root]:
            continue
        for region in rule.near[root]:
            if allowed[region]:
                state[region] = _FREE
        size, depth, region = 0, 0, root if rule.loads[root] <= rule.heaviest else -1
        while work >= 0:
            if region >= 0:
                state[region], members[size], decided[depth] = _INSIDE, region, region
                sums[size + 1, 0] = sums[size, 0] + values[region]
                sums[size + 1, 1] = sums[size, 1] + weights[region]
                sums[size + 1, 2] = sums[size, 2] + tallies[region]
                sums[size + 1, 3] = sums[size, 3] + rule.loads[region]
                size, depth = size + 1, depth + 1
                if size >= rule.smallest and sums[size, 2] >= score.least_tally:
                    found = _scored(statistic, score, sums[size, 0], sums[size, 1])
                    if found > _floor(scores, score):
                        _enter(found, members[:size], scores, sets, score.slack, queue)
            else:
                while depth > 0 and state[decided[depth - 1]] == _CLOSED:
                    depth -= 1
                    state[decided[depth]] = _FREE
                if depth <= 1:
                    break
                state[decided[depth - 1]] = _CLOSED
                size -= 1
            region, count = _reachable(rule, members, size, sums, state, queue)
            work -= size + count
            reached, floor = queue[size : size + count], _floor(scores, score)
            if size + count < rule.smallest or not _may_pass(
                statistic, rule, score, values, weights, reached, size, sums, floor
            ):
                region = -1
        # Without centres, every set that holds this root has now been met.
        state[root] = _CLOSED
        for region in rule.near[root]:
            state[region] = _CLOSED
    return work


@inline_kernel
def _scored(statistic: Statistic, score: Score, value: float, weight: float) -> float:
    if score.low:
        value, weight = score.total - value, score.total_weight - weight
    return statistic(value, weight, score.total, score.total_weight)


@inline_kernel
def _floor(scores: Floats, score: Score) -> float:
    return max(scores[-1] - score.slack * max(scores[-1], 1.0), 0.0)


@inline_kernel
def _reachable(
    rule: Rule, members: Ints, size: int, sums: Floats, state: Ints, queue: Ints
) -> tuple[int, int]:
    """Queue the regions that the set could still take in, after its members, breadth first.

    Returns the most promising one that borders it, or -1, and how many there are.
    """
    for place in range(size):
        queue[place] = members[place]
    start, end, best, spare = 0, size, -1, rule.heaviest - sums[size, 3]
    for step in range(rule.largest - size):
        stop = end
        for place in range(start, stop):
            for edge in range(rule.first[queue[place]], rule.first[queue[place] + 1]):
                region = rule.adjacent[edge]
                if state[region] == _FREE and rule.loads[region] <= spare:
                    state[region], queue[end] = _SEEN, region
                    end += 1
                    if step == 0 and (best < 0 or sums[region, 4] > sums[best, 4]):
                        best = region
        start = stop
        if start == end:
            break
    for place in range(size, end):
        state[queue[place]] = _FREE
    return best, end - size


# Forget that the set must be connected, and let it take parts of regions. Then at any weight it
# does best by taking them in order of rate, and a convex statistic is largest at a corner of that
# path: after a whole region, or where the weight that it could still gain is used up.
@inline_kernel
def _may_pass(
    statistic: Statistic,
    rule: Rule,
    score: Score,
    values: Floats,
    weights: Floats,
    reached: Ints,
    size: int,
    sums: Floats,
    floor: float,
) -> bool:
    _sort_by_rate(reached, sums)
    largest_weight, weight_per_load = 0.0, 0.0
    for region in reached:
        if weights[region] > 0:
            largest_weight = max(largest_weight, weights[region])
            weight_per_load = max(weight_per_load, weights[region] / rule.loads[region])
    value, weight = sums[size, 0], sums[size, 1]
    if len(reached) and _scored(statistic, score, value, weight) > floor:
        return True
    spare = (rule.largest - size) * largest_weight
    if rule.heaviest < np.inf:
        spare = min(spare, (rule.heaviest - sums[size, 3]) * weight_per_load)
    for region in reached:
        part = 1.0 if weights[region] <= spare else spare / weights[region]
        value, weight = value + part * values[region], weight + part * weights[region]
        spare -= weights[region]
        if _scored(statistic, score, value, weight) > floor:
            return True
        if spare < 0:
            break
    return False


# Shell's sort, which is insertion sort on the few regions that are usual.
@inline_kernel
def _sort_by_rate(regions: Ints, sums: Floats) -> None:
    gap = len(regions)
    while gap > 1:
        gap = gap // 3 if gap > 12 else 1
        for place in range(gap, len(regions)):
            region, slot = regions[place], place
            while slot >= gap and sums[regions[slot - gap], 4] < sums[region, 4]:
                regions[slot] = regions[slot - gap]
                slot -= gap
            regions[slot] = region


# Among ties the smallest set comes first, and then the one that sorts first.
@bare_kernel
def _enter(
    found: float, members: Ints, scores: Floats, sets: Ints, slack: float, room: Ints
) -> None:
    if sets.shape[1] == 0:
        scores[0] = found
        return
    row = room[: sets.shape[1]]
    for column in range(len(row)):
        row[column] = 0
    row[0] = len(members)
    for member in members:
        rank = 1
        for other in members:
            rank += other < member
        row[rank] = member
    gap = slack * max(found, 1.0)
    for place in range(len(scores)):
        column = 0
        while column < len(row) and row[column] == sets[place, column]:
            column += 1
        if column == len(row):
            return
        is_tied = sets[place, 0] > 0 and abs(found - scores[place]) <= gap
        if row[column] < sets[place, column] if is_tied else found > scores[place]:
            for later in range(len(scores) - 1, place - 1, -1):
                scores[later] = scores[later - 1] if later > place else found
                for column in range(len(row)):
                    sets[later, column] = sets[later - 1, column] if later > place else row[column]
            return
