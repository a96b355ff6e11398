"""Flags, made from the options' own fields. One that is not given is None."""

import argparse
from collections.abc import Collection, Iterable
from typing import Any

from scanviz.core.all_options import OPTIONS, RECORDS
from scanviz.core.option import Option, options_of


def add_source_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = f"{parser.prog} TABLE [options]\n       {parser.prog} --example NAME [options]"
    parser.add_argument(
        "tables",
        nargs="*",
        metavar="TABLE",
        help="CSV, text, a workbook, Parquet, Stata or SAS; a map that holds its own counts; "
        "SaTScan's or FleXScan's files, or a .prm; or a saved analysis (.json)",
    )
    parser.add_argument("--example", metavar="NAME", help="one that `scanviz examples` lists")


def add_options(
    parser: argparse.ArgumentParser, groups: Iterable[str], *, listed: Collection[str] = ()
) -> None:
    """The flags of these groups. Those named in `listed` take a batch's lists."""
    for title in groups:
        add = parser.add_argument_group(title).add_argument
        for each in OPTIONS.values():
            if each.group == title:
                flag = f"--no-{each.flag}" if each.default is True else f"--{each.flag}"
                add(flag, dest=each.name, default=None, **_keywords(each, each.name in listed))


def _keywords(each: Option, is_listed: bool) -> dict[str, Any]:
    if bool in each.types:
        return {"action": "store_false" if each.default else "store_true", "help": each.help}
    metavar, words = each.metavar or "|".join(each.choices), each.help
    if is_listed or each.repeats:
        return {
            "action": "append",
            "metavar": "COLS" if is_listed and metavar == "COL" else metavar,
            "help": f"{words}; may be repeated",
        }
    if each.default is not None:
        shown = f"{each.default:g}" if isinstance(each.default, float) else each.default
        words += f" (default: {shown})"
    return {"metavar": metavar, "help": words}


def given_options(
    arguments: argparse.Namespace, records: Iterable[type] = RECORDS, without: Collection[str] = ()
) -> dict[str, Any]:
    """The value of each option of these records that was given, by its field's name."""
    given = {}
    for each in (each for record in records for each in options_of(record).values()):
        value = getattr(arguments, each.name, None)
        if value is not None and each.name not in without:
            if each.repeats:
                value = tuple(map(each.read, value))
            given[each.name] = each.checked(each.read(value) if isinstance(value, str) else value)
    return given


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
