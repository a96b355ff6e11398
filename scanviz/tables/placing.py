"""Put each row in its region: of a map, of the table's own centres, or the one region of all."""

from dataclasses import replace

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.options import DataOptions
from scanviz.core.phrases import counted, name_list
from scanviz.core.question import Question
from scanviz.maps.region_map import RegionMap
from scanviz.observations import EVERYWHERE
from scanviz.tables.joining.join import Join, join_to_map
from scanviz.tables.joining.messages import check_join, join_warnings
from scanviz.tables.joining.other_maps import suggest_map
from scanviz.tables.joining.own_regions import join_to_own_ids, with_own_neighbours
from scanviz.tables.joining.second_table import join_second_table
from scanviz.tables.roles import CENTRES, given
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import read_numbers


def has_regions(table: Table, regions: RegionMap | None, options: DataOptions) -> bool:
    return regions is not None or bool(given(options, CENTRES)) or table.neighbours is not None


def are_points(regions: RegionMap | None, options: DataOptions) -> bool:
    """Whether the coordinates are those of single cases, to be found within the map's outlines."""
    has_outlines = regions is not None and regions.outlines is not None
    return (
        options.count_rows and has_outlines and options.id is None and bool(given(options, CENTRES))
    )


def place_rows(table: Table, rows: Ints, regions: RegionMap | None, options: DataOptions) -> Join:
    """The rows that have a region, and what became of the others."""
    if regions is not None and are_points(regions, options):
        from scanviz.tables.joining.points import join_points

        points = np.column_stack(_coordinates(table, rows, options))
        return join_points(table, rows, regions, points, geographic=options.lon is not None)
    if regions is not None:
        join = join_to_map(table, rows, regions, options)
        check_join(table, join)
        return with_own_neighbours(table, join)
    if options.count_rows and options.id is None and given(options, CENTRES):
        blank = np.isnan(_coordinates(table, rows, options)).any(axis=0)
        if blank.any() and not blank.all():
            join = place_rows(table, rows[~blank], None, options)
            warning = say(
                "Left out {rows} with no coordinates (lines {lines})",
                rows=counted(int(blank.sum()), "row"),
                lines=name_list(table.lines(rows[blank])),
            )
            return replace(join, warnings=(*join.warnings, warning))
    if has_regions(table, regions, options):
        # Rows at one centre are one place, whatever tells them apart.
        is_long = bool(given(options, ("sum_rows", "count_rows", "time", "adjust", "cumulative")))
        return join_to_own_ids(table, rows, replace(options, sum_rows=is_long))
    if options.time is not None:
        return _everywhere(rows)
    if name := suggest_map(table):
        message = say("Choose a map. {table} fits --map={name}.", table=table.name, name=name)
        raise Question(message, "map", [name])
    raise InputError(
        "Say where the rows of {table} are: give --map or --neighbours, centres with --lon and "
        "--lat or --x and --y, or periods with --time.",
        table=table.name,
    )


def place_population(
    table: Table, rows: Ints, first: Join, options: DataOptions, warnings: list[str]
) -> Join:
    """A population table's rows on the map of the cases. With no map, they may have their own."""
    if first.map is EVERYWHERE:
        return _everywhere(rows) if options.id is None else join_to_own_ids(table, rows, options)
    assert isinstance(first.map, RegionMap)
    join = join_second_table(table, rows, first, options)
    warnings += join_warnings(join)
    return join


def _everywhere(rows: Ints) -> Join:
    return Join(map=EVERYWHERE, rows=rows, positions=np.zeros(len(rows), dtype=np.intp))


def _coordinates(table: Table, rows: Ints, options: DataOptions) -> list[Floats]:
    return [
        read_numbers(table, column, rows, options.decimal, missing_text=options.missing_text)
        for column in given(options, CENTRES).values()
    ]
