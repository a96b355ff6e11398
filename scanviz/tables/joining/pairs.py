"""The pairs of columns, one of a table and one of a map file, by which the two could be joined."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.files.words import fold, is_missing, is_summary
from scanviz.maps.columns import (
    RECORD_ID,
    Columns,
    describes,
    is_row_number_heading,
    is_serial,
)
from scanviz.maps.names.codes import are_fractions, holds_code, recode
from scanviz.maps.names.spellings import name_key, without_ending, without_footnote
from scanviz.maps.region_map import Attributes, RegionMap
from scanviz.tables.headings import role_of
from scanviz.tables.joining.id_column import (
    could_name_regions,
    has_few_labels,
    is_key_heading,
    matches_by_design,
)
from scanviz.tables.joining.labels import MOST_COLUMNS, SLIPS, Labels, read_labels
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import is_numeric

# Any table may number its rows under these, so it says little that both files have one.
_GENERIC = re.compile(r"id|no|n|num|number|row|rank|serial|index|番号")
# A shapefile cuts its headings to this length.
_DBF_HEADING = 10
_MOST_RECODED = 10


@dataclass(frozen=True, eq=False)
class MapColumn:
    """A column of a map file, as a map of its distinct values."""

    heading: str
    cells: list[str]

    @cached_property
    def values(self) -> RegionMap:
        ids = tuple(dict.fromkeys(filter(None, self.cells)))
        return RegionMap(name=self.heading, ids=ids, names=ids)

    @cached_property
    def places(self) -> Ints:
        """Each feature's place among the values, or -1."""
        return np.array([self.values.position.get(cell, -1) for cell in self.cells], dtype=np.intp)

    @cached_property
    def stems(self) -> set[str]:
        return _stems(self.values.ids)

    @cached_property
    def is_described(self) -> bool:
        return describes(self.heading, self.cells)

    @cached_property
    def is_key_like(self) -> bool:
        """Whether it holds words or codes, or else numbers that hardly repeat."""
        return self.is_described or len(self.values) > 0.95 * len(self.cells)

    @cached_property
    def is_serial(self) -> bool:
        return len(self.values) > 0.5 * len(self.cells) and is_serial(self.cells)

    @cached_property
    def is_counter(self) -> bool:
        """Whether it only counts the features: from 0, in their order, or as software does."""
        if not self.is_serial:
            return False
        numbers = [int(cell) for cell in self.cells if cell]
        return 0 in numbers or numbers == sorted(numbers) or is_row_number_heading(self.heading)


@dataclass(frozen=True, eq=False)
class Pair:
    """A table's column looked up among the values of a map's."""

    labels: Labels
    theirs: MapColumn

    @property
    def column(self) -> str:
        return self.labels.column

    @property
    def heading(self) -> str:
        return self.theirs.heading

    @cached_property
    def is_shared(self) -> bool:
        return _same_heading(self.column, self.heading)

    @cached_property
    def is_small(self) -> bool:
        """Whether the matches are numbers so small that any two numberings have them."""
        most = 2 * len(self.theirs.cells)
        found = (label.found for label in self.labels.distinct if label.found)
        keys = (name_key(self.theirs.values.ids[one[0]]) for one in found)
        return all(key.isdecimal() and len(key) < 9 and int(key) <= most for key in keys)

    @cached_property
    def is_trusted(self) -> bool:
        """Whether both files have the heading, and it is not one for row numbers."""
        is_generic = _GENERIC.fullmatch(_plain(self.heading)) or is_row_number_heading(self.heading)
        return self.is_shared and not (is_generic and self.is_small)

    @cached_property
    def strays(self) -> list[str]:
        """The table's keys that the map lacks."""
        cells = (label.cell for label in self.labels.distinct if not label.found)
        return [cell for cell in cells if not (is_missing(cell) or is_summary(cell))]

    @property
    def is_exact(self) -> bool:
        return not self.strays and self.labels.matched == len(self.theirs.values)

    def conflicts(self, other: "Pair") -> bool:
        """Whether the two put more rows on different features than slips would."""
        ours, theirs, size = self.labels.positions, other.labels.positions, len(other.theirs.cells)
        both = (ours >= 0) & (theirs >= 0)
        features = self.theirs.places * (size + 1) + other.theirs.places
        agree = np.isin(ours[both] * (size + 1) + theirs[both], features)
        # One column under two numberings has no slips: any difference moves a row.
        return bool((~agree).sum() > (0 if self.column == other.column else SLIPS * both.sum()))


