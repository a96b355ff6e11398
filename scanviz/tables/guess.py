"""A first guess at what each column of a table is for, which the user then corrects."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.options import DataOptions
from scanviz.files.numerals import readings
from scanviz.files.words import NO, YES, category, fold, is_missing, is_total
from scanviz.maps.region_map import RegionMap
from scanviz.tables.across import period_columns, region_columns
from scanviz.tables.headings import is_stratum_heading, role_of
from scanviz.tables.joining.join import free_columns, naming_columns
from scanviz.tables.joining.own_regions import find_own_id
from scanviz.tables.periods.columns import date_columns
from scanviz.tables.periods.dates import read_moment
from scanviz.tables.roles import BASELINES, CENTRES, OUTCOMES, given, settle
from scanviz.tables.selection import select_rows, values_in
from scanviz.tables.table import Table
from scanviz.tables.values.breakdown import find_stratum
from scanviz.tables.values.numbers import is_numeric, numbers_rows
from scanviz.tables.values.rows import combine
from scanviz.tables.values.strata import looks_like_strata

_MOST_COLUMNS = 200
_MOST_CATEGORIES = 6
_FEWEST_NUMBERED = 4
_LISTED = DataOptions(count_rows=True)


def column_values(table: Table, column: str) -> list[str]:
    """What `ones` or `where` could be for a column."""
    return values_in(table, table.column(column))


def baseline_column(table: Table, role: str) -> str | None:
    """The column whose heading says that it holds the "population" or the "expected" cases."""
    column: str | None = _baseline(table, [*table.columns]).get(role)
    return column


def strata_columns(table: Table, options: DataOptions) -> list[str]:
    """The columns such as age and sex that `--adjust` could take, beside these options."""
    if given(options, ("binary", "value", "controls", "case_if")):
        return []
    taken = {*given(options, ("id", "time", *OUTCOMES)).values(), *dict(options.where)}
    columns = table.columns[:_MOST_COLUMNS]
    return [name for name in columns if name not in taken and looks_like_strata(table, name)]


def guess_options(table: Table, regions: RegionMap | None) -> DataOptions:
    """The likeliest options, from the headings and the values. What is unclear is left as None."""
    if table.defaults.cases is not None:
        return settle(table, DataOptions(), has_map=regions is not None)
    dates = date_columns(table)
    if regions is not None and _has_counts_by_region(table, regions):
        return DataOptions(across="regions", time=_many_periods(table, dates))
    columns = [column for column in table.columns[:_MOST_COLUMNS] if _values(table, column)]
    options, columns, positions = _places(table, columns, regions)
    taken = given(options, ("id", "time", *CENTRES)).values()
    columns = [column for column in columns if column not in taken]
    if positions is not None and options.time is None and _has_counts_by_period(table):
        repeats = np.bincount(positions[positions >= 0]).max(initial=0) > 1
        return replace(
            options, across="periods", sum_rows=bool(repeats), **_baseline(table, columns)
        )
    if (regions is None or positions is None) and _lists_points(table, columns, regions, dates):
        return _as_cases(table, replace(options, id=None), regions, dates)
    if _lists_cases(table, columns, positions):
        return _as_cases(table, options, regions, dates)

    counts = _outcome(table, columns, np.arange(len(table)))
    if positions is not None and "cases" in counts:
        repeats = np.bincount(positions[positions >= 0]).max(initial=0) > 1
        if repeats and options.time is None and (time := _many_periods(table, dates)):
            options, columns = replace(options, time=time), [c for c in columns if c not in dates]
            positions = _within(table, time, positions)
        # Strata with no row of totals are all needed, and their populations allow for them.
        for name in strata_columns(table, options) if repeats and "population" in counts else ():
            if name in columns and not any(map(is_total, table.sample(name))):
                options = replace(options, adjust=(*options.adjust, name))
                positions = _within(table, name, positions)
    columns = [column for column in columns if column not in options.adjust]
    where = () if positions is None else _one_row_each(table, columns, positions)
    columns = [column for column in columns if column not in dict(where)]
    return replace(options, where=where, **_outcome(table, columns, select_rows(table, where)))


def _places(
    table: Table, columns: list[str], regions: RegionMap | None
) -> tuple[DataOptions, list[str], Ints | None]:
    """The options that place the rows, the columns that name no place, and each row's place."""
    rows = np.arange(len(table))
    if regions is None:
        options = _own_regions(table, columns, rows)
        key = options.id or options.time
        return options, columns, table.distinct(key).codes if key else None
    candidates = naming_columns(table, columns, rows, regions)
    if any(numbers_rows(table, one.column, 3) for one in candidates[:1]):
        # In a list of cases, the cases' numbers match more regions than their addresses do.
        others = [name for name in free_columns(table, _LISTED) if name in columns]
        addresses = naming_columns(table, others, rows, regions)
        if addresses:
            is_list = (addresses[0].positions >= 0).mean() > 0.8 > addresses[0].matched / len(rows)
        else:
            is_list = _lists_points(table, columns, regions, date_columns(table))
        candidates = addresses if is_list else candidates
    if not candidates:
        return DataOptions(), columns, None
    naming = {one.column for one in candidates if one.matched > candidates[0].matched / 2}
    others = [column for column in columns if column not in naming]
    return DataOptions(id=candidates[0].column), others, candidates[0].positions


