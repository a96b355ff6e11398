"""Text for the page: in the visitor's language, and with users' own words kept as plain text."""

import re
from collections import Counter
from typing import Any, ClassVar

import streamlit as st

from scanviz.core.all_options import OPTIONS
from scanviz.core.axis import Axis
from scanviz.core.language import translate
from scanviz.core.messages import Message, Wording, write_pair
from scanviz.dashboard.titles import BATCH_LABELS, CHOICE_TITLES
from scanviz.dashboard.workspace import workspace
from scanviz.maps.builtin import BUILT_IN_MAPS
from scanviz.present.words.names import region_names
from scanviz.windows.registry import SHAPES

LONGEST_LIST = 120
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit makes links, emoji, icons and arrows of these even when they are escaped.
_STILL_LIVE = re.compile(
    r"(?<=:)(?=//|[\w+/-]+:)|(?<=www)(?=\.)|(?<=\w)(?=@)|(?<=[<>~])(?=[-=])|(?<=-)(?=>|-\s|-$)",
    re.IGNORECASE,
)
_WORD_JOINER = "\u2060"


def language() -> str:
    return str(workspace().get("language", "en"))


def t(text: str, /, **fields: object) -> str:
    """A translation as plain text, for selectbox options, tables and `st.text`."""
    return translate(text, language(), **fields)


def md(text: str, /, **fields: object) -> str:
    """A translation for the places that render Markdown. Its fields may hold anything."""
    safe = {name: literal(v) if isinstance(v, str) else v for name, v in fields.items()}
    return translate(text, language(), **safe)


def literal(text: object) -> str:
    """Markdown that shows exactly this text, on one line."""
    line = _STILL_LIVE.sub(_WORD_JOINER, " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\g<0>", line)


def region_labels(regions: Axis) -> dict[str, str]:
    """Each id's name in the visitor's language, with the id where two regions share a name."""
    names = region_names(regions, language())
    uses = Counter(names)
    return {
        region: name if uses[name] == 1 else f"{name} ({region})"
        for region, name in zip(regions.ids, names, strict=True)
    }


class PageWording(Wording):
    """Calls each option by its widget's label, and each value as that widget shows it."""

    labels: ClassVar[dict[str, str]] = BATCH_LABELS

    def option(self, flag: str) -> str:
        label = self._label(flag)
        return self._quoted(label) if label else super().option(flag)

    def setting(self, flag: str, value: Any) -> str:
        if not self._label(flag):
            return super().setting(flag, value)
        return self._quoted(self.widget(flag, value))

    def fill(self, template: str, fields: dict[str, Any]) -> str:
        """A list of names that ends a message is cut short. "Check the data" has them all."""
        if template.endswith(": {names}"):
            names = fields["names"]
            text = self(names) if isinstance(names, Message) else str(names)
            if len(text) > LONGEST_LIST:
                end = text.rfind("; " if "; " in text else ", ", 0, LONGEST_LIST)
                fields = fields | {"names": f"{text[: end if end > 0 else LONGEST_LIST]} …"}
        return super().fill(template, fields)

    def widget(self, flag: str, value: Any) -> str:
        """A widget's label, and what it shows when it has this value."""
        label = self._label(flag)
        return label if value is True else f"{label}: {self.value(flag, value)}"

    def value(self, flag: str, value: Any) -> str:
        """A value as the option's widget shows it."""
        if isinstance(value, tuple):
            return write_pair(*value)
        if flag == "windows":
            name, _, size = str(value).partition(":")
            return f"{self(SHAPES[name].title)}, {size}" if name in SHAPES else str(value)
        title = (BUILT_IN_MAPS if flag == "map" else CHOICE_TITLES.get(flag, {})).get(value)
        return self(title) if title else str(value)

    def _label(self, flag: str) -> str:
        label = self.labels.get(flag) or (OPTIONS[flag].label if flag in OPTIONS else "")
        return label and self(label)

    def _quoted(self, label: str) -> str:
        return translate("“{label}”", self.language, label=label)


def in_page_words(message: object) -> str:
    """An error, warning or other message as plain text."""
    return PageWording(language())(message)


def option_label(name: str) -> str:
    """The label of an option's widget, which is what messages call it. `name` is its field."""
    return t(OPTIONS[name.strip("_").replace("_", "-")].label)


def show_error(error: object) -> None:
    """An error's message, where the caller is drawing."""
    st.error(literal(in_page_words(error)), icon=":material/error:")


def show_warning(warning: object) -> None:
    st.warning(literal(in_page_words(warning)), icon=":material/warning:")
