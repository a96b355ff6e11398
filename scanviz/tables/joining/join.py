"""Put each row of a table on its region of a map."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.axis import Axis
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.options import DataOptions
from scanviz.core.phrases import name_list
from scanviz.files.words import is_summary, is_total
from scanviz.maps.names.matching import Found, index_of
from scanviz.maps.names.parents import parents_of
from scanviz.maps.order import natural_key
from scanviz.maps.region_map import RegionMap
from scanviz.tables.joining.countries import without_foreign
from scanviz.tables.joining.hierarchy import parent_rows, ward_rows, whole_rows
from scanviz.tables.joining.id_column import check_rivals, matching_columns, slips
from scanviz.tables.joining.key_choice import free_columns, pair_up
from scanviz.tables.joining.labels import Label, Labels, read_labels, with_answers
from scanviz.tables.joining.namesakes import (
    code_column,
    doubled_names,
    with_codes,
    without_local_namesakes,
)
from scanviz.tables.joining.other_maps import best_map, fits, fuller_map, wider_map
from scanviz.tables.selection import rows_where
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import is_numeric

__all__ = ["MOST_NAMED", "Join", "Stray", "free_columns", "join_to_map", "naming_columns"]

# How many of the rows or regions that were left out a warning names.
MOST_NAMED = 50
_MOST_SUGGESTIONS = 200
_MOST_STRAY_SHARE = 0.1


class Stray(NamedTuple):
    """A text that names no one region, its number of rows, and the ids that it may mean."""

    text: str
    rows: int
    candidates: tuple[str, ...]


def _no_rows() -> Ints:
    return np.zeros(0, dtype=np.intp)


@dataclass(frozen=True, eq=False, kw_only=True)
class Join:
    """The rows in use with their positions on the map, and what became of the others."""

    map: Axis
    column: str | None = None
    rows: Ints = field(default_factory=_no_rows)
    positions: Ints = field(default_factory=_no_rows)
    # (text, region id)
    matched: tuple[tuple[str, str], ...] = ()
    unmatched: tuple[Stray, ...] = ()
    ambiguous: tuple[Stray, ...] = ()
    # Names whose rows include, with nothing to say which, those of namesakes off the map.
    namesakes: tuple[str, ...] = ()
    summaries: tuple[str, ...] = ()
    # Rows that give a grand total, and rows that count towards it but are off the map.
    total_rows: Ints = field(default_factory=_no_rows)
    outside_rows: Ints = field(default_factory=_no_rows)
    # The regions whose rows are their parts, to be added up: a designated city's wards.
    parts: Ints = field(default_factory=_no_rows)
    # The name that the table gives to each unmatched code.
    stray_names: Mapping[str, str] = field(default_factory=dict)
    better_map: str | None = None
    # A built-in map that has these regions and the table's others too.
    wider_map: str | None = None
    # Whether the column only numbers the rows, so that its matches are accidents.
    is_serial: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def key(self) -> tuple[str, str | None] | None:
        """The table's key column, and the column of the map file that it matches, if any."""
        if self.column is None or not isinstance(self.map, RegionMap):
            return None
        return self.column, self.map.key_column


def naming_columns(
    table: Table, columns: list[str], rows: Ints, regions: RegionMap
) -> list[Labels]:
    """The columns that name regions, with the key first. There are none if that is in doubt."""
    with suppress(InputError):
        regions, key, _ = pair_up(table, columns, rows, regions, None)
        others = [
            one for one in matching_columns(table, columns, rows, regions) if one.column != key
        ]
        return others if key is None else [read_labels(table, key, rows, regions), *others]
    return []


