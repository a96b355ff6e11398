"""A grid from a list of its cells: row, column and value."""

import re
from collections.abc import Iterable

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError, LimitError
from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.core.question import Question
from scanviz.files.limits import MAX_CELLS
from scanviz.files.words import fold, is_total
from scanviz.grid.data import AMBIGUOUS_NUMBER, ObservedGrid
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import is_numeric, read_numbers

_ENDING = r"s?([ _.-]?(id|index|idx|no\.?|num|number))?"
_ROW, _COLUMN = re.compile(f"row{_ENDING}|行(番号)?"), re.compile(f"col(umn)?{_ENDING}|列(番号)?")
_LETTERS = (("i", "j"), ("y", "x"), ("r", "c"))
# In a wider header, single letters are more likely to be the columns of a matrix.
_WIDEST_WITH_LETTERS = 5
_VALUE = re.compile(r"(value|count|case)s?|n|z|値|度数|件数")
_FEWEST_LISTED = 6


def place_columns(header: Iterable[object]) -> tuple[int, int] | None:
    """Where a header has the row and the column of a cell, if it has both."""
    names = [fold(str(name)) for name in header]
    rows, columns = (
        [place for place, name in enumerate(names) if pattern.fullmatch(name)]
        for pattern in (_ROW, _COLUMN)
    )
    if rows and columns:
        return rows[0], columns[0]
    for row, column in _LETTERS:
        if row in names and column in names and sum(map(bool, names)) <= _WIDEST_WITH_LETTERS:
            return names.index(row), names.index(column)
    return None


def could_be_list(values: Floats) -> bool:
    """Whether there are three columns, and the first two never repeat a pair."""
    count, width = values.shape
    return width == 3 and _FEWEST_LISTED <= count == len(np.unique(values[:, :2], axis=0))


def grid_from_table(table: Table) -> ObservedGrid:
    """A table whose header names the row and the column."""
    places = place_columns(table.columns)
    if places is None:
        raise InputError(
            "The header of {name} is unclear. Write it as row,column,value.", name=table.name
        )
    row, column = (table.columns[place] for place in places)
    others = [name for name in table.columns if name not in (row, column)]
    candidates = [name for name in others if _VALUE.fullmatch(fold(name))] or others
    if len(candidates) > 1:
        candidates = [name for name in candidates if is_numeric(table, name)]
    if len(candidates) != 1:
        raise InputError(
            "{name} needs one column of values, and its columns are {columns}. Name that "
            "column value.",
            name=table.name,
            columns=name_list(table.columns),
        )
    codes, texts = table.distinct(row)
    totals = np.array([is_total(text) for text in texts], bool)[codes]
    warnings = [say("Left out the totals in {name}.", name=table.name)] if totals.any() else []
    try:
        numbers = [
            read_numbers(
                table,
                name,
                np.flatnonzero(~totals),
                None,
                "count" if name in candidates else "number",
            )
            for name in (row, column, candidates[0])
        ]
    except Question as question:
        raise InputError(
            "In {column} of {name}, {fault}",
            column=question.subject,
            name=table.name,
            fault=AMBIGUOUS_NUMBER,
        ) from None
    listed = ObservedGrid(table.name, np.stack(numbers, axis=1), (*table.warnings, *warnings))
    return grid_from_list(listed)


def grid_from_list(listed: ObservedGrid) -> ObservedGrid:
    """The grid from the least row and column listed to the greatest. Other cells are NaN."""
    name, entries = listed.name, listed.values
    unplaced = ~np.isfinite(entries[:, :2]).all(axis=1)
    if unplaced.any() or not len(entries):
        raise InputError(
            "Entry {entry:,} of {name} has no row or no column. Give both for every cell.",
            entry=unplaced.argmax() + 1 if len(entries) else 1,
            name=name,
        )
    rows, row_notes = _positions(entries[:, 0], say("row"), name)
    columns, column_notes = _positions(entries[:, 1], say("column"), name)
    size = int(rows.max()) + 1, int(columns.max()) + 1
    if size[0] * size[1] > MAX_CELLS:
        raise _too_wide(name)
    flat = rows * size[1] + columns
    repeated = np.bincount(flat)[flat] > 1
    if repeated.any():
        row, column, _ = entries[repeated.argmax()]
        raise InputError(
            "{name} lists row {row:.15g}, column {column:.15g} more than once. Give each "
            "cell once, with its total.",
            name=name,
            row=row,
            column=column,
        )
    values = np.full(size, np.nan)
    values[rows, columns] = entries[:, 2]
    return ObservedGrid(name, values, (*listed.warnings, *row_notes, *column_notes))


def _positions(numbers: Floats, side: str, name: str) -> tuple[Ints, list[str]]:
    """Places from 0, for whole numbers or for evenly spaced coordinates."""
    distinct = np.unique(numbers)
    first, gaps = distinct[0], np.diff(distinct)
    whole = bool((distinct == np.rint(distinct)).all())
    even = len(gaps) >= (2 if whole else 1) and np.allclose(gaps, gaps.mean(), rtol=0.01, atol=0)
    if not (even or whole or len(distinct) == 1):
        raise InputError(
            "The {side} numbers of {name} are neither whole numbers nor evenly spaced. "
            "Number them 1, 2, 3.",
            side=side,
            name=name,
        )
    step = float(gaps.mean()) if even else 1.0
    if (distinct[-1] - first) / step >= MAX_CELLS:
        raise _too_wide(name)
    note = say(
        "The {side} numbers of {name} start at {first:.15g} and rise by {step:.6g}. "
        "Here they are counted 1, 2, 3.",
        side=side,
        name=name,
        first=first,
        step=step,
    )
    if even:
        return np.searchsorted(distinct, numbers), [] if (first, step) == (1, 1) else [note]
    return (numbers - first).astype(np.int64), [] if first == 1 else [note]


def _too_wide(name: str) -> LimitError:
    return LimitError(
        "The rows and columns of {name} span more than the limit of {limit:,} cells. "
        "Check them for a stray number.",
        name=name,
        limit=MAX_CELLS,
    )
