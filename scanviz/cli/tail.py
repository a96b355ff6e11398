"""`scanviz tail`: the chance that some window holds k yeses, with no data."""

import argparse

from scanviz.cli import flags
from scanviz.cli.output import print_json, print_warnings
from scanviz.cli.resources import resources
from scanviz.core import options
from scanviz.core.option import RESOURCES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "scanviz tail --k K --p P --map NAME|FILE [options]"
    parser.epilog = "example:\n  scanviz tail --map us-states --windows connected:9 --k 9 --p 9/48"
    parser.add_argument("--k", type=int, required=True, help="yeses in one window")
    parser.add_argument("--p", required=True, help="each region's probability of yes: 0.25 or 9/48")
    flags.add_options(parser, [options.REGIONS, options.METHOD])
    flags.add_output_arguments(parser)
    flags.add_options(parser, [RESOURCES])


def run(arguments: argparse.Namespace) -> None:
    from scanviz.api.requests import read_settings, required_map
    from scanviz.cli.summary import print_tail
    from scanviz.core.settings import ScanSettings
    from scanviz.inference.analysis import analyse_tail

    given = flags.given_options(arguments)
    with resources(arguments) as work:
        settings = ScanSettings(**read_settings(given))
        regions = required_map(given)
        result = analyse_tail(regions, arguments.k, settings, work)
    print_warnings(result.warnings)
    if arguments.json:
        print_json(result.to_dict())
    else:
        print_tail(regions, given["p"], result)
