"""A table, a map and the user's options become checked values by region, period and stratum."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.messages import say
from scanviz.core.options import DataOptions
from scanviz.maps.derived import map_from_centres
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Data, Observations
from scanviz.tables.combinations import check_axes, check_outcome
from scanviz.tables.joining.join import Join
from scanviz.tables.joining.messages import join_warnings
from scanviz.tables.peers.detail import in_detail
from scanviz.tables.periods.columns import date_columns
from scanviz.tables.periods.study import ALL
from scanviz.tables.placing import are_points, has_regions, place_rows
from scanviz.tables.preparing import prepare
from scanviz.tables.roles import CENTRES, given
from scanviz.tables.selection import condition, select_rows
from scanviz.tables.table import Table
from scanviz.tables.values.amounts import cases_in, number_of_cases
from scanviz.tables.values.controls import with_controls
from scanviz.tables.values.counts import read_counts
from scanviz.tables.values.cumulative import check_first_total, with_new_cases
from scanviz.tables.values.dating import with_dates, within_study
from scanviz.tables.values.gathering import in_strata, ready_to_sum
from scanviz.tables.values.measurements import read_measurements
from scanviz.tables.values.population_table import choose_rows
from scanviz.tables.values.rows import Rows
from scanviz.tables.values.strata import adjusted_columns, check_strata, with_strata
from scanviz.tables.values.yes_no import read_binary

Conditions = tuple[tuple[str, str], ...]


def observe(
    table: Table,
    regions: RegionMap | None,
    options: DataOptions,
    population_table: Table | None = None,
) -> Observations:
    """Give each row its region, period and stratum, and read the values that `options` name.

    With no map, the table gives its own centres, or is scanned in time alone. Whatever is left
    out is named in the warnings, which include the table's and the map's.
    """
    table, population_table, options = in_detail(table, population_table, options)
    adds_periods = options.across == "periods" and options.sum_rows
    adds_periods &= not given(options, ("time", "period"))
    table, options = prepare(table, regions, options, population_table)
    check_outcome(table, options, has_population_table=population_table is not None)
    warnings = [*table.warnings, *(table.place_warnings if regions is None else ())]
    later = _ranges_of_totals(table, options)
    rows = _placed(table, regions, options, later, warnings)
    if regions is None and population_table is None:
        warnings += _idle_without_map(options, rows.is_temporal)
    if adds_periods and not rows.is_temporal and _has_one_line_each(rows):
        rows = replace(rows, options=replace(rows.options, period=ALL))
    check_axes(
        rows.options, has_regions=has_regions(table, regions, options), has_map=regions is not None
    )
    centres = [
        rows.common(name, rows.numbers(name)) for name in given(rows.options, CENTRES).values()
    ]

    population = (
        choose_rows(population_table, table, options) if population_table is not None else None
    )
    rows = _arranged(rows, later, warnings, has_censuses=bool(population and population.time))
    placed = np.ones(len(rows.axis), dtype=bool)
    for coordinate in centres:
        placed &= ~np.isnan(coordinate)
    data: Data
    strata = rows.strata
    if options.binary is not None:
        data, kept, label = read_binary(rows, options.binary, placed, warnings)
    elif options.value is not None:
        (data, kept), label = (
            read_measurements(rows, options.value, placed, warnings),
            options.value,
        )
    else:
        data, kept, strata = read_counts(rows, population, placed, warnings)
        label = options.cases or "cases"
    if data.observed.ndim == 1:
        data = data.reshaped(1, -1, 1) if rows.is_temporal else data.reshaped(-1, 1, 1)

    whole, calendar = rows.join.map, rows.study.periods
    assert isinstance(whole, RegionMap)
    scanned, periods = whole, calendar
    if rows.is_temporal:
        periods = calendar.subset(np.flatnonzero(kept).tolist())
    else:
        whole, scanned = _regions(whole, centres, placed, kept, geographic=options.lon is not None)
    return Observations(
        map=whole,
        regions=scanned,
        calendar=calendar,
        periods=periods,
        strata=strata,
        cells=data,
        label=options.label or label,
        key=rows.join.key,
        known_from=_first_periods(rows)[kept] if regions is None and rows.is_space_time else None,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _first_periods(rows: Rows) -> Ints:
    """A region that has only undated rows is there from the start."""
    first = np.where(rows.count() > 0, len(rows.study.periods), 0)
    np.minimum.at(first, rows.sites, rows.periods)
    return first


def _idle_without_map(options: DataOptions, is_temporal: bool) -> Iterator[str]:
    if options.match:
        yield say(
            "--match did nothing, since there is no map to match rows to. To leave rows out, use "
            "--where."
        )
    if is_temporal and options.id not in (None, options.time):
        yield say(
            "--id did nothing: with no map or centres, only time is scanned. To scan space and "
            "time, give --map."
        )


def _ranges_of_totals(table: Table, options: DataOptions) -> Conditions:
    """Ranges of dates apply after running totals are differenced, which needs the earlier rows."""
    if not options.cumulative:
        return ()
    dates = [*filter(None, [options.time]), *date_columns(table)]
    parts = {pair: condition(table, pair[0]) for pair in options.where}
    # One year is chosen first, since totals by week may start again each year.
    return tuple(
        pair for pair, (column, sign) in parts.items() if column in (dates if sign else dates[:1])
    )


def _placed(
    table: Table,
    regions: RegionMap | None,
    options: DataOptions,
    later: Conditions,
    warnings: list[str],
) -> Rows:
    where = [pair for pair in options.where if pair not in later]
    join = place_rows(table, select_rows(table, where, options, warnings), regions, options)
    if options.across:
        join = _by_line(table, join, options)
    # The map's own warnings depend on which of its columns the join made its id.
    warnings += [*getattr(join.map, "warnings", ()), *join_warnings(join)]
    if options.cases is not None and (options.time or options.across) and len(join.outside_rows):
        nowhere = np.zeros(len(join.outside_rows), dtype=np.intp)
        outside = Rows.of(table, replace(join, rows=join.outside_rows, positions=nowhere), options)
        if cases := cases_in(outside):
            warnings.append(say("Left out {cases} off the map", cases=number_of_cases(cases)))
    if are_points(regions, options):
        options = replace(options, x=None, y=None, lon=None, lat=None)
    rows = Rows.of(table, join, options)
    return with_controls(rows, warnings) if options.case_if else rows


def _by_line(table: Table, join: Join, options: DataOptions) -> Join:
    """Count what is off the map as the wide table has it: in its rows, or once for a column."""
    periods = len(table.distinct(options.time).texts) if options.time else 1
    each = periods if options.across == "periods" else len(table)
    strays = (stray._replace(rows=max(stray.rows // each, 1)) for stray in join.unmatched)
    return replace(join, unmatched=tuple(strays))


def _has_one_line_each(rows: Rows) -> bool:
    """Whether a wide table has no rows to add up, so that --sum-rows can only mean its periods."""
    lines = rows.table.lines(rows.join.rows)
    return len(np.unique(lines)) == np.count_nonzero(rows.count())


def _arranged(rows: Rows, later: Conditions, warnings: list[str], *, has_censuses: bool) -> Rows:
    """The rows of the study period, in their steps and strata, and ready to be added up."""
    options = rows.options
    every_date = replace(options, where=tuple(set(options.where) - set(later)))
    rows = replace(rows, options=every_date) if later else rows
    rows = with_dates(rows, [] if later else warnings, has_censuses=has_censuses)
    if options.cumulative:
        parts = with_strata(rows, adjusted_columns(rows)[0])
        rows = with_new_cases(ready_to_sum(parts, warnings), warnings)
        if later:
            chosen = select_rows(rows.table, later, options, warnings, among=rows.join.rows)
            rows = rows.take(np.isin(rows.join.rows, chosen))
            rows = replace(rows, join=replace(rows.join, outside_rows=chosen[:0]), options=options)
            rows = with_dates(rows, warnings, has_censuses=has_censuses)
        elif rows.steps.min() >= 0:
            check_first_total(rows, warnings)
    rows = within_study(rows, warnings)
    if given(options, ("binary", "value")) and not rows.is_temporal:
        # Only counts add up over time. For the rest, dates just choose the rows.
        rows = Rows.of(rows.table, rows.join, options)
    columns, weekday = adjusted_columns(rows)
    rows = in_strata(rows, columns, warnings)
    check_strata(rows)
    return replace(rows, strata=replace(rows.strata, weekday=weekday))


def _regions(
    whole: RegionMap, centres: list[Floats], placed: Bools, kept: Bools, *, geographic: bool
) -> tuple[RegionMap, RegionMap]:
    """The map to draw and the regions to scan, with the table's own centres if it gives any."""
    if not centres:
        return whole, whole.subset(np.flatnonzero(kept).tolist())
    ids = [whole.ids[position] for position in np.flatnonzero(placed)]
    points = np.column_stack(centres)[placed]
    located = map_from_centres(ids, points, geographic=geographic, base=whole)
    scanned = located.subset(np.flatnonzero(kept[placed]).tolist())
    return whole if whole.outlines is not None else located, scanned
