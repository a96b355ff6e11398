"""An option is one field of a record. Its flag, checks, link and place in the cache key follow."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin

from scanviz.core.errors import InputError, LimitError
from scanviz.core.messages import Message, flag, say, write_pair
from scanviz.core.phrases import name_list

Value = TypeVar("Value")
Pairs = tuple[tuple[str, str], ...]
Texts = tuple[str, ...]
DataKind = Literal["yes/no data", "counts", "measurements", "space-time scans"]
RESOURCES = "resources"


@dataclass(frozen=True)
class Option:
    """What is known of one option. Its name, type and default are its field's."""

    # Its heading in the help, by which each command chooses its options. None has no flag.
    group: str | None
    metavar: str = ""
    help: str = ""
    # What the page calls its widget.
    label: str = ""
    least: float | None = None
    above: float | None = None
    most: float | None = None
    # More than this is not wrong, but is past what scanviz takes.
    limit: int | None = None
    # The only kinds of scan that use it; empty for all.
    only: tuple[DataKind, ...] = ()
    # Giving it displaces the other options of this set that an example or saved analysis holds.
    rivals: str = ""
    changes_answer: bool = True

    name: str = ""
    default: Any = None
    # The members of its type's union, apart from the literal `choices`.
    types: tuple[Any, ...] = ()
    choices: Texts = ()

    @property
    def flag(self) -> str:
        """Its name in commands and links, with no leading hyphens."""
        return self.name.strip("_").replace("_", "-")

    @property
    def repeats(self) -> bool:
        return Pairs in self.types or Texts in self.types

    def checked(self, value: Any) -> Any:
        """A caller's value as a plain JSON value. None stands for the default."""
        if value is None or (isinstance(value, str) and value in self.choices):
            return self.default if value is None else value
        if bool in self.types and value in (True, False):
            return bool(value)
        if Texts in self.types:
            several = isinstance(value, Iterable) and not isinstance(value, str)
            return tuple(map(str, value if several else [value]))
        if self._takes_number(value):
            if self.limit is not None and value > self.limit:
                raise LimitError(
                    "{option} is past the limit of {limit:,}. Ask for fewer.",
                    option=flag(self.name),
                    limit=self.limit,
                )
            # Limits enter the cache key as they were given, and 60 is written otherwise than 60.0.
            is_whole = int in self.types or (self.group == RESOURCES and type(value) is int)
            return int(value) if is_whole else float(value)
        if self.choices or {bool, int, float} & {*self.types}:
            raise self.refusal(value)
        # A column or a cell may be named by any other value, which is made text beside the table.
        return str(value) if self.types == (str,) and isinstance(value, Integral) else value

    def read(self, text: str) -> Any:
        """The value, or one of several, that a command or a link writes as this text."""
        try:
            if text in self.choices:
                return text
            if Pairs in self.types:
                return _read_pair(self.name, text)
            if bool in self.types:
                return {"1": True, "0": False}[text]
            if int in self.types:
                return int(text)
            if float in self.types:
                top, slash, bottom = text.partition("/")
                return float(top) / float(bottom) if slash else float(top)
        except (KeyError, ValueError, ZeroDivisionError):
            raise self.refusal(text) from None
        return text

    def written(self, value: Any) -> list[str]:
        """The texts that `read` turns back into a value: one for each time the flag is given."""
        if Pairs in self.types:
            pairs = value.items() if isinstance(value, Mapping) else value
            return [write_pair(*pair) for pair in pairs]
        if Texts in self.types:
            return list(value)
        return ["" if value is None else str(int(value) if isinstance(value, bool) else value)]

    def refusal(self, value: object) -> InputError:
        if bool in self.types:
            return InputError(
                "{name} is {value!r}. Give True or False.", name=self.name, value=value
            )
        return InputError(
            "{option} is {value!r}. Give {wanted}.",
            option=flag(self.name),
            value=value,
            wanted=self._wanted(),
        )

    def _takes_number(self, value: Any) -> bool:
        kind = Integral if int in self.types else Real if float in self.types else ()
        if not isinstance(value, kind) or (int in self.types and isinstance(value, bool)):
            return False
        number: Any = value
        # A resource may be unbounded, as it is never saved.
        is_endless = number in (math.inf, -math.inf) and self.group != RESOURCES
        return bool(
            number == number
            and not is_endless
            and (self.least is None or number >= self.least)
            and (self.above is None or number > self.above)
            and (self.most is None or number <= self.most)
        )

    def _wanted(self) -> Message:
        if Pairs in self.types:
            return say("two parts joined by =")
        if not {int, float} & {*self.types}:
            return say("one of {choices}", choices=name_list(self.choices))
        number = say("a whole number") if int in self.types else say("a number")
        if self.least is not None:
            number = say("{number} of at least {bound:g}", number=number, bound=self.least)
        if self.above is not None:
            number = say("{number} above {bound:g}", number=number, bound=self.above)
        if self.most is not None:
            number = say("{number}, at most {bound:g}", number=number, bound=self.most)
        if self.choices:
            return say("{number}, or {choices}", number=number, choices=name_list(self.choices))
        return number


def option(default: Value, group: str | None, *words: str, **facts: Any) -> Value:
    """A field of an `OptionRecord`. The other arguments are those of `Option`."""
    return cast(Value, field(default=default, metadata={"option": (group, words, facts)}))


def options_of(record: type) -> dict[str, Option]:
    """A record's options by name."""
    return _options_of(record)


@cache
def _options_of(record: type) -> dict[str, Option]:
    found = {}
    for each in fields(record):
        group, words, facts = each.metadata["option"]
        is_union = get_origin(each.type) in (Union, UnionType)
        members = get_args(each.type) if is_union else (each.type,)
        literals = [member for member in members if get_origin(member) is Literal]
        facts = facts | {
            "name": each.name,
            "default": each.default,
            "types": tuple(member for member in members if member not in (*literals, NoneType)),
            "choices": tuple(choice for literal in literals for choice in get_args(literal)),
        }
        found[each.name] = Option(group, *words, **facts)
    return found


@dataclass(frozen=True)
class OptionRecord:
    """Options that are checked as the record is made."""

    def __post_init__(self) -> None:
        for name, each in options_of(type(self)).items():
            if (value := getattr(self, name)) is not each.default:
                object.__setattr__(self, name, each.checked(value))

    @classmethod
    def among(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        """Those of the given options that belong to this record."""
        return {name: value for name, value in given.items() if name in options_of(cls)}

    def chosen(self, base: "OptionRecord | None" = None) -> dict[str, Any]:
        """The values that differ from those of `base`, or else from the defaults."""
        return {
            name: value
            for name, each in options_of(type(self)).items()
            if (value := getattr(self, name)) != getattr(base, name, each.default)
        }


def _read_pair(name: str, text: str) -> tuple[str, str]:
    # The table's own text is the likelier to hold an equals sign.
    left, sign, right = text.rpartition("=") if name == "match" else text.partition("=")
    if name in ("where", "case_if"):
        if sign and left.endswith(("<", ">", "!")):
            left += sign
        elif not sign and (at := max(text.rfind("<"), text.rfind(">"))) > 0:
            return text[: at + 1], text[at + 1 :]
    if not (sign and left):
        raise ValueError(text)
    return left, right
