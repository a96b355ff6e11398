"""Running totals (`--cumulative`): turn them into new cases, and notice them when not told."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import counted, name_list
from scanviz.files.words import is_missing, is_total
from scanviz.tables.periods.moments import is_dated, read_moments, span_of
from scanviz.tables.selection import rows_where
from scanviz.tables.values.amounts import number_of_cases, read_cases
from scanviz.tables.values.breakdown import breakdown
from scanviz.tables.values.rows import Rows, combine

# With fewer rises than this, counts that never fall may be chance.
_FEWEST_RISES = 8


def with_new_cases(rows: Rows, warnings: list[str]) -> Rows:
    """Each row's rise since the row before it. A total that falls lowers the earlier ones."""
    column, totals = str(rows.options.cases), read_cases(rows)
    if rows.options.missing != "zero":
        rows.refuse(
            np.isnan(totals),
            column,
            say("where a running total is needed"),
            say("Fill it in, or give --missing=zero to count no new cases until the next total."),
        )
    series = _series(rows)
    if combine(series, rows.steps).max() + 1 < len(rows):
        raise InputError(
            "{table} has several running totals for one region and date, and no column tells "
            "them apart. Keep one with --where, or delete the duplicates.",
            table=rows.table.name,
        )
    known = np.flatnonzero(~np.isnan(totals))
    order = known[np.lexsort((rows.steps[known], series[known]))]
    stated, series = totals[order], series[order]
    is_first = np.diff(series, prepend=-1) != 0
    each = np.split(stated, np.flatnonzero(is_first)[1:])
    lowered = np.concatenate([np.minimum.accumulate(one[::-1])[::-1] for one in each])
    cases = np.full(len(rows), np.nan)
    cases[order] = np.where(is_first, lowered, np.diff(lowered, prepend=0))
    if (fell := order[(np.diff(stated, prepend=0) < 0) & ~is_first]).size:
        places = np.unique(rows.join.positions[fell])
        warnings.append(
            say(
                "The running totals of {column} fall {times}, so the earlier totals were lowered: "
                "{names}",
                column=column,
                times=counted(len(fell), "time"),
                names=name_list(
                    sorted(rows.table.distinct(str(rows.time), rows.join.rows[fell]).texts)
                    if rows.is_temporal
                    else (rows.join.map.names[place] for place in places)
                ),
            )
        )
    return replace(rows, cases=cases)


def check_first_total(rows: Rows, warnings: list[str]) -> None:
    """A table that starts in mid-course has all the earlier cases in its first total."""
    rows = rows.take(rows.steps < len(rows.study.period_of))
    by_step = np.bincount(rows.steps, np.nan_to_num(read_cases(rows)))
    if len(by_step) > 2 and by_step[0] > 3 * by_step[1:8].max() + 5:
        labels = rows.study.timeline.labels
        warnings.append(
            say(
                "The first running totals hold {cases}, which all count for {first}. If they "
                "include earlier cases, start the study with --from={second}.",
                cases=number_of_cases(int(by_step[0])),
                first=labels[0],
                second=labels[1],
            )
        )


def looks_cumulative(rows: Rows) -> bool:
    """Whether each series of cases rises often, and almost never falls."""
    cases, series, times = read_cases(rows), _series(rows), rows.steps
    order = np.lexsort((times, series))
    follows = (np.diff(series[order]) == 0) & (np.diff(times[order]) > 0)
    changes = np.diff(cases[order])[follows]
    rises, falls = int((changes > 0).sum()), int((changes < 0).sum())
    # Many short series may all be growing, so some must be long.
    is_long = np.bincount(series).max(initial=0) >= 4
    return bool(is_long and rises >= _FEWEST_RISES and falls <= 0.04 * rises)


def rising_column(rows: Rows, columns: list[str]) -> str | None:
    """The first of these columns of dates, if the cases look like running totals by it."""
    for column in columns[:1]:
        table = rows.table
        blank = rows_where(table, column, rows.join.rows, lambda t: is_missing(t) or is_total(t))
        dated = replace(rows.take(~blank), time=column)
        codes, texts = table.distinct(column, dated.join.rows)
        with suppress(InputError):
            moments = read_moments(texts or [""], column, rows.options.date_order)
            calendar = is_dated(moments)
            starts = np.array([span_of(moment, dated=calendar)[0] for moment in moments])[codes]
            dated = replace(dated, steps=np.unique(starts, return_inverse=True)[1])
            if looks_cumulative(dated):
                return column
    return None


def _series(rows: Rows) -> Ints:
    """A number for each run of totals: a region's, or that of one of its parts."""
    if rows.slots.max() + 1 == len(rows):
        return rows.series
    parts = list(breakdown(rows).values())
    if rows.join.column is not None:
        parts.insert(0, rows.table.distinct(rows.join.column, rows.join.rows).codes)
    # The coarsest columns that tell the rows of a date apart.
    series = rows.series
    for codes in reversed(parts):
        finer = combine(series, codes)
        if combine(finer, rows.steps).max() > combine(series, rows.steps).max():
            series = finer
    return series
