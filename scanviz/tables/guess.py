"""A first guess at what each column of a table is for, which the user then corrects."""

from dataclasses import replace
from typing import Any

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.options import DataOptions
from scanviz.files.numerals import readings
from scanviz.files.words import NO, YES, category, is_missing, is_total
from scanviz.maps.region_map import RegionMap
from scanviz.tables.headings import role_of
from scanviz.tables.joining.id_column import matching_columns
from scanviz.tables.joining.own_regions import find_own_id
from scanviz.tables.periods.dates import read_moment
from scanviz.tables.roles import settle
from scanviz.tables.selection import select_rows, values_in
from scanviz.tables.table import Table
from scanviz.tables.values.breakdown import find_stratum
from scanviz.tables.values.numbers import is_numeric

_MOST_COLUMNS = 200
_MOST_CATEGORIES = 6


def column_values(table: Table, column: str) -> list[str]:
    """What `ones` or `where` could be for a column."""
    return values_in(table, table.column(column))


def guess_options(table: Table, regions: RegionMap | None) -> DataOptions:
    """The likeliest options, from the headings and the values. What is unclear is left as None."""
    if table.defaults.cases is not None:
        return settle(table, DataOptions(), has_map=regions is not None)
    columns = [column for column in table.columns[:_MOST_COLUMNS] if _values(table, column)]
    rows = np.arange(len(table))
    positions = None
    if regions is not None:
        candidates = matching_columns(table, columns, rows, regions)
        options = DataOptions(id=candidates[0].column if candidates else None)
        if candidates:
            positions = candidates[0].positions
            naming = {one.column for one in candidates if one.matched > candidates[0].matched / 2}
            columns = [column for column in columns if column not in naming]
    else:
        options = _own_regions(table, columns, rows)
        if key := options.id or options.time:
            positions = table.distinct(key).codes
    taken = {options.id, options.time, options.x, options.y, options.lon, options.lat}
    columns = [column for column in columns if column not in taken]
    where = () if positions is None else _one_row_each(table, columns, positions)
    columns = [column for column in columns if column not in dict(where)]
    return replace(options, where=where, **_outcome(table, columns, select_rows(table, where)))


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


def _outcome(table: Table, columns: list[str], rows: Ints) -> dict[str, Any]:
    numbers = [
        column
        for column in columns
        if is_numeric(table, column)
        and role_of(column) not in ("code", "name", "time", "x", "y", "lon", "lat")
    ]
    roles = {role_of(column): column for column in reversed(numbers)}
    baseline: dict[str, str] = next(
        ({role: roles[role]} for role in ("population", "expected", "controls") if role in roles),
        {},
    )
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
    return _above_median(table, numbers[0], rows) if numbers else {}


def _above_median(table: Table, column: str, rows: Ints) -> dict[str, Any]:
    pairs = map(readings, table.distinct(column, rows).texts)
    either = [pair.comma if pair.point is None else pair.point for pair in pairs]
    values = sorted(value for value in either if value is not None)
    return {"binary": column, "above": values[(len(values) - 1) // 2]} if values else {}


def _values(table: Table, column: str) -> list[str]:
    return [text for text in table.sample(column) if not is_missing(text)]


def _whole(table: Table, column: str) -> bool:
    """Whether a column could count cases: whole numbers, not all of them 0."""
    pairs = [pair for pair in map(readings, _values(table, column)) if pair.is_number]
    if not any(any(pair) for pair in pairs):
        return False
    return all(any(v is not None and v >= 0 and v.is_integer() for v in pair) for pair in pairs)
