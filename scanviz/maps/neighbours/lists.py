"""Adjacency as the user wrote it: a file, or pairs, a mapping or a graph from Python."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from scanviz.core.errors import InputError
from scanviz.files.limits import check_table_size
from scanviz.files.numerals import readings
from scanviz.files.rows import Row
from scanviz.files.source import Upload
from scanviz.files.stored import cell_text
from scanviz.files.words import fold, is_missing
from scanviz.maps.columns import Features, find_heading
from scanviz.maps.formats.text_rows import MOST_TITLES, cell_at, data_rows
from scanviz.maps.names.matching import RegionIndex
from scanviz.maps.names.spellings import name_key

_HEADING = re.compile(
    r"(.*[\W_])?(id|from|to|source|target|origin|destination|focal|first|second|left|right|src|dst"
    r"|regions?|areas?|count(y|ies)|states?|prefectures?|nodes?|names?|codes?|fips|geoid|location"
    r"|neighbou?r\w*|adjacent\w*|tract|district|var)[\W_]*[ab12ij]?|[abijuvxy]"
    r"|.*(地域|コード|隣接|都道府県|市区?町村).*"
)
_NEIGHBOUR_HEADING = re.compile(r"neighbo|adjacent|隣接")
_WEIGHT_HEADING = re.compile(r"weights?|w|wij|value|adjacent|adjacency|border")


@dataclass(frozen=True, kw_only=True)
class NeighbourList:
    """Regions by whatever spelling the user chose."""

    name: str
    # Each region with one of its neighbours. A region paired with itself is only being listed.
    pairs: list[tuple[str, str]]
    # The column of the map file that a .gal file says its ids are from.
    id_column: str | None = None

    def by_id(self, features: Features) -> "NeighbourList":
        """The list in the map's ids, if it says that it is in those of another column."""
        heading = find_heading(self.id_column or "", list(features.columns))
        if heading is None or features.id_column is None:
            return self
        keys = map(name_key, features.columns[heading])
        meanings = set(zip(keys, features.columns[features.id_column], strict=True))
        ids = dict(meanings)
        if len(ids) < len(meanings) or not all(name_key(first) in ids for first, _ in self.pairs):
            return self
        pairs = [(ids[name_key(a)], ids.get(name_key(b), b)) for a, b in self.pairs]
        return replace(self, pairs=[(a, b) for a, b in pairs if a and b])


def neighbours_from_file(upload: Upload, index: RegionIndex | None) -> NeighbourList:
    """A .gal file; or rows of pairs, of a region and all its neighbours, or of a 0/1 matrix.

    `index` knows the regions, if there is a map.
    """
    name = upload.name
    rows = data_rows(upload)
    if not rows:
        raise InputError(f"{name} is empty. List one pair of neighbours on each line.")
    if upload.suffix == ".gal":
        return _gal(rows, name)
    if matrix := _matrix(rows, name):
        return matrix
    start = _first_data_row(rows, index)
    header, body = rows[start - 1].cells if start else [], rows[start:]
    in_columns = _pair_columns(header, body) if upload.suffix != ".mtr" else None
    pairs = []
    for line, cells in body:
        if cells == header:
            continue
        if in_columns:
            first, second, weight = (cell_at(cells, at) for at in in_columns)
            cells = [first, second]
            if weight and readings(weight).point == 0 and second:
                pairs.append((second, second))
                cells = [first]
        if not cells[0]:
            raise InputError(f"Line {line:,} of {name} does not start with a region. Correct it.")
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


def _pair_columns(header: list[str], body: list[Row]) -> tuple[int, int, int | None] | None:
    """The columns of the two regions and of a weight; None if each row lists many neighbours."""
    widths = {len(row.cells) for row in body}
    if max(widths) <= 2:
        return None
    headings = [fold(heading) for heading in header]
    # R and pandas write row numbers under a blank heading.
    first = 1 if headings[:1] == [""] else 0
    firsts = [cell_at(row.cells, first) for row in body]
    regions = {cell_at(row.cells, at) for row in body for at in (first, first + 1)}
    extras = [cell for row in body for cell in row.cells[first + 2 :] if cell]
    weight = next(
        (at for at in range(first + 2, len(headings)) if _WEIGHT_HEADING.fullmatch(headings[at])),
        None,
    )
    one_row_each = len(set(firsts)) == len(firsts)
    more_regions = 2 * sum(cell in regions for cell in extras) > len(extras)
    if weight is None and not first:
        if one_row_each and (more_regions or not header) and not set(extras) <= {"0", "1"}:
            return None
        if not header and widths != {3}:
            return None
    if not header:
        return 0, 1, 2
    marked = (at for at, text in enumerate(headings) if _NEIGHBOUR_HEADING.search(text))
    return first, next((at for at in marked if at > first and at != weight), first + 1), weight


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
            f"{name} looks like a matrix, but its first row and first column do not list the same "
            "regions. Label both, or list one pair of neighbours on each line."
        )
    return None


def _gal(rows: list[Row], name: str) -> NeighbourList:
    """A header; then for each region its id and number of neighbours, and a line of them."""
    header, lines = rows[0].cells, iter(rows[1:])
    stated = header[1] if len(header) > 1 and header[0] == "0" else header[0]
    pairs, count = [], 0
    for line, cells in lines:
        ends = []
        if len(cells) == 2 and readings(cells[1]).point != 0:
            ends = next(lines, Row(line, [])).cells
        if len(cells) != 2 or readings(cells[1]).point != len(ends):
            raise InputError(
                f"Line {line:,} of {name} should hold an id and its number of neighbours, with "
                "that many ids on the next line. Correct it."
            )
        pairs += [(cells[0], end) for end in (cells[0], *ends) if end]
        count += 1
    if readings(stated).point != count:
        raise InputError(
            f"The first line of {name} should give its number of regions, but {count:,} follow. "
            "Check that the file is whole."
        )
    return NeighbourList(name=name, pairs=pairs, id_column=header[-1] if len(header) > 3 else None)
