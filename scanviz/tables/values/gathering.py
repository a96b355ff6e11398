"""Rows that share a region, a step and a stratum: add them up, or ask which to keep."""

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.core.options import DataOptions
from scanviz.core.phrases import counted, name_list
from scanviz.core.question import Question
from scanviz.maps.columns import is_parent_heading, is_row_number_heading
from scanviz.observations import Strata
from scanviz.tables.headings import role_of
from scanviz.tables.joining.join import Join
from scanviz.tables.periods.columns import date_columns
from scanviz.tables.roles import RULES, given
from scanviz.tables.selection import values_in
from scanviz.tables.table import Table
from scanviz.tables.values.amounts import read_amounts
from scanviz.tables.values.breakdown import find_stratum, other_columns, split
from scanviz.tables.values.cumulative import rising_column
from scanviz.tables.values.repeated_population import counted_once
from scanviz.tables.values.rows import Rows, combine
from scanviz.tables.values.strata import looks_like_strata, warn_absent_strata, with_strata
from scanviz.tables.values.subtotals import without_subtotals

_ADD_UP = "Add the rows up with --sum-rows."


def gather(table: Table, join: Join, options: DataOptions) -> tuple[Rows, list[str]]:
    """Rows that are one to a region or ready to be summed, and warnings about any dropped."""
    warnings: list[str] = []
    return ready_to_sum(Rows.of(table, join, options), warnings), warnings


def in_strata(
    rows: Rows, columns: list[str], warnings: list[str], known: Strata | None = None
) -> Rows:
    """Rows sorted into strata and ready to be summed. A level that is a total is no stratum."""
    sorted_rows = with_strata(rows, columns, known)
    ready = ready_to_sum(sorted_rows, warnings)
    return ready if len(ready) == len(sorted_rows) else with_strata(ready, columns, known)


def ready_to_sum(rows: Rows, warnings: list[str]) -> Rows:
    """The rows without those that are totals. Several in one slot need `--sum-rows`."""
    options, strata = rows.options, list(rows.strata.columns)
    if options.count_rows:
        return rows
    if strata:
        rows = without_subtotals(rows, strata, warnings)
    slots = _slots(rows)
    if slots.max() + 1 == len(rows):
        return rows
    if not options.sum_rows or options.value is not None:
        raise _repeated(rows, slots)
    columns = other_columns(rows)
    rows = without_subtotals(rows, columns, warnings)
    if given(options, ("population", "controls")) and not rows.table.is_peer_set:
        _warn_unadjusted(rows, columns, warnings)
    return rows


def _slots(rows: Rows) -> Ints:
    """The parts of a region, such as a city's wards, are no duplicates of each other."""
    join = rows.join
    if not len(join.parts) or join.column is None or rows.options.value:
        return rows.slots
    codes = rows.table.distinct(join.column, join.rows).codes
    return combine(rows.slots, np.where(np.isin(join.positions, join.parts), codes, 0))


def _warn_unadjusted(rows: Rows, columns: list[str], warnings: list[str]) -> None:
    table, slots = rows.table, rows.slots
    summed = [
        column
        for column in columns
        if looks_like_strata(table, column)
        and combine(slots, table.distinct(column, rows.join.rows).codes).max() > slots.max()
    ]
    if summed and rows.options.controls:
        message = say(
            "The rows were added up over {columns}, so this scan is not adjusted for that",
            columns=name_list(summed),
        )
    else:
        message = say(
            "The rows were added up over {columns}, so this scan is not adjusted for that. To "
            "adjust, give --adjust={first}.",
            columns=name_list(summed),
            first=next(iter(summed), ""),
        )
    if summed and message not in warnings:
        warnings.append(message)
    if summed and rows.options.population in table.columns and rows.options.cases is not None:
        parts = with_strata(rows, [*rows.strata.columns, *summed])
        warn_absent_strata(parts, np.ones(parts.shape[2], dtype=bool), warnings)


def _repeated(rows: Rows, slots: Ints) -> InputError:
    table, join, options = rows.table, rows.join, rows.options
    problem = _describe(rows, slots)
    columns = other_columns(rows)
    column = find_stratum(table, join.rows, slots, columns)
    values = values_in(table, column, join.rows) if column else []
    dates = [] if rows.time or rows.is_temporal else date_columns(table)
    advice = []
    if column and values:
        advice.append(
            say(
                "Keep one {column} with, say, --where={pair} (it has {values}).",
                column=column,
                pair=(column, values[-1]),
                values=name_list(values),
            )
        )
    elif not dates or options.cases is None:
        advice.append(say("Delete the duplicates, or keep one row each with --where."))
    if options.cases is not None and (rising := rising_column(rows, dates)):
        advice.append(
            say(
                "The counts look like running totals by {column}: if so, give --cumulative.",
                column=rising,
            )
        )
    elif column != "block" and _can_be_summed(rows, slots, columns):
        advice.append(say("Or add the rows up with --sum-rows." if advice else _ADD_UP))
    if options.cases is not None and dates:
        advice.append(say("To scan space and time, give --time={column}.", column=dates[0]))
    strata = [one for one in columns if looks_like_strata(table, one)]
    if options.cases is not None and strata and given(options, ("population", "expected")):
        advice.append(say("To adjust for {column}, give --adjust={column}.", column=strata[0]))
    for sentence in advice:
        problem = say("{first} {second}", first=problem, second=sentence)
    return Question(problem, "where", values, column) if column and values else InputError(problem)


def _describe(rows: Rows, slots: Ints) -> Message:
    is_repeated = np.bincount(slots)[slots] > 1
    same = slots == slots[is_repeated].min()
    first = int(np.argmax(same))
    site = rows.join.map.names[rows.join.positions[first]]
    if rows.time is not None:
        when = rows.table.cells[rows.time][rows.join.rows[first]]
        site = when if rows.is_temporal else f"{site} ({when})"
    fields = {
        "site": site,
        "count": int(same.sum()),
        "table": rows.table.name,
        "lines": name_list(rows.table.lines(rows.join.rows[same]), 4),
    }
    places = rows.steps if rows.is_temporal else rows.join.positions
    if others := len(np.unique(places[is_repeated])) - 1:
        return say(
            "{site} has {count:,} rows in {table} (lines {lines}), and {others} several too.",
            others=counted(others, "other has", "others have"),
            **fields,
        )
    return say("{site} has {count:,} rows in {table} (lines {lines}).", **fields)


def _can_be_summed(rows: Rows, slots: Ints, columns: list[str]) -> bool:
    """Whether `--sum-rows` would be accepted, and would not count anything twice."""
    options, table = rows.options, rows.table
    if options.value is not None:
        return False
    if options.binary is not None:
        has_rule = given(options, RULES).keys() - {"ones"}
        return bool(has_rule) and role_of(options.binary) != "rate"
    # Rows that are the same in every column are copies.
    others = [
        n for n in table.columns[:100] if n != rows.join.column and not is_row_number_heading(n)
    ]
    whole = split(slots, (table.distinct(name, rows.join.rows).codes for name in others))
    if whole.max() == slots.max():
        return False
    # One name in two states is two places.
    states = (
        table.distinct(name, rows.join.rows).codes for name in filter(is_parent_heading, columns)
    )
    if not rows.is_temporal and split(slots, states).max() > slots.max():
        return False
    if options.population in table.columns:
        try:
            parts = without_subtotals(rows, columns, [])
            people = read_amounts(parts, str(options.population), "population")
            counted_once(parts, str(options.population), people, [])
        except InputError:
            return False
    return True
