"""The resources of one calculation. None of them changes a number that is computed."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import psutil

from scanviz.core.settings import DEFAULT_MAX_MEMORY_MB, DEFAULT_MAX_SECONDS, Resources
from scanviz.runtime.budget import MEGABYTE, Budget
from scanviz.runtime.clock import Clock
from scanviz.runtime.executor import Executor, ThreadExecutor

Progress = Callable[[str, float], None]
# Hotspots whose p-values are still to come, as their sites' positions.
Untested = Sequence[tuple[int, ...]]


def usable_cores() -> int:
    """How many cores this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def ignore_progress(stage: str, done: float) -> None:
    """The default listener."""


def ignore_hotspots(hotspots: Untested) -> None:
    """The default listener."""


@dataclass(frozen=True, kw_only=True)
class Run:
    """Threads, limits and cache use, and a listener for (stage, share done from 0 to 1)."""

    threads: int = field(default_factory=usable_cores)
    cache: bool = True
    max_seconds: float = DEFAULT_MAX_SECONDS
    max_memory_mb: int = DEFAULT_MAX_MEMORY_MB
    cluster: Executor | None = None
    progress: Progress = ignore_progress
    found: Callable[[Untested], None] = ignore_hotspots
    clock: Clock = field(default_factory=Clock, compare=False)

    def __post_init__(self) -> None:
        Resources(threads=self.threads, max_seconds=self.max_seconds, max_memory=self.max_memory_mb)

    @property
    def local(self) -> ThreadExecutor:
        """For work that shares memory."""
        return ThreadExecutor(self.threads)

    @property
    def executor(self) -> Executor:
        """For replicate blocks, batches and tables: the cluster if there is one."""
        return self.cluster or self.local

    def budget(self) -> Budget:
        """A fresh budget, never more than the machine has to spare."""
        spare = int(0.8 * psutil.virtual_memory().available)
        return Budget(self.max_seconds, int(min(float(self.max_memory_mb) * MEGABYTE, spare)))


def reporting_budget(run: Run, stage: str) -> Budget:
    """A fresh budget, through which the work reports its progress."""
    return replace(run.budget(), report=partial(run.progress, stage))


def without_progress(run: Run) -> Run:
    """For one of many steps, whose caller reports on them all."""
    return replace(run, progress=ignore_progress, found=ignore_hotspots, clock=run.clock.of_part())
