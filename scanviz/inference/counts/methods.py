"""The p-values of a count scan: which method gives each one, and why."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.errors import LimitError
from scanviz.core.phrases import name_list
from scanviz.core.results import NullDistribution, PValue
from scanviz.core.settings import DEFAULT_REPLICATES, Method, ScanSettings
from scanviz.inference.counts.importance import importance
from scanviz.inference.counts.monte_carlo import monte_carlo
from scanviz.inference.exact_counts.bound import upper_bound
from scanviz.inference.exact_counts.caps import (
    SMALLEST_EXACT,
    CappedWindows,
    cap_windows,
    window_weights,
)
from scanviz.inference.exact_counts.plan import Cost, TooCostly
from scanviz.inference.exact_counts.recursion import ExactOutcome, exact_p_value
from scanviz.models.counts import CountModel
from scanviz.runtime.budget import MEGABYTE
from scanviz.runtime.run import Run
from scanviz.search.protocol import WindowSearch
from scanviz.search.trees.counts import TreeSearch
from scanviz.windows.family import Window, WindowFamily

# What `auto` may spend on the first hotspot's exact p-value, and again on all the others'.
AUTO_LIMIT = Cost(3.0, 512 * MEGABYTE)
_BOUND_LIMIT = Cost(5.0, 512 * MEGABYTE)
# Planning takes time in proportion to the windows' sizes added up, so that sum has a limit too.
_MOST_MEMBERS = {"auto": 50_000, "exact": 500_000, "bound": 5_000_000}
# Importance sampling walks through every window, which is slow beside a search of their diagram.
_MOST_WALKED_INSTEAD = 2**22
# With fewer replicates at or above a statistic, Monte Carlo's error is over 30%.
FEWEST_REACHED = 10

# Whole sentences with no figures in them, so that each has a translation.
REASONS = {
    "no excess": "No window holds more cases than expected, so the p-value is exactly 1.",
    "affordable": "Exact, because the calculation was predicted to be quick.",
    "exact": "Exact, as asked.",
    "too small": f"The p-value is below {SMALLEST_EXACT:g}, too small to compute exactly, so an "
    "upper bound is given.",
    "bound": "An upper bound, as asked: the sum of exact p-values over groups of windows.",
    "monte-carlo": "Monte Carlo simulation, as asked.",
    "importance": "Importance sampling, as asked.",
    "costly": "Monte Carlo simulation, because an exact p-value would take too much time or "
    "memory.",
    "rare": "Importance sampling, because an exact p-value would take too much time or memory, and "
    f"fewer than {FEWEST_REACHED} Monte Carlo replicates reached the observed statistic.",
    "out of reach": "Monte Carlo simulation, because there are too many windows for an exact "
    "p-value or for importance sampling. Few or no replicates reached the observed statistic, so "
    "the p-value may be far smaller than shown.",
}


def cost_limit(method: Method, run: Run) -> Cost:
    """The predicted cost that a method accepts. It follows the user's limits, not the machine."""
    own = Cost(run.max_seconds, run.max_memory_mb * MEGABYTE)
    cap = {"auto": AUTO_LIMIT, "bound": _BOUND_LIMIT}.get(method, own)
    return Cost(min(own.seconds, cap.seconds), min(own.memory, cap.memory))


def refuse_unlistable(family: WindowFamily, method: Method) -> None:
    """Stop a method that needs the windows' list before a family too large for it is searched."""
    if method in ("exact", "bound"):
        try:
            _check_members(family, method)
        except TooCostly as error:
            raise _with_remedy(error) from None


def _check_members(family: WindowFamily, method: Method) -> None:
    most, members = _MOST_MEMBERS[method], 0
    for tree in family.trees():
        members += int(np.sum(tree.depth[tree.is_window] + 1, dtype=np.int64))
        if members > most:
            raise TooCostly(
                f"--method {method} takes windows whose sizes add up to {most:,} at most, and "
                f"{family.spec} is past that limit",
                hopeless=True,
            )


def _with_remedy(error: LimitError) -> LimitError:
    hopeless = isinstance(error, TooCostly) and error.hopeless
    more = "" if hopeless else ", or raise --max-seconds or --max-memory"
    return LimitError(f"{error}. Use smaller windows or --method auto, which simulates{more}.")


@dataclass(frozen=True)
class Inference:
    """A p-value for each hotspot. `reason` is a key of REASONS, and speaks of the first."""

    p_values: list[PValue]
    reason: str
    distribution: NullDistribution
    exact: ExactOutcome | None
    warnings: list[str]
    # False when the clock or this machine's spare memory changed a method.
    repeatable: bool


