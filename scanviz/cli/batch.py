"""`scanviz batch`: many scans of one table, with their p-values adjusted."""

import argparse
from dataclasses import fields
from typing import Any

from scanviz.api.out_files import check_out_file, write_out_file
from scanviz.cli import flags
from scanviz.cli.output import print_json, print_notice
from scanviz.cli.resources import resources
from scanviz.core import options
from scanviz.core.errors import InputError
from scanviz.core.option import RESOURCES

LISTED = (*options.LISTED_ROLES, "windows")
EPILOG = """\
COLS and VALUES are lists: a,b,c or first..last or 'pop*'. --population, --expected and --controls
take one column, or one for each column of --cases.

examples:
  scanviz batch --example jp-growth-1999 --binary pop1975..pop2016 --changes both --sizes 5-45:5
  scanviz batch reports.csv --map jp-prefectures --cases 'measles..tetanus' --population people
  scanviz batch deaths.csv --map us-states --cases deaths --population people --by year --out p.csv\
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EPILOG
    flags.add_source_arguments(parser)
    add = parser.add_argument_group("what varies").add_argument
    add("--by", metavar="COL", help="scan the rows of each value of this column, such as each year")
    add("--values", action="append", help="only these values of --by")
    add(
        "--changes",
        choices=("rises", "falls", "both"),
        help="yes is a change from the previous column of --binary, or the previous value of --by",
    )
    add(
        "--sizes",
        help="such as 5,10 or 5-45:5. Connected windows of each size, or for counts up to it",
    )
    groups = [group for group in options.GROUPS if group != options.HOTSPOTS]
    flags.add_options(parser, groups, listed=LISTED)
    flags.add_output_arguments(parser, files=".csv, with every row")
    flags.add_options(parser, [RESOURCES])


def run(arguments: argparse.Namespace) -> None:
    from scanviz.api.requests import input_files, read_request, read_windows
    from scanviz.cli.batch_summary import print_batch, print_batch_warnings
    from scanviz.cli.sources import print_caveat, source_of
    from scanviz.present.exports.batch import batch_csv
    from scanviz.studies.batch.plan import BatchOptions, plan_batch
    from scanviz.studies.batch.run import run_batch

    source, given = source_of(arguments), flags.given_options(arguments, without=LISTED)
    for name in arguments.out:
        if not name.lower().endswith(".csv"):
            raise InputError(
                "--out={name}: a batch is written as .csv. --json prints its JSON.", name=name
            )
        check_out_file(name, input_files(source, given | {"windows": arguments.windows}))
    asked = {field.name: getattr(arguments, field.name) for field in fields(BatchOptions)}
    lists: dict[str, Any] = {
        name: tuple(v) if name in (*LISTED, "values") else v for name, v in asked.items() if v
    }
    lists["windows"] = tuple(map(read_windows, lists.get("windows", ())))
    with resources(arguments) as work:
        base, _ = read_request(source, given, varied=lists)
        plan = plan_batch(base, BatchOptions(**lists))
        result = run_batch(plan, work)

    print_batch_warnings(result)
    print_caveat(plan.base)
    try:
        for name in arguments.out:
            write_out_file(name, batch_csv(result))
            print_notice(f"Wrote {name}")
    finally:
        if arguments.json:
            print_json(result.to_dict())
        else:
            print_batch(result)
