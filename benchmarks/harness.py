"""What a benchmark case is, and what each side of it is given.

A topic is a module in this folder with a list `CASES`, and optionally `add_arguments(parser)`
for flags of its own. Each side of a case runs in a fresh process with an empty result cache.
"""

import argparse
import contextlib
import importlib
import math
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from types import ModuleType
from typing import Any

import psutil

from scanviz.runtime.budget import MEGABYTE
from scanviz.runtime.run import Run

SAMPLE_SECONDS = 0.02


class Unavailable(Exception):
    """A peer or its input is not on this machine, so the side is skipped."""


@dataclass(frozen=True)
class Measurement:
    """What one side answered, and what that cost."""

    answer: Any
    seconds: float
    cpu_seconds: float
    megabytes: float
    notes: tuple[str, ...]


class Bench:
    """One side's threads, flags, temporary folder and stopwatch."""

    def __init__(self, threads: int, options: argparse.Namespace, folder: Path) -> None:
        self.threads = threads
        self.options = options
        self.folder = folder
        memory_mb = psutil.virtual_memory().total // MEGABYTE
        self.run = Run(threads=threads, cache=False, max_seconds=3600, max_memory_mb=memory_mb)
        self._laps: list[tuple[float, float]] = []
        self._notes: list[str] = []
        self._program_bytes = 0

    @contextlib.contextmanager
    def timed(self) -> Iterator[None]:
        """Time the block. Where a side times several, the median is reported."""
        wall, cpu = time.perf_counter(), _cpu_seconds()
        yield
        self._laps.append((time.perf_counter() - wall, _cpu_seconds() - cpu))

    def estimate(self, seconds: float) -> None:
        """Report this in place of the last timing, which was of a part of the job."""
        wall, cpu = self._laps[-1]
        self._laps = [(seconds, cpu * seconds / wall)]

    def note(self, text: str) -> None:
        """Add a remark to this side's line in the report."""
        self._notes.append(text)

    def program(self, name: str, *other_names: str) -> str:
        """The program given by the flag `--name`, or else found on PATH under any of its names."""
        if given := getattr(self.options, name.replace("-", "_"), None):
            if found := shutil.which(given):
                return os.path.abspath(found)
            raise FileNotFoundError(f"--{name} is {given}, which is not a program")
        for candidate in (name, *other_names):
            if found := shutil.which(candidate):
                return os.path.abspath(found)
        raise Unavailable(f"{name} is not on PATH")

    def module(self, name: str) -> ModuleType:
        """An optional Python package."""
        try:
            return importlib.import_module(name)
        except ImportError:
            raise Unavailable(f"the Python package {name} is not installed") from None

    def command(self, words: Sequence[Any], env: Mapping[str, str] | None = None) -> str:
        """Run a program in `folder`, with `env` added, and return its standard output."""
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            process = subprocess.Popen(
                [str(word) for word in words],
                cwd=self.folder,
                env={**os.environ, **(env or {})},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
            )
            with self.watching(process.pid):
                status = process.wait()
            output.seek(0)
            errors.seek(0)
            if status:
                last_words = (errors.read() or output.read()).decode(errors="replace")[-500:]
                raise RuntimeError(f"{words[0]} ended with status {status}: {last_words}")
            return output.read().decode(errors="replace")

    @contextlib.contextmanager
    def watching(self, pid: int) -> Iterator[None]:
        """Report the sampled peak memory of this process and its children as the side's own."""
        finished = threading.Event()

        def sample() -> None:
            while not finished.wait(SAMPLE_SECONDS):
                with contextlib.suppress(psutil.Error):
                    root = psutil.Process(pid)
                    held = sum(p.memory_info().rss for p in [root, *root.children(recursive=True)])
                    self._program_bytes = max(self._program_bytes, held)

        sampler = threading.Thread(target=sample)
        sampler.start()
        try:
            yield
        finally:
            finished.set()
            sampler.join()

    def measure(self, work: Callable[["Bench"], Any]) -> Measurement:
        """Run one side in this process."""
        answer = work(self)
        if not self._laps:
            raise RuntimeError("The side timed nothing: put its work in `with bench.timed():`")
        seconds, cpu_seconds = sorted(self._laps)[len(self._laps) // 2]
        megabytes = (self._program_bytes or _own_peak_bytes()) / MEGABYTE
        return Measurement(answer, seconds, cpu_seconds, megabytes, tuple(self._notes))


@dataclass(frozen=True)
class Side:
    """One contender. `work(bench)` prepares, times its job and returns the answer."""

    label: str
    work: Callable[[Bench], Any]
    # Overrides --threads, for cases that compare thread counts.
    threads: int | None = None


def close(relative: float = 1e-9, absolute: float = 0.0) -> Callable[[Any, Any], bool]:
    """A test that two answers agree: numbers within a tolerance, sequences entry by entry."""

    def agree(ours: Any, theirs: Any) -> bool:
        if isinstance(ours, Real) and isinstance(theirs, Real):
            return math.isclose(ours, theirs, rel_tol=relative, abs_tol=absolute)
        if isinstance(ours, list | tuple) and isinstance(theirs, list | tuple):
            return len(ours) == len(theirs) and all(map(agree, ours, theirs))
        return bool(ours == theirs)

    return agree


@dataclass(frozen=True, kw_only=True)
class Case:
    """One job, done by scanviz and by its peers, and the targets that scanviz should meet."""

    name: str
    title: str
    ours: Side
    peers: tuple[Side, ...] = ()
    # agree(our answer, a peer's answer), and check(our answer).
    agree: Callable[[Any, Any], bool] = field(default_factory=close)
    check: Callable[[Any], bool] | None = None
    # The fastest peer's time over ours.
    min_ratio: float | None = None
    max_seconds: float | None = None
    max_megabytes: float | None = None


def _cpu_seconds() -> float:
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def _own_peak_bytes() -> int:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    if sys.platform == "linux":
        # Linux's ru_maxrss starts from the parent's size; VmHWM is this program's alone.
        status = Path("/proc/self/status").read_text()
        return 1024 * int(status.partition("VmHWM:")[2].split()[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
