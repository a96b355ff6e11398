"""Find the header and the rows of data among titles, units and footnotes."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scanviz.core.arrays import Ints
from scanviz.core.errors import InputError
from scanviz.core.phrases import counted, name_list
from scanviz.files.cells import Grid
from scanviz.files.limits import SPARE_ROWS
from scanviz.tables.layout.header import ColumnKinds, column_headings, find_header, unique_names

_HEAD_ROWS = 100
_RULE = re.compile(r"[-=_+|: ]*[-=_]{3}[-=_+|: ]*|`{3}\w*")
_RULE_STARTS = ("--", "==", "__", ":-", "``")
_COLON = re.compile("[:：]")
_NOTE = re.compile(
    r"(?i:notes?|sources?|footnotes?|data source|citation|generated|exported)\b|[#*†‡※]"
    r"|[(（]?(注|資料|出典|出所|備考)|[(\[]?\d{1,2}[)\]）/]\s*\D"
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    """The rows of data, under unique column names."""

    frame: pd.DataFrame
    # The cells above each column, from the top down.
    headings: dict[str, tuple[str, ...]]
    stored_numbers: frozenset[str]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def find_layout(grid: Grid, name: str) -> Layout:
    """Split a grid into titles, header, data and footnotes."""
    cells, lengths, filled = _without_empty_rows(grid)
    if cells.empty:
        raise InputError(f"{name} is empty. Give a table with a header and a row for each region.")
    head: list[list[str]] = cells.iloc[:_HEAD_ROWS].to_numpy().tolist()
    lines = cells.index.to_numpy()
    kinds = ColumnKinds.of(head)
    header, start = find_header(head, lines[:_HEAD_ROWS].tolist(), kinds)
    stop = _end_of_data(cells, start, kinds)
    if start >= stop:
        raise InputError(f"{name} has no rows below its header. Add a row for each region.")

    body, body_lengths = cells.iloc[start:stop], lengths[start:stop]
    header_rows = [head[row] for row in header]
    width = max(lengths[header]) if header else Counter(body_lengths.tolist()).most_common(1)[0][0]
    is_data = (filled[start:stop] > 1) | (kinds.width == 1)
    if header and grid.delimiter in (" ", "\t") and _has_row_names(body, body_lengths, width):
        header_rows, width = [["", *row[:-1]] for row in header_rows], width + 1
    warnings = _check_lengths(body[is_data], body_lengths[is_data], width, grid.delimiter, name)
    for row in header_rows:
        body = _without_repeats(body, row)

    headings = column_headings(header_rows, kinds)
    used = [
        column
        for column in range(min(width, body.shape[1]))
        if (header_rows and header_rows[-1][column]) or (body[column] != "").any()
    ]
    names = unique_names([headings[column] for column in used], used)
    frame = body[used].set_axis(names, axis="columns")
    return Layout(
        frame=frame,
        headings={name: headings[column] for name, column in zip(names, used, strict=True)},
        stored_numbers=frozenset(
            name for name, column in zip(names, used, strict=True) if column in grid.stored_numbers
        ),
        warnings=warnings,
        notes=_notes(header[0] if header else start, len(header), len(cells) - stop),
    )


def _without_empty_rows(grid: Grid) -> tuple[pd.DataFrame, Ints, Ints]:
    """Drop blank rows, ruled lines, and all that follows CDC WONDER's line of three dashes."""
    cells = grid.cells
    filled = (cells != "").to_numpy().sum(axis=1)
    keep = filled > 0
    if cells.empty:
        return cells, grid.lengths, filled
    last_full = np.flatnonzero(filled > 1).max(initial=0)
    starts = [cells[column].str.startswith(_RULE_STARTS) for column in cells.columns[:2]]
    suspects = np.flatnonzero(np.any(starts, axis=0))
    for row, texts in zip(suspects, cells.iloc[suspects].to_numpy().tolist(), strict=True):
        keep[row] = not all(_RULE.fullmatch(text) for text in texts if text)
        if texts[0] == "---" and 0 < last_full < row:
            keep[row:] = False
            break
    return cells[keep], grid.lengths[keep], filled[keep]


def _end_of_data(cells: pd.DataFrame, start: int, kinds: ColumnKinds) -> int:
    """The first row of the footnotes. A region whose values are all blank is not a footnote."""
    offset = max(start, len(cells) - SPARE_ROWS)
    tail: list[list[str]] = cells.iloc[offset:].to_numpy().tolist()
    lines = cells.index[offset:]
    stop = len(tail)
    for index in reversed(range(len(tail))):
        texts = [text for text in tail[index] if text]
        marked = _NOTE.match(texts[0]) is not None
        is_note = marked and (_COLON.search(texts[0]) is not None or not kinds.numbers)
        if kinds.has_data(tail[index]) and not is_note:
            break
        after_gap = index > 0 and lines[index] - lines[index - 1] > 1
        alone = len(texts) == 1 and kinds.width > 1
        if marked or (alone and (after_gap or len(texts[0]) > 40 or texts[0].endswith("。"))):
            stop = index
    return offset + stop


def _has_row_names(body: pd.DataFrame, lengths: Ints, width: int) -> bool:
    """R writes no heading above its row names, so every row is one cell longer than the header."""
    return bool((lengths == width + 1).all() and (body[width] != "").any() and body[0].is_unique)


def _check_lengths(
    body: pd.DataFrame, lengths: Ints, width: int, delimiter: str | None, name: str
) -> tuple[str, ...]:
    """A row of the wrong length may have its values under the wrong headings."""
    spaced = delimiter in (" ", "  ")
    long = (body.iloc[:, width:] != "").to_numpy().any(axis=1)
    # A separator inside a cell pushes a blank last cell out too.
    if (lengths > width).mean() < 0.5 if len(lengths) else False:
        long |= lengths == width + 1
    short = lengths < width
    wrong = np.flatnonzero(long | (short & spaced))
    if len(wrong):
        remedy = (
            "Put quotes round names with spaces and write NA for a missing value, or save as CSV."
            if spaced
            else f"Put quotes round any cell that holds {delimiter!r}, or correct the line."
        )
        raise InputError(
            f"Line {body.index[wrong[0]]:,} of {name} has {counted(lengths[wrong[0]], 'cell')}, "
            f"but the table has {counted(width, 'column')}. {remedy}"
        )
    if short.any() and not short.all():
        return (
            f"Some rows of {name} have fewer cells than its header, and their last cells were "
            f"read as blank. Check line {name_list(body.index[short], 5)}.",
        )
    return ()


def _without_repeats(body: pd.DataFrame, header_row: list[str]) -> pd.DataFrame:
    """Drop a header that is printed again on each page."""
    repeats = np.ones(len(body), dtype=bool)
    for column, text in enumerate(header_row):
        repeats &= (body[column] == text).to_numpy(bool)
        if not repeats.any():
            return body
    return body[~repeats]


def _notes(titles: int, header_rows: int, footnotes: int) -> tuple[str, ...]:
    notes = []
    if titles:
        notes.append(f"Skipped {counted(titles, 'line')} above the table.")
    if header_rows > 1:
        notes.append(f"Read {header_rows} rows as the header.")
    if not header_rows:
        notes.append("The table has no header, so its columns are numbered.")
    if footnotes:
        notes.append(f"Skipped {counted(footnotes, 'line')} of notes below the table.")
    return tuple(notes)
