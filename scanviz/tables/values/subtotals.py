"""Rows that are totals already, and the check of the cases against them."""

import re
from contextlib import suppress

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.files.words import fold, is_summary, is_total
from scanviz.tables.selection import MOST_STRATA, values_in
from scanviz.tables.values.numbers import read_numbers
from scanviz.tables.values.rows import Rows, combine, sums

# Among other countries, the United States is a part and not the total.
_COUNTRIES = re.compile(r"country|nationality|citizenship|国籍|^(nation|国名?)$")


def without_subtotals(rows: Rows, columns: list[str], warnings: list[str]) -> Rows:
    """Leave out the rows that summing over these columns would count twice."""
    table, join = rows.table, rows.join
    places = combine(join.positions, rows.steps)
    partial, whole = np.zeros(len(rows), dtype=bool), np.ones(len(rows), dtype=bool)
    marks = []
    for column in columns:
        codes, texts = table.distinct(column, join.rows)
        if len(texts) > MOST_STRATA:
            continue
        nations = _COUNTRIES.search(fold(column)) is None
        totals = np.array([is_total(text, nations=nations) for text in texts])[codes]
        if not totals.any():
            continue
        groups = np.array([is_summary(text) for text in texts])
        # South and West are sums in a list of states, but parts in a list of census regions.
        added = groups[codes] if nations and groups.mean() < 0.25 else totals
        added = added & np.isin(places, places[~added & ~partial])
        if added.any():
            partial |= added
            whole &= totals
            marks += [f"{column} = {text}" for text in values_in(table, column, join.rows[added])]
    if not marks:
        return rows
    warnings.append(
        say(
            "Left out the rows that are totals already: {marks}. To use those instead, keep them "
            "with --where.",
            marks=name_list(marks),
        )
    )
    if rows.options.cases is not None and not rows.options.cumulative:
        # The totals are not scanned, so a word in one of them does no harm.
        with suppress(InputError):
            _check_subtotals(rows.take(~partial), rows.take(whole & partial), warnings)
    return rows.take(~partial)


def check_grand_total(rows: Rows, cases: Floats, warnings: list[str]) -> None:
    """Compare the cases of the rows in use with the table's one row that adds up all."""
    join, options = rows.join, rows.options
    if len(join.total_rows) != 1 or options.cases is None or options.cumulative:
        return
    try:
        (stated,) = _read(rows, join.total_rows)
        outside = np.nan_to_num(_read(rows, join.outside_rows))
    except InputError:
        return
    added = np.nansum(cases) + outside.sum()
    # A nation's total may leave out what is off the map, or one territory listed with it.
    if np.isnan(stated) or added - stated in (0, outside.sum(), *outside):
        return
    warnings.append(
        say(
            "The total on line {line:,} of {table} is {stated:,.15g}, but the rows of {column} "
            "add up to {added:,.15g}. Check for rows that are missing, withheld or counted twice.",
            line=int(rows.table.lines(join.total_rows)[0]),
            table=rows.table.name,
            stated=float(stated),
            column=options.cases,
            added=float(added),
        )
    )


def _check_subtotals(parts: Rows, totals: Rows, warnings: list[str]) -> None:
    if not len(totals):
        return
    stated = sums(totals.sites, _read(totals, totals.join.rows), len(totals.axis))
    differ = (stated > 0) & (abs(stated - parts.total(_read(parts, parts.join.rows))) > 0)
    if differ.any():
        warnings.append(
            say(
                "The rows of {column} do not add up to their total in {names}. Check for rows "
                "that are missing, withheld or counted twice.",
                column=parts.options.cases,
                names=parts.names(differ),
            )
        )


def _read(rows: Rows, chosen: Ints) -> Floats:
    options = rows.options
    return read_numbers(
        rows.table, str(options.cases), chosen, options.decimal, "count",
        missing_text=options.missing_text,
    )  # fmt: skip
