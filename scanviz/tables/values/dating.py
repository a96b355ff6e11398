"""Put each row at its step of the study period."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.errors import InputError, LimitError
from scanviz.core.messages import Message, flag, say
from scanviz.core.phrases import counted, name_list
from scanviz.core.question import Question
from scanviz.files.words import is_missing, is_total
from scanviz.tables.peers.times import by_days
from scanviz.tables.periods.columns import date_columns, evident_order
from scanviz.tables.periods.moments import read_bound
from scanviz.tables.periods.order import Bound, Listing, Timeline, lone_step, order_periods
from scanviz.tables.periods.study import ALL, gather_steps
from scanviz.tables.roles import given
from scanviz.tables.selection import column_of, condition, rows_where, select_rows, values_in
from scanviz.tables.values.amounts import cases_in, number_of_cases
from scanviz.tables.values.numbers import blanked
from scanviz.tables.values.rows import Rows

# More than all US counties by day for eight years.
MAX_REGION_PERIODS = 10_000_000


def with_dates(rows: Rows, warnings: list[str], *, has_censuses: bool) -> Rows:
    """The rows that have a date. Some may lie outside the study: see `within_study`.

    A purely spatial scan needs dates only for a study period, running totals or censuses.
    """
    options = rows.options
    column = options.time or _own_column(rows, has_censuses=has_censuses)
    if column is None:
        return _between_bounds(rows) if has_censuses else rows
    rows = dated_rows(rows, column, warnings)
    # The study runs to the table's last date, even if that row is off the map.
    outside = rows.join.outside_rows
    try:
        timeline, steps = _timeline(rows, column, outside[_has_date(rows, column, outside)])
    except Question:
        raise
    except InputError:
        timeline, steps = _timeline(rows, column, outside[:0])
    study = gather_steps(timeline, options.period if options.time else ALL)
    study = by_days(study) if rows.table.is_peer_set else study
    warnings += [*timeline.warnings, *study.warnings]
    rows = replace(rows, steps=steps, study=study, time=column)
    if options.time is None and study.is_gathered and not given(options, ("binary", "value")):
        warnings.append(
            say(
                "Added up the rows from {first} to {last}, by their {column}",
                first=timeline.labels[0],
                last=timeline.labels[-1],
                column=column,
            )
        )
    elif options.time and options.period != ALL and not rows.is_temporal:
        _check_size(rows)
    return rows


def within_study(rows: Rows, warnings: list[str]) -> Rows:
    """The rows of the study period. The others are counted in a warning."""
    labels = rows.study.timeline.labels
    inside = (rows.steps >= 0) & (rows.steps < len(labels))
    if not inside.all():
        warnings.append(
            say(
                "Left out {what} outside the study period, {first} to {last}",
                what=_amount(rows.take(~inside)),
                first=labels[0],
                last=labels[-1],
            )
        )
    if not inside.any():
        raise InputError("No row on the map lies within the study period. Check --from and --to.")
    return rows.take(inside)


def _own_column(rows: Rows, *, has_censuses: bool) -> str | None:
    options = rows.options
    needs = list(given(options, ("from_", "to", "cumulative")))
    if not (needs or has_censuses or options.across == "regions"):
        return None
    columns = [column for column in date_columns(rows.table) if column != rows.join.column]
    if needs and len(columns) > 1:
        # A year beside a date says the same. Dates of onset and of report do not.
        codes = [rows.table.distinct(column, rows.join.rows).codes for column in columns]
        if any(len(np.unique(codes[0] * len(rows) + c)) > codes[0].max() + 1 for c in codes[1:]):
            raise InputError(
                "{option} could go by any of {columns}. Name one, such as --time={first}, and "
                "give --period=all to scan space alone.",
                option=flag(needs[0]),
                columns=name_list(columns),
                first=columns[0],
            )
    if needs and not columns and (options.cumulative or not has_censuses):
        raise InputError(
            "{option} needs dates, and none were found in {table}. Name their column with "
            "--time, and give --period=all to scan space alone.",
            option=flag(needs[0]),
            table=rows.table.name,
        )
    return columns[0] if columns else None


def _between_bounds(rows: Rows) -> Rows:
    first, last = rows.options.from_, rows.options.to
    if first is None or last is None:
        raise InputError(
            "The population table has several censuses, and {table} has no dates to choose among "
            "them. Give the study period with --from and --to.",
            table=rows.table.name,
        )
    start, _ = read_bound(first, flag("from"), [], rows.options.date_order, dated=True)
    _, end = read_bound(last, flag("to"), [], rows.options.date_order, dated=True)
    if end <= start:
        raise InputError("--to is before --from. Swap them.")
    return replace(rows, study=gather_steps(lone_step((start, end)), ALL))


def _has_date(rows: Rows, column: str, chosen: Ints) -> Bools:
    def is_date(text: str) -> bool:
        return not (is_total(text) or is_missing(*blanked([text], rows.options.missing_text)))

    return rows_where(rows.table, column, chosen, is_date)


def dated_rows(rows: Rows, column: str, warnings: list[str]) -> Rows:
    """The rows that have a date in this column. The others are counted in a warning."""
    table, join = rows.table, rows.join
    dated = _has_date(rows, column, join.rows)
    if not dated.any():
        raise InputError(
            "The column {column} of {table} is empty. Choose another.",
            column=column,
            table=table.name,
        )
    totals = rows_where(table, column, join.rows, is_total)
    if totals.any():
        names = name_list(values_in(table, column, join.rows[totals]))
        warnings.append(say("Left out the rows of totals: {names}", names=names))
    blank = rows.take(~dated & ~totals)
    # A place with no case may be listed with no date, only to give its centre.
    if len(blank) and (rows.is_temporal or cases_in(blank) != 0 or rows.options.controls):
        what = _amount(blank)
        warnings.append(say("Left out {what} with nothing in {column}", what=what, column=column))
    if rows.is_temporal:
        rows = replace(rows, join=replace(join, total_rows=join.rows[totals]))
    return rows.take(dated)


def _timeline(rows: Rows, column: str, others: Ints) -> tuple[Timeline, Ints]:
    options = rows.options
    listing: Listing = "counts" if options.period or not rows.is_temporal else "series"
    codes, texts = rows.table.distinct(column, np.concatenate([rows.join.rows, others]))
    timeline = order_periods(
        texts,
        column_of(rows.table, column),
        date_order=options.date_order or evident_order(rows.table, column),
        fill_gaps=not rows.is_temporal or options.count_rows or options.missing == "zero",
        listing="cases" if options.count_rows else listing,
        bounds=_bounds(rows, column),
    )
    return timeline, np.array(timeline.positions)[codes[: len(rows)]]


def _bounds(rows: Rows, column: str) -> list[Bound]:
    """--from and --to, and the ranges of --where that cut the table short.

    A table may list only the days with cases, so its rows cannot tell where such a range ends.
    """
    table, options = rows.table, rows.options
    ends = ((">=", options.from_, flag("from")), ("<=", options.to, flag("to")))
    bounds = [Bound(operator, text, option) for operator, text, option in ends if text is not None]
    for name, text in options.where:
        own, operator = condition(table, name)
        if own == column and operator not in ("", "!="):
            # Other rows may hold periods of another kind, and a number need not be a whole one.
            with suppress(InputError):
                read_bound(text, flag("where"), [], options.date_order, dated=True)
                dated = np.flatnonzero(_has_date(rows, column, np.arange(len(table))))
                if len(select_rows(table, [(name, text)], options, among=dated)) < len(dated):
                    bounds.append(Bound(operator, text, flag("where")))
    return bounds


def _check_size(rows: Rows) -> None:
    regions, periods, _ = rows.shape
    if periods < 2:
        raise InputError(
            "The study has one period, {period}, and a scan of space and time needs at least 2. "
            "Give more dates or a shorter --period, or scan space alone with --period=all.",
            period=rows.study.periods.ids[0],
        )
    if regions * periods > MAX_REGION_PERIODS:
        days = float(np.ptp(rows.study.timeline.spans))
        fitting = (
            name
            for name, length in (("week", 7), ("month", 28))
            if regions * days / length <= MAX_REGION_PERIODS
        )
        raise LimitError(
            "{regions:,} regions by {periods:,} periods are past the limit of {limit:,}. Gather "
            "the dates with --period={period}, or shorten the study with --from and --to.",
            regions=regions,
            periods=periods,
            limit=MAX_REGION_PERIODS,
            period=next(fitting, "year"),
        )


def _amount(rows: Rows) -> Message:
    """Some rows, with the cases that they hold."""
    number, cases = counted(len(rows), "row"), cases_in(rows)
    if cases is None:
        return number
    return say("{rows} ({cases})", rows=number, cases=number_of_cases(cases))
