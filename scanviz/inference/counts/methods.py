"""The p-values of a count scan: which method gives each one, and why."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.errors import InputError, LimitError
from scanviz.core.results import NullDistribution, PValue
from scanviz.core.settings import DEFAULT_REPLICATES, Method
from scanviz.inference.counts.importance import SMALLEST_P, importance
from scanviz.inference.counts.problem import ScanProblem
from scanviz.inference.exact_counts.caps import CappedWindows, cap_windows, window_weights
from scanviz.inference.exact_counts.cost import Cost, TooCostly
from scanviz.models.counts import CountModel
from scanviz.models.sites import SiteModel
from scanviz.runtime.budget import MEGABYTE
from scanviz.runtime.run import Run
from scanviz.search.trees.counts import TreeSearch
from scanviz.windows.connected import ConnectedWindows
from scanviz.windows.family import Window, WindowFamily

if TYPE_CHECKING:
    from scanviz.inference.exact_counts.recursion import ExactOutcome

# What `auto` may spend on the first hotspot's exact p-value, and again on all the others'.
AUTO_LIMIT = Cost(3.0, 512 * MEGABYTE)
_BOUND_LIMIT = Cost(5.0, 512 * MEGABYTE)
# Planning takes time in proportion to the windows' sizes added up, so that sum has a limit too.
_MOST_MEMBERS = {"auto": 50_000, "exact": 500_000, "bound": 5_000_000}
# Importance sampling walks through every window, which is slow beside a search of their diagram.
_MOST_WALKED_INSTEAD = 2**22
# With fewer replicates at or above a statistic, Monte Carlo's error is over 30%.
FEWEST_REACHED = 10
# On a large map, `auto` tries the recursion only on so many windows, since it passes over each
# region in them, and importance sampling only where it is predicted to take so long.
_MOST_EXACT_ON_LARGE_MAP = 500
_MOST_SAMPLING_SECONDS = 0.1

# Whole sentences with no figures in them, so that each has a translation.
REASONS = {
    "no excess": "No window holds more cases than expected, so the p-value is exactly 1.",
    "no window": "No window qualifies as a hotspot with these settings, so the p-value is exactly "
    "1.",
    "affordable": "Exact, because the calculation was predicted to be quick.",
    "exact": "Exact, as asked.",
    "too small": "The p-value is below 1e-250, too small to compute exactly, so an "
    "upper bound is given.",
    "bound": "An upper bound, as asked: the sum of exact p-values over groups of windows.",
    "monte-carlo": "Monte Carlo simulation, as asked.",
    "importance": "Importance sampling, as asked.",
    "costly": "Monte Carlo simulation, because an exact p-value would take too much time or "
    "memory.",
    "rare": "Importance sampling, because an exact p-value would take too much time or memory, and "
    "fewer than 10 Monte Carlo replicates reached the observed statistic.",
    "out of reach": "Monte Carlo simulation, because an exact p-value or importance sampling "
    "would take too long. Few or no replicates reached the observed statistic, so "
    "the p-value may be far smaller than shown.",
    "kept": "Monte Carlo simulation, because an exact p-value would take too long, and "
    "--report-size simulates nothing again. Few or no replicates reached the observed statistic, "
    "so the p-value may be far smaller than shown. --method=importance estimates it.",
    "only": "Monte Carlo simulation, the only method for this null model and these windows.",
    "bonferroni": "An upper bound by Bonferroni's and Chernoff's inequalities, because the p-value "
    "is too small for the simulation to measure. --method=importance estimates it, more slowly.",
}


def cost_limit(method: Method, run: Run) -> Cost:
    """The predicted cost that a method accepts. It follows the user's limits, not the machine."""
    own = Cost(run.max_seconds, run.max_memory_mb * MEGABYTE)
    cap = {"auto": AUTO_LIMIT, "bound": _BOUND_LIMIT}.get(method, own)
    return Cost(min(own.seconds, cap.seconds), min(own.memory, cap.memory))


def log_bonferroni_bound(model: SiteModel, windows: int, statistic: float) -> float:
    """The log of a value that the p-value cannot exceed, from the number of windows alone."""
    return min(math.log(windows) + model.log_window_bound(statistic), 0.0)


def may_be_exact(problem: ScanProblem, members: float) -> bool:
    """Whether windows whose sizes add up to about so much may need only the usual replicates."""
    method, is_able = problem.settings.method, "exact" in problem.model.abilities
    is_tried = method == "auto" and is_able and members <= 2 * _MOST_MEMBERS[method]
    return is_tried or method in ("exact", "bound")


def refuse_unfit_method(family: WindowFamily, method: Method) -> None:
    """Stop a method that these windows rule out, before they are searched."""
    if method not in ("auto", "monte-carlo") and not family.is_plain:
        raise InputError(
            "--method={method} needs fixed windows with no penalty, which --restrict and "
            "--penalty rule out. Choose auto or monte-carlo.",
            method=method,
        )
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
                "--method={method} takes windows whose sizes add up to {most:,} at most, and "
                "{windows} is past that limit",
                method=method,
                most=most,
                windows=family.spec,
                hopeless=True,
            )


