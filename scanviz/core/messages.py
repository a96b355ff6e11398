"""Errors and warnings, written once and worded by each front door in its user's language.

A template names an option by its flag, `--map-id`, and gives one a value as `--missing=zero` or
`--map={name}`. Only the template is searched for flags, so users' own text is never reworded.
"""

import re
from dataclasses import dataclass
from typing import Any, Self

from scanviz.core.language import translate
from scanviz.core.shell import command_line, flag_words

_PART = re.compile(
    r"(?<![\w-])--(?P<flag>[a-z]+(?:-[a-z]+)*)(?:=(?:\{(?P<value>\w+)\}|(?P<word>[\w:.-]*\w)))?"
    r"|\{\{|\}\}|\{(?P<field>\w+)[^{}]*\}",
    re.ASCII,
)
COMPARISONS = (">=", "<=", "!=", ">", "<")


def write_pair(left: object, right: object) -> str:
    """COL=VALUE, or COL>=VALUE where the first part ends in a comparison."""
    return f"{left}{'' if str(left).endswith(COMPARISONS) else '='}{right}"


@dataclass(frozen=True)
class Wording:
    """How one front door names options. This is the command line's; the others derive from it."""

    language: str = "en"

    def option(self, flag: str) -> str:
        """An option by itself. `flag` has no leading hyphens."""
        return f"--{flag}"

    def setting(self, flag: str, value: Any) -> str:
        """An option with a value to give it. A tuple is a pair, as for --where."""
        text = write_pair(*value) if isinstance(value, tuple) else str(value)
        return command_line(flag_words(flag, text))

    def __call__(self, message: object) -> str:
        """A message or an error in these words. Any other text is only translated."""
        if isinstance(message, Exception) and message.args:
            message = message.args[0]
        if not isinstance(message, Message):
            return translate(str(message), self.language)
        return self.fill(message.template, message.fields)

    def fill(self, template: str, fields: dict[str, Any]) -> str:
        worded = {name: self(v) if isinstance(v, Message) else v for name, v in fields.items()}

        def part(found: re.Match[str]) -> str:
            if not (flag := found["flag"]):
                return found[0].format(**worded) if fields else found[0]
            if found["value"]:
                return self.setting(flag, worded[found["value"]])
            return self.setting(flag, found["word"]) if found["word"] else self.option(flag)

        return _PART.sub(part, translate(template, self.language))


class Message(str):
    """Text that remembers its template and fields, so that it can be worded again."""

    template: str
    fields: dict[str, Any]

    def __new__(cls, template: str, fields: dict[str, Any], wording: Wording | None = None) -> Self:
        message = super().__new__(cls, (wording or Wording()).fill(template, fields))
        message.template, message.fields = template, fields
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return str.__new__, (Message, "".join(self)), self.__dict__


def say(template: str, /, **fields: Any) -> Message:
    """A message whose English template is its key in the catalogues. A field may be a message."""
    return template if isinstance(template, Message) else Message(template, fields)


def flag(option: str) -> Message:
    """The option with this field name or flag, as a field of a message."""
    return Message("--" + option.strip("-_").replace("_", "-"), {})


def setting(option: str, value: Any) -> Message:
    """The option with a value to give it, as a field of a message."""
    return Message(flag(option).template + "={value}", {"value": value})
