"""Put each row of a table on its region of a map."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.axis import Axis
from scanviz.core.options import DataOptions
from scanviz.core.phrases import name_list
from scanviz.files.words import is_summary, is_total
from scanviz.maps.names.matching import index_of
from scanviz.maps.order import natural_key
from scanviz.maps.region_map import RegionMap
from scanviz.tables.joining.id_column import (
    Labels,
    check_rivals,
    matching_columns,
    read_labels,
    slips,
    with_answers,
)
from scanviz.tables.joining.other_maps import best_map, fits, fuller_map
from scanviz.tables.roles import CENTRES, OUTCOMES, given
from scanviz.tables.selection import rows_where
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import is_numeric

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
    summaries: tuple[str, ...] = ()
    # Rows that give a grand total, and rows that count towards it but are off the map.
    total_rows: Ints = field(default_factory=_no_rows)
    outside_rows: Ints = field(default_factory=_no_rows)
    # Rows that add up the other rows of their own region.
    subtotal_rows: Ints = field(default_factory=_no_rows)
    subtotal_positions: Ints = field(default_factory=_no_rows)
    # The name that the table gives to each unmatched code.
    stray_names: Mapping[str, str] = field(default_factory=dict)
    better_map: str | None = None
    # Whether the column only numbers the rows, so that its matches are accidents.
    is_serial: bool = False
    warnings: tuple[str, ...] = ()


def free_columns(table: Table, options: DataOptions) -> list[str]:
    """The columns that hold none of the values to scan."""
    taken = set(given(options, (*OUTCOMES, *CENTRES, "time")).values())
    return [column for column in table.columns if column not in taken]


def join_to_map(table: Table, rows: Ints, regions: RegionMap, options: DataOptions) -> Join:
    """Match rows to regions. Rows that match none, or several, are reported and not used."""
    columns = free_columns(table, options)
    candidates = matching_columns(table, columns, rows, regions)
    if options.id is not None:
        labels = read_labels(table, options.id, rows, regions)
    elif candidates:
        check_rivals(table, candidates)
        labels = candidates[0]
    else:
        return Join(map=regions, better_map=_other_than(regions, best_map(table, columns, rows)))

    labels, left_out, unused = with_answers(labels, options.match, regions)
    names = _name_column(table, columns, rows, labels)
    join = _sort_rows(table, rows, regions, labels, left_out, names)
    warnings = slips(table, labels, candidates)
    if unused:
        warnings.append(f"--match was not used: {labels.column} has no {name_list(unused)}")

    better = None
    unconfirmed = (
        options.id is None
        and names is not None
        and regions.names != regions.ids
        and not any(one.column == names and fits(one, regions) for one in candidates)
    )
    if unconfirmed:
        warnings.append(
            f"Rows were matched by the numbers in {labels.column}, but the names in {names} are "
            "not those of this map. Check --map and --id."
        )
    if unconfirmed or (join.unmatched and not fits(labels, regions)):
        better = _other_than(regions, best_map(table, columns, rows))
    elif regions.built_in and join.unmatched and 0 < labels.matched < len(regions):
        better = fuller_map(table, labels, rows, regions)
    is_serial = regions.built_in and _is_serial(labels, join)
    return replace(join, better_map=better, is_serial=is_serial, warnings=tuple(warnings))


def _is_serial(labels: Labels, join: Join) -> bool:
    """Japan's codes do run from 1 to 47, so a run counts only if much of it is off the map."""
    numbers = {int(text) for text in labels.texts if len(text) < 10 and text.isdecimal()}
    strays = sum(stray.text.isdecimal() for stray in join.unmatched)
    return strays > _MOST_STRAY_SHARE * len(numbers) > 0 and max(numbers) <= len(numbers)


def _other_than(regions: RegionMap, name: str | None) -> str | None:
    return None if regions.built_in and name == regions.name else name


def _name_column(table: Table, columns: list[str], rows: Ints, labels: Labels) -> str | None:
    """Beside a column of codes, the first that has a name for about every code."""
    for column in columns[:10] if labels.numeric else ():
        if is_numeric(table, column):
            continue
        if len(table.distinct(column, rows).texts) >= max(0.8 * len(labels.texts), 3):
            return column
    return None


def _sort_rows(
    table: Table,
    rows: Ints,
    regions: RegionMap,
    labels: Labels,
    left_out: set[str],
    names: str | None,
) -> Join:
    used = labels.positions >= 0
    unknown = np.array([not one for one in labels.found])[labels.codes]
    summary, total = _summary_rows(table, rows, unknown, labels.column, names)
    dropped = np.array([text in left_out for text in labels.texts])[labels.codes]

    def texts_of(chosen: Bools) -> list[tuple[int, int]]:
        places, counts = np.unique(labels.codes[chosen], return_counts=True)
        pairs = zip(places.tolist(), counts.tolist(), strict=True)
        return sorted(pairs, key=lambda pair: natural_key(labels.texts[pair[0]]))

    def stray(place: int, count: int, positions: tuple[int, ...]) -> Stray:
        return Stray(labels.texts[place], count, tuple(regions.ids[one] for one in positions))

    index = index_of(regions)
    vacant = set(range(len(regions))) - set(np.unique(labels.positions).tolist())
    strays = unknown & ~summary & ~dropped
    stray_names = {}
    if names is not None:
        pairs = table.frame[[labels.column, names]].take(rows[strays]).drop_duplicates()
        stray_names = dict(sorted(pairs.itertuples(index=False, name=None)))
    unmatched: list[Stray] = []
    for place, count in texts_of(strays):
        text = labels.texts[place]
        asked = vacant and len(unmatched) < _MOST_SUGGESTIONS
        near = index.suggest(stray_names.get(text, text), vacant) if asked else ()
        unmatched.append(stray(place, count, near))
    return Join(
        map=regions,
        column=labels.column,
        rows=rows[used],
        positions=labels.positions[used],
        matched=tuple(
            (labels.texts[place], regions.ids[labels.found[place][0]])
            for place, _ in texts_of(used)
        ),
        unmatched=tuple(unmatched),
        ambiguous=tuple(
            stray(place, count, labels.found[place]) for place, count in texts_of(~used & ~unknown)
        ),
        summaries=_captions(table, rows[summary], names or labels.column),
        stray_names=stray_names,
        total_rows=rows[total],
        outside_rows=rows[unknown & ~summary],
    )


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
