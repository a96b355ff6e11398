"""`scanviz scan`: find hotspots in a table."""

import argparse

from scanviz.api.out_files import check_out_file, write_out_file
from scanviz.cli import flags
from scanviz.cli.output import print_json, print_notice, print_warnings
from scanviz.cli.resources import resources
from scanviz.core import options
from scanviz.core.option import RESOURCES

EXAMPLE_COMMANDS = """\
examples:
  scanviz scan --example us-election-2016
  scanviz scan votes.csv --map us-states --binary winner --ones D --windows connected:10
  scanviz scan deaths.xlsx --map jp-prefectures --cases deaths --population people --out map.html
  scanviz scan monthly.csv --time month --cases births --windows interval:1-5 --json"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLE_COMMANDS
    flags.add_source_arguments(parser)
    flags.add_options(parser, options.GROUPS)
    flags.add_output_arguments(
        parser, files=".html, .csv, .geojson, .gpkg, .png, .svg or .json (a saved analysis)"
    )
    flags.add_options(parser, [RESOURCES])


def run(arguments: argparse.Namespace) -> None:
    from scanviz.api.requests import input_files, read_request
    from scanviz.cli.sources import print_caveat, source_of
    from scanviz.inference.analysis import analyse

    source, given = source_of(arguments), flags.given_options(arguments)
    if arguments.out:
        from scanviz.present import exports
    kinds = {name: exports.kind_of(name) for name in arguments.out}
    for name in kinds:
        check_out_file(name, input_files(source, given))
    with resources(arguments) as work:
        request, saved = read_request(source, given)
        observations = request.observations()
        for kind in kinds.values():
            exports.check_kind(kind, observations)
        result = analyse(observations, request.settings, work)

    print_warnings(result.warnings)
    if saved is not None:
        from scanviz.present.exports import changes_since_saved

        print_warnings(changes_since_saved(saved, result))
    print_caveat(request)
    # The files come first, in case a pipe closes; the result is printed even if they fail.
    try:
        for name, kind in kinds.items():
            print_warnings(exports.export_warnings(observations, kind, "en"))
            write_out_file(name, exports.export(request, observations, result, kind, "en"))
            print_notice(f"Wrote {name}")
    finally:
        if arguments.json:
            print_json(result.to_dict())
        else:
            from scanviz.cli.summary import print_scan

            print_scan(request, observations, result)
