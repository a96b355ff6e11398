"""Wide to long: counts with a column for each region, or for each period (`--across`)."""

import re
from dataclasses import replace

import numpy as np

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.options import DataOptions
from scanviz.core.phrases import name_list
from scanviz.core.question import Question
from scanviz.files.columns import Cells, Column
from scanviz.files.words import fold
from scanviz.maps.names.matching import index_of
from scanviz.maps.region_map import RegionMap
from scanviz.tables.headings import role_of
from scanviz.tables.periods.dates import read_moment
from scanviz.tables.roles import BASELINES, CENTRES, given
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import is_numeric

# What may stand before a period in a heading, as in "cases_2020-03" or R's "X1.22.20".
_PREFIX = re.compile(r"\D*?(?=\d)")


def period_columns(table: Table) -> dict[str, dict[str, str]]:
    """Each set of two or more columns that are headed by periods, under the words that they share.

    A set maps its columns to their periods.
    """
    sets: dict[tuple[str, str], dict[str, str]] = {}
    for column in table.columns:
        prefix = found[0] if (found := _PREFIX.match(column)) else ""
        for words, text in (("", column), (prefix, column[len(prefix) :])):
            moment = read_moment(text, "dmy") or read_moment(text, "mdy")
            moment = moment or read_moment(text, "dmy", seasons=True)
            if moment and not moment.word:
                sets.setdefault((fold(words).strip(" _.-"), moment.unit), {})[column] = text
                break
    # Of the sets with the same words, such as months and their years' totals, the largest.
    ranked = sorted(sets.items(), key=lambda item: len(item[1]))
    return {words: columns for (words, _), columns in ranked if len(columns) > 1}


def region_columns(table: Table, regions: RegionMap) -> list[str]:
    """The columns that are headed by a region of the map."""
    found, _ = index_of(regions).find_column(table.columns)
    return [column for column, one in zip(table.columns, found, strict=True) if one]


def to_long(
    table: Table, regions: RegionMap | None, options: DataOptions
) -> tuple[Table, DataOptions]:
    """A table with a row for each count, and the options that read it. Rows keep their lines."""
    named = given(options, ("id", "time", *CENTRES, *BASELINES))
    taken = {*named.values(), *options.adjust}
    if options.across == "regions":
        role, headings = "id", _regions(table, regions, taken)
    else:
        role, headings = "time", _periods(table, options, taken)
    kept = [column for column in table.columns if column not in headings]
    key = _unused(named.get(role) or ("region" if role == "id" else "period"), kept)
    cases = _unused(options.cases or "cases", [*kept, key])

    places = np.tile(np.arange(len(headings)), len(table))
    rows = np.repeat(np.arange(len(table)), len(headings))
    columns = {column: table.cells[column].take(rows) for column in kept}
    columns[key] = Column.of(list(headings.values())).take(places)
    counts = Column.joined([table.cells[column] for column in headings])
    columns[cases] = counts.take(places * len(table) + rows)
    cells = Cells(columns, table.lines(rows))
    stored = {cases} if table.stored_numbers >= set(headings) else set()
    long = replace(table, cells=cells, stored_numbers=table.stored_numbers | stored)
    if role == "time" and (unread := _unread_periods(table, headings, taken)):
        warning = say(
            "Left out these columns, whose headings are not periods like the others: {names}",
            names=name_list(unread),
        )
        long = replace(long, warnings=(*table.warnings, warning))
    options = replace(options, id=key) if role == "id" else replace(options, time=key)
    return long, replace(options, cases=cases)


def _regions(table: Table, regions: RegionMap | None, taken: set[str]) -> dict[str, str]:
    if regions is None:
        raise InputError("--across=regions needs to know the regions. Give --map.")
    on_map = set(region_columns(table, regions)) - taken
    if len(on_map) < 2:
        raise InputError(
            "--across=regions needs a column for each region, but the columns of {table} "
            "({columns}) are not regions of {map}. Check --map.",
            table=table.name,
            columns=name_list(table.columns, 5),
            map=regions.name,
        )
    # Other counts go along, so that a misspelt region is named in a warning and not lost.
    return {
        column: column
        for column in table.columns
        if column in on_map
        or (
            column not in taken
            and role_of(column) not in ("time", "code", "rate")
            and is_numeric(table, column)
        )
    }


def _periods(table: Table, options: DataOptions, taken: set[str]) -> dict[str, str]:
    sets = {
        words: {column: text for column, text in columns.items() if column not in taken}
        for words, columns in period_columns(table).items()
    }
    if not sets:
        raise InputError(
            "--across=periods needs columns that are headed by dates or periods. Those of "
            "{table} are: {columns}.",
            table=table.name,
            columns=name_list(table.columns, 20),
        )
    wanted = fold(options.cases or "").strip(" _.-")
    if len(sets) > 1 and wanted not in sets:
        message = say(
            "{table} has several sets of columns by period: {sets}. Choose one, say with "
            "--cases={first}.",
            table=table.name,
            sets=name_list(sorted(sets)),
            first=min(sets),
        )
        raise Question(message, "cases", sorted(sets))
    return sets[wanted] if wanted in sets else next(iter(sets.values()))


def _unread_periods(table: Table, headings: dict[str, str], taken: set[str]) -> list[str]:
    """The columns of numbers whose headings may be periods with a slip or a note, as in 2020*."""
    read = taken.union(headings, *period_columns(table).values())
    return [
        column
        for column in table.columns
        if column not in read
        and _PREFIX.match(column)
        and role_of(column) in (None, "time", "cases")
        and is_numeric(table, column)
    ]


def _unused(name: str, columns: list[str]) -> str:
    while name in columns:
        name += "_"
    return name
