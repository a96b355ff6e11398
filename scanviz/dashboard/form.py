"""Widgets that are derived from the options' own metadata, and the record that they make."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

import streamlit as st

from scanviz.core.messages import Message
from scanviz.core.option import Option, OptionRecord, Texts, options_of
from scanviz.dashboard.titles import CHOICE_TITLES
from scanviz.dashboard.widgets import choose, kept
from scanviz.dashboard.words import in_page_words, option_label, t

Record = TypeVar("Record", bound=OptionRecord)
# A browser holds no larger whole number exactly.
LARGEST_WHOLE = 2**53 - 1
# The choice that brings up a box for a number.
_NUMBER = "a number"


@dataclass
class Form(Generic[Record]):
    """The widgets for one record. Their keys start with `key`, and they default to `start`.

    An option that is never asked for keeps the value that it has in `start`.
    """

    start: Record
    key: str
    # Whether the visitor has changed anything since `start` was opened.
    changed: bool = False
    chosen: dict[str, Any] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Any:
        return self.chosen.get(name, getattr(self.start, name))

    def __setitem__(self, name: str, value: Any) -> None:
        self.chosen[name] = value
        self.changed |= value != getattr(self.start, name)

    def record(self) -> Record:
        return replace(self.start, **self.chosen)

    def clear(self, *names: str) -> None:
        """Return options to their defaults."""
        for name in names:
            self[name] = self._option(name).default

    def shows(self, name: str, applies: bool) -> bool:
        """Whether to draw an option's widget. If not, the option is cleared.

        What a link or a saved analysis asks for is kept until something is changed, so that the
        scan either uses it or refuses it with the reason.
        """
        if applies or (not self.changed and self[name] != self._option(name).default):
            return True
        self.clear(name)
        return False

    def ask(self, name: str, applies: bool = True, **arguments: Any) -> Any:
        """Draw the widget that suits an option's type, and return its value.

        `among` narrows the choices or suggests texts, and `usual` is the number to start from
        where one is chosen in place of a word. Other arguments go to the widget.
        """
        if self.shows(name, applies):
            self[name] = self._draw(self._option(name), **arguments)
        return self[name]

    def _option(self, name: str) -> Option:
        return options_of(type(self.start))[name]

    def _draw(
        self,
        option: Option,
        among: Iterable[Any] | None = None,
        usual: float = 0.0,
        **arguments: Any,
    ) -> Any:
        label, start = option_label(option.name), getattr(self.start, option.name)
        arguments["key"] = key = self.key + option.name
        if bool in option.types:
            return kept(st.checkbox, label, default=start, **arguments)
        if Texts in option.types:
            return tuple(choose_several(label, among, start, **arguments))
        if not option.choices and {int, float} & {*option.types}:
            return _number(option, label, start, **arguments)
        if not (option.choices or option.flag in CHOICE_TITLES):
            shown = in_page_words(start) if isinstance(start, Message) else start or ""
            text = kept(st.text_input, label, default=shown, **arguments)
            # An example's label is a message, and stays one for as long as it is left alone.
            return start if text == shown else text.strip() or None
        is_number = isinstance(start, float)
        values = [*CHOICE_TITLES.get(option.flag, ()), *option.choices] if among is None else among
        if among is None or not self.changed:
            values = [*values, float if is_number else start]
        titles = _titles(option, values)
        choice = choose(label, titles, default=_NUMBER if is_number else start or "", **arguments)
        if choice != _NUMBER:
            return choice or None
        number = start if is_number else usual
        return _number(option, titles[choice], number, key=f"{key}.number", step=0.05)


def choose_several(
    label: str, among: Iterable[str] | None, start: Iterable[str], *, key: str, **arguments: Any
) -> list[str]:
    """Some of `among`, or any texts that are typed if it is None."""
    if among is None:
        arguments["accept_new_options"] = True
    options = list(dict.fromkeys([*(among or ()), *start]))
    chosen: list[str] = kept(
        st.multiselect, label, key=key, default=list(start), options=options, **arguments
    )
    return chosen


def _titles(option: Option, values: Iterable[Any]) -> dict[str, str]:
    """By value, with "" for None, which a select box would take for no choice."""
    known = CHOICE_TITLES.get(option.flag, {})
    keys: dict[Any, str] = {None: "", float: _NUMBER}
    return {keys.get(value, value): t(known.get(value, value)) for value in values}


def _number(option: Option, label: str, start: float | None, **arguments: Any) -> float | None:
    kind = int if int in option.types else float
    if kind is int and (start or 0) > LARGEST_WHOLE:
        return start
    # The record refuses the bound itself, where that is not allowed.
    least = option.least if option.above is None else option.above
    most = option.most or option.limit or (LARGEST_WHOLE if kind is int else None)
    limits = {"min_value": least, "max_value": most}
    arguments = {name: kind(end) for name, end in limits.items() if end is not None} | arguments
    if kind is float:
        arguments["format"] = "%g"
    if option.default is None and not option.choices:
        # Only a box that starts empty can be emptied again.
        arguments["value"] = None
    default = None if start is None else kind(start)
    number: float | None = kept(st.number_input, label, default=default, **arguments)
    return number
