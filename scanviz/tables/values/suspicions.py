"""Warnings about counts that can be scanned, but may not be what the user takes them for."""

from contextlib import suppress

import numpy as np

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import counted
from scanviz.files.words import is_total
from scanviz.observations import CountData
from scanviz.tables.periods.columns import date_columns
from scanviz.tables.periods.moments import is_dated, read_moments, span_of
from scanviz.tables.selection import condition, values_in
from scanviz.tables.values.cumulative import looks_cumulative, rising_column
from scanviz.tables.values.numbers import numbers_rows
from scanviz.tables.values.repeated_population import lists_only_cases
from scanviz.tables.values.rows import Rows

# Chance hardly ever leaves empty a time whose share of the rows is more than this many.
_MOST_ROWS_MISSED = 20


def check_cases(rows: Rows, warnings: list[str]) -> None:
    """Serial numbers and running totals pass for counts."""
    column = rows.options.cases
    if column is None or rows.options.cumulative:
        return
    if numbers_rows(rows.table, column):
        warnings.append(
            say(
                "{column} seems to number the rows, not to count cases. If each row is one case, "
                "give --count-rows in place of --cases.",
                column=column,
            )
        )
    elif _rises(rows):
        warnings.append(
            say(
                "The counts in {column} hardly ever fall from one date to the next. If they are "
                "running totals, give --cumulative.",
                column=column,
            )
        )


def check_last_period(rows: Rows, data: CountData, warnings: list[str]) -> None:
    """Reports arrive late, so a last period far below all the recent ones may be unfinished."""
    periods = rows.study.periods
    if data.cases.shape[1] != len(periods) or len(periods) < 4 or periods.years is None:
        return
    cases, exposure = (array[:, -8:].sum((0, 2)) for array in (data.cases, data.baseline))
    if data.baseline_kind in ("equal", "controls"):
        exposure = rows.study.lengths[-8:]
    if not exposure.all():
        return
    least = (cases / exposure)[:-1].min() * exposure[-1]
    if cases[-1] < min(0.6 * least, least - 3 * np.sqrt(least)):
        warnings.append(
            say(
                "The last period, {period}, has far fewer cases ({cases:,}) than any just before "
                "it. If its reports are incomplete, end the study with --to={before}.",
                period=periods.ids[-1],
                cases=int(cases[-1]),
                before=periods.span(0, len(periods) - 2)[1],
            )
        )


def check_gaps(rows: Rows, warnings: list[str]) -> None:
    """A time with no row counts as having no cases, but the data may just not cover it."""
    options, labels = rows.options, rows.study.timeline.labels
    is_stated = options.missing == "zero"
    if rows.shape[1] < 2 or (is_stated and rows.is_temporal):
        return
    dated = np.flatnonzero(np.bincount(rows.steps))
    gaps = np.diff(dated, prepend=-1, append=len(labels)) - 1
    at = int(np.argmax(gaps))
    if len(rows) * gaps[at] / len(labels) > _MOST_ROWS_MISSED:
        first = dated[at - 1] + 1 if at else 0
        warnings.append(
            say(
                "No row is dated from {first} to {last}, so that time counts as having no cases. "
                "If the data do not cover it, or a date is mistyped, narrow the study with --from "
                "and --to.",
                first=labels[first],
                last=labels[first + gaps[at] - 1],
            )
        )
    elif rows.is_space_time and options.cases and not (is_stated or lists_only_cases(rows)):
        listed = np.zeros((rows.shape[0], len(labels)), dtype=bool)
        listed[rows.join.positions, rows.steps] = True
        lacking = ~listed & listed.any(axis=1, keepdims=True)
        if lacking.any() and not options.cumulative:
            region, step = divmod(int(np.argmax(lacking)), len(labels))
            warnings.append(
                say(
                    "The table lacks {rows}, such as for {example}. Each was taken to have no "
                    "cases.",
                    rows=counted(int(lacking.sum()), "row"),
                    example=f"{rows.join.map.names[region]} ({labels[step]})",
                )
            )


def check_end(rows: Rows, warnings: list[str]) -> None:
    """A list of events that --where has thinned may end before the study does."""
    table, options, column = rows.table, rows.options, rows.options.time
    if column is None or options.to is not None or not options.where or rows.shape[1] < 2:
        return
    dates = {column, *date_columns(table)}
    if any(condition(table, name)[0] in dates for name, _ in options.where):
        return
    texts = [text for text in values_in(table, column) if not is_total(text)]
    with suppress(InputError):
        moments = read_moments(texts, column, options.date_order)
        dated = is_dated(moments)
        start, last = max(zip((span_of(m, dated=dated)[0] for m in moments), texts, strict=True))
        if start >= rows.study.timeline.spans[-1, 1]:
            warnings.append(
                say(
                    "The rows that --where keeps end with {end}, and so does the study. If they "
                    "had no cases from then until the table's end, give --to={last}.",
                    end=rows.study.timeline.labels[-1],
                    last=last,
                )
            )


def _rises(rows: Rows) -> bool:
    if rows.time is not None:
        return looks_cumulative(rows)
    is_summed = rows.slots.max() + 1 < len(rows)
    return bool(is_summed and rising_column(rows, date_columns(rows.table)))
