"""Rows that are their own regions: places with centres, or with neighbours."""

from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.files.columns import Column
from scanviz.files.limits import check_regions
from scanviz.files.words import is_missing, is_total
from scanviz.maps.columns import RECORD_ID
from scanviz.maps.order import natural_key, sorted_edges
from scanviz.maps.region_map import RegionMap
from scanviz.tables.headings import role_of
from scanviz.tables.joining.join import Join, free_columns
from scanviz.tables.joining.messages import blank_rows
from scanviz.tables.roles import CENTRES, given
from scanviz.tables.selection import rows_where, values_in
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import is_numeric


def join_to_own_ids(table: Table, rows: Ints, options: DataOptions) -> Join:
    """A region for each id in the table, with the table's own neighbours if it has any."""
    # In a list of cases, an id numbers the cases and not their places.
    by_centre = options.count_rows and bool(given(options, CENTRES))
    column = options.id or (None if by_centre else find_own_id(table, rows, options))
    if column is None:
        if not given(options, CENTRES):
            raise InputError(
                "Say which column of {table} names the regions, with --id.", table=table.name
            )
        codes, texts = _named_by_centre(table, rows, options)
        totals = blank = np.zeros(len(rows), dtype=bool)
    else:
        totals = rows_where(table, column, rows, is_total)
        # Japan with a centre is one place among others.
        for centre in given(options, CENTRES).values():
            totals &= rows_where(table, centre, rows, is_missing)
        totals |= rows_where(table, column, rows, partial(is_total, nations=False))
        blank = rows_where(table, column, rows, lambda text: not text)
        codes, texts = table.distinct(column, _some(table, column, rows[~totals & ~blank]))
    check_regions(len(texts), table.name)
    ids = tuple(sorted(texts, key=natural_key))
    position = {region: place for place, region in enumerate(ids)}
    join = Join(
        map=RegionMap(name=table.name, ids=ids, names=ids),
        matched=tuple(zip(ids, ids, strict=True)),
        column=column,
        rows=rows[~totals & ~blank],
        positions=np.array([position[text] for text in texts])[codes],
        summaries=tuple(values_in(table, column, rows[totals])) if column else (),
        total_rows=rows[totals],
        warnings=blank_rows(int(blank.sum()), column),
    )
    return with_own_neighbours(table, join)


def with_own_neighbours(table: Table, join: Join) -> Join:
    """Give a map that has no neighbours those that came with the table."""
    if table.neighbours is None or join.map.edges is not None:
        return join
    position = {text: join.map.position[region] for text, region in join.matched}
    pairs = [pair for pair in table.neighbours if pair[0] in position and pair[1] in position]
    edges = sorted_edges((position[first], position[second]) for first, second in pairs)
    return replace(join, map=replace(join.map, edges=edges))


def find_own_id(table: Table, rows: Ints, options: DataOptions) -> str | None:
    """The likeliest of the columns that have a value for each centre."""
    centres = (table.cells[name].take(rows).tolist() for name in given(options, CENTRES).values())
    places = len(set(zip(*centres, strict=True)))
    ranked = []
    columns = [column for column in free_columns(table, options) if column != RECORD_ID]
    for place, column in enumerate(columns[:20]):
        role, numeric = role_of(column), is_numeric(table, column)
        named = role in ("code", "name")
        if named or (role is None and (not numeric or column == table.columns[0])):
            values = len(table.distinct(column, rows).texts)
            if values >= 0.8 * places:
                ranked.append((values < places, role != "code", not named, numeric, place, column))
    return min(ranked)[-1] if ranked else None


def _named_by_centre(table: Table, rows: Ints, options: DataOptions) -> tuple[Ints, list[str]]:
    """With no ids, a row is called by its centre. Rows that share one are numbered by content."""
    cells = table.cells.take(rows)
    centres = (cells[name].tolist() for name in given(options, CENTRES).values())
    names = [f"({first}, {second})" for first, second in zip(*centres, strict=True)]
    if not options.sum_rows:
        check_regions(len(rows), table.name)
        contents, seen = cells.rows(), Counter[str]()
        for row in sorted(range(len(rows)), key=contents.__getitem__):
            seen[name := names[row]] += 1
            names[row] = name if seen[name] == 1 else f"{name} #{seen[name]}"
    return Column.of(names).distinct()


def _some(table: Table, column: str, rows: Ints) -> Ints:
    if not len(rows):
        raise InputError(
            "The column {column} of {table} is empty. Choose another.",
            column=column,
            table=table.name,
        )
    return rows
