"""A command's threads, limits, cache and cluster."""

import argparse
import contextlib
import sys
from collections.abc import Iterator

from scanviz.cli.flags import given_options
from scanviz.cli.progress import ProgressLine
from scanviz.core.settings import Resources
from scanviz.runtime.run import Run


@contextlib.contextmanager
def resources(arguments: argparse.Namespace) -> Iterator[Run]:
    """The Run that the options describe. Print results after leaving it: it draws progress."""
    from scanviz.runtime.resources import connected_run

    limits = Resources(**given_options(arguments, [Resources]))
    with ProgressLine(sys.stderr) as progress, connected_run(limits, progress) as run:
        yield run
