"""Which job runs on which worker. The queue calls all of this under its one lock."""

import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from scanviz.core.errors import LimitError
from scanviz.core.messages import say
from scanviz.dashboard.jobs.capacity import QUICK_JOB_MB, WORKER_MB, Capacity
from scanviz.dashboard.jobs.job import Job, JobError
from scanviz.dashboard.jobs.process import WorkerProcess
from scanviz.runtime.budget import MEGABYTE

RESTART_PAUSE_SECONDS = 2.0
_LOG = logging.getLogger(__name__)


class Scheduler:
    """Two lanes, each served in order of submission.

    A job is tried in the quick lane. Once it lasts or grows it is heavy, and joins the line for
    the long lane. If there is room it moves there without a pause. If not, it keeps its worker
    until a new job or the memory limit claims it, and later starts again. Its Run is the same in
    both lanes, so its answer does not depend on the lane.
    """

    def __init__(
        self,
        capacity: Capacity,
        warm_ups: Sequence[bytes],
        start_worker: Callable[[], WorkerProcess],
    ) -> None:
        self.jobs: dict[str, Job] = {}
        self.workers: list[WorkerProcess] = []
        self._capacity = capacity
        self._warm_ups = warm_ups
        self._start_worker = start_worker
        self._no_spares_until = 0.0
        self._opening_until = time.monotonic() + capacity.opening_seconds

    def unfinished(self) -> list[Job]:
        return [job for job in self.jobs.values() if not job.status.finished]

    def place(self, job: Job) -> int:
        """A queued job's position in its line, from 1."""
        line = [
            other
            for other in self.unfinished()
            if other.heavy == job.heavy and other.status.state == "queued"
        ]
        return line.index(job) + 1

    def finish(self, job: Job, **status: Any) -> None:
        """Give a job its last status, and stop it if it is running."""
        if job.status.finished:
            return
        job.status = replace(job.status, seconds=time.monotonic() - job.submitted_at, **status)
        job.order = b""
        if worker := self._worker_of(job):
            self._interrupt(worker)

    def receive(self, worker: WorkerProcess, kind: str, content: Any, size: int) -> None:
        """Act on a worker's message, which was `size` bytes long."""
        job = worker.job
        wanted = worker.deadline is None and not worker.killed
        if kind == "exit":
            self.workers.remove(worker)
            if not worker.killed:
                _LOG.warning("A worker process ended with status %s", content)
                self._no_spares_until = time.monotonic() + RESTART_PAUSE_SECONDS
        elif kind in ("done", "failed", "stopped"):
            worker.job, worker.deadline, worker.warming = None, None, False
        if job is None or not wanted:
            return
        if kind == "progress":
            left, fields = content
            job.status = replace(job.status, due=left and time.monotonic() + left, **fields)
        elif kind == "partial":
            job.status, job.held_bytes = replace(job.status, partial=content), size
        elif kind == "done":
            job.held_bytes += size
            self.finish(job, state="done", done=1.0, result=content)
        elif kind == "failed":
            self.finish(job, state="failed", error=content)
        elif kind == "exit":
            message = say(
                "The process running this calculation was stopped, perhaps because the machine "
                "ran short of memory. Your settings are unchanged: run it again."
            )
            self.finish(job, state="failed", error=JobError(message))

    def watch(self) -> None:
        """Enforce the limits of time and memory."""
        now = time.monotonic()
        for worker in self.workers:
            if worker.deadline is not None and now > worker.deadline:
                worker.kill()
            elif not worker.killed:
                self._watch_worker(worker, now)
        for job in self.unfinished():
            if now - job.polled_at > self._capacity.abandon_seconds:
                message = say(
                    "The calculation was stopped because no page was waiting. Run it again."
                )
                self.finish(job, state="cancelled", error=JobError(message))
        self._forget(now)

    def dispatch(self) -> None:
        """Start whatever there is room for."""
        self._fill_long_lane()
        self._fill_quick_lane()
        self._keep_spares()
        self._warm_a_spare()

    def _watch_worker(self, worker: WorkerProcess, now: float) -> None:
        job, added_mb = worker.job, worker.resident_mb() - WORKER_MB
        if job is None:
            if added_mb > 0:  # Only a new process gives back what a large job left behind.
                worker.kill()
        elif added_mb > job.memory_mb:
            message = say(
                "The calculation passed its memory limit of {megabytes:,} MB and was "
                "stopped. Try smaller windows or simulation.",
                megabytes=job.memory_mb,
            )
            self.finish(job, state="failed", error=LimitError(message))
            worker.kill()
        elif not job.admitted and not worker.warming:
            grown = added_mb > QUICK_JOB_MB
            job.heavy |= grown or now - job.started_at > self._capacity.quick_seconds
            if grown:
                self._fill_long_lane()
            if grown and not job.admitted:
                self._requeue(worker, job)
                worker.kill()

    def _forget(self, now: float) -> None:
        finished = [(key, job) for key, job in self.jobs.items() if job.status.finished]
        room = self._capacity.most_held_mb * MEGABYTE
        for key, job in sorted(finished, key=lambda entry: -entry[1].polled_at):
            if room < 0 or now - job.polled_at > self._capacity.keep_seconds:
                del self.jobs[key]
            room -= job.held_bytes

    def _fill_long_lane(self) -> None:
        for job in self.unfinished():
            if job.admitted or not job.heavy:
                continue
            # A job that is being stopped holds its share until its worker lets go.
            inside = [w.job for w in self.workers if w.job and w.job.admitted] + [job]
            needed_mb = sum(WORKER_MB + other.memory_mb for other in inside)
            if len(inside) > self._capacity.long_jobs or needed_mb > self._capacity.long_lane_mb:
                return
            if job.status.state == "running":
                job.admitted = True
            elif self._worker_of(job) is None:
                job.admitted = True
                self._start(job)
            else:
                return

    def _fill_quick_lane(self) -> None:
        waiting = [j for j in self.unfinished() if j.status.state == "queued" and not j.heavy]
        while waiting and (self._idle() or len(self._quick_lane()) < self._capacity.quick_jobs):
            self._start(waiting.pop(0))
        lane = self._quick_lane()
        leaving = sum(worker.deadline is not None for worker in lane)
        overdue = [(w, w.job) for w in lane if w.job and w.job.heavy and w.deadline is None]
        # The job that started last has the least to lose.
        overdue.sort(key=lambda entry: -entry[1].started_at)
        for worker, job in overdue[: max(0, len(waiting) - leaving)]:
            self._requeue(worker, job)

    def _keep_spares(self) -> None:
        surplus = len(self._quick_lane()) - self._capacity.quick_jobs
        for worker in self._idle()[::-1][: max(0, surplus)]:
            worker.kill()
        if surplus < 0 and time.monotonic() >= self._no_spares_until:
            self._add_worker()

    def _warm_a_spare(self) -> None:
        # One at a time: the first compiles, the rest load its code, and one is free for a user.
        if any(worker.warming for worker in self.workers):
            return
        if time.monotonic() < self._opening_until and any(w.warm_ups_done for w in self.workers):
            return
        # The coldest goes first, so that the one left free is the warmest.
        for worker in reversed(self._idle()):
            if worker.warm_ups_done < len(self._warm_ups):
                order = self._warm_ups[worker.warm_ups_done]
                worker.warm_ups_done += 1
                worker.warming, worker.job = True, Job(order=order, memory_mb=QUICK_JOB_MB)
                worker.send("job", order)
                return

    def _start(self, job: Job) -> None:
        worker = next(iter(self._idle()), None) or self._add_worker()
        if worker is None:
            message = say(
                "The server could not start a process for this calculation. Try again later."
            )
            self.finish(job, state="failed", error=JobError(message))
            return
        worker.job, job.started_at = job, time.monotonic()
        job.status = replace(job.status, state="running")
        worker.send("job", job.order)

    def _add_worker(self) -> WorkerProcess | None:
        try:
            self.workers.append(self._start_worker())
        except (OSError, RuntimeError):
            _LOG.exception("A worker process could not be started")
            self._no_spares_until = time.monotonic() + RESTART_PAUSE_SECONDS
            return None
        return self.workers[-1]

    def _requeue(self, worker: WorkerProcess, job: Job) -> None:
        if not job.status.finished:
            job.status = replace(job.status, state="queued", stage="", done=0.0)
        self._interrupt(worker)

    def _interrupt(self, worker: WorkerProcess) -> None:
        if worker.deadline is None:
            worker.deadline = time.monotonic() + self._capacity.grace_seconds
            worker.send("stop")

    def _worker_of(self, job: Job) -> WorkerProcess | None:
        return next((worker for worker in self.workers if worker.job is job), None)

    def _idle(self) -> list[WorkerProcess]:
        """Idle workers, the warmest first."""
        return sorted((w for w in self.workers if w.idle), key=lambda w: -w.warm_ups_done)

    def _quick_lane(self) -> list[WorkerProcess]:
        return [w for w in self.workers if not w.killed and not (w.job and w.job.admitted)]
