"""`scanviz tail`: the chance that some window holds k yeses, with no data."""

import argparse

from scanviz.cli import flags
from scanviz.cli.output import print_json, print_warnings
from scanviz.cli.parsing import number
from scanviz.cli.resources import add_resource_arguments, resources


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "scanviz tail --k K --p P --map NAME|FILE [options]"
    parser.epilog = "example:\n  scanviz tail --map us-states --windows connected:9 --k 9 --p 9/48"
    parser.add_argument("--k", type=int, required=True, help="yeses in one window")
    parser.add_argument(
        "--p", type=number, required=True, help="each region's probability of yes: 0.25 or 9/48"
    )
    flags.add_map_arguments(parser)
    flags.add_method_arguments(parser)
    flags.add_output_arguments(parser)
    add_resource_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    from scanviz.cli.sources import read_settings, required_map
    from scanviz.cli.summary import print_tail
    from scanviz.core.settings import ScanSettings
    from scanviz.inference.analysis import analyse_tail

    with resources(arguments) as work:
        settings = ScanSettings(**read_settings(arguments))
        regions = required_map(arguments)
        result = analyse_tail(regions, arguments.k, settings, work)
    print_warnings(result.warnings)
    if arguments.json:
        print_json(result.to_dict())
    else:
        print_tail(regions, arguments.p, result)
