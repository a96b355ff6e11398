"""The parser that every command uses."""

import argparse
import re
from typing import Any, NoReturn

from scanviz.core.errors import InputError
from scanviz.core.phrases import suggestion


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
            self.error(f"{self.prog} has no option {word}. {suggestion(word, self.flags())}")
        return arguments

    def error(self, message: str) -> NoReturn:
        message = message.removeprefix("argument ")
        message = re.sub(r"invalid int value: (.*)", r"\1 is not a whole number in digits", message)
        stop = "" if message.endswith((".", "?")) else "."
        raise InputError("{cause} See {command} --help.", cause=message + stop, command=self.prog)

    def flags(self) -> list[str]:
        """Every long option."""
        return [flag for flag in self._option_string_actions if flag.startswith("--")]


class _Formatter(argparse.RawDescriptionHelpFormatter):
    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=28)
