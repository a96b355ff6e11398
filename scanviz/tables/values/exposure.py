"""A population or expected count in the table of cases: each row's exposure, as it stands."""

import numpy as np

from scanviz.core.arrays import Bools, Floats
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import counted
from scanviz.tables.values.amounts import read_amounts
from scanviz.tables.values.repeated_population import counted_once, lists_only_cases
from scanviz.tables.values.rows import Rows, sums
from scanviz.tables.values.strata import warn_absent_strata


def read_exposure(rows: Rows, column: str, role: str, warnings: list[str]) -> Floats:
    """Each row's share of the population or of the expected count, with NaN where it is missing."""
    values = read_amounts(rows, column, role)
    return counted_once(rows, column, values, warnings) if role == "population" else values


def own_exposure(
    rows: Rows, column: str, role: str, cases: Floats, warnings: list[str]
) -> tuple[Floats, Bools]:
    """The exposure of each cell, and the regions and periods for which it is missing."""
    values = read_exposure(rows, column, role, warnings)
    missing = np.isnan(values)
    if rows.strata.columns:
        # A stratum such as "age unknown" has no population, and needs none unless it has cases.
        is_known = np.bincount(rows.levels, ~missing, minlength=rows.shape[2]) > 0
        missing &= is_known[rows.levels] & ~(cases > 0)
        if (example := warn_absent_strata(rows, is_known, warnings)) and lists_only_cases(rows):
            raise _unlisted(rows, column, example)
    exposure = rows.by_cell(values)
    if rows.is_space_time or rows.study.is_gathered:
        exposure = _over_absent_steps(rows, column, values, exposure, warnings)
    return exposure, rows.having(missing)


def _over_absent_steps(
    rows: Rows, column: str, values: Floats, exposure: Floats, warnings: list[str]
) -> Floats:
    """A step with no row has no exposure, unless the table leaves out the rows without cases."""
    steps, size = len(rows.study.period_of), rows.shape[0] * rows.shape[2]
    firsts = np.unique(rows.slots, return_index=True)[1]
    series = rows.series[firsts]
    listed = np.bincount(series, minlength=size)
    is_short = (listed > 0) & (listed < steps)
    if not is_short.any():
        return exposure
    first = int(np.argmax(is_short))
    step = np.setdiff1d(np.arange(steps), rows.steps[rows.series == first])[0]
    example = rows.study.timeline.labels[step]
    if not rows.is_temporal:
        example = f"{rows.join.map.names[first // rows.shape[2]]} ({example})"
    count = counted(int((steps - listed[is_short]).sum()), "row")
    # A running total also covers the steps before it.
    if not (rows.options.missing == "zero" or rows.options.cumulative or lists_only_cases(rows)):
        warnings.append(
            say(
                "The table lacks {rows}, such as for {example}. Those times are left out of the "
                "scan. If they had no cases, give --missing=zero.",
                rows=count,
                example=example,
            )
        )
        return exposure
    by_slot = sums(rows.slots, values, len(firsts))
    least, most = np.full(size, np.nan), np.full(size, np.nan)
    np.fmin.at(least, series, by_slot)
    np.fmax.at(most, series, by_slot)
    if (least < most)[is_short].any():
        raise _unlisted(rows, column, example)
    warnings.append(
        say(
            "The table lacks {rows}, such as for {example}. Each was taken to have no cases, and "
            "the same {column} as at other times.",
            rows=count,
            example=example,
            column=column,
        )
    )
    shape = (rows.shape[0], 1, rows.shape[2])
    filled = np.nan_to_num(least).reshape(shape) * np.bincount(rows.study.period_of)[:, None]
    return np.where(is_short.reshape(shape), filled, exposure)


def _unlisted(rows: Rows, column: str, example: str) -> InputError:
    return InputError(
        "{table} seems to list only the rows that have cases, so {column} is unknown for others, "
        "such as {example}. Give a table of every population as --population-table, or add the "
        "rows that have no cases.",
        table=rows.table.name,
        column=column,
        example=example,
    )
