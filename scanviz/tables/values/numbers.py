"""A column as numbers. Where 1,234 or 1.234 could mean two things, the user is asked."""

from collections.abc import Sequence
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.question import Question
from scanviz.files.numerals import readings
from scanviz.files.words import fold, is_missing_number
from scanviz.tables.table import Table

Mark = Literal[".", ","]
# A count is of people or events, so that 1,234 is not a fraction.
Kind = Literal["number", "count", "probability"]

_NUMERIC: WeakKeyDictionary[Table, dict[str, bool]] = WeakKeyDictionary()


def blanked(texts: list[str], missing_text: Sequence[str]) -> list[str]:
    """Cells with a blank for each that the user calls missing. -999.0 is the same as -999."""
    if not missing_text:
        return texts
    words = set(map(fold, missing_text))
    numbers = {readings(text).point for text in missing_text} - {None}
    return [
        "" if fold(t) in words or (numbers and readings(t).point in numbers) else t for t in texts
    ]


def read_numbers(
    table: Table,
    column: str,
    rows: Ints,
    decimal: Mark | None,
    kind: Kind = "number",
    *,
    missing_text: Sequence[str] = (),
) -> Floats:
    """The numbers in these rows, with NaN for each missing one."""
    codes, texts = table.distinct(column, rows)
    texts = blanked(texts, missing_text)
    point, comma = _both_ways(texts)
    if column in table.stored_numbers:
        decimal = "."
    elif decimal is None and not np.array_equal(point, comma, equal_nan=True):
        decimal = _find_mark(table, column, texts, point, comma, counts=kind == "count")
    values = comma if decimal == "," else point
    for index in np.flatnonzero(np.isnan(values)):
        if is_missing_number(texts[index]):
            continue
        text, line = texts[index][:60], int(table.lines(rows[codes == index])[0])
        cell = {"line": line, "table": table.name, "text": text, "column": column}
        if readings(texts[index]).is_number:
            raise InputError(
                "Line {line:,} of {table} has {text!r} in {column}, which is not a number when "
                "the decimal mark is {mark!r}. Write every number the same way, and check "
                "--decimal.",
                mark=decimal,
                **cell,
            )
        raise InputError(
            "Line {line:,} of {table} has {text!r} in {column}, which is not a number. Correct "
            "it, or give --missing-text={text} if it stands for a missing value.",
            **cell,
        )
    if kind != "number":
        percent = np.array(["%" in text or "％" in text for text in texts], dtype=bool)
        if kind == "count" and percent.any():
            raise InputError(
                "{column} of {table} holds percentages. Choose the counts, or scan these as "
                "measurements with --value={column}.",
                column=column,
                table=table.name,
            )
        values = np.where(percent, values / 100, values)
    return values[codes]


def is_numeric(table: Table, column: str) -> bool:
    """Whether nearly all of a column's values are numbers."""
    known = _NUMERIC.setdefault(table, {})
    if column not in known:
        texts = [text for text in table.sample(column) if not is_missing_number(text)]
        numbers = sum(readings(text).is_number for text in texts)
        known[column] = bool(texts) and numbers >= 0.8 * len(texts)
    return known[column]


def numbers_rows(table: Table, column: str, fewest: int = 10) -> bool:
    """Whether a column only counts its rows off, with few numbers skipped or repeated."""
    texts = table.distinct(column).texts
    numbers = np.sort([int(text) for text in texts if text.isdecimal() and len(text) < 16])
    is_unique = len(numbers) >= max(fewest, 0.95 * len(table))
    return bool(is_unique and (np.diff(numbers) == 1).mean() > 0.7)


def _both_ways(texts: list[str]) -> tuple[Floats, Floats]:
    pairs = np.fromiter(
        (np.nan if value is None else value for text in texts for value in readings(text)),
        dtype=np.float64,
        count=2 * len(texts),
    )
    return pairs[0::2], pairs[1::2]


def _proof(point: Floats, comma: Floats) -> tuple[int, int]:
    """How many cells are numbers only with a decimal point, and how many only with a comma."""
    no_point, no_comma = np.isnan(point), np.isnan(comma)
    return int((no_comma & ~no_point).sum()), int((no_point & ~no_comma).sum())


def _find_mark(
    table: Table, column: str, texts: list[str], point: Floats, comma: Floats, *, counts: bool
) -> Mark:
    """Let the column decide, then its other rows, then the other columns, then convention."""
    points, commas = _proof(point, comma)
    if not (points or commas):
        points, commas = _proof(*_both_ways(table.sample(column)))
    if points or commas:
        return "." if points >= commas else ","

    doubtful = np.flatnonzero((point != comma) & ~np.isnan(point))
    has_points = bool((abs(point[doubtful]) < abs(comma[doubtful])).any())
    has_commas = bool((abs(point[doubtful]) > abs(comma[doubtful])).any())
    # 987 beside 1.234 is how thousands look. Decimals would be 987.000, or of several lengths.
    like_thousands = has_points and bool((abs(point[point == comma]) >= 10).any())
    elsewhere = _mark_of_other_columns(table, column)
    if elsewhere == "," and not has_commas:
        return ","
    if elsewhere == "." and not has_points:
        return "."
    if has_commas and not has_points:
        if elsewhere == "," and (table.delimiter == ";" or not counts):
            return ","
        if counts or (table.delimiter == "," and elsewhere is None):
            return "."
    point_is_usual = elsewhere == "." or (not counts and table.delimiter != ";")
    if has_points and point_is_usual and not (has_commas or like_thousands):
        return "."
    example = doubtful[0]
    message = say(
        "In {column} of {table}, {text!r} could be {point:.15g} or {comma:.15g}. Give "
        "--decimal={dot} if the decimal mark is a point, or --decimal={mark} if it is a comma.",
        column=column,
        table=table.name,
        text=texts[example],
        point=float(point[example]),
        comma=float(comma[example]),
        dot=".",
        mark=",",
    )
    raise Question(message, "decimal", (".", ","), column)


def _mark_of_other_columns(table: Table, column: str) -> Mark | None:
    marks: set[Mark] = set()
    for other in table.columns[:200]:
        if other != column and other not in table.stored_numbers and is_numeric(table, other):
            points, commas = _proof(*_both_ways(table.sample(other)))
            if points or commas:
                marks.add("." if points >= commas else ",")
    return marks.pop() if len(marks) == 1 else None
