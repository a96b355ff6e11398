"""A file's cells as a rectangle of text, before any row is called a header."""

import re
from dataclasses import dataclass

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.errors import InputError
from scanviz.files.columns import Cells, Column
from scanviz.files.limits import MAX_ROWS, SPARE_ROWS, check_table_size
from scanviz.files.rows import find_delimiter, split_rows

_CHUNK_CELLS = 200_000
_CHUNK_ROWS = 100
_NARROW = 50
_EMPTY_LINE = re.compile(r"\n[,;\t ]*(?=\n)")


@dataclass(frozen=True, eq=False, kw_only=True)
class RawCells:
    """Trimmed cells, by column from 0."""

    cells: Cells[int]
    # How many cells each line held, blank ones included.
    lengths: Ints
    # None for a workbook.
    delimiter: str | None
    # The columns whose numbers were stored as numbers, so that their decimal mark is a point.
    stored_numbers: frozenset[int] = frozenset()


def split_text(text: str, name: str) -> RawCells:
    """Split delimited text, a chunk at a time so that few cells are ever Python objects."""
    delimiter = find_delimiter(text)
    chunks: list[list[Column]] = []
    lengths: list[int] = []
    lines: list[int] = []
    # The open chunk's cells, row after row, each row padded to `width`.
    flat: list[str] = []
    width = longest = 0

    def close_chunk() -> None:
        check_table_size(name, len(lengths), longest, spare_rows=SPARE_ROWS)
        if flat:
            trimmed = list(map(str.strip, flat))
            chunks.append([Column.of(trimmed[at::width]) for at in range(width)])
        flat.clear()

    _refuse_too_many_lines(text, name)
    for line, cells in split_rows(text, delimiter, name):
        if not any(cells):
            continue
        if len(cells) > longest:
            longest = len(cells)
        if longest > width:
            close_chunk()
            # Some room to spare, so that ever longer rows do not each start a chunk.
            width = longest if width < _NARROW else max(longest, 2 * width)
        elif len(flat) >= _CHUNK_CELLS and len(flat) >= _CHUNK_ROWS * width:
            close_chunk()
        lines.append(line)
        lengths.append(len(cells))
        flat += cells
        if len(cells) < width:
            flat += [""] * (width - len(cells))
    close_chunk()
    if not chunks:
        raise empty_table(name)
    for chunk in chunks:
        chunk += [Column.of([""]).take(np.zeros(len(chunk[0]), int))] * (longest - len(chunk))
    # Popped, so that each column's chunks are freed once it is whole.
    columns = {at: Column.joined([chunk.pop(0) for chunk in chunks]) for at in range(longest)}
    found = Cells(columns, np.array(lines))
    return RawCells(cells=found, lengths=np.array(lengths), delimiter=delimiter)


def empty_table(name: str) -> InputError:
    """The error for a file with no cells."""
    return InputError(
        "{name} is empty. Give a table with a header and a row for each region.", name=name
    )


def _refuse_too_many_lines(text: str, name: str) -> None:
    """Counting lines is far quicker than splitting them."""
    lines = text.count("\n")
    if lines > MAX_ROWS:
        empty = sum(1 for _ in _EMPTY_LINE.finditer(text))
        check_table_size(name, lines - empty, 1, spare_rows=SPARE_ROWS)
