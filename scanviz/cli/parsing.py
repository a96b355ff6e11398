"""The parser that every command uses, and the kinds of value that options take."""

import argparse
import math
import re
from collections.abc import Iterable
from dataclasses import fields
from typing import Any, NoReturn

from scanviz.core.errors import InputError


class Parser(argparse.ArgumentParser):
    """Reports a mistake as one InputError, and takes no abbreviations.

    An abbreviation that works today would break as soon as another option began the same way.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, formatter_class=_Formatter, **options)

    def parse_args(self, args: Any = None, namespace: Any = None) -> Any:
        arguments, unknown = self.parse_known_args(args, namespace)
        if unknown:
            word = unknown[0].partition("=")[0]
            if not word.startswith("-"):
                self.error(f"{unknown[0]!r} belongs to no option. Quote a name that has spaces")
            remedy = suggestion(word, self.flags()) or f"See {self.prog} --help."
            raise InputError(f"{self.prog} has no option {word}. {remedy}")
        return arguments

    def error(self, message: str) -> NoReturn:
        message = message.removeprefix("argument ")
        message = re.sub(r"invalid int value: (.*)", r"\1 is not a whole number in digits", message)
        raise InputError(f"{message.rstrip('.')}. See {self.prog} --help.")

    def flags(self) -> list[str]:
        """Every long option."""
        return [flag for flag in self._option_string_actions if flag.startswith("--")]


class _Formatter(argparse.RawDescriptionHelpFormatter):
    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=28)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """'Did you mean ...?', or nothing when no choice is near."""
    import difflib

    choices = list(choices)
    near = [choice for choice in choices if choice.startswith(word)]
    near = near or difflib.get_close_matches(word, choices, n=1, cutoff=0.7)
    return f"Did you mean {' or '.join(near)}?" if near else ""


def given(arguments: argparse.Namespace, record: Any) -> dict[str, Any]:
    """The fields of a dataclass that options of the same names have set."""
    values = {field.name: getattr(arguments, field.name, None) for field in fields(record)}
    return {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in values.items()
        if value is not None
    }


def pair(text: str) -> tuple[str, str]:
    """LEFT=RIGHT, split at the first equals sign."""
    left, sign, right = text.partition("=")
    if not sign or not left:
        raise argparse.ArgumentTypeError(f"{text!r} is not two parts joined by =")
    return left, right


def names(text: str) -> list[str]:
    """Names separated by commas."""
    parts = [part.strip() for part in text.split(",") if part.strip()]
    if not parts:
        raise argparse.ArgumentTypeError("give one name, or several separated by commas")
    return parts


def number(text: str) -> float:
    """A finite number, or a fraction such as 9/48."""
    top, slash, bottom = text.partition("/")
    try:
        value = float(top) / float(bottom) if slash else float(top)
    except (ValueError, ZeroDivisionError):
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 0.25 or 9/48")
    return value
