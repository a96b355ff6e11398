"""One job, as its task, its owner and the queue see it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from scanviz.core.errors import ScanvizError
from scanviz.runtime.run import Run

State = Literal["queued", "running", "done", "failed", "cancelled"]
Task = Callable[..., Any]


class JobError(ScanvizError):
    """A job ended for a reason that is no fault of its input."""


@dataclass(frozen=True)
class JobContext:
    """A task's first argument. Each call of `publish` replaces the job's partial result."""

    run: Run
    publish: Callable[[Any], None]


@dataclass(frozen=True, kw_only=True)
class JobStatus:
    """A job at one moment."""

    state: State = "queued"
    # 1 when the job is next in its line; None unless it is queued.
    place: int | None = None
    stage: str = ""
    done: float = 0.0
    # When the latest forecast ends, by `time.monotonic`, and what was said of a long wait.
    due: float = 0.0
    notice: str = ""
    partial: Any = None
    result: Any = None
    error: ScanvizError | None = None
    # From submission until now, or until the job finished.
    seconds: float = 0.0

    @property
    def finished(self) -> bool:
        return self.state not in ("queued", "running")


@dataclass(eq=False, kw_only=True)
class Job:
    """The queue's record of a job."""

    # The pickled task, arguments and options of its Run; emptied when the job finishes.
    order: bytes
    memory_mb: int
    # Whether the job needs the long lane, and whether it has been given a place there.
    heavy: bool = False
    admitted: bool = False
    status: JobStatus = field(default_factory=JobStatus)
    # The pickled size of the result or partial result that is held.
    held_bytes: int = 0
    submitted_at: float = field(default_factory=time.monotonic)
    polled_at: float = field(default_factory=time.monotonic)
    started_at: float = 0.0
