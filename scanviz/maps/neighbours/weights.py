"""The spatial weights files of GeoDa, spdep and INLA: .gal, .gwt and .graph."""

from contextlib import suppress
from typing import NamedTuple

from scanviz.core.errors import InputError
from scanviz.files.numerals import readings
from scanviz.files.rows import Row

_PAIRS, _LISTS = (".gwt", ".kwt"), (".gal", ".graph")
# What writers put in the header when they were given no key.
_NO_KEY = ("unknown", "na", "null", "none")

Pairs = list[tuple[str, str]]


class Weights(NamedTuple):
    """The pairs, and the header's number of regions and key column."""

    pairs: Pairs
    size: int | None
    key: str | None


def read_weights(rows: list[Row], name: str, suffix: str) -> Weights | None:
    """None unless the file is of one of these formats, by its suffix or its content."""
    rows = _as_entries(rows) if suffix == ".graph" else rows
    size, key = _header(rows[0].cells)
    body = rows if size is None else rows[1:]
    if suffix in _PAIRS:
        return Weights(_weighted_pairs(body, name), size, key)
    if suffix in _LISTS:
        return Weights(_counted_lists(rows[1:], size, name), size, key)
    if size is None or size < 3:
        return None
    with suppress(InputError):
        pairs = _counted_lists(body, size, name)
        if _is_whole(pairs, rows[0], size):
            return Weights(pairs, size, key)
    with suppress(InputError):
        pairs = _weighted_pairs(body, name)
        if _is_whole(pairs, rows[0], size) and len({row.cells[0] for row in body}) < len(body):
            return Weights(pairs, size, key)
    return None


def _as_entries(rows: list[Row]) -> list[Row]:
    """INLA reads numbers wherever the lines break. A faulty file keeps its lines, to be told of."""
    cells = [cell for row in rows for cell in row.cells if cell]
    if not (cells and all(cell.isdecimal() and len(cell) < 10 for cell in cells)):
        return rows
    entries, at = [cells[:1]], 1
    while at + 1 < len(cells):
        end = at + 2 + int(cells[at + 1])
        entries.append(cells[at:end])
        at = end
    is_whole = at == len(cells) and len(entries) == int(cells[0]) + 1
    return [Row(rows[0].line, entry) for entry in entries] if is_whole else rows


def _is_whole(pairs: Pairs, header: Row, size: int) -> bool:
    """Whether a number on the first line counts the regions, and is not one with no neighbours."""
    return len(header.cells) > 2 or len({end for pair in pairs for end in pair}) == size


def _header(cells: list[str]) -> tuple[int | None, str | None]:
    """The number of regions alone, or a 0, that number, the map's name and its key column."""
    whole = [cell.isdecimal() and len(cell) < 10 for cell in cells]
    if whole == [True]:
        return int(cells[0]), None
    if cells[0] != "0" or whole[1:2] != [True] or (len(cells) > 2 and all(whole)):
        return None, None
    if len(cells) == 3 and readings(cells[2]).is_number:
        return None, None
    keyed = len(cells) > 3 and cells[-1].lower() not in _NO_KEY
    return int(cells[1]), cells[-1] if keyed else None


def _weighted_pairs(rows: list[Row], name: str) -> Pairs:
    """Two regions and a weight on each line. A weight of 0 only lists them."""
    pairs = []
    for line, cells in rows:
        if len(cells) != 3 or not (weight := readings(cells[2])).is_number:
            raise InputError(
                "Line {line:,} of {name} should hold two ids and a weight. Correct it.",
                line=line,
                name=name,
            )
        first, second, _ = cells
        pairs += [(first, first), (second, second), (first, second if any(weight) else first)]
    return pairs


def _counted_lists(rows: list[Row], size: int | None, name: str) -> Pairs:
    """Each region's id, its number of neighbours and their ids, on as many lines as they take."""
    pairs, regions, lines = [], 0, iter(rows)
    for line, cells in lines:
        entry = [cell for cell in cells if cell]
        count = readings(entry[1]).point if len(entry) > 1 else None
        while count is not None and len(entry) < count + 2 and (more := next(lines, None)):
            entry += filter(None, more.cells)
        if count != len(entry) - 2:
            raise InputError(
                "Line {line:,} of {name} should hold an id and its number of neighbours, followed "
                "by that many ids. Correct it.",
                line=line,
                name=name,
            )
        pairs += [(entry[0], end) for end in (entry[0], *entry[2:])]
        regions += 1
    if size != regions:
        raise InputError(
            "The first line of {name} should give its number of regions, but {count:,} follow. "
            "Check that the file is whole.",
            name=name,
            count=regions,
        )
    return pairs
