"""Fix the pair of key columns, so that a copy of an analysis joins as the original did."""

from contextlib import suppress
from dataclasses import replace
from typing import cast

from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.maps.region_map import RegionMap
from scanviz.tables.joining.join import Join, join_to_map
from scanviz.tables.placing import are_points
from scanviz.tables.preparing import prepare
from scanviz.tables.selection import select_rows
from scanviz.tables.table import Table


def keyed(
    table: Table,
    regions: RegionMap | None,
    options: DataOptions,
    population_table: Table | None = None,
) -> tuple[RegionMap | None, DataOptions]:
    """The map with its ids settled, and options that need none of the map file's other columns."""
    if regions is None or regions.attributes is None or are_points(regions, options):
        return regions, options
    table, settled = prepare(table, regions, options, population_table)
    rows = select_rows(table, settled.where, settled)
    join = join_to_map(table, rows, regions, settled)
    regions = cast(RegionMap, join.map)
    # Naming the column would silence the checks of a guess, so a guess that holds is left as one.
    with suppress(InputError):
        plain = join_to_map(table, rows, replace(regions, attributes=None), settled)
        if _outcome(plain) == _outcome(join):
            return regions, options
    return regions, options if settled.id else replace(options, id=join.column)


def _outcome(join: Join) -> tuple[object, ...]:
    return join.column, join.matched, join.better_map, join.warnings