def join_to_map(table: Table, rows: Ints, regions: RegionMap, options: DataOptions) -> Join:
    """Match rows to regions. Rows that match none, or several, are reported and not used.

    The positions are on the join's own map, which may take its ids from another column.
    """
    columns = free_columns(table, options)
    regions, key, is_trusted = pair_up(table, columns, rows, regions, options.id)
    candidates = matching_columns(table, columns, rows, regions)
    if key is not None:
        known = (one for one in candidates if one.column == key)
        labels = next(known, None) or read_labels(table, key, rows, regions)
    elif candidates:
        check_rivals(table, candidates)
        # A saved map remembers which of several columns that agree was the key.
        best = labels = candidates[0]
        for one in candidates:
            if one.column == regions.key_column and one.matched == best.matched:
                labels = one
    else:
        return Join(map=regions, better_map=_better_map(table, columns, rows, regions))

    confirmed = np.zeros(len(rows), dtype=bool)
    if codes := code_column(table, rows, labels, candidates, regions):
        labels, confirmed = with_codes(labels, codes, regions)
    labels = without_local_namesakes(table, rows, labels, regions)
    labels, doubts = without_foreign(table, rows, labels, regions)
    labels, answered, unused = with_answers(labels, options.match, regions)
    totals = parent_rows(table, rows, labels, confirmed | answered, regions, options)
    totals = totals | whole_rows(table, rows, labels, candidates, options)
    names = _name_column(table, columns, rows, labels)
    join = _sort_rows(table, rows, regions, labels, answered, totals, names)
    warnings = [*join.warnings, *slips(table, labels, candidates), *_about_codes(labels), *doubts]
    if unused:
        warnings.append(
            say(
                "--match was not used: {column} has no {texts}",
                column=labels.column,
                texts=name_list(unused),
            )
        )

    better = None
    unconfirmed = (
        options.id is None
        and names is not None
        and not is_trusted
        and regions.names != regions.ids
        and not any(one.column == names and fits(one, regions) for one in candidates)
    )
    if unconfirmed:
        warnings.append(
            say(
                "Rows were matched by the numbers in {column}, but the names in {names} are not "
                "those of this map. Check --map and --id.",
                column=labels.column,
                names=names,
            )
        )
    if unconfirmed or (join.unmatched and not fits(labels, regions)):
        better = _better_map(table, columns, rows, regions)
    elif regions.built_in and join.unmatched and 0 < labels.matched < len(regions):
        better = fuller_map(table, labels, rows, regions)
    wider = wider_map(regions, [stray.text for stray in join.unmatched], better)
    return replace(
        join,
        better_map=None if wider == better and len(join.rows) else better,
        wider_map=wider,
        namesakes=() if codes else doubled_names(table, rows, labels, answered, regions),
        is_serial=regions.built_in and _is_serial(labels, join),
        warnings=tuple(warnings),
    )


def _about_codes(labels: Labels) -> list[str]:
    """Letters before a code change nothing, but a change to its digits is worth knowing."""
    for text, code in sorted(labels.recoded.items())[:1]:
        if len({int("0" + "".join(filter(str.isdecimal, one))) for one in (text, code)}) > 1:
            note = say(
                "The codes in {column} differ from the map's by a prefix or a check digit. "
                "{text} was read as {code}, and the others likewise.",
                column=labels.column,
                text=text,
                code=code,
            )
            return [note]
    return []


def _is_serial(labels: Labels, join: Join) -> bool:
    """Japan's codes do run from 1 to 47, so a run counts only if much of it is off the map."""
    numbers = {int(text) for text in labels.texts if len(text) < 10 and text.isdecimal()}
    strays = sum(stray.text.isdecimal() for stray in join.unmatched)
    return strays > _MOST_STRAY_SHARE * len(numbers) > 0 and max(numbers) <= len(numbers)


def _better_map(table: Table, columns: list[str], rows: Ints, regions: RegionMap) -> str | None:
    # Bare numbers are no reason to send someone away from their own map.
    name = best_map(table, columns, rows, by_numbers=regions.built_in)
    is_part = (name, regions.name) == ("us-states", "us-states-all")
    return None if regions.built_in and (name == regions.name or is_part) else name


def _name_column(table: Table, columns: list[str], rows: Ints, labels: Labels) -> str | None:
    """Beside a column of codes, the first that has a name for about every code."""
    for column in columns[:10] if labels.is_coded else ():
        if column == labels.column or is_numeric(table, column):
            continue
        if len(table.distinct(column, rows).texts) >= max(0.8 * len(labels.texts), 3):
            return column
    return None


