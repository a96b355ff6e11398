"""Check that the options make sense together, and find the columns that they name."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.files.stored import cell_text
from scanviz.tables.table import Table

RULES = ("ones", "above", "below", "rise_from", "fall_from")
BASELINES = ("population", "expected", "controls")
CENTRES = ("x", "y", "lon", "lat")
OUTCOMES = ("binary", "rise_from", "fall_from", "p_column", "cases", *BASELINES)
_CHOICES = {"missing": ("omit", "zero"), "decimal": (".", ","), "date_order": ("dmy", "mdy")}


def flag(field: str) -> str:
    """A field of `DataOptions` as the command line spells it."""
    return "--" + field.replace("_", "-")


def given(options: DataOptions, fields: Iterable[str]) -> dict[str, Any]:
    """Those of these fields that have a value."""
    return {field: value for field in fields if (value := getattr(options, field)) is not None}


def settle(table: Table, options: DataOptions, *, has_map: bool) -> DataOptions:
    """The options with the table's own defaults, exact column names, and text for each value."""
    options = _with_defaults(options, table.defaults, has_map=has_map)
    _check_values(options)
    named = given(options, ("id", "time", *CENTRES, *OUTCOMES))
    columns: dict[str, Any] = {key: table.column(name, flag(key)) for key, name in named.items()}
    where = [(table.column(name, "--where"), text) for name, text in _pairs(options, "where")]
    return replace(
        options,
        **columns,
        ones=None if options.ones is None else cell_text(options.ones),
        where=tuple(where),
        match=tuple(_pairs(options, "match")),
    )


def check_together(options: DataOptions, *, has_map: bool) -> None:
    """Refuse options that contradict each other, or that would be ignored."""
    for fields in (("binary", "cases"), RULES, BASELINES, ("x", "lon", "time")):
        if len(rivals := list(given(options, fields))) > 1:
            raise InputError(f"{flag(rivals[0])} and {flag(rivals[1])} conflict. Give one of them.")
    needs = (
        dict.fromkeys((*RULES, "p_column"), "binary")
        | dict.fromkeys(BASELINES, "cases")
        | {"x": "y", "y": "x", "lon": "lat", "lat": "lon"}
    )
    for field in given(options, needs):
        if getattr(options, needs[field]) is None:
            raise InputError(f"{flag(field)} goes with {flag(needs[field])}. Give both or neither.")
    if options.time is not None and has_map:
        raise InputError(
            "--time scans periods, with no map. Leave out the map, or scan one period on it with "
            f"--where {options.time}=VALUE."
        )
    for roles in (OUTCOMES, CENTRES):
        first_use: dict[str, str] = {}
        for field, column in given(options, roles).items():
            if first_use.setdefault(column, field) != field:
                raise InputError(
                    f"{flag(first_use[column])} and {flag(field)} both name {column}. "
                    "Give each its own column."
                )


def _with_defaults(options: DataOptions, defaults: DataOptions, *, has_map: bool) -> DataOptions:
    taken: dict[str, Any] = {"missing": "zero"} if defaults.missing == "zero" else {}
    if options.id is None:
        taken |= given(defaults, ["id"])
    if options.binary is None:
        if options.cases is None:
            taken |= given(defaults, ["cases"])
        if not given(options, BASELINES):
            taken |= given(defaults, BASELINES)
    if not has_map and not given(options, (*CENTRES, "time")):
        taken |= given(defaults, CENTRES)
    return replace(options, **taken)


def _check_values(options: DataOptions) -> None:
    for field, value in given(options, _CHOICES).items():
        if value not in _CHOICES[field]:
            choices = " or ".join(map(repr, _CHOICES[field]))
            raise InputError(f"{flag(field)} is {value!r}. Give {choices}.")
    for field, value in given(options, ("above", "below")).items():
        if not (isinstance(value, Real) and math.isfinite(value)):
            raise InputError(f"{flag(field)} is {value!r}. Give a number.")


def _pairs(options: DataOptions, field: str) -> list[tuple[str, str]]:
    value = getattr(options, field)
    pairs = list(value.items()) if isinstance(value, Mapping) else value or ()
    if not isinstance(pairs, list | tuple) or not all(
        isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs
    ):
        raise InputError(f"{flag(field)} is {value!r}. Give pairs, such as [('year', 2016)].")
    return [(cell_text(first), cell_text(second)) for first, second in pairs]
