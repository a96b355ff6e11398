"""Find the header and the rows of data among titles, units and footnotes."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import counted, name_list
from scanviz.files.cells import RawCells, empty_table
from scanviz.files.columns import Cells, Column
from scanviz.files.limits import SPARE_ROWS
from scanviz.tables.layout.blocks import BLOCK, find_blocks
from scanviz.tables.layout.header import (
    ColumnKinds,
    column_headings,
    find_header,
    is_note,
    unique_names,
)

_HEAD_ROWS = 100
_RULE = re.compile(r"[-=_+|: ]*[-=_]{3}[-=_+|: ]*|`{3}\w*")
_RULE_STARTS = ("--", "==", "__", ":-", "``")
_DIMENSIONS = re.compile(r"(\w+,){0,20}\w+\\\w+")
_COLON = re.compile("[:：]")


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    """The rows of data, under unique column names."""

    cells: Cells[str]
    # The cells above each column, from the top down.
    headings: dict[str, tuple[str, ...]]
    stored_numbers: frozenset[str]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def find_layout(raw: RawCells, name: str) -> Layout:
    """Split the cells into titles, header, data and footnotes."""
    raw = _with_dimensions_apart(raw)
    cells, lengths, filled = _without_empty_rows(raw)
    if not len(cells):
        raise empty_table(name)
    head = cells.rows(slice(_HEAD_ROWS))
    kinds = ColumnKinds.of(head)
    header, start = find_header(head, cells.lines[:_HEAD_ROWS].tolist(), kinds)
    stop = _end_of_data(cells, start, kinds)
    if start >= stop:
        raise InputError(
            "{name} has no rows below its header. Add a row for each region.", name=name
        )

    rows: Ints | slice = slice(start, stop)
    if blocks := find_blocks(cells, header, stop, kinds, name):
        header, rows = blocks.header, blocks.rows
    body, body_lengths = cells.take(rows), lengths[rows]
    header_rows = [head[row] for row in header]
    width = max(lengths[header]) if header else Counter(body_lengths.tolist()).most_common(1)[0][0]
    is_data = (filled[rows] > 1) | (kinds.width == 1)
    if header and raw.delimiter in (" ", "\t") and _has_row_names(body, body_lengths, width):
        header_rows, width = [["", *row[:-1]] for row in header_rows], width + 1
    warnings = _check_lengths(body.take(is_data), body_lengths[is_data], width, raw.delimiter, name)
    for row in () if blocks else header_rows:
        body = _without_repeats(body, row)

    headings = column_headings(header_rows, kinds)
    used = [
        column
        for column in range(min(width, body.width))
        if (header_rows and header_rows[-1][column]) or not body[column].holds("").all()
    ]
    notes = _notes(header[0] if header else start, len(header), len(cells) - stop)
    if blocks:
        used.append(len(headings))
        headings.append((BLOCK,))
        body = Cells({**body.columns, used[-1]: Column.of(blocks.titles)}, body.lines)
        titles = name_list(dict.fromkeys(blocks.titles))
        notes += (
            say("The column block holds each stacked table's title: {titles}", titles=titles),
        )
    names = unique_names([headings[column] for column in used], used)
    return Layout(
        cells=Cells({name: body[at] for name, at in zip(names, used, strict=True)}, body.lines),
        headings={name: headings[column] for name, column in zip(names, used, strict=True)},
        stored_numbers=frozenset(
            name for name, column in zip(names, used, strict=True) if column in raw.stored_numbers
        ),
        warnings=warnings,
        notes=notes,
    )


def _with_dimensions_apart(raw: RawCells) -> RawCells:
    """Eurostat joins a row's labels in one cell, under a heading such as unit,geo\\TIME_PERIOD."""
    if raw.delimiter != "\t" or not _DIMENSIONS.fullmatch(raw.cells[0][0]):
        return raw
    codes, texts = raw.cells[0].distinct()
    labels = [re.sub(r"\\.*", "", text).split(",") for text in texts]
    if len(set(map(len, labels))) > 1:
        return raw
    parts = [Column.of(part).take(codes) for part in zip(*labels, strict=True)]
    _, *others = raw.cells.columns.values()
    cells = Cells(dict(enumerate([*parts, *others])), raw.cells.lines)
    return replace(raw, cells=cells, lengths=raw.lengths + len(parts) - 1)


