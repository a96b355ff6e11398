"""The server's handle on one worker process."""

import contextlib
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import IO, Any

import psutil

from scanviz.dashboard.jobs.job import Job
from scanviz.runtime.budget import MEGABYTE

# multiprocessing would run the server's main script again in the child.
_START = (
    "import sys; sys.path[:] = sys.argv[1:]; import scanviz.dashboard.jobs.worker as w; w.serve()"
)
# On Windows a virtual environment's python.exe is only a launcher, and its child does the work.
HAS_LAUNCHER = sys.platform == "win32"


class WorkerProcess:
    """Calls `listener(self, kind, content)` from a thread for each message, then with "exit"."""

    def __init__(self, listener: Callable[["WorkerProcess", str, Any], None]) -> None:
        self.job: Job | None = None
        # When a worker that was asked to stop its job is to be killed.
        self.deadline: float | None = None
        self.killed = False
        self.warming = False
        self.warm_ups_done = 0
        self._outbox: SimpleQueue[tuple[str, object] | None] = SimpleQueue()
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Ctrl-C is for the server; its workers follow when their input closes. Not a new
            # session: Linux may share the cores equally among sessions, whatever their niceness.
            process_group=0,
        )
        threading.Thread(target=self._write, args=(self._process.stdin,), daemon=True).start()
        threading.Thread(
            target=self._read, args=(self._process.stdout, listener), daemon=True
        ).start()

    @property
    def idle(self) -> bool:
        return self.job is None and not self.killed

    def send(self, kind: str, content: object = None) -> None:
        """Never blocks, even when the worker has hung."""
        self._outbox.put((kind, content))

    def resident_mb(self) -> float:
        held = 0
        for process in self._family():
            with contextlib.suppress(psutil.Error):
                held += process.memory_info().rss
        return held / MEGABYTE

    def kill(self) -> None:
        self.killed = True
        self._kill_family()

    def _family(self) -> list[psutil.Process]:
        # An ended process's number may be another's by now.
        if self._process.poll() is None:
            with contextlib.suppress(psutil.Error):
                started = psutil.Process(self._process.pid)
                return [*(started.children(recursive=True) if HAS_LAUNCHER else ()), started]
        return []

    def _kill_family(self) -> None:
        for process in self._family():
            with contextlib.suppress(psutil.Error):
                process.kill()

    def _write(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError), pipe:
            for message in iter(self._outbox.get, None):
                pickle.dump(message, pipe)
                pipe.flush()
                del message

    def _read(self, pipe: IO[bytes], listener: Callable[["WorkerProcess", str, Any], None]) -> None:
        try:
            with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
                while True:
                    listener(self, *pickle.load(pipe))
        finally:
            self._kill_family()
            self._outbox.put(None)
            listener(self, "exit", self._process.wait())
