"""Kuriki, Takahashi and Hara's fallback: the sum of exact p-values over groups of windows.

Windows that overlap tend to reach a statistic together, so the sum is closest to the p-value when
they share a group. The paper splits them at random; here a group is cut across its longest reach.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.results import PValue
from scanviz.inference.exact_counts.caps import SMALLEST_EXACT, CappedWindows
from scanviz.inference.exact_counts.cost import Cost, TooCostly
from scanviz.inference.exact_counts.plan import Plan, carry_out, plan_exact
from scanviz.runtime.budget import Budget
from scanviz.runtime.run import Run
from scanviz.windows.family import Window

_STAGE = "Upper bound"
# The predicted time to plan a group, and to cut it in two.
_PLANNING_SECONDS = 0.01
_SECONDS_PER_MEMBER = 3e-6


def upper_bound(event: CappedWindows, limit: Cost, run: Run, budget: Budget) -> PValue:
    """A value that the event's probability cannot exceed. A larger `limit` buys a tighter one."""
    if event.certain:
        return PValue(1.0, "bound", upper_bound=True)
    groups = _Groups(limit.seconds, limit.memory, [], [])
    groups.add(event, 0.0)
    planned, done = sum(plan.seconds for plan in groups.plans), 0.0
    for plan in groups.plans:
        if math.fsum(groups.masses) >= 1:
            break

        def report(share: float, done: float = done, seconds: float = plan.seconds) -> None:
            run.progress(_STAGE, min((done + share * seconds) / planned, 1.0))

        groups.masses.append(carry_out(plan, run, budget, report))
        done += plan.seconds
    return PValue(min(math.fsum(groups.masses), event.union_bound), "bound", upper_bound=True)


@dataclass
class _Groups:
    """Plans for the groups that fit, and the masses of the windows that stand alone."""

    seconds_left: float
    memory: int
    plans: list[Plan]
    masses: list[float]

    def add(self, event: CappedWindows, reserved: float) -> None:
        """Split the windows until they fit, leaving `reserved` seconds for later ones."""
        planning = _PLANNING_SECONDS + _SECONDS_PER_MEMBER * sum(map(len, event.windows))
        seconds = self.seconds_left - reserved - planning
        if len(event.windows) < 2 or seconds <= 0 or event.union_bound < SMALLEST_EXACT:
            self.masses.append(event.union_bound)
            return
        self.seconds_left -= planning
        try:
            plan = plan_exact(event, Cost(seconds, self.memory), patient=False)
        except TooCostly:
            first, second = map(event.part, np.array_split(_in_line(event.windows), 2))
            # Time goes where the probability is.
            logs = np.logaddexp.reduce(second.log_tails) - np.logaddexp.reduce(event.log_tails)
            self.add(first, reserved + seconds * math.exp(logs))
            self.add(second, reserved)
        else:
            self.plans.append(plan)
            self.seconds_left -= plan.seconds


def _in_line(windows: Sequence[Window]) -> Ints:
    """The windows' places, from one end of the ground that they cover to the other."""
    far_end = _outwards(windows, windows[0][0])[-1]
    rank = {region: index for index, region in enumerate(_outwards(windows, far_end))}
    middles = [sum(rank[region] for region in window) / len(window) for window in windows]
    return np.argsort(middles, kind="stable")


def _outwards(windows: Sequence[Window], origin: int) -> list[int]:
    """The regions in breadth-first order from `origin`, then those that it cannot reach."""
    holders: dict[int, list[Window]] = {origin: []}
    for window in sorted(windows, key=len):
        for region in window:
            holders.setdefault(region, []).append(window)
    order: list[int] = []
    seen: set[int] = set()
    used: set[int] = set()
    for seed in holders:
        queue = [] if seed in seen else [seed]
        seen.add(seed)
        for region in queue:
            for window in holders[region]:
                if id(window) not in used:
                    used.add(id(window))
                    queue += [other for other in window if other not in seen]
                    seen.update(window)
        order += queue
    return order
