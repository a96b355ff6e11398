"""`scanviz tables`: store the exact tables of a map's connected windows."""

import argparse
from pathlib import Path

from scanviz.api.out_files import check_out_folder
from scanviz.cli import flags
from scanviz.cli.output import print_text, print_warnings
from scanviz.cli.resources import resources
from scanviz.core import options
from scanviz.core.option import RESOURCES
from scanviz.core.phrases import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "scanviz tables --map NAME|FILE [--sizes A-B] [--out FOLDER] [options]"
    parser.epilog = (
        "Tables that are there already are kept, so a run that was stopped can be resumed.\n\n"
        "example:\n  scanviz tables --map nc-counties --sizes 1-6"
    )
    parser.add_argument("--sizes", help="such as 5,10 or 5-45 or 5-45:5 (default: every size)")
    parser.add_argument("--out", metavar="FOLDER", help="default: the folder that scans look in")
    flags.add_options(parser, [options.REGIONS])
    flags.add_options(parser, [RESOURCES])


def run(arguments: argparse.Namespace) -> None:
    from scanviz.api.requests import required_map
    from scanviz.inference.exact_binary.stored import user_folder
    from scanviz.studies.batch.lists import read_sizes
    from scanviz.studies.tables import build_tables
    from scanviz.windows.connected import every_size

    regions = required_map(flags.given_options(arguments))
    sizes = every_size(regions) if arguments.sizes is None else read_sizes(arguments.sizes)
    folder = user_folder() if arguments.out is None else Path(arguments.out).expanduser()
    check_out_folder(folder)
    print_warnings(regions.warnings)
    built = kept = 0
    with resources(arguments) as work:
        for table in build_tables(regions, sizes, folder, work):
            how = f"built in {table.seconds:.1f} s" if table.built else "already stored"
            print_text(f"Size {table.size}: {how}")
            built, kept = built + table.built, kept + (not table.built)
    print_text(f"{counted(built, 'table')} built and {kept:,} kept, in {folder}")