def find_pairs(
    table: Table, columns: Sequence[str], rows: Ints, attributes: Attributes, given: str | None
) -> list[Pair]:
    """The pairs that match by more than chance. The column `given` is a key whatever it holds."""
    theirs = [
        MapColumn(heading, cells)
        for heading, cells in attributes.columns.items()
        if heading == attributes.id_column or _could_identify(heading, cells)
    ]
    pairs: list[Pair] = []
    for column in dict.fromkeys([*columns[:MOST_COLUMNS], *([given] if given else [])]):
        is_measure = is_numeric(table, column) and role_of(column) not in (None, "code", "name")
        if (is_measure and column != given) or not has_few_labels(table, column, rows):
            continue
        is_key = column == given or could_name_regions(table, column)
        tried = [one for one in theirs if is_key or _same_heading(column, one.heading)]
        # A wide file has many counts, and trying each against each would take minutes.
        is_likely = column == given or _is_likely_key(table, column)
        if not is_likely and any(_is_sure(pair, table) for pair in pairs):
            continue
        tried = [o for o in tried if is_likely or o.is_key_like or _same_heading(column, o.heading)]
        texts = table.distinct(column, rows).texts if tried else []
        for other in _overlapping(texts, tried, recoding=is_likely):
            pair = Pair(read_labels(table, column, rows, other.values), other)
            if pair.labels.matched and _is_by_design(pair, table, attributes, given):
                pairs.append(pair)
    # The index of a sorted or filtered DataFrame fits any numbering, and is the last resort.
    added = [p for p in pairs if p.is_small and is_row_number_heading(p.column)]
    meant = [p for p in pairs if p not in added or p.is_shared or p.column == given]
    return meant or [p for p in pairs if not is_row_number_heading(p.heading)]


def _could_identify(heading: str, cells: list[str]) -> bool:
    is_rate = are_fractions(cells) and not (is_key_heading(heading) or describes(heading, cells))
    return not is_rate and len(set(cells) - {""}) > 1


def _is_sure(pair: Pair, table: Table) -> bool:
    """Whether the pair leaves nothing for a column of plain numbers to tell."""
    is_id = pair.theirs.is_described and (pair.labels.is_coded or table.is_map_attributes)
    return is_id and pair.is_trusted and pair.is_exact and not pair.is_small


def _is_likely_key(table: Table, column: str) -> bool:
    """Whether its place, its heading, its words or its one width set it apart from counts."""
    if column in table.columns[:2] or is_key_heading(column) or not is_numeric(table, column):
        return True
    return len(set(map(len, table.sample(column)))) == 1


def _overlapping(
    texts: list[str], columns: list[MapColumn], *, recoding: bool
) -> Iterator[MapColumn]:
    """A quick look, since a full one at every pair of two wide files would take long."""
    stems = _stems(texts) if columns else set()
    # With a prefix or a check digit, no code is the other side's.
    chances = _MOST_RECODED if recoding and 2 * sum(map(holds_code, texts)) > len(texts) else 0
    for column in sorted(columns, key=lambda one: -len(one.values)):
        shared = len(stems & column.stems)
        # A few numbers in common are chance, unless the map's are codes.
        if shared and (column.is_described or 4 * shared > min(len(stems), len(column.stems))):
            yield column
        elif chances and column.is_key_like and all(map(holds_code, column.values.ids[:20])):
            chances -= 1
            if recode(texts, column.values.ids, official=False):
                yield column


def _is_by_design(pair: Pair, table: Table, attributes: Attributes, given: str | None) -> bool:
    labels, theirs = pair.labels, pair.theirs
    is_id = pair.heading == attributes.id_column and not attributes.in_doubt
    if pair.heading == RECORD_ID and (pair.is_shared or not is_id):
        return pair.is_shared and _is_same_file(table, attributes.columns)
    fits = labels.matched > 0.5 * min(len(labels.distinct), len(theirs.values))
    if pair.is_shared and fits:
        return True
    if not (pair.column == given or matches_by_design(table, labels, len(theirs.values))):
        return False
    if is_id or not labels.is_coded:
        return True
    if not theirs.is_described:
        # Under such a heading, numbers may be measurements.
        fits = labels.matched >= max(0.8 * min(len(labels.distinct), len(theirs.values)), 3)
    return fits and 2 * len(theirs.values) > len(theirs.cells)


def _is_same_file(table: Table, columns: Columns) -> bool:
    """Whether the table is the map's own, though a column or two may have been edited."""
    shared = [heading for heading in columns if heading != RECORD_ID and heading in table.columns]
    same = sum(table.cells[h].tolist() == columns[h] for h in shared)
    return same > 0 and 2 * same >= len(shared)


def _stems(texts: Sequence[str]) -> set[str]:
    return {
        name_key(text if text.isdigit() else without_ending(without_footnote(text[:200])))
        for text in texts
    } - {""}


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]+", "", fold(heading))


def _same_heading(column: str, heading: str) -> bool:
    is_cut = len(heading) == _DBF_HEADING
    return _plain(heading) in (_plain(column), is_cut and _plain(column[:_DBF_HEADING]))
