"""Choose the key columns of a table and of a map file together."""

from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from scanviz.core.arrays import Ints
from scanviz.core.messages import say
from scanviz.core.options import DataOptions
from scanviz.core.question import Question
from scanviz.maps.columns import RECORD_ID, id_question
from scanviz.maps.region_map import RegionMap
from scanviz.tables.headings import is_stratum_heading
from scanviz.tables.joining.evidence import about_counter, about_overruled, attributes_of, best_pair
from scanviz.tables.joining.id_column import matching_columns
from scanviz.tables.joining.labels import read_labels
from scanviz.tables.joining.pairs import Pair, find_pairs
from scanviz.tables.roles import CENTRES, OUTCOMES, given
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import numbers_rows


class Pairing(NamedTuple):
    """A map with its ids settled, and the table's key if the map's columns decide it."""

    map: RegionMap
    column: str | None
    # Whether a heading in both files vouches for the pair.
    is_trusted: bool = False


def free_columns(table: Table, options: DataOptions) -> list[str]:
    """The columns that hold none of the values to scan."""
    taken = set(given(options, (*OUTCOMES, *CENTRES, "time")).values())
    if options.count_rows:
        # A case's own number or age would pass for a region's code.
        others = (column for column in table.columns[:100] if column != options.id)
        taken |= {c for c in others if is_stratum_heading(c) or numbers_rows(table, c, 3)}
    return [column for column in table.columns if column not in taken]


def pair_up(
    table: Table, columns: list[str], rows: Ints, regions: RegionMap, wanted: str | None
) -> Pairing:
    """The best pair. `wanted` is the table's column if the user chose it, as they may the map's."""
    if (attributes := regions.attributes) is None:
        return Pairing(regions, wanted)
    pairs = find_pairs(table, columns, rows, attributes, wanted)
    usable = [p for p in pairs if regions.rekey or places_alike(p, table, rows, regions)]
    best = best_pair(usable, wanted, table, regions)
    if best and wanted is None and not best.is_trusted:
        # Some spellings, such as a code and a name in one cell, need several of the map's columns.
        others = matching_columns(table, columns, rows, regions)
        if others and not others[0].is_coded and others[0].matched > 2 * best.labels.matched:
            best = None
    if best is None:
        if attributes.in_doubt and regions.rekey:
            raise id_question(attributes.columns, regions.name)
        return Pairing(_settled(regions, attributes.id_column, None, ()), wanted)
    is_confirmed = any(
        not (p.is_small or p.conflicts(best)) and 2 * p.labels.matched > best.labels.matched
        for p in pairs
    )
    notes = () if is_confirmed else about_counter(best, table, regions)
    if regions.rekey is None:
        notes += about_overruled(best, pairs, table, regions)
    heading = _id_heading(best, table, rows, regions)
    return Pairing(_settled(regions, heading, best.heading, notes), best.column, best.is_trusted)


def _id_heading(pair: Pair, table: Table, rows: Ints, regions: RegionMap) -> str:
    """The map keeps its ids if the table's key already finds the right regions by them."""
    attributes, theirs = attributes_of(regions), pair.theirs
    repeats = len(theirs.values) < sum(map(bool, theirs.cells))
    if regions.rekey is None:
        return attributes.id_column
    if attributes.in_doubt and repeats and not pair.labels.is_coded:
        # Namesakes stay apart if the table's states tell which is which.
        labels = read_labels(table, pair.column, rows, regions)
        if not labels.matched or any(len(label.found) > 1 for label in labels.distinct):
            raise id_question(attributes.columns, regions.name)
        return attributes.id_column
    is_numbered = attributes.id_column == RECORD_ID
    if not is_numbered and places_alike(pair, table, rows, regions):
        return attributes.id_column
    if repeats and not (pair.labels.is_coded and 2 * len(theirs.values) > len(theirs.cells)):
        text = say(
            "{column} of {table} matches {heading} of {map}, which several features share. To "
            "merge those into one region each, give --map-id={heading}.",
            column=pair.column,
            table=table.name,
            heading=pair.heading,
            map=regions.name,
        )
        raise Question(text, "map_id", [pair.heading])
    return pair.heading


def places_alike(pair: Pair, table: Table, rows: Ints, regions: RegionMap) -> bool:
    """Whether the map, with the ids that it has, puts each row where the pair does."""
    owners: dict[int, set[str]] = {}
    for place, region in zip(pair.theirs.places.tolist(), attributes_of(regions).ids, strict=True):
        owners.setdefault(place, set()).add(region)
    labels = read_labels(table, pair.column, rows, regions)
    _, meetings = labels.split(pair.labels.positions + 1)
    landed: dict[str, int] = {}
    for label, place in meetings:
        found = {regions.ids[position] for position in label.found}
        expected = owners[place - 1] if place else set()
        if place and not found and expected - {""} and expected.isdisjoint(regions.position):
            continue  # A feature with no shape is on no map.
        if place and not found and label.text != label.cell:
            continue  # The row's state says that it is a namesake.
        if (place or (labels.is_coded and found)) and not (found and found <= expected):
            return False
        if place and len(found) == 1 and landed.setdefault(found.pop(), place) != place:
            return False
    return True


_SETTLED: WeakKeyDictionary[RegionMap, dict[object, RegionMap]] = WeakKeyDictionary()


def _settled(
    regions: RegionMap, heading: str, key_column: str | None, notes: tuple[str, ...]
) -> RegionMap:
    """The same object each time, since a map's index and drawing are kept with it."""
    known = _SETTLED.setdefault(regions, {})
    if (key := (heading, key_column, notes)) not in known:
        is_new = heading != attributes_of(regions).id_column or (
            key_column == RECORD_ID and not notes
        )
        chosen = regions.rekey(heading) if regions.rekey and is_new else regions
        warnings = tuple(dict.fromkeys((*chosen.warnings, *notes)))
        known[key] = replace(chosen, rekey=None, key_column=key_column, warnings=warnings)
    return known[key]
