"""Look up one column of a table on a map, with the state or prefecture that each row gives."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.files.columns import Column, factorised
from scanviz.files.limits import MAX_REGIONS, check_regions
from scanviz.files.words import fold, is_missing, is_total
from scanviz.maps.columns import is_group_heading, is_parent_heading
from scanviz.maps.names.codes import is_code
from scanviz.maps.names.matching import Found, index_of
from scanviz.maps.names.parents import parents_of
from scanviz.maps.names.spellings import name_key
from scanviz.maps.region_map import RegionMap
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import is_numeric

MOST_COLUMNS = 100
# A table may cover more than its map, but past this a column numbers cases, not regions.
MOST_LABELS = 4 * MAX_REGIONS
# Two columns that differ on more than this share of rows are about different things.
SLIPS = 0.2
# A column of states that says where else a person has been.
_ELSEWHERE = re.compile(
    r"birth|born|origin|travel|work|destin|expos|previous|from|出[身生]|感染|勤務|通勤|従業"
)
_RESIDENCE = re.compile(
    r"[\s_]of[\s_]residence|(residen(ce|t)|home|patient)[\s_]|(居住|住所)地?_?|患者_?"
)


@dataclass(frozen=True, kw_only=True)
class Label:
    """One way in which a column names a region."""

    cell: str
    # The cell, with whatever else in its row tells it from a namesake.
    text: str
    found: Found
    # The key of the state or prefecture that the row gives.
    parent: str | None = None
    # The code beside a name, where the code shows that it is not the region of that name.
    code: str | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Labels:
    """A column's distinct labels, and for each row the place of its label among them."""

    column: str
    # Whether the cells are numbers or other codes, and not words.
    is_coded: bool
    codes: Ints
    distinct: list[Label]
    # The map's code for each cell that has a prefix or a check digit more or less.
    recoded: dict[str, str]

    @cached_property
    def texts(self) -> list[str]:
        return [label.text for label in self.distinct]

    @cached_property
    def positions(self) -> Ints:
        """Each row's region, or -1 where there is none or there are several."""
        places = [one.found[0] if len(one.found) == 1 else -1 for one in self.distinct]
        return np.array(places, dtype=np.intp)[self.codes]

    @cached_property
    def matched(self) -> int:
        """How many regions have a row."""
        return len({one.found for one in self.distinct if len(one.found) == 1})

    @cached_property
    def is_long(self) -> bool:
        """Whether these are codes too long to be row numbers."""
        return self.is_coded and all(len(one.cell) > 3 for one in self.distinct if one.found)

    def by_row(self, flags: Iterable[object]) -> Bools:
        """Something that is true or false of each label, for each row."""
        return np.array([bool(flag) for flag in flags], dtype=bool)[self.codes]

    def split(self, codes: Ints) -> tuple[Ints, list[tuple[Label, int]]]:
        """The distinct pairs of a label and one of `codes`, and each row's place among them."""
        size = int(codes.max(initial=0)) + 1
        places, pairs = factorised(self.codes.astype(np.int64) * size + codes)
        return places, [(self.distinct[pair // size], pair % size) for pair in pairs.tolist()]

    def differences(self, other: "Labels") -> Bools:
        """The rows that the two columns put in different regions."""
        return (self.positions >= 0) & (other.positions >= 0) & (self.positions != other.positions)

    def conflicts(self, other: "Labels") -> bool:
        """Whether they differ by more than slips."""
        shared = ((self.positions >= 0) & (other.positions >= 0)).sum()
        return bool(self.differences(other).sum() > SLIPS * shared)


def read_labels(table: Table, column: str, rows: Ints, regions: RegionMap) -> Labels:
    """The regions that each cell may mean. A name means none outside the state in its row."""
    codes, texts = table.distinct(column, rows)
    if len(texts) > MOST_LABELS:
        check_regions(len(texts), table.name)
    texts = index_of(regions).with_zeros(texts)
    found, recoded = index_of(regions).find_column(texts)
    known = [text for text, one in zip(texts, found, strict=True) if one]
    labels = Labels(
        column=column,
        is_coded=is_numeric(table, column) or (bool(known) and all(map(is_code, known))),
        codes=codes,
        distinct=[Label(cell=t, text=t, found=one) for t, one in zip(texts, found, strict=True)],
        recoded=recoded,
    )
    qualified = [
        _with_parents(labels, _parents_in(table, other).take(rows), regions)
        for other in _parent_columns(table, regions)
        if other != column
    ]
    if qualified:
        return max(qualified, key=lambda one: one.matched)
    return _under_headings(labels, table, rows, regions)


def _parents_in(table: Table, column: str) -> Column:
    """A parent that is written once for its rows, as in merged cells, holds until the next."""
    cells = table.cells[column]
    given = ~cells.holds("")
    is_once = given.mean() < 0.5 and not (given[1:] & (np.diff(cells.codes) == 0)).any()
    return cells.filled_down(given) if is_once else cells


def _under_headings(labels: Labels, table: Table, rows: Ints, regions: RegionMap) -> Labels:
    """Japan's tables list each prefecture above its municipalities, in the same column."""
    if labels.is_coded or not regions.parents or (parents := parents_of(regions)).country != "JP":
        return labels
    cells = table.cells[labels.column]
    texts = cells.distinct().texts
    heads = [t for t in texts if t.endswith(tuple("都道府県")) and parents.named(t)]
    if len(heads) < 2:
        return labels
    above = cells.filled_down(cells.where(heads.__contains__))
    placed = _with_parents(labels, above.take(rows), regions)
    # In a table in any other order, few rows are under their own prefecture.
    return placed if placed.matched >= 0.8 * labels.matched else labels


def _parent_columns(table: Table, regions: RegionMap) -> list[str]:
    """The columns of states or prefectures: those headed so, or else those that hold them."""
    if not regions.parents:
        return []
    parents = parents_of(regions)

    def holds_parents(column: str, headed: bool) -> bool:
        cells = [cell for cell in table.sample(column) if not (is_missing(cell) or is_total(cell))]
        if headed:
            # A map file may number the states that the table names.
            named = parents.country or parents.knows_names
            return any(
                parents.key(c) in parents.members or (named and parents.named(c)) for c in cells
            )
        if len(cells) > 60 or is_numeric(table, column) or _ELSEWHERE.search(fold(column)):
            return False
        keys = [key for key in map(parents.named, cells) if key]
        return len(keys) > 0.8 * len(cells) and not parents.members.keys().isdisjoint(keys)

    columns = table.columns[:MOST_COLUMNS]
    is_headed = is_parent_heading if regions.built_in else is_group_heading
    headed = [
        c for c in columns if is_headed(_RESIDENCE.sub("", fold(c))) and holds_parents(c, True)
    ]
    return headed or [name for name in columns if holds_parents(name, False)]


def _with_parents(labels: Labels, cells: Column, regions: RegionMap) -> Labels:
    codes, texts = cells.distinct()
    index, parents = index_of(regions), parents_of(regions)
    # A province that the map lacks may be another spelling of one that the table lacks.
    unclaimed = set(range(len(regions))).difference(
        *(parents.members.get(parents.key(text) or "", ()) for text in texts)
    )

    def within(label: Label, text: str) -> Label:
        cell, parent = label.cell, None if is_missing(text) else parents.key(text)
        if parent is None or not cell:
            return label
        if parents.country and cell.isdigit() and text.isdigit() and len(cell) <= 3:
            code = parent[2:] + cell.zfill(3)
            return Label(cell=code, text=code, found=index.find(code), parent=parent)
        # A short code, such as a county's three digits, is another's in the next state.
        if labels.is_coded and (parents.country or len(cell) > 3 or cell in labels.recoded):
            return replace(label, parent=parent)
        elsewhere = () if parents.named(text) else unclaimed
        found = index.find(cell, parents.members.get(parent, elsewhere))
        is_plain = found == label.found and (parents.country != "US" or "," in cell)
        return Label(
            cell=cell, text=cell if is_plain else f"{cell}, {text}", found=found, parent=parent
        )

    places, pairs = labels.split(codes)
    return replace(labels, codes=places, distinct=[within(one, texts[at]) for one, at in pairs])


def with_answers(
    labels: Labels, match: Iterable[tuple[str, str]], regions: RegionMap
) -> tuple[Labels, Bools, list[str]]:
    """Labels as the user has matched them, the rows so answered, and the answers not used."""
    index, distinct = index_of(regions), list(labels.distinct)
    answered, unused = set(), []
    for text, region in match:
        key = name_key(text)
        places = (
            [at for at, one in enumerate(distinct) if one.text == text]
            or [at for at, one in enumerate(distinct) if name_key(one.text) == key]
            or [at for at, one in enumerate(distinct) if name_key(one.cell) == key]
        )
        for place in places:
            found = (index.position(region, "--match"),) if region else ()
            distinct[place] = replace(distinct[place], found=found)
        answered.update(places)
        if not places:
            unused.append(text)
    rows = labels.by_row(place in answered for place in range(len(distinct)))
    return replace(labels, distinct=distinct), rows, unused
