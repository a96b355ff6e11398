"""The event "some window passes its cap", cut down to the parts that can change it.

A low window counts as passing a cap when the rest of the map does: when it is under its floor.
"""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.models.counts import CountModel
from scanviz.windows.family import Window

# Doubles end near 1e-308, and the recursion needs room below its answer.
SMALLEST_EXACT = 1e-250
_SMALLEST_REPORTED = 1e-300


@dataclass(frozen=True, eq=False)
class CappedWindows:
    """Windows that can reach a statistic, and for each the largest count at which it does not."""

    model: CountModel
    windows: list[Window]
    # The weight and cap of a low window are those of the rest of the map.
    is_low: Bools
    weights: Floats
    caps: Ints
    # log P(the window passes its cap), given the total.
    log_tails: Floats

    def part(self, chosen: Ints) -> "CappedWindows":
        windows = [self.windows[index] for index in chosen]
        limits = self.is_low[chosen], self.weights[chosen], self.caps[chosen]
        return CappedWindows(self.model, windows, *limits, self.log_tails[chosen])

    @property
    def certain(self) -> bool:
        return bool(np.any(self.caps < 0))

    @property
    def union_bound(self) -> float:
        """Bonferroni's bound on the event's probability. It does not underflow to 0."""
        tails = math.exp(np.logaddexp.reduce(self.log_tails, initial=-np.inf))
        return min(max(tails, _SMALLEST_REPORTED), 1.0)


def window_weights(model: CountModel, windows: Sequence[Window]) -> Floats:
    weights = model.weights.tolist()
    return np.array([math.fsum([weights[region] for region in window]) for window in windows])


def cap_windows(
    model: CountModel, windows: Sequence[Window], weights: Floats, statistic: float
) -> CappedWindows:
    """The event that some window reaches `statistic`. Ties reach it."""
    sides = [model.sided_caps(side, weights, statistic) for side in model.sides]
    is_low = np.repeat([side == "low" for side in model.sides], len(windows))
    weights, caps = map(np.concatenate, zip(*sides, strict=True))
    able = np.flatnonzero(caps < model.most(weights))
    weights, caps = weights[able], caps[able]
    kept = [windows[index] for index in (able % len(windows)).tolist()]
    return CappedWindows(model, kept, is_low[able], weights, caps, model.log_tail(caps, weights))


@dataclass(frozen=True, eq=False)
class CappedPools:
    """Regions that lie in the same windows are pooled, since only their sum matters.

    The event happens when a pool is under its `bottom` or over its `ceiling`, or when one of
    `windows`, each of several pools, is past its limit: over a cap, or if low under a floor.
    """

    members: list[list[int]]
    baseline: Floats
    bottom: list[int]
    ceiling: list[int]
    windows: list[Window]
    limits: list[int]
    is_low: list[bool]

    def slack(self, window: int) -> int:
        """How far a window is past its limit when all its pools are at their own ends.

        A pool that is this far from its end, or further, keeps the window within its limit
        whatever the others hold. So a table needs one entry for all such counts.
        """
        pools = self.windows[window]
        if self.is_low[window]:
            return self.limits[window] - sum(self.bottom[pool] for pool in pools)
        return sum(self.ceiling[pool] for pool in pools) - self.limits[window]

    @cached_property
    def top(self) -> list[int]:
        """For each pool, the count whose entry in a table also stands for every higher one."""
        tops = list(self.bottom)
        for window, pools in enumerate(self.windows):
            slack = self.slack(window) if self.is_low[window] else sys.maxsize
            for pool in pools:
                tops[pool] = max(tops[pool], min(self.bottom[pool] + slack, self.ceiling[pool]))
        return tops

    def states(self, window: int) -> dict[int, int]:
        """How many counts of each pool, down from its top, a window must tell apart."""
        depth = sys.maxsize if self.is_low[window] else self.slack(window)
        return {
            pool: min(depth, self.top[pool] - self.bottom[pool]) + 1
            for pool in self.windows[window]
        }


def pool_regions(event: CappedWindows) -> CappedPools:
    """Pool the regions, and drop the windows that cannot be the only one past its limit."""
    model, is_low = event.model, event.is_low.tolist()
    holders: list[list[int]] = [[] for _ in model.weights]
    for index, window in enumerate(event.windows):
        for region in window:
            holders[region].append(index)
    alike: dict[tuple[int, ...], list[int]] = {}
    for region in np.flatnonzero(model.weights > 0).tolist():
        alike.setdefault(tuple(holders[region]), []).append(region)

    pooled = np.array([math.fsum(model.weights[members]) for members in alike.values()])
    limit_of = np.where(event.is_low, model.total - event.caps, event.caps).tolist()
    ceiling = []
    pools_of: list[list[int]] = [[] for _ in event.windows]
    for pool, (held_by, most) in enumerate(zip(alike, model.most(pooled), strict=True)):
        ceiling.append(min([int(most), *(limit_of[each] for each in held_by if not is_low[each])]))
        for index in held_by:
            pools_of[index].append(pool)
    bottom = [0] * len(ceiling)
    for pools, limit, low in zip(pools_of, limit_of, is_low, strict=True):
        if low and len(pools) == 1:
            bottom[pools[0]] = max(bottom[pools[0]], limit)
    binding = {
        (tuple(pools), low): limit
        for pools, limit, low in zip(pools_of, limit_of, is_low, strict=True)
        if (
            sum(bottom[pool] for pool in pools) < limit
            if low
            else sum(ceiling[pool] for pool in pools) > limit
        )
    }
    return CappedPools(
        members=list(alike.values()),
        baseline=pooled,
        bottom=bottom,
        ceiling=ceiling,
        windows=[pools for pools, _ in binding],
        limits=list(binding.values()),
        is_low=[low for _, low in binding],
    )
