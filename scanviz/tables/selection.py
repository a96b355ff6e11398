"""Which rows of a table to use: the conditions of `--where` and `--case-if`."""

from collections.abc import Callable, Iterable

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import COMPARISONS, Message, flag, say, setting
from scanviz.core.options import DataOptions
from scanviz.core.phrases import counted, name_list
from scanviz.core.question import Question
from scanviz.files.numerals import readings
from scanviz.files.words import category, is_missing, is_total
from scanviz.maps.order import natural_key
from scanviz.tables.periods.columns import evident_order
from scanviz.tables.periods.moments import (
    beside,
    is_dated,
    meets,
    read_bound,
    read_moments,
    span_of,
)
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import blanked, is_numeric, read_numbers

# A column with more values than this holds measurements, not a year or a stratum.
MOST_STRATA = 5_000
_PLAIN = DataOptions()


def rows_where(table: Table, column: str, rows: Ints, test: Callable[[str], bool]) -> Bools:
    """Which of these rows pass a test of their cell in this column."""
    codes, texts = table.distinct(column, rows)
    return np.array([test(text) for text in texts], dtype=bool)[codes]


def values_in(table: Table, column: str, rows: Ints | None = None) -> list[str]:
    """A column's values in natural order, each in one spelling, without the missing ones."""
    texts = sorted(table.distinct(column, rows).texts, key=natural_key, reverse=True)
    spellings = {category(text): text for text in texts if not is_missing(text)}
    return sorted(spellings.values(), key=natural_key)


def column_of(table: Table, column: str) -> Message:
    """A column with its table, for a message."""
    return say("{column} of {table}", column=column, table=table.name)


def condition(table: Table, name: str, option: str = "where") -> tuple[str, str]:
    """The column and the operator in the first part of a condition. Equality is ""."""
    # A column's own name may end in a sign.
    for column in (name, name.removesuffix("=")):
        if column in table.columns:
            return column, ""
    operator = next((sign for sign in COMPARISONS if name.endswith(sign)), "")
    return table.column(name.removesuffix(operator).strip(), flag(option)), operator


def select_rows(
    table: Table,
    where: Iterable[tuple[str, str]],
    options: DataOptions = _PLAIN,
    warnings: list[str] | None = None,
    *,
    among: Ints | None = None,
    option: str = "where",
) -> Ints:
    """The rows that meet every condition. The values that one column may equal are alternatives.

    `options` say how numbers and dates are written.
    """
    wanted: dict[tuple[str, str], list[str]] = {}
    for name, value in where:
        wanted.setdefault(condition(table, name, option), []).append(value)
    rows: Ints = np.arange(len(table)) if among is None else among
    warnings = [] if warnings is None else warnings
    # Comparisons come last, when the cells that cannot be compared may have gone.
    for (column, operator), values in sorted(
        wanted.items(), key=lambda item: item[0][1] not in ("", "!=")
    ):
        for value in values if operator else ():
            given = setting(option, (column + operator, value))
            if operator == "!=":
                kept = ~_equal(table, column, rows, value, options)
                if kept.all():
                    warnings.append(say("{given} left out no row", given=given))
            else:
                kept = _compare(table, column, rows, (operator, value, given), options, warnings)
            if not kept.any():
                raise InputError(
                    "No row of {table} is left by {given}. Its {column} has: {values}.",
                    table=table.name,
                    given=given,
                    column=column,
                    values=name_list(values_in(table, column, rows), 20),
                )
            rows = rows[kept]
        if not operator:
            each = [_equal(table, column, rows, value, options) for value in values]
            for value, kept in zip(values, each, strict=True):
                if not kept.any():
                    raise _no_such_value(table, column, rows, value, option)
            rows = rows[np.any(each, axis=0)]
    return rows


def _equal(table: Table, column: str, rows: Ints, value: str, options: DataOptions) -> Bools:
    wanted = category(value)
    same = rows_where(table, column, rows, lambda text: category(text) == wanted)
    if same.any() or readings(value).is_number:
        return same
    try:
        spans, bound = _spans(table, column, rows, value, say("--where"), options)
    except InputError:
        return same
    return np.asarray((spans == bound).all(axis=1))


def _compare(
    table: Table,
    column: str,
    rows: Ints,
    comparison: tuple[str, str, Message],
    options: DataOptions,
    warnings: list[str],
) -> Bools:
    operator, value, given = comparison
    is_sum = rows_where(table, column, rows, is_total)
    number = readings(value)
    if number.is_number and is_numeric(table, column):
        cells = np.full(len(rows), np.nan)
        cells[~is_sum] = read_numbers(
            table, column, rows[~is_sum], options.decimal, missing_text=options.missing_text
        )
        prefers_comma = options.decimal == "," and number.comma is not None
        limit = number.comma if prefers_comma or number.point is None else number.point
        assert limit is not None
        starts, ends = cells, np.nextafter(cells, np.inf)
        bound = limit, float(np.nextafter(limit, np.inf))
    else:
        try:
            spans, bound = _spans(table, column, rows, value, given, options)
        except Question:
            raise
        except InputError as error:
            raise InputError(
                "{given} compares numbers or dates. {reason}", given=given, reason=error.args[0]
            ) from None
        starts, ends = spans.T
    if blank := int((np.isnan(starts) & ~is_sum).sum()):
        warnings.append(
            say(
                "{rows} had nothing in {column} to compare, and did not meet {given}",
                rows=counted(blank, "row"),
                column=column,
                given=given,
            )
        )
    return np.asarray(meets((starts, ends), operator, bound))


def _spans(
    table: Table, column: str, rows: Ints, value: str, given: Message, options: DataOptions
) -> tuple[Floats, tuple[float, float]]:
    """The span of each row's date, NaN where it has none, and that of `value`."""
    codes, texts = table.distinct(column, rows)
    texts = blanked(texts, options.missing_text)
    known = [at for at, text in enumerate(texts) if not (is_missing(text) or is_total(text))]
    dates = [texts[at] for at in known] or [""]
    order = options.date_order or evident_order(table, column)
    moments = read_moments(dates, column_of(table, column), order)
    dated = is_dated(moments)
    spans = np.full((len(texts), 2), np.nan)
    spans[known] = [span_of(moment, dated=dated) for moment in moments]
    bound = read_bound(value, given, dates, order, dated=dated)
    spans[known] = [beside(span, bound) for span in spans[known].tolist()]
    return spans[codes], bound


def _no_such_value(table: Table, column: str, rows: Ints, value: str, option: str) -> Question:
    choices = values_in(table, column, rows)
    fields = {"table": table.name, "column": column, "value": value, "option": flag(option)}
    if len(rows) == len(table):
        message = say(
            "No row of {table} has {column} = {value!r} ({option}). Choose from: {choices}.",
            choices=name_list(choices, 20),
            **fields,
        )
    else:
        message = say(
            "No remaining row of {table} has {column} = {value!r} ({option}). "
            "Choose from: {choices}.",
            choices=name_list(choices, 20),
            **fields,
        )
    return Question(message, option, choices[:MOST_STRATA], column)
