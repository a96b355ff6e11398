"""Check the cases against the totals that a table gives itself."""

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError
from scanviz.tables.values.gathering import Rows
from scanviz.tables.values.numbers import read_numbers

_ADVICE = "Check for rows that are missing, withheld or counted twice."


def total_warnings(rows: Rows, column: str, cases: Floats) -> list[str]:
    """`cases` has a value for each row in use."""
    try:
        return _grand_total(rows, column, cases) + _subtotals(rows, column, cases)
    except InputError:
        # The totals are not scanned, so a word in one of them does no harm.
        return []


def _grand_total(rows: Rows, column: str, cases: Floats) -> list[str]:
    join = rows.join
    if len(join.total_rows) != 1:
        return []
    (stated,) = _read(rows, column, join.total_rows)
    outside = np.nan_to_num(_read(rows, column, join.outside_rows))
    added = np.nansum(cases) + outside.sum()
    # A nation's total may leave out what is off the map, or one territory listed with it.
    if np.isnan(stated) or added - stated in (0, outside.sum(), *outside):
        return []
    return [
        f"The total on line {rows.table.lines(join.total_rows)[0]:,} of {rows.table.name} is "
        f"{stated:,.15g}, but the rows of {column} add up to {added:,.15g}. {_ADVICE}"
    ]


def _subtotals(rows: Rows, column: str, cases: Floats) -> list[str]:
    join = rows.join
    if not len(join.subtotal_rows):
        return []
    parts = _read(rows, column, join.subtotal_rows)
    stated = np.bincount(join.subtotal_positions, parts, minlength=len(join.map))
    differ = (stated > 0) & (abs(stated - rows.total(cases)) > 0)
    if not differ.any():
        return []
    return [f"The rows of {column} do not add up to their total in {rows.names(differ)}. {_ADVICE}"]


def _read(rows: Rows, column: str, chosen: Ints) -> Floats:
    return read_numbers(rows.table, column, chosen, rows.options.decimal, "count")
