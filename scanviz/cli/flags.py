"""The options that several commands share. Each is named as its field, and is None if not given."""

import argparse
from typing import Any, get_args

from scanviz.cli.parsing import names, number, pair
from scanviz.core.settings import DEFAULT_HOTSPOTS, DEFAULT_REPLICATES, DEFAULT_SEED, Method, Null


def add_source_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = f"{parser.prog} TABLE [options]\n       {parser.prog} --example NAME [options]"
    parser.add_argument(
        "tables",
        nargs="*",
        metavar="TABLE",
        help="CSV, TSV, text, xlsx, xls or ods; SaTScan's or FleXScan's files; "
        "or a saved analysis (.json)",
    )
    parser.add_argument("--example", metavar="NAME", help="one that `scanviz examples` lists")


def add_map_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("regions").add_argument
    add(
        "--map",
        metavar="NAME|FILE",
        help="us-states, us-counties, nc-counties, jp-prefectures, yamagata, yamagata-2000, or a "
        "GeoJSON, TopoJSON, GeoPackage or shapefile",
    )
    add("--map-id", metavar="COL", help="the id column of that file")
    add("--layer", metavar="NAME", help="the layer of that file (default: the largest)")
    add("--crs", metavar="CODE|none", help="its coordinate system, where the file's is wrong")
    add(
        "--adjacency",
        choices=("border", "corner"),
        help="what its neighbours share: a border (default), or at least a corner",
    )
    add(
        "--coordinates",
        choices=("xy", "latlon", "lonlat"),
        help="the columns of a file of centres that has no header",
    )
    add(
        "--neighbours",
        metavar="FILE",
        help="adjacency as a two-column CSV, .gal or .mtr; replaces the map's own, or stands alone",
    )
    add(
        "--states",
        type=names,
        action="extend",
        metavar="A,B",
        help="keep only these states of us-counties",
    )
    add(
        "--link",
        type=pair,
        action="append",
        metavar="A=B",
        help="make two regions neighbours, such as an island and its port; may be repeated",
    )


def add_table_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the table").add_argument
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp932 (default: detected)")
    add("--decimal", choices=(".", ","), metavar=".|,", help="the decimal mark, if it is unclear")
    add("--id", metavar="COL", help="the region column (default: the one that matches best)")
    add(
        "--where",
        type=pair,
        action="append",
        metavar="COL=VALUE",
        help="keep these rows; may be repeated",
    )
    add("--sum-rows", action="store_true", default=None, help="add up the rows of each region")
    add(
        "--match",
        type=_match,
        action="append",
        metavar="TEXT=ID",
        help="read TEXT as that region; with no ID, leave its row out; may be repeated",
    )
    add(
        "--missing",
        choices=("omit", "zero"),
        help="regions with no value: left out and named in a warning (default), or 0",
    )

    add = parser.add_argument_group("regions from the table, with no map").add_argument
    add("--x", metavar="COL", help="centres on a plane, with --y")
    add("--y", metavar="COL")
    add("--lon", metavar="COL", help="centres on the globe, with --lat")
    add("--lat", metavar="COL")
    add("--time", metavar="COL", help="the rows are periods, ordered by this column")
    add("--date-order", choices=("dmy", "mdy"), help="for dates such as 03/04/2020")


def add_outcome_arguments(parser: argparse.ArgumentParser, *, many: bool = False) -> None:
    """With `many`, each option that names the data's column takes a list of them."""
    column: dict[str, Any] = {"metavar": "COLS", "action": "append"} if many else {"metavar": "COL"}
    add = parser.add_argument_group("yes/no data").add_argument
    add("--binary", **column, help="the outcome")
    add("--ones", metavar="VALUE", help="yes is this value")
    add("--above", type=number, metavar="X", help="yes is a number above X")
    add("--below", type=number, metavar="X", help="yes is a number below X")
    add("--rise-from", metavar="COL", help="yes is a rise from this column")
    add("--fall-from", metavar="COL", help="yes is a fall from this column")
    add(
        "--null",
        choices=get_args(Null),
        metavar="NULL",
        help="independent (default): each region is yes with the observed share of yeses; "
        "conditional: the number of yeses is fixed",
    )
    add("--p", type=number, metavar="P", help="use this probability instead of that share")
    add("--p-column", metavar="COL", help="use each region's own probability")

    add = parser.add_argument_group("counts").add_argument
    add("--cases", **column, help="the counts; alone, every region expects the same")
    add("--population", **column, help="cases are expected in proportion to this column")
    add("--expected", **column, help="expected counts, scaled to the total of the cases")
    add("--controls", **column, help="controls, for a case-control study")


def add_method_arguments(parser: argparse.ArgumentParser, *, many: bool = False) -> None:
    add = parser.add_argument_group("windows and method").add_argument
    add(
        "--windows",
        action="append" if many else "store",
        metavar="SPEC",
        help="connected:20, connected:1-2, circular:0.5, flexible:15, interval:1-5 or file:PATH "
        f"(default: chosen for the map){'; may be repeated' if many else ''}",
    )
    add(
        "--method",
        choices=get_args(Method),
        metavar="METHOD",
        help="auto (default: exact where that is affordable, else simulation), exact, "
        "monte-carlo, importance or bound",
    )
    add("--replicates", type=int, metavar="N", help=f"to simulate (default: {DEFAULT_REPLICATES})")
    add("--seed", type=int, metavar="S", help=f"for simulation (default: {DEFAULT_SEED})")


def add_hotspot_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("hotspots").add_argument
    add("--hotspots", type=int, metavar="N", help=f"the most to list (default: {DEFAULT_HOTSPOTS})")
    add(
        "--overlap",
        action="store_true",
        default=None,
        help="list the top windows even where they overlap",
    )
    add(
        "--selective",
        action="store_true",
        default=None,
        help="add the post-selection p-value (yes/no data)",
    )


def add_output_arguments(parser: argparse.ArgumentParser, *, files: str | None = None) -> None:
    """--json, and --out where the command writes the kinds of `files`."""
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object instead of a summary")
    if files:
        add(
            "--out",
            action="append",
            default=[],
            metavar="FILE",
            help=f"also write {files}, by extension; may be repeated",
        )


def _match(text: str) -> tuple[str, str]:
    """TEXT=ID, split at the last equals sign: the table's text is the likelier to hold one."""
    pair(text)
    spelling, _, region = text.rpartition("=")
    return spelling, region
