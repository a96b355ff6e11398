"""From the rows of each region to one value a region."""

import shlex
from dataclasses import dataclass, replace

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.core.phrases import counted, name_list
from scanviz.core.question import Question
from scanviz.tables.joining.join import MOST_NAMED, Join, free_columns
from scanviz.tables.selection import find_stratum, find_subtotals, values_in
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import Kind, read_numbers


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows in use. Its arrays have an entry for each row, or for each region of the map."""

    table: Table
    join: Join
    options: DataOptions

    def numbers(self, column: str, kind: Kind = "number") -> Floats:
        """Each row's number, or NaN."""
        return read_numbers(self.table, column, self.join.rows, self.options.decimal, kind)

    def refuse(self, wrong: Bools, column: str, problem: str, remedy: str) -> None:
        """Stop if any row is `wrong`, naming its region, line and cell."""
        places = np.flatnonzero(wrong)
        if not len(places):
            return
        first = places[np.argmin(self.join.positions[places])]
        cells = self.table.frame[column].iloc[[self.join.rows[first]]]
        others = (
            f" So {'does' if len(places) == 2 else 'do'} {counted(len(places) - 1, 'other row')}."
        )
        raise InputError(
            f"{self.join.map.names[self.join.positions[first]]} has {cells.iloc[0]} in {column} "
            f"(line {cells.index[0]:,} of {self.table.name}), {problem}."
            f"{others if len(places) > 1 else ''} {remedy}"
        )

    def total(self, values: Floats) -> Floats:
        """Each region's sum: NaN if it has no row, or if any of its rows is missing."""
        # Added in order of size, so that rounding does not depend on the order of the rows.
        order = np.argsort(values)
        size = len(self.join.map)
        sums = np.bincount(self.join.positions[order], values[order], minlength=size)
        return np.where(self.count() > 0, sums, np.nan)

    def common(self, column: str, values: Floats) -> Floats:
        """Each region's value of something that cannot be summed, such as a centre."""
        least = np.full(len(self.join.map), np.nan)
        np.fmin.at(least, self.join.positions, values)
        self.refuse(
            values > least[self.join.positions],
            column,
            "but another of its rows differs",
            "Give all of a region's rows the same value, or keep one row with --where.",
        )
        return least

    def count(self) -> Ints:
        """How many rows each region has."""
        return np.bincount(self.join.positions, minlength=len(self.join.map))

    def names(self, chosen: Bools) -> str:
        """These regions, for a message."""
        names = (self.join.map.names[position] for position in np.flatnonzero(chosen))
        return name_list(names, MOST_NAMED)


def gather(table: Table, join: Join, options: DataOptions) -> tuple[Rows, list[str]]:
    """Rows that are one to a region or ready to be summed, and warnings about any dropped."""
    rows = Rows(table, join, options)
    if rows.count().max() == 1:
        return rows, []
    columns = [column for column in free_columns(table, options) if column != join.column][:100]
    if not options.sum_rows:
        raise _repeated(rows, columns)
    found = find_subtotals(table, join.rows, join.positions, columns)
    if not found.marks:
        return rows, []
    join = replace(
        join,
        rows=join.rows[~found.partial],
        positions=join.positions[~found.partial],
        subtotal_rows=join.rows[found.whole],
        subtotal_positions=join.positions[found.whole],
    )
    return Rows(table, join, options), [
        f"--sum-rows left out the rows that are totals already: {name_list(found.marks)}. "
        "To use those instead, keep them with --where."
    ]


def _repeated(rows: Rows, columns: list[str]) -> InputError:
    table, join, counts = rows.table, rows.join, rows.count()
    first = int(np.argmax(counts > 1))
    lines = table.lines(join.rows[join.positions == first])
    others = int((counts > 1).sum()) - 1
    problem = (
        f"{join.map.names[first]} has {counts[first]:,} rows in {table.name} "
        f"(lines {name_list(lines, 4)})"
        + (f", and {counted(others, 'other has', 'others have')} several too." if others else ".")
    )
    column = find_stratum(table, join.rows, join.positions, columns)
    if column is None or not (values := values_in(table, column, join.rows)):
        return InputError(
            f"{problem} Delete the duplicates, keep one row each with --where, or add them up "
            "with --sum-rows."
        )
    return Question(
        f"{problem} Keep one {column} with, say, --where {shlex.quote(f'{column}={values[-1]}')} "
        f"(it has {name_list(values)}), or add the rows up with --sum-rows.",
        "where",
        values,
        column,
    )
