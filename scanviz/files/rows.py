"""The raw rows of delimited text, whatever separates its cells."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from scanviz.core.errors import InputError
from scanviz.files.limits import MAX_COLUMNS, SPARE_ROWS, check_table_size
from scanviz.files.source import Upload
from scanviz.files.text import decode

SPACES = " "
# Columns lined up with two or more spaces, so that a name may hold a single one.
WIDE_SPACES = "  "

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_GAP = re.compile(r"\s{2,}|\t")
_SAMPLE_LINES = 200
_BLOCK = 1 << 20


class Row(NamedTuple):
    """A row's cells, and the line of the file on which it starts, counted from 1."""

    line: int
    cells: list[str]


def read_rows(
    upload: Upload, *, encoding: str | None = None, delimiter: str | None = None
) -> list[Row]:
    """Every row that is not empty, with its cells trimmed and no empty cells at its end.

    Rows may differ in length, as in a list of neighbours or of windows.
    """
    text = decode(upload, encoding)
    rows = []
    for line, cells in split_rows(text, delimiter or find_list_delimiter(text), upload.name):
        trimmed = [cell.strip() for cell in cells]
        while trimmed and not trimmed[-1]:
            trimmed.pop()
        if trimmed:
            rows.append(Row(line, trimmed))
            check_table_size(upload.name, len(rows), 1, spare_rows=SPARE_ROWS)
    return rows


def read_aligned_rows(
    upload: Upload, is_id: Callable[[str, list[str]], bool], *, encoding: str | None = None
) -> list[Row]:
    """Rows in which any run of tabs and spaces is one gap, as in SaTScan's files.

    The text before a row's first tab stays whole if `is_id` says so of it and the other cells.
    """
    delimiter = find_list_delimiter(decode(upload, encoding))
    rows = read_rows(upload, encoding=encoding, delimiter=delimiter)
    if delimiter != "\t":
        return rows
    aligned = []
    for line, cells in rows:
        first, *others = filter(None, cells)
        # A heading may hold a space, but no heading starts like a number.
        if others and not any(re.match(r"[-+.\d]", cell) for cell in others):
            aligned.append(Row(line, [first, *others]))
            continue
        rest = [word for cell in others for word in _split_spaces(cell, SPACES)]
        start = [first] if rest and is_id(first, rest) else _split_spaces(first, SPACES)
        aligned.append(Row(line, start + rest))
    return aligned


def split_rows(text: str, delimiter: str, name: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's line and its untrimmed cells."""
    first = 2 if _DECLARED.match(text) else 1
    lines = islice(_lines(text), first - 1, None)
    if delimiter.isspace() and delimiter != "\t":
        for line, words in enumerate(lines, first):
            yield line, _split_spaces(words, delimiter)
        return
    record: list[str] = []

    def remembered() -> Iterator[str]:
        for words in lines:
            record.append(words)
            yield words

    line = first
    try:
        for cells in csv.reader(remembered(), delimiter=delimiter, skipinitialspace=True):
            if len(record) > 1:
                # A quote left open swallows the rows after it, unless it is read strictly.
                list(csv.reader(record, delimiter=delimiter, skipinitialspace=True, strict=True))
            yield line, cells
            line += len(record)
            record.clear()
    except csv.Error:
        raise InputError(
            "Line {line:,} of {name} has a quotation mark that is never closed, or a cell far "
            "too long for a table. Correct that line.",
            line=line,
            name=name,
        ) from None


def find_delimiter(text: str) -> str:
    """The separator that gives the most rows the same number of cells."""
    if declared := _DECLARED.match(text):
        return declared.group(1)
    sample = _sample(text)
    marks = {mark: _shape(sample, mark) for mark in "\t;,|"}
    best = max(marks.values(), key=lambda shape: shape.rows)
    spaces = {gap: _shape(sample, gap) for gap in (SPACES, WIDE_SPACES)}
    gap = max(spaces, key=lambda gap: spaces[gap].rows)
    if spaces[gap].rows > max(3 * best.rows, len(sample) / 2):
        return gap
    # Decimal commas and notes split on commas too, so a rarer mark wins a close contest, unless
    # it misses the header of a wider table.
    return next(
        mark
        for mark, shape in marks.items()
        if shape.rows >= max(0.6 * best.rows, min(best.rows, 2))
        and not (best.first < shape.first and best.width > shape.width)
    )


class _Shape(NamedTuple):
    """The commonest width above 1, how many rows have it, and the first that does."""

    width: int
    rows: int
    first: int


def _shape(sample: list[str], delimiter: str) -> _Shape:
    if delimiter in (SPACES, WIDE_SPACES):
        widths = [len(_split_spaces(line, delimiter)) for line in sample]
    else:
        rows = (
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            for line in sample
        )
        widths = [len(cells) for cells in rows]
    counts = Counter(width for width in widths if width > 1)
    if not counts:
        return _Shape(1, 0, 0)
    width = max(counts, key=lambda width: (counts[width], width))
    return _Shape(width, counts[width], widths.index(width))


def _sample(text: str) -> list[str]:
    sample: list[str] = []
    for line in islice(filter(str.strip, _lines(text)), _SAMPLE_LINES):
        # CDC WONDER's notes, which follow this line, can outnumber its rows.
        if line.strip() == '"---"' and sample:
            break
        sample.append(line[: 4 * MAX_COLUMNS])
    return sample


def find_list_delimiter(text: str) -> str:
    """The separator of rows that differ in length: the mark on the most lines."""
    if declared := _DECLARED.match(text):
        return declared.group(1)
    sample = [re.sub(r'"[^"]*"', "x", line.strip()) for line in _sample(text)]
    sample = [line for line in sample if not line.startswith("#")]
    lines = {mark: sum(mark in line for line in sample) for mark in "\t;,| "}
    mark = max("\t;,|", key=lambda mark: lines[mark])
    return mark if lines[mark] > lines[SPACES] / 3 else SPACES


def _split_spaces(line: str, gap: str) -> list[str]:
    if gap == WIDE_SPACES:
        return [cell.strip('"') for cell in _GAP.split(line.strip())]
    if '"' not in line:
        return line.split()
    return [quoted or bare for quoted, bare in _WORD.findall(line)]


def _lines(text: str) -> Iterator[str]:
    """Lines with their ends, a block at a time so that the text is never held twice."""
    start = 0
    while start < len(text):
        stop = text.find("\n", start + _BLOCK)
        stop = len(text) if stop < 0 else stop
        for line in text[start:stop].split("\n"):
            yield line + "\n"
        start = stop + 1
