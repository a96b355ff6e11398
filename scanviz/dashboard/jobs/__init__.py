"""Long work in worker processes, queued under one memory budget.

A task is a module-level function `task(job: JobContext, *arguments)`. Its arguments and result
are pickled and sent over pipes, so they never touch the disk. A task may be stopped and started
again, so it has no side effects.

    queue = shared_queue()
    job_id = queue.submit(task, *arguments)
    queue.wait(job_id, 0.3)    # JobStatus, as soon as the job has finished
    queue.poll(job_id)         # JobStatus, or None once the job is forgotten
    queue.cancel(job_id)
"""

from scanviz.dashboard.jobs.job import JobContext, JobError, JobStatus
from scanviz.dashboard.jobs.queue import JobQueue
from scanviz.dashboard.jobs.shared import shared_queue

__all__ = ["JobContext", "JobError", "JobQueue", "JobStatus", "shared_queue"]
