"""The tables of the recursion: their shapes, their order, and their places in memory."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from scanviz.inference.exact_counts.caps import CappedPools
from scanviz.inference.exact_counts.chordal import WeightedGraph, greedy_order, widen

# No machine fills a table this large, so the search for an order stops on meeting one.
HOPELESS_CELLS = 1e14

_SECONDS_PER_PAIR = 2.5e-7
_MOST_SEARCH_SECONDS = 0.5
# The share of the recursion's predicted time that may go on looking for a better order.
_SEARCH_SHARE = 0.2
# What a better order can be hoped to save.
_BEST_GAIN = 300


@dataclass(eq=False)
class Step:
    """Sums one pool out, which leaves a table over the pools that it shared a clique with.

    An axis of s states covers the s counts that end at the pool's top. The first of them also
    stands for every lower count, and the last for every higher one.
    """

    pool: int
    states: int
    # The table's pools and their states. The last axis is the next to be summed out.
    axes: dict[int, int]
    # The windows that are checked here, and the steps whose tables are used up here.
    windows: list[int]
    children: list["Step"] = field(repr=False)
    first_row: int = 0

    @property
    def rows(self) -> int:
        return math.prod(self.axes.values())

    @property
    def cells(self) -> int:
        return self.rows * self.states


@dataclass(frozen=True)
class Schedule:
    """Steps with children before parents, and the most table rows alive at once."""

    steps: list[Step]
    rows: int

    @property
    def cells(self) -> int:
        return sum(step.cells for step in self.steps)


def best_schedule(
    pools: CappedPools, seconds_of: Callable[[Schedule], float], most_seconds: float
) -> Schedule | None:
    """The quickest of several orders, or None if all are hopeless.

    The effort follows predicted times, never the clock, so the choice is repeatable.
    """
    # A pool with no count between its ends settles the event without any table.
    if not pools.windows or any(map(operator.gt, pools.bottom, pools.ceiling)):
        return Schedule([], 0)
    needs = []
    for window in range(len(pools.windows)):
        needs.append(pools.states(window))
        if math.prod(needs[-1].values()) > HOPELESS_CELLS:
            return None
    graph: WeightedGraph = {}
    for need in needs:
        sizes = {pool: math.log(states) for pool, states in need.items()}
        for pool in need:
            widen(graph.setdefault(pool, {}), sizes)

    best, best_seconds, spent, attempt = None, math.inf, 0.0, -1
    while attempt < 2 or (best is not None and best_seconds < _BEST_GAIN * most_seconds):
        # The pools' own order is the best one for periods of time.
        order = sorted(graph) if attempt < 0 else greedy_order(graph, attempt, HOPELESS_CELLS)
        schedule = None if order is None else _schedule(needs, order)
        if schedule is not None and (seconds := seconds_of(schedule)) < best_seconds:
            best, best_seconds = schedule, seconds
        if best is not None:
            spent += _SECONDS_PER_PAIR * sum((len(step.axes) + 4) ** 3 for step in best.steps)
        if spent >= min(_SEARCH_SHARE * best_seconds, _MOST_SEARCH_SECONDS) and attempt >= 0:
            break
        attempt += 1
    return best


def _schedule(needs: list[dict[int, int]], order: Sequence[int]) -> Schedule | None:
    place = {pool: index for index, pool in enumerate(order)}
    windows: dict[int, list[int]] = {pool: [] for pool in order}
    children: dict[int, list[Step]] = {pool: [] for pool in order}
    for window, need in enumerate(needs):
        windows[min(need, key=place.__getitem__)].append(window)
    roots: list[Step] = []
    for pool in order:
        states: dict[int, int] = {}
        for need in [needs[w] for w in windows[pool]] + [child.axes for child in children[pool]]:
            widen(states, need)
        if math.prod(states.values()) > HOPELESS_CELLS:
            return None
        own = states.pop(pool)
        axes = sorted(states, key=place.__getitem__, reverse=True)
        step = Step(pool, own, {axis: states[axis] for axis in axes}, windows[pool], children[pool])
        (children[axes[-1]] if axes else roots).append(step)
    return _lay_out(roots)


def _lay_out(roots: list[Step]) -> Schedule:
    """Put the tables in two stacks that grow from the ends of one array.

    A table goes on the stack that its children are not on, so theirs can be popped under it.
    """
    placed: list[tuple[Step, int]] = []
    waiting = [(root, 0) for root in roots]
    while waiting:
        step, side = waiting.pop()
        placed.append((step, side))
        waiting += [(child, 1 - side) for child in step.children]
    placed.reverse()
    heights, peak = [0, 0], 0
    for step, side in placed:
        step.first_row = -heights[1] - step.rows if side else heights[0]
        heights[side] += step.rows
        peak = max(peak, sum(heights))
        heights[1 - side] -= sum(child.rows for child in step.children)
    for step, side in placed:
        step.first_row += peak * side
    return Schedule([step for step, _ in placed], peak)
