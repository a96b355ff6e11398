"""What an error or a warning advises, as changes of options that a button can make."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from scanviz.core.all_options import OPTIONS
from scanviz.core.errors import InputError
from scanviz.core.messages import Message
from scanviz.core.option import options_of
from scanviz.core.options import DataOptions
from scanviz.maps.builtin import BUILT_IN_MAPS
from scanviz.tables.roles import BASELINES, RULES

# Values by the name of their option. One that can be repeated has one value here, to be added.
Changes = dict[str, Any]

_ONE = r"--([a-z]+(?:-[a-z]+)*)(?:=(?:\{(\w+)\}|([\w:.-]*\w)))?"
# Options that stand side by side are advised together.
_TOGETHER = re.compile(f"{_ONE}(?: {_ONE})*")
_DISPLACED = {
    "count_rows": ("binary", *RULES, "p_column", "cases", "value", "weight", "across", *BASELINES),
    "across": ("binary", *RULES, "p_column", "cases", "value", "weight", "count_rows", "controls"),
    "value": ("binary", *RULES, "p_column", "cases", *BASELINES),
    "ones": RULES,
}


def advice_in(message: object, options: DataOptions) -> list[Changes]:
    """The changes of data or map that a message spells out, and that are not yet made."""
    return [
        changes
        for changes in _spelt_out(message)
        if changes.keys() & {"map", "map_id"} or changed(options, changes) != options
    ]


def changed(options: DataOptions, changes: Changes) -> DataOptions:
    """The options with these changes, and without what they would contradict."""
    known = options_of(DataOptions)
    new: dict[str, Any] = {
        name: tuple(dict.fromkeys((*getattr(options, name), value)))
        if known[name].repeats
        else value
        for name, value in DataOptions.among(changes).items()
    }
    if all(getattr(options, name) == value for name, value in new.items()):
        return options
    cleared = {other: known[other].default for name in new for other in _DISPLACED.get(name, ())}
    # A column that gives periods or strata is needed whole.
    whole = (changes.get("time"), changes.get("adjust"))
    cleared["where"] = tuple(pair for pair in options.where if pair[0] not in whole)
    return replace(options, **cleared | new)


def _spelt_out(message: object) -> Iterator[Changes]:
    if not isinstance(message, Message):
        return
    for together in _TOGETHER.finditer(message.template):
        with suppress(InputError, KeyError):
            yield dict(
                _change(flag, message.fields[field] if field else word)
                for flag, field, word in re.findall(_ONE, together[0])
            )
    for field in message.fields.values():
        yield from _spelt_out(field)


def _change(flag: str, value: Any) -> tuple[str, Any]:
    """Raises KeyError where the option is only named, or is not one to set at a click."""
    option = OPTIONS[flag]
    if bool in option.types and option.name in options_of(DataOptions):
        return option.name, True
    is_pair = isinstance(value, tuple)
    is_blank = str(value[1] if is_pair else value) in ("", "COL", "VALUE", "TEXT", "DATE", "NAME")
    # Names that could be several regions are asked about with all their candidates.
    is_blank |= flag == "map" and value not in BUILT_IN_MAPS
    if is_blank or option.name not in {*options_of(DataOptions), "map", "map_id"} - {"match"}:
        raise KeyError(flag)
    return option.name, value if is_pair else option.read(str(value))
