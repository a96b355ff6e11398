"""The exact p-value when cases are so few that their placings can be walked through.

The recursion's tables ignore the total, so with a handful of cases and large windows they hold
mostly impossible cells. This walk stops wherever the cases run out or a cap is passed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.inference.exact_counts.caps import CappedPools
from scanviz.models.counts import CountModel
from scanviz.runtime.kernel import kernel

_MOST_CHANCES = 1_000_000
_PIECE_SECONDS = 0.05


@dataclass(frozen=True)
class Walk:
    """A walk that visits at most `cells` partial placings."""

    model: CountModel
    pools: CappedPools
    cells: int
    seconds: float

    @property
    def memory(self) -> int:
        return 64 * len(self.pools.ceiling) * (self.model.total + 1) ** 2

    def probability(self, tick: Callable[[float], None]) -> float:
        """P(some window passes its cap). `tick` hears the predicted seconds of each piece."""
        count = len(self.pools.ceiling)
        holders = [[pool] for pool in range(count)]
        for index, window in enumerate(self.pools.windows, count):
            for pool in window:
                holders[pool].append(index)
        starts = np.cumsum([0, *map(len, holders)])
        held_by = np.concatenate(holders)
        room = np.array(self.pools.ceiling + self.pools.limits, np.int64)
        chances = self._chances()
        tails = np.ascontiguousarray(chances[..., ::-1].cumsum(axis=2)[..., ::-1])
        stack, masses = np.full((3, count), -1, np.int64), np.ones(count)
        stack[0, 0] = self.model.total
        steps = math.ceil(self.cells * _PIECE_SECONDS / self.seconds)
        depth, found = 0, []
        while depth >= 0:
            depth, mass = _walk(chances, tails, starts, held_by, room, stack, masses, depth, steps)
            found.append(mass)
            tick(_PIECE_SECONDS)
        return math.fsum(found)

    def _chances(self) -> Floats:
        """[pool, left, x]: P(the pool holds x, given that it and the later ones hold `left`)."""
        log_pmf = self.model.independent_log_pmf
        own = self.pools.baseline[:, None, None]
        onward = own[::-1].cumsum(axis=0)[::-1]
        later = np.append(onward[1:], np.zeros((1, 1, 1)), axis=0)
        counts = np.arange(self.model.total + 1)
        left = counts[:, None]
        with np.errstate(invalid="ignore"):
            logs = log_pmf(counts, own) + log_pmf(left - counts, later) - log_pmf(left, onward)
        return np.where(np.isfinite(logs), np.exp(logs), 0.0)


def plan_walk(model: CountModel, pools: CappedPools) -> Walk | None:
    """The walk and its cost, or None if it is out of the question."""
    chances = len(pools.ceiling) * (model.total + 1) ** 2
    # The walk sees caps only.
    if chances > _MOST_CHANCES or any(pools.is_low) or any(pools.bottom):
        return None
    holders = np.bincount(
        [pool for window in pools.windows for pool in window], minlength=len(pools.ceiling)
    )
    # placings[t]: the ways to put t cases, fewer than all, in the pools so far.
    placings = np.ones(1)
    cells, seconds = 0.0, 3e-7 * chances
    for ceiling, windows in zip(pools.ceiling, holders.tolist(), strict=True):
        cells += placings.sum()
        seconds += placings.sum() * 1e-9 * (12 + windows)
        if cells > 1e18:
            return None
        placings = np.convolve(placings, np.ones(ceiling + 1))[: model.total]
    return Walk(model, pools, int(cells), float(seconds))


# The pools before `depth` hold `count`, with chance `masses[depth]`, and leave `room` under each
# cap. A count of -1 marks a pool not yet entered. Returns after `steps` entries, ready to resume.
@kernel
def _walk(
    chances: Floats,
    tails: Floats,
    starts: Ints,
    held_by: Ints,
    room: Ints,
    stack: Ints,
    masses: Floats,
    depth: int,
    steps: int,
) -> tuple[int, float]:
    left, count, most = stack[0], stack[1], stack[2]
    found = 0.0
    while depth >= 0 and steps > 0:
        if count[depth] < 0:
            steps -= 1
            allowed = left[depth]
            for index in range(starts[depth], starts[depth + 1]):
                allowed = min(allowed, room[held_by[index]])
            if allowed < left[depth]:
                found += masses[depth] * tails[depth, left[depth], allowed + 1]
            most[depth] = min(allowed, left[depth] - 1) if depth + 1 < len(count) else -1
        going_on = count[depth] < most[depth]
        new = count[depth] + 1 if going_on else -1
        change = max(new, 0) - max(count[depth], 0)
        if change:
            for index in range(starts[depth], starts[depth + 1]):
                room[held_by[index]] -= change
        count[depth] = new
        if going_on:
            left[depth + 1] = left[depth] - new
            masses[depth + 1] = masses[depth] * chances[depth, left[depth], new]
        depth += 1 if going_on else -1
    return depth, found