def _within(table: Table, column: str, positions: Ints) -> Ints:
    """Places divided by a column. Rows with no place keep their -1."""
    return np.where(positions < 0, -1, combine(positions + 1, table.distinct(column).codes))


def _many_periods(table: Table, dates: list[str]) -> str | None:
    """The column of a scan in time. Of a few years, the last is likelier to be wanted."""
    periods = _values(table, dates[0]) if dates else []
    are_years = all(len(text) <= 4 for text in periods)
    return dates[0] if len(periods) >= (12 if are_years else 4) else None


def _has_counts_by_region(table: Table, regions: RegionMap) -> bool:
    named = region_columns(table, regions)
    return len(named) > 2 and 2 * len(named) > len(_numbers(table, list(table.columns)))


def _has_counts_by_period(table: Table) -> bool:
    """Columns headed by bare years, or by other words than cases, may hold anything."""
    sets = period_columns(table)
    return len(sets) == 1 and all(
        len(columns) >= 4
        and (role_of(words) == "cases" if words else not all(map(str.isdigit, columns)))
        and _whole(table, list(columns)[-1])
        for words, columns in sets.items()
    )


def _lists_points(
    table: Table, columns: list[str], regions: RegionMap | None, dates: list[str]
) -> bool:
    """Whether each row is a case at a point: there is nothing to scan but where and when it is."""
    own = _own_regions(table, list(table.columns), np.arange(len(table)))
    if not given(own, CENTRES) or _numbers(table, columns):
        return False
    if regions is None and own.id and len(table.distinct(own.id).texts) < 0.95 * len(table):
        return False
    others = [name for name in columns if name not in dates and not is_stratum_heading(name)]
    answers = (set(map(category, _values(table, name))) for name in others)
    if any(len(keys) > 1 and keys <= YES | NO for keys in answers):
        return False
    has_outlines = regions is not None and regions.outlines is not None
    return has_outlines or any(len(_values(table, name)) > 1 for name in dates)


def _lists_cases(table: Table, columns: list[str], positions: Ints | None) -> bool:
    """Whether each row is a case: nothing counts them, and places have uneven numbers of rows."""
    if positions is None or _numbers(table, columns):
        return False
    rows = select_rows(table, _one_row_each(table, columns, positions))
    sizes = np.bincount(positions[rows][positions[rows] >= 0])
    every = np.unique(positions[positions >= 0], return_counts=True)[1]
    is_numbered = any(_is_serial(table, column) for column in columns)
    return bool(len(set(every)) > 1 and (is_numbered or (sizes > 1).sum() > 1))


def _as_cases(
    table: Table, options: DataOptions, regions: RegionMap | None, dates: list[str]
) -> DataOptions:
    if regions is not None and options.id is None:
        options = replace(_own_regions(table, list(table.columns), np.arange(len(table))), id=None)
    # With no population, only dates give something to compare with.
    time = options.time or next((name for name in dates if len(_values(table, name)) > 1), None)
    return replace(options, count_rows=True, time=time)


