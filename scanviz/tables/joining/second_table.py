"""Join a second table, such as one of populations, to the map that the first has settled."""

from dataclasses import replace
from typing import cast

from scanviz.core.arrays import Ints
from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.core.phrases import name_list
from scanviz.maps.region_map import RegionMap
from scanviz.tables.joining.evidence import standing_pairs
from scanviz.tables.joining.join import Join, free_columns, join_to_map
from scanviz.tables.joining.key_choice import places_alike
from scanviz.tables.joining.messages import check_join
from scanviz.tables.joining.pairs import find_pairs
from scanviz.tables.table import Table


def join_second_table(table: Table, rows: Ints, first: Join, options: DataOptions) -> Join:
    """Its rows on `first.map`, by the first table's key column if it has one of that name."""
    regions = cast(RegionMap, first.map)
    columns = free_columns(table, options)
    # With no attributes the map is as a saved analysis restores it, so both join alike.
    plain = regions if regions.attributes is None else replace(regions, attributes=None)
    answers = tuple(pair for pair in options.match if _is_in(table, columns, pair[0]))
    options = replace(options, id=first.column if first.column in columns else None, match=answers)
    join = join_to_map(table, rows, plain, options)
    if options.id and not len(join.rows):
        join = join_to_map(table, rows, plain, replace(options, id=None))
    _check_numbering(table, rows, join, first, columns)
    if not len(join.rows) or join.is_serial:
        raise InputError(
            "No column of {table} names the regions of {map}, such as {samples}. Give it the "
            "same codes or names as the table of cases.",
            table=table.name,
            map=regions.name,
            samples=name_list(dict.fromkeys((*regions.ids[:2], *regions.names[:2]))),
        )
    # A table of populations often covers more than the map, and that is no sign of a wrong one.
    join = replace(join, map=regions, better_map=None, wider_map=None)
    check_join(table, join)
    return join


def _is_in(table: Table, columns: list[str], text: str) -> bool:
    cell = text.partition(", ")[0]
    return any(not {text, cell}.isdisjoint(table.sample(column)) for column in columns[:20])


def _check_numbering(table: Table, rows: Ints, join: Join, first: Join, columns: list[str]) -> None:
    """Refuse a key that is, or may be, another numbering than that of the map's ids."""
    regions = cast(RegionMap, first.map)
    if regions.attributes is None:
        return
    pairs = find_pairs(table, columns, rows, regions.attributes, None)
    as_first = [pair for pair in pairs if (pair.column, pair.heading) == first.key]
    if not (pairs := standing_pairs(as_first or pairs)) or (as_first and len(join.rows)):
        return
    best = max(pairs, key=lambda pair: (pair.labels.matched, pair.is_shared))
    names = {"table": table.name, "column": best.column, "map": regions.name}
    is_chance = best.theirs.is_counter and not (
        best.is_shared or best.heading == regions.key_column
    )
    if any(map(best.conflicts, pairs)) or (is_chance and all(pair.is_small for pair in pairs)):
        raise InputError(
            "The numbers in {column} of {table} may match {headings} of {map} by chance. Keep one "
            "key in that table, under the heading that it has in the map, or give the names.",
            headings=name_list(dict.fromkeys(pair.heading for pair in pairs)),
            **names,
        )
    if not any(p.column == join.column and places_alike(p, table, rows, regions) for p in pairs):
        raise InputError(
            "{table} gives the regions by {heading} of {map}, whose ids are from {own}. Give both "
            "tables the same key. If the table of cases has names, --map-id={heading} is enough.",
            heading=best.heading,
            own=regions.attributes.id_column,
            **names,
        )
