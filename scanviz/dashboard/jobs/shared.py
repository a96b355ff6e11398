"""The one queue that all of a server's visitors share."""

import threading
from functools import cache

from scanviz.dashboard.jobs.capacity import machine_capacity
from scanviz.dashboard.jobs.queue import JobQueue
from scanviz.dashboard.jobs.warm_up import WARM_UPS

_FIRST_USE = threading.Lock()


def shared_queue() -> JobQueue:
    """This process's queue. The first call starts its workers in the background."""
    with _FIRST_USE:
        return _start_queue()


@cache
def _start_queue() -> JobQueue:
    capacity = machine_capacity()
    # A lone worker stays free once the opening page is ready: a visitor would wait behind more.
    return JobQueue(capacity, WARM_UPS if capacity.quick_jobs > 1 else WARM_UPS[:1])
