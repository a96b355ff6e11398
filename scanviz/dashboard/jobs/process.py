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
            # Ctrl-C is for the server; its workers follow when their input closes.
            start_new_session=True,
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
        try:
            return psutil.Process(self._process.pid).memory_info().rss / MEGABYTE
        except psutil.Error:
            return 0.0

    def kill(self) -> None:
        self.killed = True
        self._process.kill()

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
            self._process.kill()
            self._outbox.put(None)
            listener(self, "exit", self._process.wait())
