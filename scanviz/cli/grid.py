"""`scanviz grid`: the two-dimensional discrete scan."""

import argparse
from typing import TYPE_CHECKING

from scanviz.cli import flags
from scanviz.cli.output import (
    print_fields,
    print_json,
    print_paragraph,
    print_table,
    print_text,
    print_warnings,
)
from scanviz.cli.resources import resources
from scanviz.core.errors import InputError
from scanviz.core.messages import flag
from scanviz.core.option import RESOURCES
from scanviz.core.settings import DEFAULT_SEED

if TYPE_CHECKING:
    from scanviz.grid.results import GridDistribution, GridScan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("grid and model").add_argument
    add("--size", metavar="RxC", help="rows and columns of the grid, such as 42x42")
    add(
        "--window", required=True, metavar="RxC", help="rows and columns of the window, such as 3x3"
    )
    add(
        "--model",
        required=True,
        help="bernoulli:P, binomial:M,P, poisson:MEAN or minesweeper:P; "
        "with --data, leave out P or MEAN to estimate it",
    )
    add("--n", help="give P(S <= n) here: 30, 30-46 or 30,35 (default: where it rises from 0 to 1)")

    add = parser.add_argument_group("observed grid").add_argument
    add("--data", metavar="FILE", help="scan this grid, instead of --size and --n")
    add(
        "--layout",
        choices=("auto", "matrix", "labelled", "table"),
        help="a matrix in which every number is a cell, a matrix with numbered rows or columns, "
        "or a table of row, column and value (default: auto)",
    )
    add(
        "--missing",
        choices=("error", "zero"),
        help="what a blank or unlisted cell is (default: error)",
    )
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--encoding", metavar="NAME", help="the text encoding (default: detected)")

    add = parser.add_argument_group("method and output").add_argument
    add(
        "--method",
        choices=("auto", "simulate", "approximate", "exact"),
        default="auto",
        help="auto is exact on small binary grids and approximate on large grids (default: auto)",
    )
    add(
        "--replicates",
        type=int,
        metavar="N",
        help="default: 100,000, or fewer where each is costly",
    )
    add("--seed", type=int, default=DEFAULT_SEED, metavar="S", help="default: %(default)d")
    add("--json", action="store_true", help="print one JSON object instead of a summary")
    flags.add_options(parser, [RESOURCES])


def run(arguments: argparse.Namespace) -> None:
    _check_combination(arguments)
    if arguments.data is None:
        result: GridDistribution | GridScan = _distribution(arguments)
    else:
        result = _scan(arguments)
    print_warnings(result.warnings)
    if arguments.json:
        print_json(result.to_dict())
    else:
        _print_summary(result)


def _check_combination(arguments: argparse.Namespace) -> None:
    if arguments.data is None and arguments.size is None:
        raise InputError("Give --size for a distribution, or --data to scan an observed grid.")
    unused = ("layout", "missing", "sheet", "encoding") if arguments.data is None else ("size", "n")
    for option in unused:
        if getattr(arguments, option) is not None:
            raise InputError(
                "{option} has no meaning without --data. Leave it out."
                if arguments.data is None
                else "{option} has no meaning with --data. Leave it out.",
                option=flag(option),
            )


def _distribution(arguments: argparse.Namespace) -> "GridDistribution":
    from scanviz.grid.distribution import distribution
    from scanviz.grid.methods import GridSettings
    from scanviz.grid.models.names import resolve_model
    from scanviz.grid.problem import GridProblem
    from scanviz.grid.shapes import as_shape

    settings = GridSettings(arguments.method, arguments.replicates, arguments.seed)
    size, window = as_shape("--size", arguments.size), as_shape("--window", arguments.window)
    problem = GridProblem(size, window, resolve_model(arguments.model))
    with resources(arguments) as run:
        return distribution(problem, arguments.n, settings, run)


def _scan(arguments: argparse.Namespace) -> "GridScan":
    from scanviz.grid.methods import GridSettings
    from scanviz.grid.observed import scan_observed
    from scanviz.grid.reading.load import read_grid
    from scanviz.grid.shapes import as_shape

    settings = GridSettings(arguments.method, arguments.replicates, arguments.seed)
    window = as_shape("--window", arguments.window)
    grid = read_grid(
        arguments.data,
        layout=arguments.layout or "auto",
        missing=arguments.missing or "error",
        sheet=arguments.sheet,
        encoding=arguments.encoding,
    )
    with resources(arguments) as run:
        return scan_observed(grid, window, arguments.model, settings, run)


def _print_summary(result: "GridDistribution | GridScan") -> None:
    from scanviz.grid.results import GridScan
    from scanviz.present.words.grid import scan_headline, setting_fields
    from scanviz.present.words.grid_tables import distribution_columns

    if isinstance(result, GridScan):
        print_paragraph(scan_headline(result))
    else:
        columns = distribution_columns(result)
        print_table(list(columns), zip(*columns.values(), strict=True))
    print_text()
    print_fields(setting_fields(result))
