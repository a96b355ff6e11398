"""Two periods of a long table side by side, so that a scan can compare them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from scanviz.core.options import DataOptions
from scanviz.maps.region_map import RegionMap
from scanviz.tables.joining.join import join_to_map
from scanviz.tables.joining.messages import check_join, join_warnings
from scanviz.tables.roles import settle
from scanviz.tables.selection import select_rows
from scanviz.tables.table import Table, read_table
from scanviz.tables.values.gathering import Rows, gather
from scanviz.tables.values.yes_no import read_probabilities


def side_by_side(
    table: Table, regions: RegionMap, options: DataOptions, by: str, earlier: str, later: str
) -> tuple[Table, DataOptions, str]:
    """A table with a row a region, options that scan its later column, and its earlier column.

    Each period is matched to the map by itself, so its spelling of a region may differ.
    """
    options = settle(table, options, has_map=True)
    columns, warnings = {}, [*table.warnings]
    for period in (earlier, later):
        rows, said = _rows_of(
            table, regions, replace(options, where=(*options.where, (by, period)))
        )
        columns[f"{options.binary} {period}"] = rows.total(rows.numbers(str(options.binary)))
        warnings += said
    if options.p_column:
        columns["null probability"] = read_probabilities(rows, options.p_column)
    present = ~np.isnan(list(columns.values())).all(axis=0)
    paired = read_table(pd.DataFrame({"id": regions.ids} | columns)[present].reset_index(drop=True))
    _, before, after, *chances = paired.columns
    return (
        replace(paired, name=table.name, warnings=tuple(dict.fromkeys(warnings))),
        DataOptions(
            id="id", binary=after, missing=options.missing, p_column=next(iter(chances), None)
        ),
        before,
    )


def _rows_of(table: Table, regions: RegionMap, options: DataOptions) -> tuple[Rows, list[str]]:
    join = join_to_map(table, select_rows(table, options.where, options), regions, options)
    check_join(table, join)
    rows, dropped = gather(table, join, options)
    return rows, [*join_warnings(join), *dropped]
