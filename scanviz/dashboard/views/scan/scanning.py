"""Send the scan to a worker."""

from dataclasses import asdict

from scanviz.dashboard.jobs import JobStatus
from scanviz.dashboard.running import follow_job
from scanviz.dashboard.views.scan.sidebar.method import Limits
from scanviz.dashboard.views.scan.task import scan_task, without_outlines
from scanviz.observations import Observations
from scanviz.studies.request import ScanRequest

SLOT = "scan"


def follow_scan(
    request: ScanRequest, observations: Observations, limits: Limits
) -> JobStatus | None:
    data = (request.table, request.population_table, request.map, request.options, limits)
    sent = without_outlines(observations), request.settings
    return follow_job(SLOT, scan_task, *sent, key=(*data, request.settings), **asdict(limits))
