"""A table in any layout becomes a long one, with options that name its columns exactly."""

from dataclasses import replace

from scanviz.core.options import DataOptions
from scanviz.maps.region_map import RegionMap
from scanviz.tables.across import to_long
from scanviz.tables.roles import settle
from scanviz.tables.table import Table


def prepare(
    table: Table,
    regions: RegionMap | None,
    options: DataOptions,
    population_table: Table | None = None,
) -> tuple[Table, DataOptions]:
    """What rows are selected from and joined by."""
    # A map of neighbours alone leaves the centres to the table.
    has_map = regions is not None and regions.centres is not None
    options = settle(table, options, has_map=has_map, population_table=population_table)
    if options.across is None:
        return table, options
    long, melted = to_long(table, regions, options)
    melted = settle(
        long, replace(melted, across=None), has_map=has_map, population_table=population_table
    )
    return long, replace(melted, across=options.across)
