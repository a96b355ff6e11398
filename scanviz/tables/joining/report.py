"""How a table lines up with a map, to show before a scan."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from scanviz.core.options import DataOptions
from scanviz.files.words import is_missing, is_missing_number
from scanviz.maps.region_map import RegionMap
from scanviz.tables.joining.join import Stray, join_to_map
from scanviz.tables.placing import are_points, place_rows
from scanviz.tables.preparing import prepare
from scanviz.tables.roles import OUTCOMES, RULES, given
from scanviz.tables.selection import rows_where, select_rows
from scanviz.tables.table import Table


@dataclass(frozen=True, kw_only=True)
class MatchReport:
    """Texts are as the table has them, and regions are given by id."""

    # The map with its ids settled, which may be from another column than before.
    map: RegionMap
    # The column that names the regions; None when none does.
    column: str | None
    # The column of the map file that it matches; None for any other kind of map.
    map_column: str | None
    # (text, region id)
    matched: tuple[tuple[str, str], ...]
    # Their candidates are the near misses among the regions that have no row.
    unmatched: tuple[Stray, ...]
    ambiguous: tuple[Stray, ...]
    # Rows of totals, which are left out.
    summaries: tuple[str, ...]
    # Regions with no row, or with a missing value in a column to scan.
    no_data: tuple[str, ...]
    # Regions with several rows.
    repeated: tuple[str, ...]
    # A built-in map that the table fits better.
    better_map: str | None
    # One that has these regions and the table's others too.
    wider_map: str | None
    # Whether the column only numbers the rows.
    is_serial: bool


def match_report(
    table: Table, regions: RegionMap, options: DataOptions, population_table: Table | None = None
) -> MatchReport:
    """Match rows to regions as `observe` does, but report what it would stop at."""
    table, options = prepare(table, regions, options, population_table)
    rows = select_rows(table, options.where, options)
    place = place_rows if are_points(regions, options) else join_to_map
    join = place(table, rows, regions, options)
    regions = cast(RegionMap, join.map)
    counts = np.bincount(join.positions, minlength=len(regions))
    no_data = (counts == 0) & (not options.count_rows)
    counts[join.parts] = 1
    in_words = given(options, RULES).keys() <= {"ones"}
    for role, column in given(options, OUTCOMES).items():
        if column not in table.columns:
            continue
        test = is_missing if role == "binary" and in_words else is_missing_number
        no_data[join.positions[rows_where(table, column, join.rows, test)]] = True
    return MatchReport(
        map=regions,
        column=join.column,
        map_column=regions.key_column,
        matched=join.matched,
        unmatched=join.unmatched,
        ambiguous=join.ambiguous,
        summaries=join.summaries,
        no_data=tuple(regions.ids[position] for position in np.flatnonzero(no_data)),
        repeated=tuple(regions.ids[position] for position in np.flatnonzero(counts > 1)),
        better_map=join.better_map,
        wider_map=join.wider_map,
        is_serial=join.is_serial,
    )
