"""Tables stacked in one file, each under its own title."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from scanviz.core.arrays import Ints
from scanviz.core.errors import InputError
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


def find_blocks(
    cells: pd.DataFrame, header: list[int], stop: int, kinds: ColumnKinds, name: str
) -> Blocks | None:
    """None unless the rows before `stop` are several blocks whose titles differ."""
    if not header or kinds.width < 2:
        return None
    cells = cells.iloc[:stop]
    if blocks := _under_own_headers(cells, header, kinds):
        return blocks
    blocks = _under_one_header(cells, header)
    firsts = blocks.rows[~pd.Series(blocks.titles).duplicated()].tolist() if blocks else []
    for row in firsts if kinds.numbers else ():
        texts = cells.iloc[row].tolist()
        if kinds.is_heading(texts) and (texts[0] in cells[0].iloc[header].tolist()):
            raise InputError(
                "The tables stacked in {name} have different headings, on lines {first:,} and "
                "{line:,}. Save the one to scan in a file of its own.",
                name=name,
                first=int(cells.index[header[-1]]),
                line=int(cells.index[row]),
            )
    return blocks


def _under_own_headers(cells: pd.DataFrame, header: list[int], kinds: ColumnKinds) -> Blocks | None:
    """Each block repeats the header, but for its corner or upper tiers, which may be its title."""
    repeats = np.arange(len(cells)) >= header[-1]
    for column, text in list(enumerate(cells.iloc[header[-1]]))[1:]:
        repeats &= (cells[column].str.lower() == text.lower()).to_numpy(bool)
        if repeats.sum() < 2:
            return None
    ends = np.flatnonzero(repeats)
    # In a table of words, a row of data may well say what the header does.
    if len(ends) > SPARE_ROWS or not (kinds.numbers or cells[0].iloc[ends].nunique() == 1):
        return None
    depth = 1
    while depth < len(header) and len(cells.iloc[ends - depth, 1:].drop_duplicates()) == 1:
        depth += 1
    tops = ends - depth + 1
    labels = set(cells[0][(cells != "").to_numpy().sum(axis=1) >= kinds.width])
    floors = [0, *(ends[:-1] + 1)]
    spans = zip(floors, tops.tolist(), strict=True)
    above = [_lines_above(cells, floor, top, labels, kinds) for floor, top in spans]
    corners = cells[0].iloc[tops].tolist()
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
            apart |= cells.index[row] - cells.index[row - 1] > 1 or is_note(_title(cells, row))
            keep[row] &= not (apart or place >= len(rows) - used)
    return _blocks(header[-depth:], np.flatnonzero(keep), ends, titles)


def _lines_above(
    cells: pd.DataFrame, floor: int, top: int, labels: set[str], kinds: ColumnKinds
) -> list[int]:
    """The rows between a block's header and the data of the block before it."""
    rows: list[int] = []
    for row in reversed(range(max(floor, top - 5 * _MOST_TITLE_LINES), top)):
        texts = cells.iloc[row].tolist()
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


def _under_one_header(cells: pd.DataFrame, header: list[int]) -> Blocks | None:
    """Lone cells are titles if the same regions come again under each."""
    start = header[-1] + 1
    alone = (cells != "").to_numpy().sum(axis=1) == 1
    lone = np.flatnonzero(alone[start:]) + start
    if not 0 < len(lone) <= SPARE_ROWS:
        return None
    labels = set(cells[0][~alone])
    texts = pd.Series([_title(cells, row) for row in lone.tolist()], index=lone)
    # A region with blank values is named in other blocks too.
    texts = texts[~texts.isin(labels) & ~texts.duplicated(keep=False) & ~texts.map(is_note)]
    if start not in texts.index and header[0] and alone[header[0] - 1]:
        # The first title may stand above the header, if an empty line sets each later one apart.
        if not (np.diff(cells.index)[texts.index - 1] > 1).all():
            return None
        texts = pd.concat([pd.Series({start - 1: _title(cells, header[0] - 1)}), texts])
    if len(texts) < 2 or texts.index[0] > start:
        return None
    rows = np.setdiff1d(np.arange(start, len(cells)), texts.index)
    blocks = _blocks(header, rows, texts.index.to_numpy(), texts.tolist())
    named = pd.DataFrame({"title": blocks.titles, "label": cells[0].iloc[rows].tolist()})
    once_each = not named[named.label != ""].duplicated().any()
    return blocks if once_each and named.label.duplicated(keep=False).mean() > 0.5 else None


def _blocks(header: list[int], rows: Ints, starts: Ints, titles: list[str]) -> Blocks:
    return Blocks(header, rows, [titles[block - 1] for block in np.searchsorted(starts, rows)])


def _title(cells: pd.DataFrame, row: int) -> str:
    """A row's words, without a unit in a cell of its own."""
    first, *others = filter(None, cells.iloc[row])
    return " ".join(" ".join([first, *(text for text in others if not is_unit(text))]).split())
