"""The largest statistic over cylinders, with a replicate in each lane and few intervals visited.

The statistic is convex in (count, expected). So the count at which it reaches a level is a concave
curve of the expected count, and a cylinder above the curve is above the curve's chord there. (For
low counts, read convex and below.) Whether any interval is above one straight line is the
maximum-subarray problem, which Kadane's recurrence solves in one pass over time. A window thus
costs a pass for each of a few chords, or one pass in all if prospective, and intervals are visited
only back from a period where a lane crosses a line. Every shortcut errs towards visiting, so the
maxima are those of a plain search.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.models.likelihood import Statistic
from scanviz.runtime.kernel import bare_kernel, inline_kernel
from scanviz.runtime.processor import lowest_bit
from scanviz.search.trees.lanes import (
    LANES,
    add,
    at_least,
    lane_zeros,
    larger,
    load,
    repeated,
    store,
    subtract_to_zero,
)

# Level 0 is a statistic of 0, and level k is _LOWEST_LEVEL * exp(_LEVEL_STEP * (k - 1)).
LEVELS = 1400
_LOWEST_LEVEL = 0.1
_LEVEL_STEP = 0.02
# How far a chord may fall short of the curve's excess. More makes fewer passes, and more visits.
_SAG = 0.06
# Chords are laid for a level this far under the lanes' mean, and again when that has moved.
_LEVELS_UNDER_MEAN = 4
_LEVELS_MOVED = 3
_LOWEST_PLANNED = 150
# A line's rise over the whole study stays under this many units, so that doubles hold it exactly.
_STEEPEST_RISE = 2.0**38
# Lanes are compared with their lines once in this many periods.
_STRETCH = 32
# Where each period keeps its total, the share of the steepest possible rise that a line may have.
_SHARE_OF_STEEPEST = 0.8


class Curves(NamedTuple):
    """One side of a statistic, and its level curves, which are worked out as they are needed.

    Threads share the tables. An entry that is not yet written rules nothing out, so it is safe.
    """

    # 1 for high counts and -1 for low.
    sign: int
    min_cases: int
    total: float
    # People for each expected case, where cases are among people; else 0.
    people: float
    # Where each period keeps its total: the most and least of a period's cases that a window
    # expects. Else both are 0.
    most_share: float
    least_share: float
    # Rising expected counts, and by (level, point) an excess that does not pass the level.
    points: Floats
    excess: Floats
    # By (level, point): no count passes the level between this point and its neighbours.
    is_idle: Bools
    is_filled: Bools


class Runs(NamedTuple):
    """The runs of periods that are searched, which lie from `first` to before `stop`."""

    first: int
    stop: int
    shortest: int
    longest: int
    prospective: bool
    # Whether the run of all these periods is searched too.
    whole: bool


class _Chords(NamedTuple):
    """Chord k joins the points `knots[k]` and `knots[k + 1]`.

    A cylinder there can beat a lane's level only if sign * (count - slope * expected) > base.
    """

    knots: Ints
    slope: Floats
    # By (chord, lane): the base, and the same in the lanes' units, rounded down.
    base: Floats
    limit: Ints
    # The chord that starts at, or passes over, each point.
    of_point: Ints


class Room(NamedTuple):
    """One thread's working arrays."""

    # For each window along a path: its counts by period and lane, and its row of `expected`.
    path: Ints
    sums: Floats
    steps: Ints
    # Periods at which lines were crossed, and in which lanes; and by chord, when prospective.
    ends: Ints
    crossed: Ints
    past: Ints
    level: Ints
    chords: _Chords


def make_room(rows: int, counts: Ints, points: int) -> Room:
    """For sweeps of these counts, with curves of so many points."""
    periods, dtype = counts.shape[1], counts.dtype
    (ends, crossed), (past, knots, of_point) = (
        np.zeros((2, periods), int),
        np.zeros((3, points), int),
    )
    base, limit = np.zeros((points, LANES)), lane_zeros((points,), dtype)
    chords = _Chords(knots, np.zeros(points), base, limit, of_point)
    path, sums = lane_zeros((rows, periods), dtype), np.zeros((rows, 2 * periods + 1))
    steps, level = np.zeros(periods, dtype), np.zeros(LANES, int)
    return Room(path, sums, steps, ends, crossed, past, level, chords)


