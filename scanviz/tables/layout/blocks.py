"""Tables stacked in one file, each under its own title."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.errors import InputError
from scanviz.files.columns import Cells, Column
from scanviz.files.limits import SPARE_ROWS
from scanviz.files.words import is_missing_number
from scanviz.tables.layout.header import ColumnKinds, is_note, is_unit

BLOCK = "block"

_MOST_TITLE_LINES = 4


class Blocks(NamedTuple):
    """The rows of the header that all blocks share, the rows of data, and each one's title."""

    header: list[int]
    rows: Ints
    titles: list[str]

    def firsts(self) -> list[int]:
        """The first row under each title."""
        return sorted(dict(zip(self.titles[::-1], self.rows[::-1].tolist(), strict=True)).values())


def find_blocks(
    cells: Cells[int], header: list[int], stop: int, kinds: ColumnKinds, name: str
) -> Blocks | None:
    """None unless the rows before `stop` are several blocks whose titles differ."""
    if not header or kinds.width < 2:
        return None
    cells = cells.take(slice(stop))
    if blocks := _under_own_headers(cells, header, kinds):
        return blocks
    blocks = _under_one_header(cells, header)
    firsts = blocks.firsts() if blocks else []
    for row in firsts if kinds.numbers else ():
        texts = cells.row(row)
        if kinds.is_heading(texts) and any(texts[0] == cells[0][above] for above in header):
            raise InputError(
                "The tables stacked in {name} have different headings, on lines {first:,} and "
                "{line:,}. Save the one to scan in a file of its own.",
                name=name,
                first=int(cells.lines[header[-1]]),
                line=int(cells.lines[row]),
            )
    return blocks


def _under_own_headers(cells: Cells[int], header: list[int], kinds: ColumnKinds) -> Blocks | None:
    """Each block repeats the header, but for its corner or upper tiers, which may be its title."""
    repeats = np.arange(len(cells)) >= header[-1]
    for column, text in list(enumerate(cells.row(header[-1])))[1:]:
        repeats &= _says(cells[column], text)
        if repeats.sum() < 2:
            return None
    ends = np.flatnonzero(repeats)
    # In a table of words, a row of data may well say what the header does.
    if len(ends) > SPARE_ROWS or not (kinds.numbers or len({*cells[0].take(ends).tolist()}) == 1):
        return None
    depth = 1
    while depth < len(header) and len({tuple(row[1:]) for row in cells.rows(ends - depth)}) == 1:
        depth += 1
    tops = ends - depth + 1
    labels = set(cells[0].take(cells.filled() >= kinds.width).tolist())
    floors = [0, *(ends[:-1] + 1)]
    spans = zip(floors, tops.tolist(), strict=True)
    above = [_lines_above(cells, floor, top, labels, kinds) for floor, top in spans]
    corners = cells[0].take(tops).tolist()
    texts = [[_title(cells, row) for row in rows] for rows in above]
    in_corners = len({corner.lower() for corner in corners}) > 1
    if in_corners:
        texts = [[*lines, corner] for lines, corner in zip(texts, corners, strict=True)]
    titles, used = _telling_lines([[t for t in lines if not is_note(t)] for lines in texts])
    if len(set(titles)) < 2 and all(texts):
        # A title may start as a footnote does, with 1) or #.
        titles, used = _telling_lines(texts)
    if len(set(titles)) < 2:
        return None
    used -= in_corners
    keep = np.arange(len(cells)) > header[-1]
    for rows, top, end in zip(above, tops, ends, strict=True):
        keep[top : end + 1] = False
        # A region with blank values stays, if nothing sets it apart from the data above it.
        apart = False
        for place, row in enumerate(rows):
            apart |= cells.lines[row] - cells.lines[row - 1] > 1 or is_note(_title(cells, row))
            keep[row] &= not (apart or place >= len(rows) - used)
    return _blocks(header[-depth:], np.flatnonzero(keep), ends, titles)


def _lines_above(
    cells: Cells[int], floor: int, top: int, labels: set[str], kinds: ColumnKinds
) -> list[int]:
    """The rows between a block's header and the data of the block before it."""
    rows: list[int] = []
    for row in reversed(range(max(floor, top - 5 * _MOST_TITLE_LINES), top)):
        texts = cells.row(row)
        first, *others = filter(None, texts)
        holds_values = kinds.has_data(texts) or any(map(is_missing_number, others))
        if not first.endswith((":", "：")) and ((others and holds_values) or first in labels):
            break
        rows.insert(0, row)
    return rows


def _telling_lines(texts: list[list[str]]) -> tuple[list[str], int]:
    """Each block's title, from as few of the lines above it as tell the blocks apart."""
    texts = [[line for line in lines if line] for lines in texts]
    titles, used = [""] * len(texts), 0
    for depth in range(1, _MOST_TITLE_LINES + 1):
        # A block with fewer lines, such as a second sex, stays under the earlier block's others.
        lines, table = [""] * depth, []
        for own in texts:
            lines = lines[: max(depth - len(own), 0)] + own[-depth:]
            table.append(lines)
        varying = [tier for tier in zip(*table, strict=True) if len(set(tier)) > 1]
        longer = [" ".join(filter(None, parts)) for parts in zip(*varying, strict=True)]
        if len(set(longer)) > len(set(titles)):
            titles, used = longer, depth
    return titles, used


def _under_one_header(cells: Cells[int], header: list[int]) -> Blocks | None:
    """Lone cells are titles if the same regions come again under each."""
    start = header[-1] + 1
    alone = cells.filled() == 1
    lone = np.flatnonzero(alone[start:]) + start
    if not 0 < len(lone) <= SPARE_ROWS:
        return None
    labels = set(cells[0].take(~alone).tolist())
    texts = {row: _title(cells, row) for row in lone.tolist()}
    uses = Counter(texts.values())
    # A region with blank values is named in other blocks too.
    texts = {
        row: text
        for row, text in texts.items()
        if text not in labels and uses[text] == 1 and not is_note(text)
    }
    if start not in texts and header[0] and alone[header[0] - 1]:
        # The first title may stand above the header, if an empty line sets each later one apart.
        if not all(cells.lines[row] - cells.lines[row - 1] > 1 for row in texts):
            return None
        texts = {start - 1: _title(cells, header[0] - 1), **texts}
    if len(texts) < 2 or min(texts) > start:
        return None
    rows = np.setdiff1d(np.arange(start, len(cells)), list(texts))
    blocks = _blocks(header, rows, np.array(list(texts)), list(texts.values()))
    names = cells[0].take(rows).tolist()
    named = [pair for pair in zip(blocks.titles, names, strict=True) if pair[1]]
    repeated = sum(count for count in Counter(names).values() if count > 1)
    return blocks if len(set(named)) == len(named) and repeated > len(names) / 2 else None


def _says(column: Column, text: str) -> Bools:
    return column.where(lambda cell: cell.lower() == text.lower())


def _blocks(header: list[int], rows: Ints, starts: Ints, titles: list[str]) -> Blocks:
    return Blocks(header, rows, [titles[block - 1] for block in np.searchsorted(starts, rows)])


def _title(cells: Cells[int], row: int) -> str:
    """A row's words, without a unit in a cell of its own."""
    first, *others = filter(None, cells.row(row))
    return " ".join(" ".join([first, *(text for text in others if not is_unit(text))]).split())
