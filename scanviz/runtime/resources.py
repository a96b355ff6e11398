"""From a caller's resource options to a Run."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from scanviz.core.settings import Resources
from scanviz.runtime.clock import Clock
from scanviz.runtime.cluster import connected
from scanviz.runtime.run import Progress, Run, usable_cores

_UNBOUNDED_MB = 2**40


@contextmanager
def connected_run(limits: Resources, progress: Progress, clock: Clock) -> Iterator[Run]:
    """A Run, connected to any Dask cluster for as long as the block lasts."""
    with clock.running(), connected(limits.scheduler) as cluster:
        yield Run(
            threads=limits.threads or usable_cores(),
            cache=limits.cache,
            max_seconds=limits.max_seconds,
            max_memory_mb=math.ceil(min(limits.max_memory, _UNBOUNDED_MB)),
            cluster=cluster,
            progress=clock.pacing(progress),
            clock=clock,
        )
