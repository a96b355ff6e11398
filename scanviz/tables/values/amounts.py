"""Each row's cases, controls, population or expected count, checked."""

from contextlib import suppress

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.core.question import Question
from scanviz.tables.headings import role_of
from scanviz.tables.values.rows import Rows

# Whole numbers up to here stay exact, summed over every row that a table may have.
LARGEST = 1e15
_SMALLEST = 1e-100


def read_amounts(rows: Rows, column: str, role: str) -> Floats:
    """The numbers of a column that has this role, with NaN where they are missing."""
    is_rate = role == "cases" and role_of(column) == "rate"
    try:
        values = rows.numbers(column, "number" if role in ("expected", "weight") else "count")
    except Question:
        if not is_rate:
            raise
        # Under such a heading 8.747 is no count of thousands.
        values = rows.numbers(column)
    rows.refuse(
        values < 0,
        column,
        say("which is negative"),
        say("Correct it, or name it with --missing-text if it stands for a missing value."),
    )
    rows.refuse(
        (values > LARGEST) | ((values > 0) & (values < _SMALLEST)),
        column,
        say("which is outside the range from {low:g} to {high:g}", low=_SMALLEST, high=LARGEST),
        say("Correct it, or change the column's unit."),
    )
    if role in ("cases", "controls"):
        remedy = say(
            "Give counts, and round any estimates yourself. To scan rates or other measurements, "
            "give --value={column} instead.",
            column=column,
        )
        rows.refuse(values % 1 > 0, column, say("which is not a whole number"), remedy)
    return values


def read_cases(rows: Rows) -> Floats:
    """Each row's cases, with NaN where they are missing."""
    if rows.cases is not None:
        return rows.cases
    if rows.options.cases is None:
        return np.ones(len(rows))
    return read_amounts(rows, rows.options.cases, "cases")


def number_of_cases(count: int) -> Message:
    return say("{count} case" if count == 1 else "{count} cases", count=f"{count:,}")


def cases_in(rows: Rows) -> int | None:
    """How many cases rows that are left out hold, if that can be told."""
    options = rows.options
    is_known = not (options.cumulative or options.case_if) or rows.cases is not None
    if is_known and (options.count_rows or options.cases is not None):
        # They are not scanned, so a word among them does no harm.
        with suppress(InputError):
            return int(np.nansum(read_cases(rows)))
    return None
