"""JSON values from outside, held to a dataclass's own type hints."""

import math
from contextlib import suppress
from types import UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from scanviz.core.errors import InputError

Record = TypeVar("Record")


def checked_record(saved: dict[str, Any], record: type[Record]) -> Record:
    """The dataclass with these fields. One that a file leaves out takes its default."""
    hints = get_type_hints(record)
    if unknown := saved.keys() - hints.keys():
        # Going on without it could give another answer in silence.
        raise InputError(
            "It has a setting {name!r} that this scanviz does not know. "
            "Upgrade scanviz to open it.",
            name=min(unknown)[:40],
        )
    return record(**{name: checked(value, hints[name], name) for name, value in saved.items()})


def checked(value: Any, hint: Any, name: str) -> Any:
    """The value with its lists as tuples. Raises ValueError(name) unless it fits the hint."""
    origin, parts = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        for part in parts:
            with suppress(ValueError):
                return checked(value, part, name)
    elif origin is tuple:
        if isinstance(value, list | tuple):
            hints = parts[:1] * len(value) if parts[-1] is ... else parts
            if len(hints) == len(value):
                return tuple(checked(*pair, name) for pair in zip(value, hints, strict=True))
    elif origin is Literal:
        if value in parts:
            return value
    elif hint is float:
        with suppress(OverflowError):
            if type(value) in (int, float) and math.isfinite(value):
                return value
    elif type(value) is hint:
        return value
    raise ValueError(name)
