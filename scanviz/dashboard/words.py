"""Text for the page: in the visitor's language, and with users' own words kept as plain text."""

import re
from collections import Counter

import streamlit as st

from scanviz.core.axis import Axis
from scanviz.core.language import translate
from scanviz.dashboard.workspace import workspace
from scanviz.present.words.names import region_names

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


def later(text: str) -> str:
    """Mark a constant that is translated where it is shown, so that the tests find it."""
    return text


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


# The engine's messages name the command line's options. Here each is a widget.
WIDGET_OF_OPTION = {
    "map": later("Map"),
    "map-id": later("Id column of the map"),
    "layer": later("Layer"),
    "crs": later("Coordinate system"),
    "adjacency": later("Neighbours share"),
    "neighbours": later("Neighbours file"),
    "states": later("States"),
    "link": later("Link two regions"),
    "sheet": later("Sheet"),
    "encoding": later("Encoding"),
    "decimal": later("Decimal mark"),
    "id": later("Region column"),
    "where": later("Keep rows by"),
    "sum-rows": later("Add up the rows of each region"),
    "match": later("Check the data"),
    "missing": later("Regions with no value"),
    "time": later("Period column"),
    "date-order": later("Order of dates"),
    "x": later("x column"),
    "y": later("y column"),
    "lon": later("Longitude column"),
    "lat": later("Latitude column"),
    "binary": later("Outcome column"),
    "ones": later("Yes is"),
    "above": later("A number above…"),
    "below": later("A number below…"),
    "rise-from": later("A rise from another column"),
    "fall-from": later("A fall from another column"),
    "p-column": later("Each region's own probability"),
    "cases": later("Cases column"),
    "population": later("Population"),
    "expected": later("Expected cases"),
    "controls": later("Controls"),
    "windows": later("Windows"),
    "method": later("Method"),
    "null": later("By chance means"),
    "replicates": later("Replicates"),
    "selective": later("Post-selection p-value"),
    "sizes": later("Sizes"),
    "changes": later("Changes"),
    "by": later("Repeat for each"),
    "values": later("Only these"),
    "max-seconds": later("Time limit, in seconds"),
}


def in_page_words(message: object) -> str:
    """An engine's message, with each option called by its widget's label."""

    def label(found: re.Match[str]) -> str:
        return f"“{t(WIDGET_OF_OPTION[found[1]])}”" if found[1] in WIDGET_OF_OPTION else found[0]

    return re.sub(r"(?<![\w-])--([a-z]+(?:-[a-z]+)*)", label, t(str(message)))


def show_error(error: object) -> None:
    """An error's message, where the caller is drawing."""
    st.error(literal(in_page_words(error)), icon=":material/error:")


def show_warning(warning: object) -> None:
    st.warning(literal(in_page_words(warning)), icon=":material/warning:")
