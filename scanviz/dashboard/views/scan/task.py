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
from scanviz.runtime.clock import Clock
from scanviz.runtime.run import Untested

ESTIMATE_REPLICATES = 999
# A stage that has reported progress for this long is computing, and not merely compiling.
SLOW_SECONDS = 0.6
# An estimate searches the windows again, which only a far longer calculation repays.
MANY_REPLICATES = 50_000
_SIMULATED_STAGES = ("Simulating", "Repeating the scan")
_EXACT_STAGES = ("Sweeping the diagram", "Exact p-value")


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
    """The result. If it is slow to come, the hotspots are published, then a small simulation."""
    from scanviz.inference.analysis import analyse

    unclaimed = threading.Lock()
    began: dict[str, float] = {}
    unpublished: list[Untested] = []

    def publish_hotspots() -> None:
        with contextlib.suppress(IndexError):
            job.publish(list(unpublished.pop()))

    def found(hotspots: Untested) -> None:
        unpublished.append(hotspots)
        # Drawing the page once more would only delay a quick result.
        if (job.run.clock.seconds_left or 0) > SLOW_SECONDS:
            publish_hotspots()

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
        run = replace(
            job.run, cache=False, clock=Clock(), progress=lambda *_: job.run.progress(stage, done)
        )
        with contextlib.suppress(ScanvizError):
            job.publish(analyse(observations, quick, run))

    def report(stage: str, done: float) -> None:
        job.run.progress(stage, done)
        now = time.monotonic()
        if done > 0 and now - began.setdefault(stage, now) > SLOW_SECONDS:
            publish_hotspots()
            is_long = stage in _SIMULATED_STAGES and settings.replicates >= MANY_REPLICATES
            if (is_long or stage in _EXACT_STAGES) and unclaimed.acquire(blocking=False):
                estimate(stage, done)

    return analyse(observations, settings, replace(job.run, progress=report, found=found))
