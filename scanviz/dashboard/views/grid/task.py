"""A grid study as a worker runs it. Workers import this, so it imports no Streamlit."""

from scanviz.dashboard.jobs.job import JobContext
from scanviz.grid.study import Study, StudyRequest, study


def study_job(job: JobContext, request: StudyRequest) -> Study:
    """Run a study in a worker, publishing each part as it is ready."""
    found = Study()
    for found in study(request, job.run):
        job.publish(found)
    return found
