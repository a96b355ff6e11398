"""What it means that a region has no row: that it had no cases, or that nothing is known."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from scanviz.core.arrays import Bools
from scanviz.core.errors import InputError
from scanviz.core.messages import say, setting
from scanviz.core.phrases import counted
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Baseline
from scanviz.tables.joining.join import join_to_map
from scanviz.tables.periods.columns import date_columns
from scanviz.tables.selection import condition, select_rows
from scanviz.tables.values.repeated_population import lists_only_cases
from scanviz.tables.values.rows import Rows, combine


def without_data(rows: Rows, kind: Baseline, unlisted: Bools | None, warnings: list[str]) -> Bools:
    """The sites of which nothing is known. `unlisted` are those that a population table lacks."""
    options, absent = rows.options, rows.count() == 0
    has_exposure = kind in ("population", "expected")
    if not absent.any():
        return absent
    idle = absent if unlisted is None else absent & ~unlisted
    if has_exposure and unlisted is None:
        if is_sparse(rows):
            warnings.append(
                say(
                    "{table} seems to list only the rows that have cases. If the {sites} with no "
                    "row had none, give every population in a --population-table: leaving them "
                    "out changes the result.",
                    table=rows.table.name,
                    sites=say(rows.axis.unit[1]),
                )
            )
        return absent
    if not _lists_events(rows, has_population=has_exposure):
        has_people = has_exposure and idle.any() and lists_only_cases(rows)
        if options.missing != "zero" and (has_people or is_sparse(rows)):
            warnings.append(
                say(
                    "{table} seems to list only the rows that have cases. If the {sites} with no "
                    "row had none, give --missing=zero: leaving them out changes the result.",
                    table=rows.table.name,
                    sites=say(rows.axis.unit[1]),
                )
            )
        return absent
    # With nothing expected there, a region without cases is only a centre.
    if kind != "controls" and (has_exposure or not rows.is_space_time):
        idle = idle & ~_not_chosen(rows, idle)
        if idle.any() and not options.count_rows:
            warnings.append(
                say(
                    "Counted no cases in {sites} with no row: {names}",
                    sites=counted(int(idle.sum()), *rows.axis.unit),
                    names=rows.names(idle),
                )
            )
    return absent & ~idle


def is_sparse(rows: Rows) -> bool:
    """Whether the table seems to have rows only for the dates on which a region had cases."""
    if rows.is_temporal or rows.options.across or not lists_only_cases(rows):
        return False
    column = rows.time or next(iter(date_columns(rows.table)), None)
    if column is None:
        return False
    places, (codes, dates) = rows.join.positions, rows.table.distinct(column, rows.join.rows)
    if len(dates) == 1 and rows.join.column is not None:
        # One date cannot show it, but the table's others can.
        places = rows.table.distinct(rows.join.column).codes
        codes, dates = rows.table.distinct(column)
    return bool(combine(places, codes).max() + 1 < len(dates) * len(np.unique(places)))


def _lists_events(rows: Rows, *, has_population: bool) -> bool:
    """Whether a region with no row had no cases."""
    options = rows.options
    if options.count_rows:
        return True
    if rows.is_temporal or options.across:
        return False
    if rows.is_space_time or (has_population and options.time is not None):
        return True
    # A table with a row for every date may cover only part of the map.
    return (rows.time is not None or has_population) and is_sparse(rows)


def _not_chosen(rows: Rows, idle: Bools) -> Bools:
    """Those of the idle regions that have no row because --where chooses among regions."""
    table, options, key, regions = rows.table, rows.options, rows.join.column, rows.join.map
    found = np.zeros(len(idle), dtype=bool)
    if key is None or not isinstance(regions, RegionMap) or rows.is_temporal:
        return found
    places, names = table.distinct(key)
    by_key = replace(options, id=key)
    for name, value in options.where:
        column, operator = condition(table, name)
        if column == key and not operator:
            return idle
        # A state or a district is the same on all of a region's rows.
        is_constant = combine(places, table.distinct(column).codes).max() + 1 == len(names)
        if column != key and not (is_constant and len(table) > 1.5 * len(names)):
            continue
        alternatives = [pair for pair in options.where if pair[0] == name]
        cut = np.setdiff1d(np.arange(len(table)), select_rows(table, alternatives, options))
        theirs = np.zeros(len(idle), dtype=bool)
        with suppress(InputError):
            theirs[join_to_map(table, cut, regions, by_key).positions if len(cut) else []] = True
        if column != key and (theirs & idle).any():
            raise InputError(
                "{given} chooses among regions, but here a region with no row counts as having no "
                "cases, and so would the others, such as {names}. Keep the same regions in the "
                "map, as with --states or --prefectures, or in the population table.",
                given=setting("where", (name, value)),
                names=rows.names(theirs & idle),
            )
        found |= theirs
    return found