@bare_kernel
def sweep(
    statistic: Statistic,
    curves: Curves,
    runs: Runs,
    region: Ints,
    depth: Ints,
    spans: Ints,
    forks: bool,
    factor: float,
    expected: Floats,
    cases_before: Floats,
    counts: Ints,
    unit: int,
    room: Room,
    best: Floats,
) -> None:
    """Raise each lane's `best`.

    `counts` is (regions, periods, lanes), in steps of `unit` a case. A row of `expected` holds a
    region's periods, and then their running sum from 0. A node's cylinders expect between its two
    `spans` points, which are equal where it is no window. Plain chains have no `forks`.
    """
    path, sums, steps, ends, crossed, past, level, chords = room
    slope, limit, of_point = chords.slope, chords.limit, chords.of_point
    first, stop, level_sum = runs.first, runs.stop, 0
    for lane in range(LANES):
        level[lane] = _level(best[lane] / factor)
        level_sum += level[lane]
    planned = -LEVELS
    for node in range(len(region)):
        row, member, is_root = depth[node] if forks else 0, region[node], depth[node] == 0
        above = max(row - 1, 0)
        _extend(path, sums, row, above, is_root, counts, expected, member, first, stop)
        if spans[node, 0] == spans[node, 1]:
            continue
        wanted = max(level_sum - _LEVELS_UNDER_MEAN * LANES, _LOWEST_PLANNED * LANES)
        if wanted >= (planned + _LEVELS_MOVED) * LANES:
            planned = wanted // LANES
            _lay_chords(statistic, curves, chords, planned, unit)
            for lane in range(LANES):
                _set_bases(statistic, curves, chords, level[lane], lane, unit)
        lowest, highest = of_point[spans[node, 0]], of_point[spans[node, 1] - 1]
        if runs.prospective and not _last_runs(
            path, sums, row, curves, chords, lowest, highest, unit, runs, past
        ):
            continue
        for chord in range(lowest, highest + 1):
            if runs.prospective:
                ends[0], crossed[0], crossings = stop - 1, past[chord], 1
            else:
                _steps(sums, row, slope[chord] * unit, first, stop, steps)
                crossings = _kadane(
                    path, row, steps, limit, chord, curves.sign, runs, ends, crossed
                )
            for crossing in range(crossings):
                end, bits = ends[crossing], crossed[crossing]
                while bits:
                    lane = lowest_bit(bits)
                    bits &= bits - 1
                    value = _best_ending(
                        statistic, curves, runs, chords, chord, cases_before, path, sums, row,
                        unit, lane, end,
                    )  # fmt: skip
                    if value * factor > best[lane]:
                        best[lane] = value * factor
                        reached = _level(value)
                        if reached > level[lane]:
                            level_sum += reached - level[lane]
                            level[lane] = reached
                            _set_bases(statistic, curves, chords, reached, lane, unit)


@inline_kernel
def _extend(
    path: Ints,
    sums: Floats,
    row: int,
    above: int,
    is_root: bool,
    counts: Ints,
    expected: Floats,
    member: int,
    first: int,
    stop: int,
) -> None:
    """Make `row` the window of row `above`, or the empty one, with one more region."""
    periods = counts.shape[1]
    for period in range(first, stop):
        joined = load(counts, member * periods + period)
        if not is_root:
            joined = add(joined, load(path, above * periods + period))
        store(path, row * periods + period, joined)
    to, source, region = np.uint64(row), np.uint64(above), np.uint64(member)
    if is_root:
        for column in range(sums.shape[1]):
            sums[to, column] = expected[region, column]
    elif to == source:
        for column in range(sums.shape[1]):
            sums[to, column] += expected[region, column]
    else:
        for column in range(sums.shape[1]):
            sums[to, column] = sums[source, column] + expected[region, column]


# These are differences of a rounded running sum, so any run of them is right to within one unit.
@inline_kernel
def _steps(sums: Floats, row: int, slope: float, first: int, stop: int, steps: Ints) -> None:
    """How far a line rises in each period, in the lanes' units."""
    top, at, one = float(np.iinfo(steps.dtype).max), np.uint64(row), np.uint64(1)
    for period in range(np.uint64(first), np.uint64(stop)):
        column = period + np.uint64(len(steps))
        rise = np.floor(slope * sums[at, column + one]) - np.floor(slope * sums[at, column])
        steps[period] = np.uint32(min(rise, top))


