"""Adjacency as the user wrote it: a file, or pairs, a mapping or a graph from Python."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from scanviz.core.errors import InputError
from scanviz.files.limits import check_table_size
from scanviz.files.numerals import readings
from scanviz.files.rows import Row
from scanviz.files.source import Upload
from scanviz.files.stored import cell_text
from scanviz.files.words import fold, is_missing
from scanviz.maps.formats.text_rows import MOST_TITLES, cell_at, data_rows
from scanviz.maps.names.matching import RegionIndex
from scanviz.maps.neighbours.weights import Pairs, read_weights

_HEADING = re.compile(
    r"(.*[\W_])?(id|from|to|source|target|origin|destination|focal|first|second|left|right|src|dst"
    r"|regions?|areas?|count(y|ies)|states?|prefectures?|nodes?|names?|codes?|fips|geoid|location"
    r"|neighbou?r\w*|adjacent\w*|tract|district|var)[\W_]*[ab12ij]?|[abijuvxy]"
    r"|.*(地域|コード|隣接|都道府県|市区?町村).*"
)
_NEIGHBOUR_HEADING = re.compile(r"neighbo|adjacent|隣接")
_WEIGHT_HEADING = re.compile(r"weights?|w|wij|value|adjacent|adjacency|border")
_LENGTH_HEADING = re.compile(r"(.*[\W_])?(dist|distance|length|km|距離)([\W_].*)?")


@dataclass(frozen=True, kw_only=True)
class NeighbourList:
    """Regions by whatever spelling the user chose."""

    name: str
    # Each region with one of its neighbours. A region paired with itself is only being listed.
    pairs: Pairs
    # What the header of a weights file says: how many regions, and the map's column of their ids.
    size: int | None = None
    key: str | None = None


def neighbours_from_file(upload: Upload, index: RegionIndex | None) -> NeighbourList:
    """A weights file; or rows of pairs, of a region and all its neighbours, or of a 0/1 matrix.

    `index` knows the regions, if there is a map.
    """
    name = upload.name
    rows = data_rows(upload, aligned=upload.suffix in (".gwt", ".kwt", ".graph"))
    if not rows:
        raise InputError("{name} is empty. List one pair of neighbours on each line.", name=name)
    if weights := read_weights(rows, name, upload.suffix):
        check_table_size(name, len(weights.pairs) // 3, 1)
        return NeighbourList(name=name, **weights._asdict())
    if matrix := _matrix(rows, name):
        return matrix
    start = _first_data_row(rows, index)
    header = rows[start - 1].cells if start else []
    body = _without_counts([row for row in rows[start:] if row.cells != header], index)
    in_columns = _pair_columns(header, body, index, lists=upload.suffix == ".mtr")
    pairs = []
    for line, cells in body:
        if in_columns:
            first, second, weight = (cell_at(cells, at) for at in in_columns)
            cells = [first, second]
            if weight and readings(weight).point == 0 and second:
                pairs.append((second, second))
                cells = [first]
        if not cells[0]:
            raise InputError(
                "Line {line:,} of {name} does not start with a region. Correct it.",
                line=line,
                name=name,
            )
        pairs += [(cells[0], cell if not _is_gap(cell, index) else cells[0]) for cell in cells]
        check_table_size(name, len(pairs) // 2, 1)
    return NeighbourList(name=name, pairs=pairs)


def neighbours_from_python(given: Any) -> NeighbourList:
    """A networkx graph, libpysal weights, a mapping to neighbours, a DataFrame or pairs."""
    if hasattr(given, "adj"):
        given = given.adj
    elif isinstance(getattr(given, "neighbors", None), Mapping):
        given = given.neighbors
    elif hasattr(given, "iloc") and given.ndim == 2:
        given = given.iloc[:, :2].astype(object).where(given.iloc[:, :2].notna(), None).to_numpy()
    try:
        if isinstance(given, Mapping):
            given = [(key, end) for key, ends in given.items() for end in (key, *_items(ends))]
        pairs = [(cell_text(first), cell_text(second)) for first, second in map(_items, given)]
    except (TypeError, ValueError):
        raise InputError(
            "neighbours must be a file, a networkx graph, pairs of regions, or a mapping from "
            "each region to a list of its neighbours."
        ) from None
    if not all(first for first, _ in pairs):
        raise InputError("neighbours has a pair that does not start with a region. Correct it.")
    return NeighbourList(name="neighbours", pairs=[(a, b or a) for a, b in pairs])


def _items(values: Iterable[Any]) -> list[Any]:
    return [values] if isinstance(values, str) else list(values)


def _is_gap(cell: str, index: RegionIndex | None) -> bool:
    """Whether a cell stands for no neighbour, as NA does in a list padded to one width."""
    if len(cell) > 4 or cell.isdigit():
        return False
    return not cell or (is_missing(cell) and not (index and index.find(cell)))


def _first_data_row(rows: list[Row], index: RegionIndex | None) -> int:
    """Past the titles and the header, whose words no other row uses."""
    for at, (_, cells) in enumerate(rows[:MOST_TITLES]):
        below = {cell for row in rows[at + 1 :] if row.cells != cells for cell in row.cells if cell}
        if any(cell in below or (index and index.find(cell)) for cell in cells[:2]):
            break
        if below and _is_header([cell for cell in cells if cell], below, index):
            return at + 1
    return 0


def _is_header(words: list[str], below: set[str], index: RegionIndex | None) -> bool:
    if len(words) < 2:
        return False
    known = [_HEADING.fullmatch(fold(word[:60])) is not None for word in words[:2]]
    if index:
        return all(known) or not any(map(index.suggest, words[:2]))
    shapes = {_shape(cell) for cell in below}
    # Regions may themselves be called a and b, or area1 and area2.
    if all(_shape(word) in shapes for word in words[:2]):
        return False
    return all(known) or (known[0] and len(words[0]) > 1) or shapes == {"0"}


def _shape(text: str) -> str:
    """What numbered or lettered regions have in common."""
    return "a" if len(text) == 1 and text.isalpha() else re.sub(r"\d+(\.0)?", "0", text)


def _is_mutual(body: list[Row]) -> bool:
    """Whether each region has one row, and is listed by every region that it lists."""
    arcs = {(row.cells[0], end) for row in body for end in row.cells[1:]}
    one_row_each = len({row.cells[0] for row in body}) == len(body)
    return one_row_each and all(arc[::-1] in arcs and arc[0] != arc[1] for arc in arcs)


def _without_counts(body: list[Row], index: RegionIndex | None) -> list[Row]:
    """Drop a first line that counts the regions, and a column that counts their neighbours."""
    opening = body[0].cells if body else []
    if index and len(opening) == 1 and opening[0].isdigit() and not index.find(opening[0]):
        body = body[1:]
    counted = all(cell_at(cells, 1) == str(len(cells) - 2) for _, cells in body)
    if counted and len(body) > 2 and not _is_mutual(body):
        lists = [Row(line, [cells[0], *cells[2:]]) for line, cells in body]
        if len({row.cells[0] for row in lists}) == len(lists):
            return lists
    return body


def _pair_columns(
    header: list[str], body: list[Row], index: RegionIndex | None, *, lists: bool
) -> tuple[int, int, int | None] | None:
    """The columns of the two regions and of a weight; None if each row lists many neighbours.

    `lists` says that the file's format is of the second kind, which its rows must then disprove.
    """
    widths = {len(row.cells) for row in body} - {1}
    if max(widths, default=0) <= 2:
        return None
    headings = [fold(heading) for heading in header]
    # R and pandas write row numbers under a blank heading.
    first = 1 if headings[:1] == [""] else 0
    firsts = [cell_at(row.cells, first) for row in body]
    regions = {cell_at(row.cells, at) for row in body for at in (first, first + 1)}
    extras = [cell for row in body for cell in row.cells[first + 2 :] if cell]
    later = list(enumerate(headings))[first + 2 :]
    weight = next((at for at, text in later if _WEIGHT_HEADING.fullmatch(text)), None)
    if weight is None and not first and not any(_LENGTH_HEADING.fullmatch(h) for _, h in later):
        ragged = len(widths) > 1
        if _is_mutual(body) or (ragged and (lists or not header)):
            return None
        weighted = not ragged and _are_weights(set(extras), regions, index)
        if len(set(firsts)) == len(firsts) and not weighted and not set(extras) <= {"0", "1"}:
            more_regions = 2 * sum(cell in regions for cell in extras) > len(extras)
            if more_regions or lists or not header:
                return None
    if not header:
        return 0, 1, 2
    marked = (at for at, text in enumerate(headings) if _NEIGHBOUR_HEADING.search(text))
    return first, next((at for at in marked if at > first and at != weight), first + 1), weight


def _are_weights(cells: set[str], regions: set[str], index: RegionIndex | None) -> bool:
    """Whether these are numbers, of which most cannot be regions."""
    if not all(readings(cell).is_number for cell in cells):
        return False
    if index:
        return 2 * sum(bool(index.find(cell)) for cell in cells) < len(cells)
    shapes = {_shape(region) for region in regions}
    return 2 * sum(_shape(cell) in shapes for cell in cells) < len(cells)


def _matrix(rows: list[Row], name: str) -> NeighbourList | None:
    """A square table of weights, with the regions along its top and down its side."""
    header, body = rows[0].cells, rows[1:]
    regions = [row.cells[0] for row in body]
    corner = header[: -len(body)]
    labelled = len(body) > 1 and header[len(corner) :] == regions and len(corner) <= 1
    if labelled and not any(readings(cell).is_number for cell in corner):
        cells = [row.cells[1:] for row in body]
        weights = {cell: readings(cell or "0") for row in cells for cell in row}
        if max(map(len, cells)) <= len(body) and all(w.is_number for w in weights.values()):
            pairs = [
                (region, other)
                for region, row in zip(regions, cells, strict=True)
                for other, cell in zip(regions, row, strict=False)
                if any(weights[cell])
            ]
            return NeighbourList(name=name, pairs=[(one, one) for one in regions] + pairs)
    square = len(rows) > 2 and all(0 <= len(row.cells) - len(body) <= 2 for row in body)
    if square and all(len(row.cells) > 2 and {*row.cells[1:]} <= {"0", "1"} for row in body):
        raise InputError(
            "{name} looks like a matrix, but its first row and first column do not list the same "
            "regions. Label both, or list one pair of neighbours on each line.",
            name=name,
        )
    return None
