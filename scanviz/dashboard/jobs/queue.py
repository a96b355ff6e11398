"""Submit, follow and cancel jobs, from any thread."""

import logging
import pickle
import secrets
import threading
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from scanviz.core.errors import LimitError
from scanviz.dashboard.jobs.capacity import Capacity
from scanviz.dashboard.jobs.job import Job, JobError, JobStatus, Task
from scanviz.dashboard.jobs.process import WorkerProcess
from scanviz.dashboard.jobs.scheduler import Scheduler
from scanviz.runtime.budget import MEGABYTE
from scanviz.runtime.run import DEFAULT_MAX_MEMORY_MB, DEFAULT_MAX_SECONDS, Run

WATCH_SECONDS = 0.05
IDLE_WATCH_SECONDS = 1.0
_LOG = logging.getLogger(__name__)


class JobQueue:
    """A pool of warm workers. Whoever knows a job's id may read it, and nobody can list the ids.

    Each worker runs the `warm_ups`, tasks with no arguments, while it has nothing else to do.
    """

    def __init__(self, capacity: Capacity, warm_ups: Sequence[Task] = ()) -> None:
        self.capacity = capacity
        self._changed = threading.Condition()
        self._wake = threading.Event()
        self._closed = False
        orders = [pickle.dumps((task, (), {"cache": False})) for task in warm_ups]
        self._scheduler = Scheduler(capacity, orders, lambda: WorkerProcess(self._receive))
        threading.Thread(target=self._supervise, name="scanviz-jobs", daemon=True).start()

    def submit(
        self,
        task: Task,
        *arguments: object,
        heavy: bool = False,
        cache: bool = True,
        max_seconds: float = DEFAULT_MAX_SECONDS,
        max_memory_mb: int = DEFAULT_MAX_MEMORY_MB,
    ) -> str:
        """Queue `task(job, *arguments)` and return its id. `heavy` skips the quick lane."""
        memory_mb = min(max_memory_mb, self.capacity.largest_job_mb)
        options: dict[str, Any] = {
            "cache": cache,
            "max_seconds": max_seconds,
            "max_memory_mb": memory_mb,
        }
        Run(**options)  # Refuses bad limits here, and not after a wait.
        job = Job(order=pickle.dumps((task, arguments, options)), memory_mb=memory_mb, heavy=heavy)
        job_id = secrets.token_urlsafe(16)
        with self._changed:
            self._check_room(job)
            self._scheduler.jobs[job_id] = job
            self._scheduler.dispatch()
        self._wake.set()
        return job_id

    def poll(self, job_id: str) -> JobStatus | None:
        """The job's status, or None if it is unknown or forgotten. Polling keeps a job alive."""
        with self._changed:
            job = self._scheduler.jobs.get(job_id)
            if job is None:
                return None
            job.polled_at = time.monotonic()
            if job.status.finished:
                return job.status
            place = self._scheduler.place(job) if job.status.state == "queued" else None
            return replace(job.status, place=place, seconds=job.polled_at - job.submitted_at)

    def wait(self, job_id: str, seconds: float) -> JobStatus | None:
        """As `poll`, once the job has finished or `seconds` have passed."""

        def settled() -> bool:
            status = self.poll(job_id)
            return status is None or status.finished

        with self._changed:
            self._changed.wait_for(settled, seconds)
            return self.poll(job_id)

    def cancel(self, job_id: str) -> None:
        """Stop a job, unless it has finished already."""
        with self._changed:
            if job := self._scheduler.jobs.get(job_id):
                self._scheduler.finish(job, state="cancelled")
                self._changed.notify_all()

    def close(self) -> None:
        """Cancel every job, and return when the workers have gone."""
        with self._changed:
            self._closed = True
            for job in self._scheduler.unfinished():
                self._scheduler.finish(job, state="cancelled")
            for worker in self._scheduler.workers:
                worker.kill()
            self._changed.notify_all()
            self._changed.wait_for(lambda: not self._scheduler.workers)

    def _check_room(self, job: Job) -> None:
        if self._closed:
            raise JobError("The server is shutting down.")
        unfinished = self._scheduler.unfinished()
        held_mb = sum(len(other.order) for other in [job, *unfinished]) / MEGABYTE
        if unfinished and (
            len(unfinished) >= self.capacity.most_unfinished or held_mb > self.capacity.most_held_mb
        ):
            raise LimitError("The server's queue of calculations is full. Try again in a minute.")

    def _receive(self, worker: WorkerProcess, kind: str, content: Any) -> None:
        size = len(content) if isinstance(content, bytes) else 0
        if size:
            try:
                content = pickle.loads(content)
            except Exception:
                _LOG.exception("A worker's answer could not be read")
                if kind == "partial":
                    return
                kind = "failed"
                content = JobError("The result could not be read. The server's log says why.")
        with self._changed:
            self._scheduler.receive(worker, kind, content, size)
            if kind not in ("progress", "partial"):
                if not self._closed:
                    self._scheduler.dispatch()
                self._changed.notify_all()

    def _supervise(self) -> None:
        while True:
            with self._changed:
                if self._closed:
                    return
                self._scheduler.watch()
                self._scheduler.dispatch()
                self._changed.notify_all()
                busy = any(not worker.idle for worker in self._scheduler.workers)
            self._wake.wait(WATCH_SECONDS if busy else IDLE_WATCH_SECONDS)
            self._wake.clear()