# After each period, `height` is how far the best run that ends there lies past the sloping line.
@inline_kernel
def _kadane(
    path: Ints,
    row: int,
    steps: Ints,
    limits: Ints,
    chord: int,
    sign: int,
    runs: Runs,
    ends: Ints,
    crossed: Ints,
) -> int:
    """List the periods at which some run ends past a chord, with its lanes. Returns how many."""
    limit, offset, count = load(limits, chord), row * len(steps), 0
    height = peak = subtract_to_zero(limit, limit)
    for start in range(runs.first, runs.stop, _STRETCH):
        stop, before = min(start + _STRETCH, runs.stop), height
        for period in range(start, stop):
            height = _risen(height, load(path, offset + period), steps[np.uint64(period)], sign)
            peak = larger(peak, height)
        if at_least(peak, limit):
            height, peak = before, subtract_to_zero(limit, limit)
            for period in range(start, stop):
                height = _risen(height, load(path, offset + period), steps[np.uint64(period)], sign)
                ends[count], crossed[count] = period, at_least(height, limit)
                count += crossed[count] != 0
    return count


@inline_kernel
def _risen(height: Any, cases: Any, step: Any, sign: int) -> Any:
    if sign > 0:
        return subtract_to_zero(add(height, cases), repeated(step, height))
    return subtract_to_zero(add(height, repeated(step, height)), cases)


# Going back from the last period a run expects more and more, so it meets each chord in turn.
@inline_kernel
def _last_runs(
    path: Ints,
    sums: Floats,
    row: int,
    curves: Curves,
    chords: _Chords,
    lowest: int,
    highest: int,
    unit: int,
    runs: Runs,
    past: Ints,
) -> int:
    """Note for each chord the lanes in which a run to the end is past it. Returns all of them."""
    period, top = runs.stop - 1, float(np.iinfo(path.dtype).max)
    earliest = runs.first if runs.whole else max(runs.stop - runs.longest, runs.first)
    cases = nothing = subtract_to_zero(load(path, 0), load(path, 0))
    expected, anywhere = 0.0, 0
    for chord in range(lowest, highest + 1):
        most, slope = curves.points[chords.knots[chord + 1]], chords.slope[chord] * unit
        peak = nothing
        while period >= earliest and expected + sums[np.uint64(row), np.uint64(period)] <= most:
            expected += sums[np.uint64(row), np.uint64(period)]
            cases = add(cases, load(path, row * path.shape[1] + period))
            line = path.dtype.type(np.int64(min(slope * expected, top)))
            peak = larger(peak, _risen(nothing, cases, line, curves.sign))
            period -= 1
        past[chord] = at_least(peak, load(chords.limit, chord))
        anywhere |= past[chord]
    return anywhere


@bare_kernel
def _best_ending(
    statistic: Statistic,
    curves: Curves,
    runs: Runs,
    chords: _Chords,
    chord: int,
    cases_before: Floats,
    path: Ints,
    sums: Floats,
    row: int,
    unit: int,
    lane: int,
    end: int,
) -> float:
    """The best statistic among one lane's runs to `end` past a chord."""
    least, most = curves.points[chords.knots[chord]], curves.points[chords.knots[chord + 1]]
    sign, slope, base = curves.sign, chords.slope[chord] * unit, chords.base[chord, lane] * unit
    earliest = max(end + 1 - runs.longest, runs.first)
    has_whole = runs.whole and end == runs.stop - 1
    units, expected, best = np.int64(0), 0.0, 0.0
    for start in range(end, (runs.first if has_whole else earliest) - 1, -1):
        units += np.int64(path[np.uint64(row), np.uint64(start), np.uint64(lane)])
        expected += sums[np.uint64(row), np.uint64(start)]
        if expected > most:
            break
        if sign * (units - slope * expected) < base or expected < least:
            continue
        is_run = earliest <= start <= end + 1 - runs.shortest or (has_whole and start == runs.first)
        if is_run and units >= curves.min_cases * unit:
            total = curves.total
            if curves.most_share:
                total = cases_before[end + 1] - cases_before[start]
            value = _one_sided(statistic, sign, curves.people, units / unit, expected, total)
            best = max(best, value)
    return best


@bare_kernel
def _one_sided(
    statistic: Statistic, sign: int, people: float, count: float, expected: float, total: float
) -> float:
    """A low count inside is a high count outside."""
    if sign < 0:
        count, expected = total - count, total - expected
    scale = people if people else 1.0
    return statistic(count, expected * scale, total, total * scale) if total else 0.0


@bare_kernel
def _level(value: float) -> int:
    """The highest level that is not above a statistic."""
    if value <= _LOWEST_LEVEL:
        return 0
    return min(1 + int(math.log(value / _LOWEST_LEVEL) / _LEVEL_STEP - 1e-9), LEVELS - 1)


@inline_kernel
def _level_value(level: int) -> float:
    return _LOWEST_LEVEL * math.exp(_LEVEL_STEP * (level - 1)) if level else 0.0