def _without_empty_rows(raw: RawCells) -> tuple[Cells[int], Ints, Ints]:
    """Drop blank rows, ruled lines, and all that follows CDC WONDER's line of three dashes."""
    cells = raw.cells
    filled = cells.filled()
    keep = filled > 0
    if not keep.any():
        return cells.take(keep), raw.lengths, filled
    last_full = np.flatnonzero(filled > 1).max(initial=0)
    columns = range(min(cells.width, 2))
    starts = [cells[at].where(lambda text: text.startswith(_RULE_STARTS)) for at in columns]
    suspects = np.flatnonzero(np.any(starts, axis=0))
    for row, texts in zip(suspects, cells.rows(suspects), strict=True):
        keep[row] = not all(_RULE.fullmatch(text) for text in texts if text)
        if texts[0] == "---" and 0 < last_full < row:
            keep[row:] = False
            break
    return cells.take(keep), raw.lengths[keep], filled[keep]


def _end_of_data(cells: Cells[int], start: int, kinds: ColumnKinds) -> int:
    """The first row of the footnotes. A region whose values are all blank is not a footnote."""
    offset = max(start, len(cells) - SPARE_ROWS)
    tail, lines = cells.rows(slice(offset, None)), cells.lines[offset:]
    stop = len(tail)
    for index in reversed(range(len(tail))):
        texts = [text for text in tail[index] if text]
        marked = is_note(texts[0])
        is_remark = marked and (_COLON.search(texts[0]) is not None or not kinds.numbers)
        if kinds.has_data(tail[index]) and not is_remark:
            break
        after_gap = index > 0 and lines[index] - lines[index - 1] > 1
        alone = len(texts) == 1 and kinds.width > 1
        if marked or (alone and (after_gap or len(texts[0]) > 40 or texts[0].endswith("。"))):
            stop = index
    return offset + stop


def _has_row_names(body: Cells[int], lengths: Ints, width: int) -> bool:
    """R writes no heading above its row names, so every row is one cell longer than the header."""
    is_longer = (lengths == width + 1).all() and not body[width].holds("").all()
    return bool(is_longer and len(body[0].distinct().texts) == len(body))


def _check_lengths(
    body: Cells[int], lengths: Ints, width: int, delimiter: str | None, name: str
) -> tuple[str, ...]:
    """A row of the wrong length may have its values under the wrong headings."""
    spaced = delimiter in (" ", "  ")
    long = body.filled(width) > 0
    # A separator inside a cell pushes a blank last cell out too.
    if (lengths > width).mean() < 0.5 if len(lengths) else False:
        long |= lengths == width + 1
    short = lengths < width
    wrong = np.flatnonzero(long | (short & spaced))
    if len(wrong):
        remedy = (
            say(
                "Put quotes round names with spaces and write NA for a missing value, or save as "
                "CSV."
            )
            if spaced
            else say(
                "Put quotes round any cell that holds {mark!r}, or correct the line.",
                mark=delimiter,
            )
        )
        raise InputError(
            "Line {line:,} of {name} has {cells}, but the table has {columns}. {remedy}",
            line=int(body.lines[wrong[0]]),
            name=name,
            cells=counted(int(lengths[wrong[0]]), "cell"),
            columns=counted(int(width), "column"),
            remedy=remedy,
        )
    if short.any() and not short.all():
        warning = say(
            "Some rows of {name} have fewer cells than its header, and their last cells were read "
            "as blank. Check line {lines}.",
            name=name,
            lines=name_list(body.lines[short].tolist(), 5),
        )
        return (warning,)
    return ()


def _without_repeats(body: Cells[int], header_row: list[str]) -> Cells[int]:
    """Drop a header that is printed again on each page."""
    repeats = np.ones(len(body), dtype=bool)
    for column, text in enumerate(header_row):
        repeats &= body[column].holds(text)
        if not repeats.any():
            return body
    return body.take(~repeats)


def _notes(titles: int, header_rows: int, footnotes: int) -> tuple[str, ...]:
    notes: list[str] = []
    if titles:
        notes.append(say("Skipped {lines} above the table.", lines=counted(titles, "line")))
    if header_rows > 1:
        notes.append(say("Read {count} rows as the header.", count=header_rows))
    if not header_rows:
        notes.append(say("The table has no header, so its columns are numbered."))
    if footnotes:
        notes.append(
            say("Skipped {lines} of notes below the table.", lines=counted(footnotes, "line"))
        )
    return tuple(notes)
