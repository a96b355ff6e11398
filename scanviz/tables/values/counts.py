"""The cases of each region, period and stratum, and what they are compared with."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scanviz.core.arrays import Bools, Floats
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.observations import Baseline, CountData, Strata
from scanviz.tables.roles import BASELINES, given
from scanviz.tables.values.absent import is_sparse, without_data
from scanviz.tables.values.amounts import LARGEST, read_amounts, read_cases
from scanviz.tables.values.exposure import own_exposure
from scanviz.tables.values.missing import sites_to_scan
from scanviz.tables.values.population_table import Population, read_population
from scanviz.tables.values.rows import Rows
from scanviz.tables.values.strata import check_shared, stratum_name
from scanviz.tables.values.subtotals import check_grand_total
from scanviz.tables.values.suspicions import check_cases, check_end, check_gaps, check_last_period


class _Comparison(NamedTuple):
    """What the cases are compared with, and the regions and periods in which it is missing."""

    kind: Baseline
    cells: Floats
    missing: Bools
    column: str | None = None


def read_counts(
    rows: Rows, population: Population | None, placed: Bools, warnings: list[str]
) -> tuple[CountData, Bools, Strata]:
    """The counts of the sites that are kept, those sites, and the strata."""
    options, by_row = rows.options, read_cases(rows)
    check_cases(rows, warnings)
    if options.count_rows or is_sparse(rows):
        check_end(rows, warnings)
    if not given(options, ("from_", "to")):
        check_grand_total(rows, by_row, warnings)
    if population or not given(options, (*BASELINES, "case_if")):
        check_gaps(rows, warnings)
    unlisted = None
    if population is None:
        against = _own_comparison(rows, by_row, warnings)
    else:
        exposure = read_population(population, rows, warnings)
        rows = replace(rows, strata=exposure.strata)
        kind: Baseline = "expected" if options.population is None else "population"
        missing = np.broadcast_to(exposure.missing[:, None], rows.shape[:2])
        against = _Comparison(kind, exposure.cells, missing, getattr(options, kind))
        unlisted = exposure.absent

    cases, baseline = rows.by_cell(by_row), against.cells
    missing = rows.having(np.isnan(by_row)) | against.missing
    kept, blank = _keep(rows, against.kind, missing, unlisted, placed, warnings)
    if blank.any():
        cases, baseline = (np.where(blank[:, :, None], 0.0, one) for one in (cases, baseline))
    if not kept.all():
        cases, baseline = (one.compress(kept, int(rows.is_temporal)) for one in (cases, baseline))
    _check_totals(rows, cases, against._replace(cells=baseline), kept, warnings)
    is_small = rows.is_space_time and cases.sum() < 2**31
    data = CountData(
        cases.astype(np.int32 if is_small else np.int64),
        baseline + cases if against.kind == "controls" else baseline,
        against.kind,
        cycle=7 if rows.strata.weekday else 1,
    )
    if rows.strata.weekday and rows.is_temporal and not kept.all():
        raise InputError(
            "--adjust=weekday needs a value for every day. Fill in those that are missing, or "
            "give --missing=zero."
        )
    check_last_period(rows, data, warnings)
    return data, kept, rows.strata


def _own_comparison(rows: Rows, cases: Floats, warnings: list[str]) -> _Comparison:
    options = rows.options
    none = np.zeros(rows.shape[:2], dtype=bool)
    if options.case_if:
        return _Comparison("controls", rows.by_cell(1 - cases), none)
    if options.controls is not None:
        controls = read_amounts(rows, options.controls, "controls")
        missing = rows.having(np.isnan(controls))
        return _Comparison("controls", rows.by_cell(controls), missing, options.controls)
    roles: tuple[Baseline, ...] = ("population", "expected")
    for role in roles:
        if (column := getattr(options, role)) is not None:
            return _Comparison(role, *own_exposure(rows, column, role, cases, warnings), column)
    lengths = rows.study.lengths
    if rows.is_temporal and rows.study.is_gathered and lengths.min() < lengths.max():
        return _Comparison("expected", lengths.reshape(rows.shape), none)
    ones = np.broadcast_to(1.0, rows.shape) if rows.is_space_time else np.ones(rows.shape)
    return _Comparison("equal", ones, none)


def _keep(
    rows: Rows,
    kind: Baseline,
    missing: Bools,
    unlisted: Bools | None,
    placed: Bools,
    warnings: list[str],
) -> tuple[Bools, Bools]:
    """The sites to scan, and the regions and periods within them that are left blank.

    `unlisted` are the regions that a population table lacks.
    """
    options = rows.options
    lacking = without_data(rows, kind, unlisted, warnings)
    by_site = np.asarray(missing.any(axis=0 if rows.is_temporal else 1))
    blank = np.zeros_like(missing)
    # The permutation model has no way to leave out one period of a region.
    if rows.is_space_time and kind != "equal" and options.missing != "zero":
        by_site = np.asarray(missing.all(axis=1))
        blank = missing & ~by_site[:, None]
    if blank.any():
        regions, periods = rows.join.map.names, rows.study.periods.ids
        names = [f"{regions[region]} ({periods[period]})" for region, period in np.argwhere(blank)]
        warnings.append(
            say(
                "Left out these regions in the periods with a missing value: {names}",
                names=name_list(names),
            )
        )
    return sites_to_scan(rows, by_site | lacking, placed, warnings), blank


def _check_totals(
    rows: Rows, cases: Floats, against: _Comparison, kept: Bools, warnings: list[str]
) -> None:
    """Make sure that a scan of these counts means something."""
    column, table, baseline = rows.options.cases, rows.table.name, against.cells
    if not cases.any():
        raise InputError(
            "There are no cases in {source}: it is 0 for every region. Choose another column, or "
            "a longer period.",
            source=say("{column} of {table}", column=column, table=table) if column else table,
        )
    if cases.sum() > LARGEST:
        raise InputError(
            "{column} adds up to more than {limit:g}. Check that it holds counts.",
            column=column,
            limit=LARGEST,
        )
    if against.kind == "controls" and not baseline.any():
        raise InputError(
            "There are no controls in {source}. Choose another column, or compare the cases with "
            "a --population.",
            source=say("{column} of {table}", column=against.column, table=table)
            if against.column
            else table,
        )
    if against.column is None or against.kind == "controls":
        return

    def sites(cells: Bools) -> Bools:
        found = np.zeros(len(kept), dtype=bool)
        found[kept] = cells.any(axis=(0, 2) if rows.is_temporal else (1, 2))
        return found

    if (impossible := (cases > 0) & (baseline == 0)).any():
        empty = impossible & (baseline.sum(axis=2, keepdims=True) == 0)
        if not empty.any():
            level = int(np.argmax(impossible.any(axis=(0, 1))))
            raise InputError(
                "The stratum {stratum} has cases but no {column} in {names}, so none can be "
                "expected. Give its population, merge it with another stratum, or leave it out "
                "with --where={pair}.",
                stratum=stratum_name(rows.strata, level),
                column=against.column,
                names=rows.names(sites(impossible[:, :, [level]])),
                pair=_culprit(rows.strata, baseline, level),
            )
        raise InputError(
            "There are cases in {names}, where {column} is 0 or missing, so none can be expected. "
            "Correct the value, or merge the region with a neighbour.",
            names=rows.names(sites(empty)),
            column=against.column,
        )
    if rows.strata.columns:
        check_shared(rows, (baseline.sum(axis=int(not rows.is_temporal)) > 0).sum(axis=0))
    if against.kind == "population" and (excess := cases.sum(2) > baseline.sum(2)).any():
        warnings.append(
            say(
                "{cases} is greater than {population} in {names}. That is fine if the population "
                "is in thousands; otherwise check the two columns.",
                cases=column or say("The number of cases"),
                population=against.column,
                names=rows.names(sites(excess[:, :, None])),
            )
        )


def _culprit(strata: Strata, baseline: Floats, level: int) -> tuple[str, str]:
    """The condition that leaves out a stratum, by the value that has the least population."""
    people = baseline.sum(axis=(0, 1))
    shares = [
        sum(size for size, other in zip(people, strata.levels, strict=True) if other[at] == text)
        for at, text in enumerate(strata.levels[level])
    ]
    at = int(np.argmin(shares))
    return f"{strata.columns[at]}!=", strata.levels[level][at]
