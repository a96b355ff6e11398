"""Populations from a second table (`--population-table`), joined by region and by strata."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import flag, say
from scanviz.core.options import DataOptions
from scanviz.core.phrases import name_list
from scanviz.files.words import category
from scanviz.observations import Strata
from scanviz.tables.periods.columns import date_columns
from scanviz.tables.periods.moments import census_time, is_dated, read_moments, span_of
from scanviz.tables.periods.person_time import person_time
from scanviz.tables.periods.study import Study
from scanviz.tables.placing import place_population
from scanviz.tables.roles import given
from scanviz.tables.selection import column_of, condition, select_rows, values_in
from scanviz.tables.table import Table
from scanviz.tables.values.dating import dated_rows
from scanviz.tables.values.exposure import read_exposure
from scanviz.tables.values.gathering import in_strata
from scanviz.tables.values.rows import Rows, sums
from scanviz.tables.values.strata import check_strata, warn_absent_strata

_SHARED_OPTIONS = ("sum_rows", "match", "missing_text", "decimal", "date_order")


class Population(NamedTuple):
    """The rows of the table that are in use, and the column that dates several censuses."""

    table: Table
    rows: Ints
    time: str | None


class Exposure(NamedTuple):
    """The exposure of each cell, and the regions that have no value or no row."""

    cells: Floats
    strata: Strata
    missing: Bools
    absent: Bools


def choose_rows(table: Table, cases: Table, options: DataOptions) -> Population:
    """`--where` holds for the columns that both tables have, but a range leaves all censuses."""
    time = _shared(table, options.time) or next(iter(date_columns(table)), None)
    where: dict[str, list[str]] = {}
    for name, value in options.where:
        own, operator = condition(cases, name)
        if (column := _shared(table, own)) and not (column == time and operator):
            where.setdefault(column + operator, []).append(value)
    if time in where and not {*map(category, where[time])} <= {
        *map(category, values_in(table, time))
    }:
        del where[time]
    pairs = [(name, value) for name, values in where.items() for value in values]
    rows = select_rows(table, pairs, options)
    return Population(table, rows, time if time and len(values_in(table, time, rows)) > 1 else None)


def read_population(population: Population, cases: Rows, warnings: list[str]) -> Exposure:
    """Mean populations, in proportion to the person-time of each cell."""
    table = population.table
    ((role, column),) = given(cases.options, ("population", "expected")).items()
    columns = [table.column(name, flag("adjust")) for name in cases.strata.columns]
    shared = {key: getattr(cases.options, key) for key in _SHARED_OPTIONS}
    shared |= {role: column, "id": _shared(table, cases.options.id)}
    options = DataOptions(**shared, time=population.time, adjust=tuple(columns))
    said = [*table.warnings]
    join = place_population(table, population.rows, cases.join, options, said)
    if join.unmatched and cases.join.map.name == cases.table.name and cases.options.time:
        said.append(
            say(
                "Places with no row in {cases} have no centre, so they were left out. If they had "
                "no cases, that changes the result: give a --map of every place.",
                cases=cases.table.name,
            )
        )
    rows, times, held = _with_censuses(Rows.of(table, join, options), cases.study, said)
    rows = in_strata(rows, columns, said, cases.strata)
    values = read_exposure(rows, column, role, said)
    _check_spelling(cases, rows)
    strata = replace(cases.strata, levels=rows.strata.levels)
    check_strata(replace(cases, strata=strata))
    regions, levels = len(join.map), len(strata.levels)
    is_known = np.bincount(rows.levels, ~np.isnan(values), minlength=levels) > 0
    if not (table.is_peer_set or rows.is_temporal):
        warn_absent_strata(rows, is_known, said)
    warnings += [
        say("In {table}: {warning}", table=table.name, warning=warning)
        for warning in said
        if warning not in warnings
    ]

    missing = (
        np.bincount(rows.join.positions, np.isnan(values) & is_known[rows.levels], regions) > 0
    )
    cells = rows.series * len(times) + rows.steps
    people = sums(cells, np.nan_to_num(values), regions * levels * len(times))
    # A region that is in a census has no people in the strata that the census leaves out.
    taken = np.zeros((regions, 1, len(times)), dtype=bool)
    taken[rows.join.positions, 0, rows.steps] = True
    people = np.where(taken, people.reshape(regions, levels, -1), np.nan)
    exposure = _over_periods(times, people, cases.study, held=held)
    if cases.is_temporal:
        whole = exposure.sum(axis=0, keepdims=True)
        return Exposure(whole, strata, np.array([missing.any()]), np.zeros(1, dtype=bool))
    return Exposure(exposure, strata, missing, np.asarray(~taken.any(axis=(1, 2))))


def _check_spelling(cases: Rows, people: Rows) -> None:
    """Groups that each table has and the other lacks are the same, but written or cut otherwise."""
    for column, other in zip(cases.strata.columns, people.strata.columns, strict=True):
        ours, theirs = (
            {category(text): text for text in values_in(rows.table, name, rows.join.rows)}
            for rows, name in ((cases, column), (people, other))
        )
        if ours.keys() - theirs and theirs.keys() - ours:
            raise InputError(
                "{column} has {ours} in {cases}, but {theirs} in {table}. Give both tables the "
                "same groups, written the same way.",
                column=column,
                ours=name_list(text for key, text in ours.items() if key not in theirs),
                theirs=name_list(text for key, text in theirs.items() if key not in ours),
                cases=cases.table.name,
                table=people.table.name,
            )


def _shared(table: Table, name: str | None) -> str | None:
    try:
        return None if name is None else table.column(name)
    except InputError:
        return None


def _with_censuses(rows: Rows, study: Study, warnings: list[str]) -> tuple[Rows, Floats, bool]:
    """Rows whose step is their census, the time of each, and whether each is of one day."""
    if (column := rows.options.time) is None:
        return rows, np.zeros(1), False
    rows = dated_rows(rows, column, warnings)
    codes, texts = rows.table.distinct(column, rows.join.rows)
    source = column_of(rows.table, column)
    moments = read_moments(texts, source, rows.options.date_order)
    dated = is_dated(moments)
    if dated != (study.timeline.years is not None):
        raise InputError(
            "The censuses in {source}, such as {census}, cannot be placed among periods such as "
            "{period}. Write both as dates, or both as numbers.",
            source=source,
            census=texts[0],
            period=study.timeline.labels[0],
        )
    times, steps = np.unique([census_time(m, dated=dated) for m in moments], return_inverse=True)
    together = replace(rows.study, period_of=np.zeros(len(times), dtype=np.intp))
    held = dated and all(np.ptp(span_of(moment, dated=dated)) == 1 for moment in moments)
    rows = replace(rows, steps=steps[codes], study=together, time=column)
    return rows, times.astype(np.float64), held


def _over_periods(times: Floats, people: Floats, study: Study, *, held: bool) -> Floats:
    """From (region, stratum, census) to (region, period, stratum)."""
    lengths = study.lengths
    shares = lengths / np.median(lengths)
    if len(times) == 1:
        level = np.nan_to_num(people).transpose(0, 2, 1)
        shape = (len(level), len(lengths), level.shape[2])
        return np.broadcast_to(level, shape) if (shares == 1).all() else level * shares[:, None]
    # A period runs from its first step to its last, and its mean population stands for them all.
    firsts = np.flatnonzero(np.diff(study.period_of, prepend=-1))
    spans = study.timeline.spans
    starts, ends = spans[firsts, 0], spans[np.append(firsts[1:], len(spans)) - 1, 1]
    edges = np.union1d(starts, ends)
    areas = np.nan_to_num(person_time(times, people, edges, held=held))
    at = np.searchsorted(edges, starts)
    means = areas[..., at] / np.diff(edges)[at]
    return np.ascontiguousarray((means * shares).transpose(0, 2, 1))
