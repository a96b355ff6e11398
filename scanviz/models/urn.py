"""Cases drawn from an urn of regions: the compiled side of the count models.

`depletion` is how much of a region's weight one case uses up: 0 for Poisson counts, which are
drawn with replacement, and 1 for cases among people. `walk_tails` also takes a negative one.
"""

from typing import NamedTuple

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.runtime.kernel import inline_kernel, kernel

State = tuple[np.uint64, np.uint64, np.uint64, np.uint64]


class AliasTables(NamedTuple):
    """Walker's tables for several distributions; table t is cells `start[t]` to `start[t + 1]`.

    A cell chosen evenly gives `value[cell, 0]` with probability `keep[cell]`, and else
    `value[cell, 1]`.
    """

    start: Ints
    keep: Floats
    value: Ints


def alias_tables(start: Ints, values: Ints, masses: Floats) -> AliasTables:
    """Tables that draw each value in proportion to its mass."""
    sizes = np.diff(start)
    keep = masses * np.repeat(sizes / np.add.reduceat(masses, start[:-1]), sizes)
    value = np.column_stack([values, values]).astype(np.int32)
    _level_cells(start, keep, value)
    return AliasTables(start, keep, value)


# Each step fills one light cell from a heavy one, which leaves every value's total mass as it was.
@kernel
def _level_cells(start: Ints, keep: Floats, value: Ints) -> None:
    waiting = np.empty(len(keep), np.int64)
    for table in range(len(start) - 1):
        # Light cells are stacked from the table's start, and heavy ones from its end.
        light, heavy = start[table], start[table + 1]
        for cell in range(light, heavy):
            if keep[cell] < 1:
                waiting[light] = cell
                light += 1
            else:
                heavy -= 1
                waiting[heavy] = cell
        while light > start[table] and heavy < start[table + 1]:
            light -= 1
            taker, giver = waiting[light], waiting[heavy]
            value[taker, 1] = value[giver, 0]
            keep[giver] -= 1 - keep[taker]
            if keep[giver] < 1:
                heavy += 1
                waiting[light] = giver
                light += 1


def random_state(generator: np.random.Generator) -> State:
    """A start for the generator that the kernels carry in registers."""
    first, second, third = generator.bit_generator.random_raw(3)
    return first, second, third, np.uint64(1)


@inline_kernel
def next_uniform(state: State) -> tuple[float, State]:
    """Doty-Humphrey's SFC64, as numpy has it: a call to numpy would cost more than the draw."""
    a, b, c, counter = state
    bits = a + b + counter
    turned = c << np.uint64(24) | c >> np.uint64(40)
    state = (b ^ b >> np.uint64(11), c + (c << np.uint64(3)), turned + bits, counter + np.uint64(1))
    return np.int64(bits >> np.uint64(11)) * 2.0**-53, state


@inline_kernel
def _look_up(tables: AliasTables, first: int, end: int, uniform: float) -> int:
    point = uniform * (end - first)
    cell = np.uint64(first + int(point))
    return tables.value[cell, np.uint64(point - int(point) >= tables.keep[cell])]


# Independent counts, given their sum, are a draw of that many cases from the urn. So keeping a
# sum that is not over the total, and drawing the rest one by one, is a draw of the total.
@kernel
def fill_to_total(
    state: State,
    counts: AliasTables,
    regions: AliasTables,
    weights: Floats,
    total: int,
    depletion: float,
    cases: Ints,
) -> None:
    drawn = np.zeros(cases.shape[1], np.int64)
    uniforms = np.empty(len(drawn))
    for region in range(len(cases)):
        # Apart, the generator's steps are all that waits in line.
        for lane in range(len(drawn)):
            uniforms[lane], state = next_uniform(state)
        first, end = counts.start[region], counts.start[region + 1]
        for lane in range(len(drawn)):
            cases[region, lane] = count = _look_up(counts, first, end, uniforms[lane])
            drawn[lane] += count
    for lane in range(len(drawn)):
        left = total - drawn[lane]
        while left < 0:
            left = total
            for region in range(len(cases)):
                uniform, state = next_uniform(state)
                cases[region, lane] = count = _look_up(
                    counts, counts.start[region], counts.start[region + 1], uniform
                )
                left -= count
        while left > 0:
            uniform, state = next_uniform(state)
            region = _look_up(regions, 0, len(regions.keep), uniform)
            uniform, state = next_uniform(state)
            if uniform * weights[region] >= depletion * cases[region, lane]:
                cases[region, lane] += 1
                left -= 1


# Past the mean each probability is a falling multiple of the last, so the sum may stop once a
# term no longer changes it.
@kernel
def walk_tails(
    first: Floats,
    weights: Floats,
    goal: Floats,
    total: float,
    total_weight: float,
    depletion: float,
) -> tuple[Floats, Floats]:
    """Add up P(count) / P(first) from each window's `first` count, until the sum passes its goal.

    Returns the sums, and the counts at which they stopped.
    """
    sums, counts = np.empty(len(first)), np.empty(len(first))
    for window in range(len(first)):
        count, weight, term, running = first[window], weights[window], 1.0, 1.0
        while running <= goal[window] and term > 1e-17 * running:
            rise = (total - count) * (weight - depletion * count)
            fall = (count + 1) * (total_weight - weight - depletion * (total - count - 1))
            if rise <= 0 or fall <= 0:
                break
            term *= rise / fall
            running += term
            count += 1
        sums[window], counts[window] = running, count
    return sums, counts
