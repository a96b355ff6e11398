"""A file's cells as a rectangle of text, before any row is called a header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scanviz.core.arrays import Ints
from scanviz.core.errors import InputError
from scanviz.files.limits import MAX_ROWS, SPARE_ROWS, check_table_size
from scanviz.files.rows import find_delimiter, split_rows

_CHUNK_CELLS = 200_000
_CHUNK_ROWS = 100
_NARROW = 50
_EMPTY_LINE = re.compile(r"\n[,;\t ]*(?=\n)")


@dataclass(frozen=True, eq=False, kw_only=True)
class RawCells:
    """Trimmed cells, indexed by line of the file and by column from 0."""

    cells: pd.DataFrame
    # How many cells each line held, blank ones included.
    lengths: Ints
    # None for a workbook.
    delimiter: str | None
    # The columns whose numbers were stored as numbers, so that their decimal mark is a point.
    stored_numbers: frozenset[int] = frozenset()


def text_frame(columns: Sequence[Sequence[str]], lines: Sequence[int]) -> pd.DataFrame:
    """Columns of text as a DataFrame indexed by line."""
    frame = pd.DataFrame(dict(enumerate(columns)), dtype=str)
    frame.index = pd.Index(np.asarray(lines, dtype=np.int64))
    return frame


def split_text(text: str, name: str) -> RawCells:
    """Split delimited text, a chunk at a time so that few cells are ever Python objects."""
    delimiter = find_delimiter(text)
    chunks: list[pd.DataFrame] = []
    lengths: list[int] = []
    lines: list[int] = []
    # The open chunk's cells, row after row, each row padded to `width`.
    flat: list[str] = []
    width = longest = 0

    def close_chunk() -> None:
        check_table_size(name, len(lengths), longest, spare_rows=SPARE_ROWS)
        if lines:
            columns = [list(map(str.strip, flat[column::width])) for column in range(width)]
            chunks.append(text_frame(columns, lines))
        lines.clear()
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
        elif len(flat) >= _CHUNK_CELLS and len(lines) >= _CHUNK_ROWS:
            close_chunk()
        lines.append(line)
        lengths.append(len(cells))
        flat += cells
        if len(cells) < width:
            flat += [""] * (width - len(cells))
    close_chunk()
    if not chunks:
        raise empty_table(name)
    columns = range(longest)
    cells_by_chunk = [chunk.reindex(columns=columns, fill_value="") for chunk in chunks]
    return RawCells(cells=pd.concat(cells_by_chunk), lengths=np.array(lengths), delimiter=delimiter)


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
