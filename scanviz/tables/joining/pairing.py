"""Fix the pair of key columns, so that a copy of an analysis joins as the original did."""

from dataclasses import replace

from scanviz.core.options import DataOptions
from scanviz.maps.region_map import RegionMap
from scanviz.tables.joining.id_column import matching_columns
from scanviz.tables.joining.key_choice import free_columns, pair_up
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
    rows, columns = select_rows(table, settled.where, settled), free_columns(table, settled)
    regions, column, is_trusted = pair_up(table, columns, rows, regions, settled.id)
    if column is None or settled.id is not None:
        return regions, options
    # Naming the column would silence the checks of a guess, so a plain guess is left as one.
    found = matching_columns(table, columns, rows, regions)
    is_plain = bool(found) and found[0].column == column and not any(map(found[0].conflicts, found))
    return regions, options if is_plain and not is_trusted else replace(options, id=column)
