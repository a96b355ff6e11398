"""The table, example or saved analysis that a command names."""

import argparse
from typing import Any

from scanviz.api.requests import find_example
from scanviz.cli.output import print_notice
from scanviz.core.errors import InputError
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.request import ScanRequest


def source_of(arguments: argparse.Namespace) -> Any:
    """What `read_request` starts from."""
    if bool(arguments.tables) == (arguments.example is not None):
        raise InputError(
            "Give either a table to scan or --example=NAME. `scanviz examples` lists the names. "
            "A map that holds its own counts goes in the table's place."
        )
    return arguments.tables or find_example(arguments.example)


def print_caveat(request: ScanRequest) -> None:
    """Say what must be said of an example's data, such as that they are simulated."""
    example = EXAMPLES.get(request.example or "")
    if example and example.caveat:
        print_notice(f"Note: {example.caveat}")
