"""The scan as a worker runs it. Workers import this, so it imports no Streamlit."""

import contextlib
import threading
import time
from dataclasses import replace

from scanviz.core.errors import ScanvizError
from scanviz.core.results import ScanResult
from scanviz.core.settings import ScanSettings
from scanviz.dashboard.jobs import JobContext
from scanviz.observations import Observations

ESTIMATE_REPLICATES = 999
# A stage that has reported progress for this long is computing, and not merely compiling.
SLOW_SECONDS = 0.6


def without_outlines(observations: Observations) -> Observations:
    """All that a scan needs. Outlines are most of what would cross the pipe."""
    regions = replace(observations.regions, outlines=None)
    whole = observations.map is observations.regions
    return replace(
        observations,
        map=regions if whole else replace(observations.map, outlines=None),
        regions=regions,
    )


def scan_task(job: JobContext, observations: Observations, settings: ScanSettings) -> ScanResult:
    """The result. If it is slow to come, a small simulation is published meanwhile."""
    from scanviz.inference.analysis import analyse

    unclaimed = threading.Lock()
    began: dict[str, float] = {}

    def estimate(stage: str, done: float) -> None:
        quick = replace(
            settings,
            method="monte-carlo",
            replicates=ESTIMATE_REPLICATES,
            selective=False,
            edge_draws=None,
            prospective=settings.prospective or settings.replay is not None,
            replay=None,
        )
        # Its own progress is not shown, but each report lets Cancel through.
        run = replace(job.run, cache=False, progress=lambda *_: job.run.progress(stage, done))
        with contextlib.suppress(ScanvizError):
            job.publish(analyse(observations, quick, run))

    def report(stage: str, done: float) -> None:
        job.run.progress(stage, done)
        now = time.monotonic()
        slow = done > 0 and now - began.setdefault(stage, now) > SLOW_SECONDS
        if slow and unclaimed.acquire(blocking=False):
            estimate(stage, done)

    only_simulates = settings.method == "monte-carlo" or observations.is_space_time
    already_quick = only_simulates and settings.replicates < 10_000
    return analyse(
        observations, settings, job.run if already_quick else replace(job.run, progress=report)
    )
