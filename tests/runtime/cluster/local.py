"""A real Dask cluster on 127.0.0.1, started with the commands in the docs, and work for it."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

from scanviz.core.errors import LimitError

PATIENCE = 120
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class LocalCluster:
    def __init__(self, folder):
        self.folder = folder
        self.workers = []
        details = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", details)
        deadline = time.monotonic() + PATIENCE
        while not (details.exists() and details.read_text().endswith("}")):
            assert self.scheduler.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.05)
        self.address = json.loads(details.read_text())["address"]

    def fill(self, count=2):
        """Start workers until `count` are alive and have joined."""
        from distributed import Client

        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) < count:
            self.workers.append(self._start("worker", self.address, "--nthreads=1", "--no-nanny"))
        with Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=PATIENCE)

    def kill_worker(self):
        worker = self.workers.pop()
        worker.kill()
        worker.wait()

    def close(self):
        for process in [*self.workers, self.scheduler]:
            process.kill()
            process.wait()

    def _start(self, *words):
        checkout = str(Path(__file__).parents[3])
        with (self.folder / "log").open("ab") as log:
            return subprocess.Popen(
                [sys.executable, "-m", "dask", *map(str, words), *LOOPBACK],
                env=os.environ
                | {"PYTHONPATH": checkout, "DASK_TEMPORARY_DIRECTORY": str(self.folder)},
                stdout=log,
                stderr=log,
            )


class Counted:
    """A shared argument that counts how often it is pickled here, and unpickled there."""

    sent = 0
    received = 0

    def __getstate__(self):
        Counted.sent += 1
        return {"some": "state"}

    def __setstate__(self, state):
        Counted.received += 1


def where(shared, item):
    time.sleep(0.02)
    return item, os.getpid(), Counted.received


def slow_square(item):
    time.sleep(0.02)
    return item * item


def refuse_three(item):
    if item == 3:
        raise LimitError("Three is too many.")
    return item


def leave_mark(folder, item):
    time.sleep(0.02)
    (folder / str(item)).touch()