@dataclass(eq=False)
class Tester:
    """Works out the p-values of one scan."""

    model: CountModel
    family: WindowFamily
    search: WindowSearch
    window_count: int | None
    settings: ScanSettings
    run: Run
    _repeatable: bool = field(default=True, init=False)

    def infer(self, statistics: Sequence[float]) -> Inference:
        """The statistics are the hotspots', largest first."""
        method, replicates = self.settings.method, self.settings.replicates
        outcomes = self._exact(statistics) if method in ("auto", "exact") else []
        p_values = self._bounds(statistics) if method == "bound" else [o.p for o in outcomes]
        settled, rest = len(p_values), statistics[len(p_values) :]
        if method == "importance" and rest:
            p_values, rest = [self._importance(rest[0])], rest[1:]
        if not rest:
            # Only the picture of the null distribution needs them.
            replicates = min(replicates, DEFAULT_REPLICATES)
        simulation = monte_carlo(
            self.model, self.search, rest, replicates, self.settings.seed, self.run
        )
        for statistic, p, reached in zip(
            rest, simulation.p_values, simulation.reached, strict=True
        ):
            is_rare = reached < FEWEST_REACHED and method != "monte-carlo"
            p_values.append(self._refined(statistic, p) if is_rare else p)

        warnings = []
        if method == "exact" and rest:
            numbers = name_list(range(settled + 1, len(statistics) + 1))
            warnings.append(
                f"Exact p-values for these further hotspots were past the limits, so theirs are "
                f"simulated: {numbers}. Raise --max-seconds or --max-memory to change that."
            )
        reason = self._reason(p_values, simulation.reached)
        first = outcomes[0] if outcomes else None
        return Inference(
            p_values, reason, simulation.distribution, first, warnings, self._repeatable
        )

    def _reason(self, p_values: list[PValue], reached: Sequence[int]) -> str:
        if not p_values:
            return "no excess"
        asked, used = self.settings.method, p_values[0].method
        if asked == used:
            return asked
        if used == "monte-carlo":
            return "out of reach" if reached[0] < FEWEST_REACHED else "costly"
        return {"exact": "affordable", "bound": "too small", "importance": "rare"}[used]

    def _exact(self, statistics: Sequence[float]) -> list[ExactOutcome]:
        """Exact p-values for as many of the first hotspots as the limits allow."""
        limit, budget = cost_limit(self.settings.method, self.run), self.run.budget()
        outcomes: dict[float, ExactOutcome] = {}
        found: list[ExactOutcome] = []
        for statistic in statistics:
            try:
                if statistic not in outcomes:
                    outcome = exact_p_value(self._event(statistic), limit, self.run, budget)
                    outcomes[statistic] = outcome
                    if found or self.settings.method == "exact":
                        limit = replace(limit, seconds=limit.seconds - outcome.predicted_seconds)
            except LimitError as error:
                if self.settings.method == "exact" and not found:
                    raise _with_remedy(error) from None
                self._repeatable = isinstance(error, TooCostly)
                break
            found.append(outcomes[statistic])
        return found

    def _bounds(self, statistics: Sequence[float]) -> list[PValue]:
        limit, budget = cost_limit("bound", self.run), self.run.budget()
        # Half of the user's time limit at most goes on the first hotspot, and half on the others.
        seconds = min(limit.seconds, self.run.max_seconds / 2)
        bounds = []
        try:
            for index, statistic in enumerate(statistics):
                share = replace(limit, seconds=seconds / (len(statistics) - 1 if index else 1))
                bounds.append(upper_bound(self._event(statistic), share, self.run, budget))
        except LimitError as error:
            raise _with_remedy(error) from None
        # A larger statistic is no more likely, so a later hotspot's bound holds for it too.
        return [min(bounds[index:], key=lambda p: p.value) for index in range(len(bounds))]

    def _event(self, statistic: float) -> CappedWindows:
        return cap_windows(self.model, *self._listed, statistic)

    @cached_property
    def _listed(self) -> tuple[list[Window], Floats]:
        _check_members(self.family, self.settings.method)
        windows = self.family.listed(_MOST_MEMBERS[self.settings.method])
        return windows, window_weights(self.model, windows)

    def _importance(self, statistic: float) -> PValue:
        return importance(
            self._walk, statistic, self.settings.replicates, self.settings.seed, self.run
        )

    def _refined(self, statistic: float, simulated: PValue) -> PValue:
        """The estimate by importance sampling, if the family is small enough."""
        if self.search is not self._walk and (self.window_count or 0) > _MOST_WALKED_INSTEAD:
            return simulated
        try:
            return self._importance(statistic)
        except LimitError:
            # Unless the trees are too many for any machine, it was memory that ran short.
            self._repeatable &= self._walk.trees.too_many
            return simulated

    @cached_property
    def _walk(self) -> TreeSearch:
        if isinstance(self.search, TreeSearch):
            return self.search
        return TreeSearch(self.model, self.family, self.run.threads)
