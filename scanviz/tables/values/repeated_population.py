"""A population that repeats on the rows that are added up, as it does for each cause of death."""

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.tables.headings import role_of
from scanviz.tables.periods.columns import date_columns
from scanviz.tables.values.amounts import read_cases
from scanviz.tables.values.breakdown import breakdown, split
from scanviz.tables.values.rows import Rows, combine, sums


def lists_only_cases(rows: Rows) -> bool:
    """Whether a table seems to leave out its rows of 0: it has none, though counts are small."""
    if rows.options.cases is None:
        return False
    return bool(0 < np.fmin.reduce(read_cases(rows), initial=np.inf) <= 2)


def counted_once(rows: Rows, column: str, people: Floats, warnings: list[str]) -> Floats:
    """Each row's population, with 0 where it only repeats that of another row of its slot."""
    if rows.slots.max() + 1 == len(rows):
        return people
    known = people > 0
    part, values = rows.take(known), people[known]
    if not len(part):
        return people
    value_codes = np.unique(values, return_inverse=True)[1]
    alike = combine(part.slots, value_codes)
    if alike.max() + 1 == len(part):
        return people

    def determines(groups: Ints) -> bool:
        return bool(combine(groups, value_codes).max() == groups.max())

    # The fewest columns that the population depends on. It repeats across the others.
    columns = breakdown(part)
    needed = dict(columns)
    for name in columns:
        rest = {other: codes for other, codes in needed.items() if other != name}
        if determines(split(part.slots, rest.values())):
            needed = rest
    groups = split(part.slots, needed.values())
    across = [name for name in columns if name not in needed]
    if not (determines(groups) and groups.max() + 1 < len(part)):
        # No column explains the equal values. A few can be chance.
        if alike.max() + 1 > 0.8 * len(part) or _same_shares(part, values, alike):
            return people
        raise _doubt(part, column, alike)

    is_harmless = _same_shares(part, values, groups)
    dates = set(date_columns(rows.table))
    is_time = any(name in dates or role_of(name) == "time" for name in across)
    is_shown = _is_shown(value_codes, groups, [columns[name] for name in across])
    # Over time, a repeated population is person-time, unless rows without cases were left out.
    if not is_shown or (is_time and (is_harmless or not lists_only_cases(rows))):
        if is_harmless or (not is_shown and alike.max() + 1 > 0.9 * len(part)):
            return people
        raise _doubt(part, column, groups)
    warnings.append(
        say(
            "{column} only repeats across {across}, so it was counted once and not added up",
            column=column,
            across=name_list(across),
        )
    )
    once = people.copy()
    once[known] = _first_of_each(values, groups)
    return once


def _is_shown(value_codes: Ints, groups: Ints, across: list[Ints]) -> bool:
    """Whether the repeats are a pattern: categories that recur, each time with one population."""
    repeats = int((np.bincount(groups) > 1).sum())
    told_apart = split(groups, across).max() > groups.max()
    recur = any(combine(groups, codes).max() + 1 >= 1.5 * (codes.max() + 1) for codes in across)
    return bool(repeats > 1 and told_apart and recur and value_codes.max() > 0)


def _first_of_each(values: Floats, groups: Ints) -> Floats:
    once = np.zeros(len(values))
    firsts = np.unique(groups, return_index=True)[1]
    once[firsts] = values[firsts]
    return once


def _same_shares(rows: Rows, values: Floats, groups: Ints) -> bool:
    """Whether counting each group once would change nothing but the unit."""
    size = int(rows.slots.max()) + 1
    ratios = sums(rows.slots, values, size) / sums(rows.slots, _first_of_each(values, groups), size)
    return bool(np.allclose(ratios, ratios[0], rtol=1e-12, atol=0))


def _doubt(rows: Rows, column: str, groups: Ints) -> InputError:
    repeated = groups == np.argmax(np.bincount(groups) > 1)
    return InputError(
        "{site} has the same {column} on several rows (lines {lines} of {table}), and the table "
        "does not show whether they are the same people. If they are, list each population "
        "once, in a table given as --population-table. If each row adds its own people or time, "
        "give --expected={column} in place of --population.",
        site=rows.axis.names[rows.sites[repeated][0]],
        column=column,
        lines=name_list(rows.table.lines(rows.join.rows[repeated]), 4),
        table=rows.table.name,
    )