def _own_regions(table: Table, columns: list[str], rows: Ints) -> DataOptions:
    numbers = {role_of(name): name for name in reversed(columns) if is_numeric(table, name)}
    for pair in (("lon", "lat"), ("x", "y")):
        if all(role in numbers for role in pair):
            centres: dict[str, Any] = {role: numbers[role] for role in pair}
            options = DataOptions(**centres)
            return replace(options, id=find_own_id(table, rows, options))
    times = [
        column
        for column in columns
        if (role_of(column) == "time" or not is_numeric(table, column))
        and all(_is_period(text) for text in _values(table, column))
    ]
    # Dates say more than serial numbers.
    return DataOptions(time=min(times, key=lambda name: is_numeric(table, name), default=None))


def _is_period(text: str) -> bool:
    return is_total(text) or bool(read_moment(text, "dmy") or read_moment(text, "mdy"))


def _one_row_each(table: Table, columns: list[str], positions: Ints) -> tuple[tuple[str, str], ...]:
    """For a long table: its totals, or else the last value, of each column that repeats regions."""
    where: list[tuple[str, str]] = []
    columns = [name for name in columns if role_of(name) in (None, "time", "code", "name")]
    while True:
        rows = select_rows(table, where)
        rows = rows[positions[rows] >= 0]
        column = find_stratum(table, rows, positions[rows], columns)
        if column is None or not (values := values_in(table, column, rows)):
            return tuple(where)
        where.append((column, next(filter(is_total, values), values[-1])))
        columns.remove(column)


def _numbers(table: Table, columns: list[str]) -> list[str]:
    """The columns of numbers that could be scanned, or be what they are compared with."""
    return [
        column
        for column in columns
        if is_numeric(table, column)
        and role_of(column) not in ("code", "name", "time", "x", "y", "lon", "lat")
        and not ((role_of(column) is None or _is_one_case(column)) and _is_serial(table, column))
        and not (is_stratum_heading(column) and _whole(table, column))
    ]


def _is_serial(table: Table, column: str) -> bool:
    """A few rows are numbered only by a first column of 1, 2, 3 and so on."""
    if _FEWEST_NUMBERED <= len(table) < 10 and column == table.columns[0]:
        return table.cells[column].tolist() == [str(row + 1) for row in range(len(table))]
    return numbers_rows(table, column)


def _is_one_case(heading: str) -> bool:
    return (
        re.fullmatch(r"(case|event|incident)[\W_]*(no\W?|number)?|(症例|患者)番号", fold(heading))
        is not None
    )


def _baseline(table: Table, columns: list[str]) -> dict[str, Any]:
    roles = {role_of(column): column for column in reversed(_numbers(table, columns))}
    return next(({role: roles[role]} for role in BASELINES if role in roles), {})


def _outcome(table: Table, columns: list[str], rows: Ints) -> dict[str, Any]:
    numbers, baseline = _numbers(table, columns), _baseline(table, columns)
    whole = [name for name in numbers if role_of(name) in (None, "cases") and _whole(table, name)]
    named = [column for column in whole if role_of(column) == "cases"]
    answers = {column: set(map(category, _values(table, column))) for column in columns}
    yes_no = [name for name, keys in answers.items() if len(keys) > 1 and keys <= YES | NO]
    if yes_no and not named:
        return {"binary": yes_no[0]}
    if named or (whole and baseline):
        return {"cases": (named or whole)[0], **baseline}
    for column in columns:
        few = 1 < len(answers[column]) <= min(_MOST_CATEGORIES, len(rows) - 1)
        values = values_in(table, column, rows) if few and not is_numeric(table, column) else []
        if len(values) > 1:
            return {"binary": column, "ones": values[0]}
    if whole:
        return {"cases": whole[0]}
    if constant := [name for name in numbers if answers[name] <= YES | NO]:
        return {"binary": constant[0]}
    if measured := [name for name in numbers if role_of(name) not in BASELINES]:
        return {"value": measured[0], "weight": baseline.get("population")}
    return {"value": numbers[0]} if numbers else {}


def _values(table: Table, column: str) -> list[str]:
    return [text for text in table.sample(column) if not is_missing(text)]


def _whole(table: Table, column: str) -> bool:
    """Whether a column could count cases: whole numbers, not all of them 0."""
    pairs = [pair for pair in map(readings, _values(table, column)) if pair.is_number]
    if not any(any(pair) for pair in pairs):
        return False
    return all(any(v is not None and v >= 0 and v.is_integer() for v in pair) for pair in pairs)