def _sort_rows(
    table: Table,
    rows: Ints,
    regions: RegionMap,
    labels: Labels,
    answered: Bools,
    parent_totals: Bools,
    names: str | None,
) -> Join:
    wards, parts = ward_rows(labels, regions)
    used = (labels.positions >= 0) & ~parent_totals & ~wards
    unknown = labels.by_row(not label.found for label in labels.distinct) & ~parent_totals
    summary, total = _summary_rows(table, rows, unknown, labels.column, names)
    if not total.any() and len(parents_of(regions).members) <= 1:
        total = parent_totals
    strays = unknown & ~summary & ~answered
    stray_names = {}
    if names is not None:
        cells = table.cells[names].take(rows[strays]).tolist()
        pairs = set(zip(labels.codes[strays].tolist(), cells, strict=True))
        stray_names = dict(sorted((labels.texts[place], name) for place, name in pairs))

    def stray(label: Label, count: int, positions: Found) -> Stray:
        return Stray(label.text, count, tuple(regions.ids[one] for one in positions))

    vacant = set(range(len(regions))) - set(np.unique(labels.positions[used]).tolist())
    unmatched: list[Stray] = []
    for label, count in _counted_labels(labels, strays):
        asked = vacant and len(unmatched) < _MOST_SUGGESTIONS
        name = stray_names.get(label.text, label.cell)
        unmatched.append(stray(label, count, _near(label, name, regions, vacant) if asked else ()))
    several = labels.by_row(len(label.found) > 1 for label in labels.distinct) & ~parent_totals
    return Join(
        map=regions,
        column=labels.column,
        rows=rows[used],
        positions=labels.positions[used],
        matched=tuple(
            (label.text, regions.ids[label.found[0]]) for label, _ in _counted_labels(labels, used)
        ),
        unmatched=tuple(unmatched),
        ambiguous=tuple(stray(one, n, one.found) for one, n in _counted_labels(labels, several)),
        summaries=_captions(table, rows[summary | parent_totals], names or labels.column),
        stray_names=stray_names,
        total_rows=rows[total],
        outside_rows=rows[unknown & ~summary],
        parts=parts,
        warnings=_about_wards(regions, labels.positions[wards]),
    )


def _counted_labels(labels: Labels, chosen: Bools) -> list[tuple[Label, int]]:
    """The labels of these rows in natural order, each text once, with their numbers of rows."""
    counts: dict[tuple[str, Found], tuple[Label, int]] = {}
    for place, count in zip(*np.unique(labels.codes[chosen], return_counts=True), strict=True):
        label = labels.distinct[place]
        _, earlier = counts.get((label.text, label.found), (label, 0))
        counts[label.text, label.found] = label, earlier + int(count)
    return sorted(counts.values(), key=lambda pair: natural_key(pair[0].text))


def _near(label: Label, name: str, regions: RegionMap, vacant: set[int]) -> Found:
    """The regions with no row that a stray may mean: none that the rest of its row rules out."""
    parents = parents_of(regions)
    if parent := label.parent or parents.of_code(label.cell)[0] or parents.in_name(label.cell):
        vacant = vacant & parents.members.get(parent, set())
    elif label.text != label.cell or (not regions.built_in and name != label.cell):
        # The name is the map's and the code is not: that is what a namesake looks like.
        vacant = vacant.difference(index_of(regions).find(name))
    return index_of(regions).suggest(name, vacant) if vacant else ()


def _about_wards(regions: RegionMap, cities: Ints) -> tuple[str, ...]:
    if not len(cities):
        return ()
    names = name_list(regions.names[city] for city in np.unique(cities))
    return (say("Left out the wards of cities that have their own row: {names}", names=names),)


def _summary_rows(
    table: Table, rows: Ints, unknown: Bools, column: str, names: str | None
) -> tuple[Bools, Bools]:
    """Among the rows that name no region, those that sum several, and those that sum them all."""
    summary, total = np.zeros(len(rows), dtype=bool), np.zeros(len(rows), dtype=bool)
    for label in {column, names or column}:
        summary[unknown] |= rows_where(table, label, rows[unknown], is_summary)
        total[unknown] |= rows_where(table, label, rows[unknown], is_total)
    # CDC WONDER leaves the name blank, and writes Total in its first column.
    nameless = unknown & rows_where(table, column, rows, lambda text: not text)
    total[nameless] |= rows_where(table, table.columns[0], rows[nameless], is_total)
    return summary | total, total


def _captions(table: Table, rows: Ints, column: str) -> tuple[str, ...]:
    return tuple(sorted({text or "Total" for text in table.distinct(column, rows).texts}))