# The statistic falls as the total rises. So where each period keeps its total, the least total that
# an expected count can belong to gives a curve that holds for every run; a count may then pass that
# total, so no point is idle. Elsewhere the largest possible statistic has one peak, at a point.
@bare_kernel
def _fill_curve(statistic: Statistic, curves: Curves, level: int) -> None:
    sign, people, points, value = curves.sign, curves.people, curves.points, _level_value(level)
    # How many points in a row, up to this one, no count reaches the level at.
    unreached = 1
    for point in range(len(points)):
        expected, so_far, unreached = points[point], unreached, 0
        total = expected / curves.most_share if curves.most_share else curves.total
        if expected >= total:
            continue
        room = total - expected if sign > 0 else expected
        if people:
            room = min(room, (people - 1) * (total - room))
        low, high = 0.0, min(room, value + math.sqrt(2 * value * expected))
        if _one_sided(statistic, sign, people, expected + sign * high, expected, total) < value:
            low = high
            if high == room and not (sign > 0 and curves.most_share):
                unreached = so_far + 1
        for _ in range(12 if low < high else 0):
            middle = (low + high) / 2
            count = expected + sign * middle
            if _one_sided(statistic, sign, people, count, expected, total) < value:
                low = middle
            else:
                high = middle
        curves.excess[level, point] = low
        if unreached >= 3:
            curves.is_idle[level, point - 1] = True
    curves.is_idle[level, len(points) - 1] = unreached >= 2
    curves.is_filled[level] = True


# Any slopes are safe, since the bases are fitted to them. A low line's is at most 1, so that its
# height never passes the expected total, which the lanes can hold. Where each period keeps its
# total the curve starts straight, and a line along it would have no base to rule anything out.
@bare_kernel
def _lay_chords(
    statistic: Statistic, curves: Curves, chords: _Chords, level: int, unit: int
) -> None:
    """Cover one level's curve with chords, each as long as its sag allows."""
    if not curves.is_filled[level]:
        _fill_curve(statistic, curves, level)
    points, excess = curves.points, curves.excess[level]
    steepest = _STEEPEST_RISE / (unit * curves.total) if curves.sign > 0 else 1.0
    if curves.sign > 0 and curves.most_share:
        steepest = min(steepest, 1 + _SHARE_OF_STEEPEST * (1 / curves.most_share - 1))
    chord = start = chords.knots[0] = 0
    while start < len(points) - 1:
        end, fits = start + 1, True
        while fits and end + 1 < len(points):
            rise = (excess[end + 1] - excess[start]) / (points[end + 1] - points[start])
            for point in range(start + 1, end + 1):
                height = excess[start] + rise * (points[point] - points[start])
                fits &= height >= (1 - _SAG) * excess[point]
            end += fits
        rise = (excess[end] - excess[start]) / (points[end] - points[start])
        chords.slope[chord] = min(max(1 + curves.sign * rise, 0.0), steepest)
        for point in range(start, end):
            chords.of_point[point] = chord
        chord += 1
        start = chords.knots[chord] = end


@bare_kernel
def _set_bases(
    statistic: Statistic, curves: Curves, chords: _Chords, level: int, lane: int, unit: int
) -> None:
    """Move one lane's lines as far out as its level's curve allows."""
    if not curves.is_filled[level]:
        _fill_curve(statistic, curves, level)
    points, sign = curves.points, curves.sign
    fewest = max(curves.min_cases, 1) if sign > 0 else -np.inf
    if curves.least_share:
        # A case adds most to the statistic when the window holds all of its periods' cases.
        fewest = max(fewest, int(_level_value(level) / -math.log(curves.least_share / 1.001)) + 1)
    for chord in range(chords.of_point[len(points) - 2] + 1):
        slope, base, before = chords.slope[chord], np.inf, np.inf
        for point in range(chords.knots[chord], chords.knots[chord + 1] + 1):
            expected = points[point]
            count = expected + sign * curves.excess[level, point]
            if before < fewest < count:
                # The curve meets the fewest cases that can pass, since the last point.
                back = (expected - points[point - 1]) * (count - fewest) / (count - before)
                base = min(base, fewest - slope * (expected - back))
            if not curves.is_idle[level, point]:
                base, before = min(base, sign * (max(count, fewest) - slope * expected)), count
        chords.base[chord, lane] = base - 1e-3
        top = np.iinfo(chords.limit.dtype).max
        chords.limit[chord, lane] = int(min(max((base - 1e-3) * unit - 0.25, 0.0), top))
