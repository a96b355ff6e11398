"""The p-values of one family: looked up, computed or simulated, as the method and budget allow."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import LimitError
from scanviz.core.messages import Message, say
from scanviz.core.results import NullDistribution, PValue
from scanviz.core.settings import DEFAULT_REPLICATES, ScanSettings
from scanviz.diagrams.order import frontier_order
from scanviz.inference.binary.forecast import simulating_seconds, walking_seconds
from scanviz.inference.binary.simulation import Simulation
from scanviz.inference.exact_binary.precision import SMALLEST, exact_p_value
from scanviz.inference.exact_binary.selective import exact_selective, simulated_selective
from scanviz.inference.exact_binary.stored import find_table
from scanviz.inference.exact_binary.tail import ExactTail, exact_tail, tail_from_counts
from scanviz.inference.forecast import Forecast
from scanviz.inference.replicates import simulated_p_value
from scanviz.models.base import LARGE_MAP
from scanviz.models.bernoulli import BinaryNull
from scanviz.runtime import cache
from scanviz.runtime.run import Run, reporting_budget
from scanviz.search.binary.search import BinarySearch, DiagramSearch
from scanviz.search.binary.trees import TreeSearch
from scanviz.windows.connected import ConnectedWindows
from scanviz.windows.family import Window, WindowFamily

# Past this many windows, a diagram is not built just to report its size.
_MOST_WINDOWS_FOR_SIZE = 50_000
# The diagram of the outcomes grows exponentially with the regions on the frontier of its sweep.
_WIDEST_FRONTIER = 40
_TOO_WIDE = "This map is too wide for an exact p-value, which only --method=exact would attempt"


@dataclass(frozen=True)
class Tail:
    """P(K >= k) under each null, and what was learnt on the way."""

    p_values: list[PValue]
    reason: str
    outcome_count: int | None = None
    bdd_nodes: int | None = None
    looked_up: bool = False


class Inference:
    """The first null is the one asked for. Only its p-value is held to `--method exact`."""

    def __init__(
        self, family: WindowFamily, nulls: Sequence[BinaryNull], settings: ScanSettings, run: Run
    ) -> None:
        self.family, self.nulls, self.settings, self.run = family, nulls, settings, run
        # The largest windows alone decide the maximum.
        self._outermost = family.outermost()
        self._table = find_table(self._outermost) if run.cache else None
        self._maximum_counts: dict[tuple[int, int], Ints] = {}
        # Why the exact path is closed, once it is.
        self._refusal: str | None = None
        self._is_hopeless = settings.method != "exact" and _is_too_wide(family)
        self.search = self._search_of(family)

    @cached_property
    def window_count(self) -> int | None:
        if isinstance(self.family, ConnectedWindows) and isinstance(self.search, TreeSearch):
            return self.search.window_count
        return self.family.count(self.run.budget())

    def zdd_nodes(self, tail: Tail) -> int | None:
        if isinstance(self.search, DiagramSearch):
            return self.search.zdd.node_count
        if tail.bdd_nodes is None or not 0 < (self.window_count or 0) <= _MOST_WINDOWS_FOR_SIZE:
            return None
        try:
            return self.family.diagram(self.run.budget()).node_count
        except LimitError:
            return None

    def most(self, ones: Ints) -> int:
        """The most ones in any window."""
        return int(ones[list(self.search.best([ones, -np.ones_like(ones)]))].sum())

    def tail(self, k: int, *, strict: bool = True) -> Tail:
        """Unless `strict`, even `--method exact` falls back to simulation."""
        exact = None if self.settings.method == "monte-carlo" else self._exact_tail(k)
        if exact is None:
            if strict and self.settings.method == "exact":
                raise _with_remedy(self._refusal)
            return Tail(
                [self._simulated(index, k) for index in range(len(self.nulls))],
                say("Simulated, as asked.")
                if self.settings.method == "monte-carlo"
                else say("Simulated. {cause}.", cause=self._refusal),
            )
        p_values = [
            self._simulated(index, k) if value is None else self._checked(value, index, k)
            for index, value in enumerate(exact.probabilities)
        ]
        reason = say("Exact, from the decision diagram of every outcome.")
        if p_values[0].upper_bound:
            reason = say(
                "The exact p-value is below {least:g}, the smallest that is reported.",
                least=SMALLEST,
            )
        if None in exact.probabilities:
            reason = say(
                "{reason} The other null's p-value was past the limits, so it is simulated.",
                reason=reason,
            )
        return Tail(p_values, reason, exact.outcome_count, exact.bdd_nodes, exact.looked_up)

    def selective(self, hotspot: Window, k: int) -> tuple[PValue | None, list[str]]:
        """The post-selection p-value, and warnings if it is not as was asked."""
        notes: list[str] = []
        if self.settings.method != "monte-carlo":
            try:
                if self._is_hopeless and k > 1:
                    raise LimitError(_TOO_WIDE)
                return exact_selective(self._outermost, hotspot, k, self.nulls[0], self.run), []
            except LimitError as error:
                if self.settings.method == "exact":
                    raise _with_remedy(
                        say("{cause}, for --selective", cause=error.args[0])
                    ) from None
                notes.append(
                    say("The post-selection p-value is not exact. {cause}.", cause=error.args[0])
                )
        simulation = Simulation(self.nulls[0], self.settings.replicates, self.settings.seed)
        p = simulated_selective(self.maximum_search, hotspot, k, simulation, self.run)
        if p is None:
            notes.append(
                say(
                    "No replicate made this hotspot a best window, so there is no post-selection "
                    "p-value. More --replicates may give one."
                )
            )
        return p, notes

    @cached_property
    def exact_tails(self) -> Floats | None:
        """P(K >= k) under the first null for k = 0, 1, ..., if a table holds it."""
        if self._table is None:
            return None
        tails = [self.nulls[0].probability(row) for row in self._table.counts]
        return None if None in tails else np.minimum(np.array([1.0, *tails], np.float64), 1.0)

    def distribution(self, *, simulated: bool) -> NullDistribution:
        """Under the first null. It shares its replicates with a p-value that was `simulated`."""
        exact = not simulated and self.exact_tails is not None
        if exact and self._table:
            masses = np.array([self.nulls[0].probability(row) for row in self._table.exactly()])
        else:
            replicates = self.settings.replicates
            replicates = replicates if simulated else min(replicates, DEFAULT_REPLICATES)
            masses = self._counts(0, replicates) / replicates
        values = np.flatnonzero(masses)
        values = np.arange(values[0], values[-1] + 1)
        return NullDistribution(tuple(values.tolist()), tuple(masses[values].tolist()), exact)

    @cached_property
    def maximum_search(self) -> BinarySearch:
        """A search that finds the same maxima as `search`, sooner."""
        if self._outermost is self.family or isinstance(self.search, DiagramSearch):
            return self.search
        return TreeSearch(self._outermost, self.run.budget())

    def _search_of(self, family: WindowFamily) -> BinarySearch:
        if isinstance(family, ConnectedWindows) and not self._is_hopeless:
            self.run.progress(stage := "Building the diagram of the windows", 0)
            try:
                order = self._table.order if self._table else None
                return DiagramSearch(family.diagram(reporting_budget(self.run, stage), order))
            except LimitError as error:
                if self.settings.method == "exact":
                    raise _with_remedy(error.args[0]) from None
                self._refusal = error.args[0]
        self.run.progress("Searching the windows", 0)
        if walking := walking_seconds(family, self.run):
            later = self._simulating_seconds(None, self.nulls, self.settings.replicates)
            Forecast(walking, perhaps=later * self._is_simulated).tell(self.run, 0)
        try:
            return TreeSearch(family, self.run.budget())
        except LimitError as error:
            raise LimitError(
                "{cause}. Use smaller windows, or raise --max-seconds and --max-memory.",
                cause=error.args[0],
            ) from None

    def _exact_tail(self, k: int) -> ExactTail | None:
        if self._table and 1 <= k <= len(self._table.counts):
            counts, nodes = self._table.counts[k - 1], self._table.bdd_nodes[k - 1]
            tail = tail_from_counts(counts, nodes, self.nulls)
            if None not in tail.probabilities:
                return tail
        if self._is_hopeless and k > 1:
            self._refusal = say(_TOO_WIDE)
            return None
        run = self.run
        # `auto` does not spend the whole budget again on what it has failed at before.
        remembers = run.cache and self.settings.method == "auto"
        attempt = (
            self._outermost.key(),
            k,
            self.nulls[0].key(),
            float(run.max_seconds),
            float(run.max_memory_mb),
        )
        refusal_key = cache.content_key("binary refusal", *attempt)
        if remembers and not self._refusal:
            self._refusal = _from_json(cache.recall(refusal_key))
        if self._refusal:
            return None
        try:
            return exact_tail(self._outermost, k, self.nulls, run)
        except LimitError as error:
            self._refusal = error.args[0]
            if remembers:
                cache.store(refusal_key, _as_json(self._refusal))
            return None

    def _checked(self, probability: float, index: int, k: int) -> PValue:
        """Tell a certain or impossible event from one that only rounds to that."""
        if k <= 0:
            return PValue(1.0, "exact")
        if probability < SMALLEST and self.most((self.nulls[index].means > 0).astype(np.int64)) < k:
            return PValue(0.0, "exact")
        return exact_p_value(probability)

    def _simulated(self, index: int, k: int) -> PValue:
        replicates = self.settings.replicates
        return simulated_p_value(int(self._counts(index, replicates)[k:].sum()), replicates)

    @property
    def _is_simulated(self) -> bool:
        return self.settings.method == "monte-carlo" or self._is_hopeless or bool(self._refusal)

    def _simulating_seconds(
        self, search: BinarySearch | None, nulls: Sequence[BinaryNull], replicates: int
    ) -> float:
        return simulating_seconds(self._outermost, search, nulls, replicates, self.run)

    def _counts(self, index: int, replicates: int) -> Ints:
        """How many replicates of a null had each maximum."""
        if (index, replicates) not in self._maximum_counts:
            null, seed = self.nulls[index], self.settings.seed
            key = cache.content_key("maxima", self._outermost.key(), null.key(), replicates, seed)
            counts = cache.recall(key) if self.run.cache else None
            if counts is None:
                ahead = self.nulls[index:] if self._is_simulated else [null]
                if seconds := self._simulating_seconds(self.search, ahead, replicates):
                    Forecast(simulating=seconds).tell(self.run, replicates)
                simulation = Simulation(null, replicates, seed)
                counts = simulation.maximum_counts(self.maximum_search, self.run).tolist()
                if self.run.cache:
                    cache.store(key, counts)
            self._maximum_counts[index, replicates] = np.array(counts)
        return self._maximum_counts[index, replicates]


def _is_too_wide(family: WindowFamily) -> bool:
    """A quick estimate, for connected windows of two or more regions on a large map."""
    if not isinstance(family, ConnectedWindows) or family.largest == 1:
        return False
    if family.region_count <= LARGE_MAP:
        return False
    neighbours = family.regions.neighbours
    level = np.argsort(frontier_order(neighbours))
    # A region is on the frontier from its own level to its last neighbour's.
    last = [level[[region, *others]].max() for region, others in enumerate(neighbours)]
    widths = np.cumsum(1 - np.bincount(last, minlength=len(level)))
    return bool(widths.max() > _WIDEST_FRONTIER)


def _with_remedy(cause: str | None) -> LimitError:
    return LimitError(
        "{cause}. Use smaller windows or --method=monte-carlo, or raise --max-memory and "
        "--max-seconds.",
        cause=cause,
    )


def _as_json(value: Any) -> Any:
    """A message is stored as its template and fields, so that it can still be translated."""
    if not isinstance(value, Message):
        return value
    return [value.template, {name: _as_json(field) for name, field in value.fields.items()}]


def _from_json(stored: Any) -> Any:
    if not isinstance(stored, list):
        return stored
    return Message(stored[0], {name: _from_json(field) for name, field in stored[1].items()})
