"""What runs inside a worker process.

Messages in both directions are pickled (kind, content) pairs. The server sends "job" and "stop".
The worker answers a job with any number of "progress" and "partial", then exactly one of "done",
"failed" and "stopped". Values travel as nested pickles, so one that cannot be read spoils only
its own job.
"""

import contextlib
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from queue import SimpleQueue
from typing import IO, Any, cast

import psutil

from scanviz.core.errors import InputError, LimitError, ScanvizError
from scanviz.dashboard.jobs.capacity import Capacity
from scanviz.dashboard.jobs.job import JobContext, JobError
from scanviz.runtime.clock import Clock
from scanviz.runtime.run import Run
from scanviz.runtime.startup import start_lightly

PROGRESS_SECONDS = 0.05
# When the cores are busy, pages come before calculations, and quick ones before long ones.
NICENESS = 3
LONG_NICENESS = 7


class _Stopped(BaseException):
    """Unwinds a task that is no longer wanted, past any `except Exception` in it."""


class _Reporter:
    """A running task's line to the server. Any of the task's threads may use it."""

    def __init__(self, outgoing: IO[bytes], stop: threading.Event) -> None:
        self._outgoing = outgoing
        self._stop = stop
        self._lock = threading.Lock()
        self._stage = ""
        self._reported_at = 0.0
        self.clock = Clock(announce=lambda notice: self._report(notice=notice))

    def send(self, kind: str, content: object) -> None:
        with self._lock:
            try:
                pickle.dump((kind, content), self._outgoing)
                self._outgoing.flush()
            except OSError:  # The server has gone.
                os._exit(0)

    def progress(self, stage: str, done: float) -> None:
        if self._stop.is_set():
            raise _Stopped
        now = time.monotonic()
        if stage != self._stage or now - self._reported_at >= PROGRESS_SECONDS:
            self._stage, self._reported_at = stage, now
            self._report(stage=stage, done=min(1.0, max(0.0, float(done))))

    def _report(self, **fields: object) -> None:
        self.send("progress", (self.clock.seconds_left or 0.0, fields))

    def publish(self, partial: Any) -> None:
        if self._stop.is_set():
            raise _Stopped
        self.send("partial", pickle.dumps(partial))


def serve() -> None:
    """Run jobs from standard input until it closes, as it does however the server ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    start_lightly()
    if hasattr(os, "nice"):
        with contextlib.suppress(OSError):
            os.nice(NICENESS)
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # A stray print or read in a task must not reach the pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    orders: SimpleQueue[tuple[bytes, threading.Event]] = SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, orders), daemon=True).start()
    while True:
        _attend(threading.Thread(target=_answer, args=(*orders.get(), outgoing), daemon=True))


def _attend(job: threading.Thread) -> None:
    """Run a job, and lower its priority if it lasts.

    A priority cannot be raised again. On Linux each thread has its own, which the threads that
    it starts inherit, so the worker's next job is not held back.
    """
    own = {thread.native_id for thread in threading.enumerate()}
    job.start()
    job.join(Capacity.quick_seconds)
    if job.is_alive() and sys.platform == "linux":
        niceness = os.nice(0) + LONG_NICENESS
        for thread in psutil.Process().threads():
            if thread.id not in own:
                with contextlib.suppress(OSError):
                    os.setpriority(os.PRIO_PROCESS, thread.id, niceness)
    job.join()


def _listen(incoming: IO[bytes], orders: SimpleQueue[tuple[bytes, threading.Event]]) -> None:
    stop = threading.Event()
    try:
        while True:
            kind, content = pickle.load(incoming)
            if kind == "job":
                stop = threading.Event()
                orders.put((content, stop))
            else:
                stop.set()
            del content  # An idle worker keeps nobody's upload.
    finally:
        os._exit(0)


def _answer(order: bytes, stop: threading.Event, outgoing: IO[bytes]) -> None:
    reporter = _Reporter(outgoing, stop)
    try:
        task, arguments, options = pickle.loads(order)
        run = Run(
            progress=reporter.clock.pacing(reporter.progress), clock=reporter.clock, **options
        )
        context = JobContext(run, reporter.publish)
        reporter.send("done", pickle.dumps(task(context, *arguments)))
    except _Stopped:
        reporter.send("stopped", None)
    except Exception as error:
        reporter.send("failed", _pickled_error(error))
    except BaseException:  # It would end this thread alone, and the server would wait for ever.
        traceback.print_exc()
        os._exit(1)


def _pickled_error(error: Exception) -> bytes:
    if isinstance(error, MemoryError):
        error = LimitError("The calculation ran out of memory. Try smaller windows or simulation.")
    elif not isinstance(error, ScanvizError):
        traceback.print_exception(error, file=sys.stderr)
        error = JobError(
            "The calculation met a fault in scanviz ({kind}). The server's log has the details.",
            kind=type(error).__name__,
        )
    with contextlib.suppress(Exception):
        content = pickle.dumps(error)
        if str(pickle.loads(content)) == str(error):
            return content
    # A subclass with a constructor of its own may not survive pickling.
    kind = next(kind for kind in (InputError, LimitError, ScanvizError) if isinstance(error, kind))
    return pickle.dumps(kind(cast(ScanvizError, error).message))
