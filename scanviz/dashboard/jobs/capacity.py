"""How a server's memory is shared between a quick lane and a long lane."""

import contextlib
import os
from dataclasses import dataclass
from pathlib import Path

import psutil

from scanviz.core.errors import InputError
from scanviz.runtime.budget import MEGABYTE
from scanviz.runtime.run import usable_cores

# What a worker holds before any job: the interpreter, the libraries and the compiled code.
WORKER_MB = 640
# What a job may add to that in the quick lane.
QUICK_JOB_MB = 256
LEAST_MEMORY_MB = 2 * (WORKER_MB + QUICK_JOB_MB)
DEFAULT_SHARE_OF_MACHINE = 0.6
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


@dataclass(frozen=True, kw_only=True)
class Capacity:
    """Every job starts in the quick lane, and needs the long lane if it lasts or grows."""

    memory_mb: int
    quick_jobs: int = 2
    long_jobs: int = 2
    quick_seconds: float = 2.0
    # Browsers let a hidden tab poll only once a minute.
    abandon_seconds: float = 150.0
    keep_seconds: float = 900.0
    # How long a task has to notice that it is stopped, before its worker is killed.
    grace_seconds: float = 1.0
    # Until then only one warm-up runs, which leaves the processor to the first page.
    opening_seconds: float = 8.0
    most_unfinished: int = 100
    # The inputs of unfinished jobs, and apart from them the results, held in the server.
    most_held_mb: int = 512

    @property
    def long_lane_mb(self) -> int:
        return self.memory_mb - self.quick_jobs * (WORKER_MB + QUICK_JOB_MB)

    @property
    def largest_job_mb(self) -> int:
        return self.long_lane_mb - WORKER_MB


def machine_capacity() -> Capacity:
    """The capacity within SCANVIZ_MEMORY_MB, or else within a share of this machine."""
    setting = os.environ.get("SCANVIZ_MEMORY_MB", "").strip()
    if not setting:
        memory_mb = max(LEAST_MEMORY_MB, int(DEFAULT_SHARE_OF_MACHINE * _machine_mb()))
    elif setting.isdecimal() and int(setting) >= LEAST_MEMORY_MB:
        memory_mb = int(setting)
    else:
        raise InputError(
            "SCANVIZ_MEMORY_MB is {setting!r}. Give a whole number of megabytes, at least {least}.",
            setting=setting,
            least=LEAST_MEMORY_MB,
        )
    return Capacity(
        memory_mb=memory_mb,
        quick_jobs=2 if memory_mb >= 2 * LEAST_MEMORY_MB else 1,
        long_jobs=max(2, usable_cores() // 4),
    )


def _machine_mb() -> int:
    limits = [psutil.virtual_memory().total]
    for path in _CONTAINER_LIMITS:
        with contextlib.suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limits) // MEGABYTE
