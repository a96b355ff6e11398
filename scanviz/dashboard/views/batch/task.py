"""A batch as a worker runs it. Workers import this, so it imports no Streamlit."""

from scanviz.dashboard.jobs import JobContext
from scanviz.studies.batch.plan import BatchPlan
from scanviz.studies.batch.results import BatchResult


def batch_task(job: JobContext, plan: BatchPlan) -> BatchResult:
    from scanviz.studies.batch.run import run_batch

    return run_batch(plan, job.run)
