"""The event "some window passes its cap", cut down to the parts that can change it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scanviz.core.arrays import Floats, Ints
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
    weights: Floats
    caps: Ints
    # log P(the window passes its cap), given the total.
    log_tails: Floats

    def part(self, chosen: Ints) -> "CappedWindows":
        windows = [self.windows[index] for index in chosen]
        return CappedWindows(
            self.model, windows, self.weights[chosen], self.caps[chosen], self.log_tails[chosen]
        )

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
    caps = model.caps(weights, statistic)
    able = np.flatnonzero(caps < model.most(weights))
    weights, caps = weights[able], caps[able]
    kept = [windows[index] for index in able.tolist()]
    return CappedWindows(model, kept, weights, caps, model.log_tail(caps, weights))


@dataclass(frozen=True, eq=False)
class CappedPools:
    """Regions that lie in the same windows are pooled, since only their sum matters.

    The event happens when a pool passes its `ceiling`, or one of `windows`, each of several
    pools, passes its cap.
    """

    members: list[list[int]]
    baseline: Floats
    ceiling: list[int]
    windows: list[Window]
    caps: list[int]

    def slack(self, window: int) -> int:
        """By how much a window passes its cap when all its pools are at their ceilings.

        A pool that is this far below its ceiling, or further, keeps the window within its cap
        whatever the others hold. So a table needs one entry for all such counts.
        """
        return sum(self.ceiling[pool] for pool in self.windows[window]) - self.caps[window]


def pool_regions(event: CappedWindows) -> CappedPools:
    """Pool the regions, and drop the windows that cannot be the only one past its cap."""
    baseline, windows = event.model.weights, event.windows
    holders: list[list[int]] = [[] for _ in baseline]
    for index, window in enumerate(windows):
        for region in window:
            holders[region].append(index)
    alike: dict[tuple[int, ...], list[int]] = {}
    for region in np.flatnonzero(baseline > 0).tolist():
        alike.setdefault(tuple(holders[region]), []).append(region)

    pooled = np.array([math.fsum(baseline[members]) for members in alike.values()])
    cap_of = event.caps.tolist()
    ceiling = []
    pools_of: list[list[int]] = [[] for _ in windows]
    for pool, (held_by, most) in enumerate(zip(alike, event.model.most(pooled), strict=True)):
        ceiling.append(min([int(most), *(cap_of[index] for index in held_by)]))
        for index in held_by:
            pools_of[index].append(pool)
    binding = {
        tuple(pools): cap
        for pools, cap in zip(pools_of, cap_of, strict=True)
        if sum(ceiling[pool] for pool in pools) > cap
    }
    return CappedPools(
        members=list(alike.values()),
        baseline=pooled,
        ceiling=ceiling,
        windows=list(binding),
        caps=list(binding.values()),
    )
