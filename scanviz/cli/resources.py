"""A command's threads, limits, cache and cluster."""

import argparse
import contextlib
import os
import sys
import threading
from collections.abc import Iterator

from scanviz.cli.console import flush_output
from scanviz.cli.flags import given_options
from scanviz.cli.main import PAST_LIMIT
from scanviz.cli.progress import ProgressLine
from scanviz.core.settings import Resources
from scanviz.runtime import startup
from scanviz.runtime.clock import past_limit
from scanviz.runtime.run import Run

# How long the work has to notice its time limit by itself.
GRACE_SECONDS = 1.0


@contextlib.contextmanager
def resources(arguments: argparse.Namespace) -> Iterator[Run]:
    """The Run that the options describe. Print results after leaving it: it draws progress."""
    from scanviz.runtime.resources import connected_run

    limits = Resources(**given_options(arguments, [Resources]))
    with (
        ProgressLine(sys.stderr, limits.time_limit) as line,
        _watchdog(limits.time_limit, line),
        connected_run(limits, line, line.clock) as run,
    ):
        yield run


@contextlib.contextmanager
def _watchdog(limit: float | None, line: ProgressLine) -> Iterator[None]:
    """End the process past the limit, since compiled code and the compiler never read the clock."""
    if limit is None or not startup.is_own_process:
        yield
        return

    def end() -> None:
        try:
            line.announce(past_limit(limit), "Error")
            flush_output()
        finally:
            os._exit(PAST_LIMIT)

    timer = threading.Timer(min(limit + GRACE_SECONDS, threading.TIMEOUT_MAX), end)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
