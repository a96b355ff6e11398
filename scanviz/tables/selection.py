"""Which rows of a long table to use."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.phrases import name_list
from scanviz.core.question import Question
from scanviz.files.words import category, is_missing, is_summary, is_total
from scanviz.maps.order import natural_key
from scanviz.tables.table import Table

# A column with more values than this holds measurements, not a year or a stratum.
MOST_STRATA = 5_000


def rows_where(table: Table, column: str, rows: Ints, test: Callable[[str], bool]) -> Bools:
    """Which of these rows pass a test of their cell in this column."""
    codes, texts = table.distinct(column, rows)
    return np.array([test(text) for text in texts], dtype=bool)[codes]


def values_in(table: Table, column: str, rows: Ints | None = None) -> list[str]:
    """A column's values in natural order, each in one spelling, without the missing ones."""
    texts = sorted(table.distinct(column, rows).texts, key=natural_key, reverse=True)
    spellings = {category(text): text for text in texts if not is_missing(text)}
    return sorted(spellings.values(), key=natural_key)


def select_rows(table: Table, where: Iterable[tuple[str, str]]) -> Ints:
    """The rows that meet a condition on every column named. One column's values are choices."""
    wanted: dict[str, list[str]] = {}
    for column, value in where:
        wanted.setdefault(column, []).append(value)
    rows: Ints = np.arange(len(table))
    for column, values in wanted.items():
        codes, texts = table.distinct(column, rows)
        categories = [category(text) for text in texts]
        if absent := [value for value in values if category(value) not in categories]:
            choices = values_in(table, column, rows)
            which = "No row" if len(rows) == len(table) else "No remaining row"
            raise Question(
                f"{which} of {table.name} has {column} = {absent[0]!r} (--where). "
                f"Choose from: {name_list(choices, 20)}.",
                "where",
                choices[:MOST_STRATA],
                column,
            )
        kept = set(map(category, values))
        rows = rows[np.array([entry in kept for entry in categories])[codes]]
    return rows


class Subtotals(NamedTuple):
    """The rows that add up some of their own region's rows, and those that add up all of them."""

    partial: Bools
    whole: Bools
    # Such as "sex = Total".
    marks: list[str]


def find_subtotals(table: Table, rows: Ints, positions: Ints, columns: Iterable[str]) -> Subtotals:
    """Find the rows that summing would count twice."""
    partial, whole = np.zeros(len(rows), dtype=bool), np.ones(len(rows), dtype=bool)
    marks = []
    for column in columns:
        codes, texts = table.distinct(column, rows)
        if len(texts) > MOST_STRATA:
            continue
        totals = np.array([is_total(text) for text in texts])[codes]
        groups = np.array([is_summary(text) for text in texts])
        # South and West are sums in a list of states, but parts in a list of census regions.
        sums = groups[codes] if totals.any() and groups.mean() < 0.25 else totals
        sums = sums & np.isin(positions, positions[~sums & ~partial])
        if sums.any():
            partial |= sums
            whole &= totals
            marks += [f"{column} = {value}" for value in values_in(table, column, rows[sums])]
    return Subtotals(partial, whole & partial, marks)


def find_stratum(table: Table, rows: Ints, positions: Ints, columns: Iterable[str]) -> str | None:
    """The column, such as the year, that best tells one region's rows apart."""
    regions = len(np.unique(positions))
    ranked = []
    for place, column in enumerate(columns):
        codes, texts = table.distinct(column, rows)
        if 1 < len(texts) <= MOST_STRATA:
            cells = len(np.unique(positions.astype(np.int64) * len(texts) + codes))
            # Most regions have each value of a stratum. A measurement is each region's own.
            if cells > regions and cells >= 0.6 * regions * len(texts):
                is_year = all(text[:2] in ("19", "20") and len(text) >= 4 for text in texts)
                ranked.append((not is_year, -cells, place, column))
    return min(ranked)[-1] if ranked else None
