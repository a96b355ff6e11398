"""Many scans in one go, with their p-values adjusted for one another."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from scanviz.core.errors import InputError, LimitError, ScanvizError
from scanviz.core.messages import say
from scanviz.inference.analysis import analyse
from scanviz.observations import Observations
from scanviz.runtime.budget import Budget
from scanviz.runtime.clock import Clock
from scanviz.runtime.run import Run
from scanviz.studies.batch.adjustment import benjamini_hochberg, holm
from scanviz.studies.batch.plan import BatchPlan
from scanviz.studies.batch.results import AdjustedFrom, BatchResult, BatchRow

STAGE = "Scanning the batch"
LEVEL = 0.05


def run_batch(plan: BatchPlan, run: Run) -> BatchResult:
    """Do every scan. Each gives what it would by itself, and one that fails spoils only its row.

    If no scan can be done, the first one's error is raised.
    """
    side_by_side = 1 if run.cluster else min(run.threads, len(plan))
    alone = _SharingRun(
        threads=run.threads,
        cache=run.cache,
        max_seconds=run.max_seconds,
        max_memory_mb=run.max_memory_mb,
        clock=Clock() if run.cluster else run.clock.of_part(),
    )
    sharing = replace(alone, threads=1 if run.cluster else run.threads // side_by_side)
    outcomes: dict[int, _Outcome] = {}

    def collect(found: Iterable[_Outcome | None], indices: Iterable[int]) -> None:
        for index, outcome in zip(indices, found, strict=True):
            if outcome:
                outcomes[index] = outcome
            run.progress(STAGE, len(outcomes) / len(plan))

    run.progress(STAGE, 0.0)
    every = range(len(plan))
    collect(run.executor.map(_Scanner(plan, replace(sharing, shares=side_by_side)), every), every)
    large = [index for index in every if index not in outcomes]
    collect(map(_Scanner(plan, alone), large), large)
    return _gather(plan, [outcomes[index] for index in every])


class _NeedsAllMemory(Exception):
    """A scan that fits the memory limit, but not while others run beside it."""


@dataclass(frozen=True)
class _SharedBudget(Budget):
    shares: int = 1

    def check(self, work: str, *, memory: float = 0) -> None:
        super().check(work, memory=memory)
        if memory * self.shares > self.memory:
            raise _NeedsAllMemory


@dataclass(frozen=True, kw_only=True)
class _SharingRun(Run):
    """Scans side by side stay within one limit, yet each picks its method as if it had it all."""

    shares: int = 1

    def budget(self) -> Budget:
        whole = super().budget()
        return _SharedBudget(whole.seconds, whole.memory, shares=self.shares)


@dataclass(frozen=True)
class _Outcome:
    row: BatchRow
    error: ScanvizError | None = None


@dataclass(eq=False)
class _Scanner:
    """Does one scan by its index, or returns None if it must wait to run alone."""

    plan: BatchPlan
    run: Run
    # The latest series read, by position: its scans at each size come one after another.
    _read: dict[int, Observations | ScanvizError] = field(default_factory=dict)

    def __call__(self, index: int) -> _Outcome | None:
        row = self.plan.blank_row(index)
        try:
            observations = self._observations(index)
            settings = replace(self.plan.settings(index), hotspots=1, edge_draws=None)
            result = analyse(observations, settings, self.run)
        except _NeedsAllMemory:
            return None
        except MemoryError:
            error = LimitError("The scan ran out of memory. Try smaller windows or simulation.")
            return _Outcome(replace(row, error=error.message), error)
        except ScanvizError as error:
            return _Outcome(replace(row, error=error.message), error.with_traceback(None))
        found: dict[str, Any] = {name: getattr(result, name) for name in _FROM_RESULT}
        for best in result.hotspots[:1]:
            found |= {name: getattr(best, name) for name in _FROM_HOTSPOT}
        if second := result.variation:
            found |= {"variation_cv": second.cv, "variation_p_value": second.p_value}
        return _Outcome(replace(row, **found))

    def _observations(self, index: int) -> Observations:
        position = index // len(self.plan.windows)
        read = self._read.get(position)
        if read is None:
            try:
                read = self.plan.request(index).observations()
            except ScanvizError as error:
                read = error
            self._read = {position: read}
        if isinstance(read, ScanvizError):
            raise read
        return read


_FROM_HOTSPOT = ("observed", "expected", "regions", "side", "start", "end")
_FROM_RESULT = (
    *("windows", "statistic", "p_value", "method", "standard_error", "upper_bound"),
    "warnings",
)


def _gather(plan: BatchPlan, outcomes: list[_Outcome]) -> BatchResult:
    rows = [outcome.row for outcome in outcomes]
    done = [row for row in rows if row.error is None]
    if not done:
        raise outcomes[0].error or InputError("The batch has no scans.")
    # Whether a scan meets a limit depends on its statistic, so it still counts as a test.
    tested = [at for at, each in enumerate(outcomes) if not isinstance(each.error, InputError)]
    p_values = [1.0 if (p := rows[at].p_value) is None else p for at in tested]
    shared = [text for text in done[0].warnings if all(text in row.warnings for row in done)]
    for at, strict, lenient in zip(
        tested, holm(p_values).tolist(), benjamini_hochberg(p_values).tolist(), strict=True
    ):
        if rows[at].error is None:
            own = tuple(text for text in rows[at].warnings if text not in shared)
            rows[at] = replace(rows[at], p_holm=strict, p_benjamini_hochberg=lenient, warnings=own)

    settings = plan.base.settings
    simulated = any(row.method in ("monte-carlo", "importance") for row in done)
    adjusted_from: AdjustedFrom = "simulated" if simulated else "exact"
    if not simulated and (len(done) < len(tested) or any(row.method == "bound" for row in done)):
        adjusted_from = "bounds"
    return BatchResult(
        rows=tuple(rows),
        tests=len(tested),
        adjusted_from=adjusted_from,
        replicates=settings.replicates if simulated else None,
        seed=settings.seed if simulated else None,
        warnings=(*shared, *_too_few_replicates(rows, len(tested))),
    )


def _too_few_replicates(rows: list[BatchRow], tests: int) -> list[str]:
    """Simulation cannot give p below 1 / (replicates + 1), which adjustment may lift past 0.05."""
    if not any(
        row.method == "monte-carlo" and row.upper_bound and (row.p_holm or 0) >= LEVEL
        for row in rows
    ):
        return []
    return [
        say(
            "Some p-values are the smallest that this many replicates can give, and still not "
            "small enough to survive adjustment for {tests:,} scans. Give --replicates={needed} or "
            "more, or --method=importance.",
            tests=tests,
            needed=round(tests / LEVEL),
        )
    ]
