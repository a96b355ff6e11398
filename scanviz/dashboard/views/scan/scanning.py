"""Send the scan to a worker. One that is bound to be slow says so first, and waits to be asked."""

from dataclasses import asdict, replace

import streamlit as st

from scanviz.core.settings import ScanSettings
from scanviz.dashboard.jobs import JobStatus
from scanviz.dashboard.running import follow_job, run_again, show_job
from scanviz.dashboard.views.scan.sidebar.method import Limits
from scanviz.dashboard.views.scan.task import scan_task, without_outlines
from scanviz.dashboard.words import md, t
from scanviz.dashboard.workspace import workspace
from scanviz.observations import Observations
from scanviz.studies.request import ScanRequest
from scanviz.windows.spec import parse_spec

SLOT = "scan"
# Rough signs of a long wait. They decide only whether to ask first.
MANY_DRAWS = 200_000_000
LARGE_MAP = 60
_SIMULATED = "scan.simulated"


def follow_scan(
    request: ScanRequest, observations: Observations, limits: Limits
) -> JobStatus | None:
    """The scan's status, or None while it waits to be started."""
    data = (request.table, request.population_table, request.map, request.options, limits)
    # The null maxima are kept, so another size of report is quick.
    simulation = (*data, replace(request.settings, report_size=None))
    is_kept = limits.cache and workspace().get(_SIMULATED) == simulation
    status = follow_job(
        SLOT,
        scan_task,
        without_outlines(observations),
        request.settings,
        key=(*data, request.settings),
        start=is_kept or _cost(observations, request.settings) is None,
        **asdict(limits),
    )
    if status and status.state == "done":
        workspace()[_SIMULATED] = simulation
    return status


def show_scan_state(
    observations: Observations, settings: ScanSettings, status: JobStatus | None
) -> None:
    if status:
        show_job(SLOT)
        return
    st.info(_cost(observations, settings), icon=":material/schedule:")
    st.button(t("Run the scan"), type="primary", on_click=run_again, args=(SLOT,))


def _cost(observations: Observations, settings: ScanSettings) -> str | None:
    regions = len(observations.sites)
    if isinstance(settings.windows, str) and regions > LARGE_MAP and settings.restrict is None:
        shape, size = parse_spec(settings.windows)
        if max(size) > (shape.size.slow_above or max(size)):
            return md(
                "Windows this large among {count} regions may take minutes.", count=f"{regions:,}"
            )
    if settings.method not in ("exact", "bound") and settings.replicates * regions > MANY_DRAWS:
        return md(
            "Simulating {count} replicates may take minutes.",
            count=f"{settings.replicates:,}",
        )
    return None
