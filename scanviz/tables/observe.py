"""A table, a map and the user's options become one checked value a region."""

from typing import cast

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.core.phrases import counted, name_list
from scanviz.core.question import Question
from scanviz.maps.derived import map_from_centres
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Baseline, BinaryData, CountData, Observations
from scanviz.tables.joining.join import Join, join_to_map
from scanviz.tables.joining.messages import check_join, join_warnings
from scanviz.tables.joining.other_maps import suggest_map
from scanviz.tables.joining.own_regions import join_to_own_ids, join_to_periods, with_own_neighbours
from scanviz.tables.roles import BASELINES, CENTRES, check_together, given, settle
from scanviz.tables.selection import select_rows
from scanviz.tables.table import Table
from scanviz.tables.values import counts, yes_no
from scanviz.tables.values.gathering import Rows, gather
from scanviz.tables.values.totals import total_warnings


def observe(
    table: Table,
    regions: RegionMap | None,
    options: DataOptions,
    population_table: Table | None = None,
) -> Observations:
    """Match the table's rows to regions, and read the values that `options` name.

    With no map, the table gives its own centres or periods. Whatever is left out is named in
    the warnings, which include the table's and the map's.
    """
    # A map of neighbours alone leaves the centres to the table.
    options = settle(table, options, has_map=regions is not None and regions.centres is not None)
    if options.binary is None and options.cases is None:
        raise InputError(
            "Say what to scan: --binary COL for yes or no, or --cases COL for counts. "
            f"The columns of {table.name} are: {name_list(table.columns, 20)}."
        )
    check_together(options, has_map=regions is not None)
    join = _join(table, select_rows(table, options.where), regions, options)
    rows, dropped = gather(table, join, options)
    about_places = table.place_warnings if regions is None else regions.warnings
    warnings = [*table.warnings, *about_places, *join_warnings(join), *dropped]

    columns = given(options, CENTRES).values()
    centres = [rows.common(column, rows.numbers(column)) for column in columns]
    placed = np.ones(len(join.map), dtype=bool)
    for coordinate in centres:
        placed &= ~np.isnan(coordinate)
    data: BinaryData | CountData
    if options.binary is not None:
        data, kept, label = _binary(rows, options.binary, placed, warnings)
    else:
        label = cast(str, options.cases)
        data, kept = _counts(rows, label, placed, warnings)

    whole = join.map
    scanned = whole.subset(np.flatnonzero(kept).tolist())
    if centres and isinstance(whole, RegionMap):
        ids = [whole.ids[position] for position in np.flatnonzero(placed)]
        points = np.column_stack(centres)[placed]
        located = map_from_centres(ids, points, geographic=options.lon is not None, base=whole)
        scanned = located.subset(np.flatnonzero(kept[placed]).tolist())
        whole = whole if whole.outlines is not None else located
    return Observations.of_sites(whole, scanned, data, label=label, warnings=tuple(warnings))


def _join(table: Table, rows: Ints, regions: RegionMap | None, options: DataOptions) -> Join:
    if regions is not None:
        join = join_to_map(table, rows, regions, options)
        check_join(table, join)
        return with_own_neighbours(table, join)
    if options.time is not None:
        return join_to_periods(table, rows, options.time, options)
    if given(options, CENTRES) or table.neighbours is not None:
        return join_to_own_ids(table, rows, options)
    if name := suggest_map(table):
        raise Question(f"Choose a map. {table.name} fits --map {name}.", "map", [name])
    raise InputError(
        f"Say where the rows of {table.name} are: give --map or --neighbours, centres with "
        "--lon and --lat or --x and --y, or periods with --time."
    )


def _binary(
    rows: Rows, column: str, placed: Bools, warnings: list[str]
) -> tuple[BinaryData, Bools, str]:
    ones, label = yes_no.read_yes_no(rows, column, warnings)
    options = rows.options
    chances = yes_no.read_probabilities(rows, options.p_column) if options.p_column else None
    usable = placed if chances is None else placed & ~np.isnan(chances)
    kept = _keep(rows, np.isnan(ones), usable, warnings)
    ones = np.nan_to_num(ones[kept])
    yes_no.check_both_answers(ones, label, omitted=not kept.all())
    return (
        BinaryData(ones.astype(np.int64), None if chances is None else chances[kept]),
        kept,
        label,
    )


def _counts(rows: Rows, column: str, placed: Bools, warnings: list[str]) -> tuple[CountData, Bools]:
    def total(values: Floats) -> Floats:
        """Under --missing zero, a region's other rows still count."""
        return np.nan_to_num(rows.total(np.nan_to_num(values)))

    by_row = counts.read_amounts(rows, column, "cases")
    cases, missing = total(by_row), np.isnan(rows.total(by_row))
    warnings += total_warnings(rows, column, by_row)
    kind, baseline = "equal", np.ones(len(cases))
    for kind, baseline_column in given(rows.options, BASELINES).items():
        by_row = counts.read_amounts(rows, baseline_column, kind)
        baseline = total(by_row)
        missing |= np.isnan(rows.total(by_row))
        if kind == "population":
            warnings += counts.population_warnings(rows, cases, rows.total(by_row), by_row)
    kept = _keep(rows, missing, placed, warnings)
    return counts.count_data(rows, kept, cases, baseline, cast(Baseline, kind)), kept


def _keep(rows: Rows, missing: Bools, usable: Bools, warnings: list[str]) -> Bools:
    """The regions to scan. The others, and those whose missing value counts as 0, are named."""
    one, several = rows.join.map.unit
    as_zero = rows.options.missing == "zero"
    kept = usable if as_zero else usable & ~missing
    absent = rows.count() == 0
    for chosen, problem in (
        (~kept & absent, "with no row"),
        (~kept & ~absent, "with a missing value"),
    ):
        if chosen.any():
            which = counted(int(chosen.sum()), one, several)
            warnings.append(f"Left out {which} {problem}: {rows.names(chosen)}")
    if (zeroed := kept & missing).any():
        which = counted(int(zeroed.sum()), one, several)
        warnings.append(f"Counted the missing values of {which} as 0: {rows.names(zeroed)}")
    if kept.sum() < 2:
        raise InputError(
            f"{rows.table.name} has values for {counted(int(kept.sum()), one, several)}, and a "
            "scan needs at least 2. Check the columns, --where and the map."
        )
    return kept