def _with_remedy(error: LimitError) -> LimitError:
    return LimitError(
        "{cause}. Use smaller windows or --method=auto, which simulates."
        if isinstance(error, TooCostly) and error.hopeless
        else "{cause}. Use smaller windows or --method=auto, which simulates, or raise "
        "--max-seconds or --max-memory.",
        cause=error.args[0],
    )


@dataclass(frozen=True)
class PValues:
    """A p-value for each hotspot. `reason` is a key of REASONS, and speaks of the first."""

    p_values: list[PValue]
    reason: str
    distribution: NullDistribution
    exact: "ExactOutcome | None"
    # False when the clock or this machine's spare memory changed a method.
    repeatable: bool


class Tester:
    """Works out the p-values of one scan, by the methods that its model and windows allow."""

    def __init__(self, problem: ScanProblem, is_large_map: bool = False) -> None:
        self.problem, self.family = problem, problem.family
        self.settings, self.run = problem.settings, problem.run
        self._abilities = problem.model.abilities if self.family.is_plain else frozenset()
        self._is_thrifty = is_large_map and self.settings.method == "auto"
        self._repeatable = True

    def infer(self, statistics: Sequence[float]) -> PValues:
        """The statistics are the hotspots', largest first."""
        method, replicates = self.settings.method, self.settings.replicates
        outcomes = self._exact(statistics) if self._tries_exact() else []
        p_values = self._bounds(statistics) if method == "bound" else [o.p for o in outcomes]
        rest = statistics[len(p_values) :]
        if method == "importance" and rest:
            p_values, rest = [self._importance(rest[0])], rest[1:]
        if not rest:
            # Only the picture of the null distribution needs them.
            replicates = min(replicates, DEFAULT_REPLICATES)
        simulation = self.problem.monte_carlo(rest, replicates)
        for statistic, p, reached in zip(
            rest, simulation.p_values, simulation.reached, strict=True
        ):
            is_rare = reached < FEWEST_REACHED and method != "monte-carlo"
            p_values.append(self._refined(statistic, p) if is_rare else p)
        first = outcomes[0] if outcomes else None
        reason = self._reason(p_values, first, simulation.reached)
        return PValues(p_values, reason, simulation.distribution, first, self._repeatable)

    def _reason(
        self, p_values: list[PValue], exact: "ExactOutcome | None", reached: Sequence[int]
    ) -> str:
        if not p_values:
            model = self.problem.model
            is_any_excess_enough = model.side == "high" and not model.least("high")
            return "no excess" if is_any_excess_enough and self.family.is_plain else "no window"
        asked, used = self.settings.method, p_values[0].method
        if asked == used:
            return asked
        if exact:
            return "affordable" if used == "exact" else "too small"
        if used != "monte-carlo":
            return "rare" if used == "importance" else "bonferroni"
        if "exact" not in self._abilities:
            return "only"
        is_rare = reached[0] < FEWEST_REACHED and "importance" in self._abilities
        if is_rare and self.settings.report_size and asked == "auto":
            return "kept"
        return "out of reach" if is_rare else "costly"

    @property
    def model(self) -> CountModel:
        """Only a model of counts has any method but simulation."""
        assert isinstance(self.problem.model, CountModel)
        return self.problem.model

    def _tries_exact(self) -> bool:
        if self._is_thrifty and (self.problem.window_count or math.inf) > _MOST_EXACT_ON_LARGE_MAP:
            return False
        return self.settings.method in ("auto", "exact") and "exact" in self._abilities

    def _exact(self, statistics: Sequence[float]) -> list["ExactOutcome"]:
        """Exact p-values for as many of the first hotspots as the limits allow."""
        from scanviz.inference.exact_counts.recursion import exact_p_value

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
        from scanviz.inference.exact_counts.bound import upper_bound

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
        """More than a simulation that few replicates reached can say, where that is affordable."""
        if "importance" not in self._abilities:
            return simulated
        windows = self.problem.window_count
        is_slow = self._is_thrifty and self._sampling_seconds() > _MOST_SAMPLING_SECONDS
        # Changing the report size must simulate nothing again.
        if is_slow or (self.settings.report_size and self.settings.method == "auto"):
            bound = math.exp(log_bonferroni_bound(self.model, windows, statistic)) if windows else 1
            if bound >= simulated.value:
                return simulated
            return PValue(max(bound, SMALLEST_P), "bound", upper_bound=True)
        if isinstance(self.family, ConnectedWindows) and (windows or 0) > _MOST_WALKED_INSTEAD:
            return simulated
        try:
            return self._importance(statistic)
        except LimitError:
            # Unless the trees are too many for any machine, it was memory that ran short.
            self._repeatable &= self._walk.trees.too_many
            return simulated

    def _sampling_seconds(self) -> float:
        """Predicted, at fixed rates: each window's cap, and then each draw and its scan."""
        windows, sites = self.problem.window_count or math.inf, len(self.model.weights)
        return 1.5e-7 * windows + self.settings.replicates * (1e-7 * sites + 6e-11 * windows)

    @cached_property
    def _walk(self) -> TreeSearch:
        if isinstance(self.problem.search, TreeSearch):
            return self.problem.search
        return TreeSearch(self.model, self.family, self.run.threads)
