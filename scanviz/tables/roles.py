"""Find the columns that the options name, and fill in what a file's own format says."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from scanviz.core.errors import InputError
from scanviz.core.messages import flag
from scanviz.core.options import DataOptions
from scanviz.files.stored import cell_text
from scanviz.files.words import fold
from scanviz.tables.selection import condition
from scanviz.tables.table import Table

RULES = ("ones", "above", "below", "rise_from", "fall_from")
BASELINES = ("population", "expected", "controls")
CENTRES = ("x", "y", "lon", "lat")
OUTCOMES = ("binary", "rise_from", "fall_from", "p_column", "cases", *BASELINES, "value", "weight")
# The options that say what is scanned. One of them is needed.
SUBJECTS = ("binary", "cases", "value", "count_rows", "across")
WEEKDAY = "weekday"
_TEXTS = ("ones", "from_", "to", "period")


def given(options: DataOptions, fields: Iterable[str]) -> dict[str, Any]:
    """Those of these fields that have a value."""
    values = ((field, getattr(options, field)) for field in fields)
    return {
        field: value
        for field, value in values
        if not (value is None or value is False or (isinstance(value, tuple) and not value))
    }


def settle(
    table: Table, options: DataOptions, *, has_map: bool, population_table: Table | None = None
) -> DataOptions:
    """The options with the table's own defaults, exact column names, and text for each value."""
    options = _with_defaults(options, table.defaults, has_map=has_map)
    named = given(options, ("id", "time", *CENTRES, *OUTCOMES))
    # These name columns that --across has yet to make.
    for field in {"regions": ("cases", "id"), "periods": ("cases", "time")}.get(
        options.across or "", ()
    ):
        named.pop(field, None)
    settled: dict[str, Any] = {
        field: _owner(field, table, population_table).column(name, flag(field))
        for field, name in named.items()
    }
    settled |= {field: cell_text(value) for field, value in given(options, _TEXTS).items()}
    for field in ("where", "case_if"):
        settled[field] = tuple(
            (name if options.across else "".join(condition(table, name, field)), text)
            for name, text in _pairs(options, field)
        )
    adjust = (
        WEEKDAY if fold(name) == WEEKDAY else table.column(name, flag("adjust"))
        for name in options.adjust
    )
    return replace(
        options,
        **settled,
        match=tuple(_pairs(options, "match")),
        adjust=tuple(dict.fromkeys(adjust)),
    )


def _owner(field: str, table: Table, population_table: Table | None) -> Table:
    is_elsewhere = field in ("population", "expected")
    return population_table if population_table is not None and is_elsewhere else table


def _with_defaults(options: DataOptions, defaults: DataOptions, *, has_map: bool) -> DataOptions:
    """A default holds unless the user gave that option, or one that it would conflict with."""
    offered, chosen = defaults.chosen(), options.chosen()
    if not offered:
        return options
    barred = set(chosen)
    if chosen.keys() & set(SUBJECTS):
        barred |= set(SUBJECTS)
    if chosen.keys() & {"binary", "value", "case_if", *BASELINES}:
        barred |= set(BASELINES)
    if chosen.keys() & {"binary", "cases"}:
        barred.add("weight")
    if "value" in chosen:
        barred |= {"missing", "sum_rows"}
    if has_map or chosen.keys() & set(CENTRES):
        barred |= set(CENTRES)
    return replace(options, **{key: value for key, value in offered.items() if key not in barred})


def _pairs(options: DataOptions, field: str) -> list[tuple[str, str]]:
    value = getattr(options, field)
    pairs = list(value.items()) if isinstance(value, Mapping) else value or ()
    if not isinstance(pairs, list | tuple) or not all(
        isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs
    ):
        raise InputError(
            "{option} is {value!r}. Give pairs, such as [('year', 2016)].",
            option=flag(field),
            value=value,
        )
    return [(cell_text(first), cell_text(second)) for first, second in pairs]
