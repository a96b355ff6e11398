"""Words that the grid page's sidebar and its result share."""

from typing import Any, ClassVar

from scanviz.dashboard.titles import later
from scanviz.dashboard.words import PageWording, language, t
from scanviz.grid.methods import MethodAsked
from scanviz.grid.reading.load import Layout

LAYOUTS: dict[Layout, str] = {
    "auto": later("Detect"),
    "matrix": later("Matrix: every number is a cell"),
    "labelled": later("Matrix with numbered rows or columns"),
    "table": later("Table of row, column and value"),
}
METHODS: dict[MethodAsked, str] = {
    "auto": later("Automatic"),
    "simulate": later("Simulated"),
    "approximate": later("Approximate"),
    "exact": later("Exact"),
}


class GridWording(PageWording):
    """The grid command has options of its own, and other values for some that it shares."""

    labels: ClassVar[dict[str, str]] = {
        "layout": later("Layout"),
        "missing": later("A cell with no value is 0"),
        "method": later("Method for the p-value"),
        "window": later("Window"),
        "model": later("Model"),
        "n": later("Values of n"),
    }

    def setting(self, flag: str, value: Any) -> str:
        return self.option(flag) if flag == "missing" else super().setting(flag, value)

    def value(self, flag: str, value: Any) -> str:
        titles: dict[str, Any] = {"layout": LAYOUTS, "method": METHODS}
        return self(titles[flag].get(value, value)) if flag in titles else str(value)


def rate_title(kind: str) -> str:
    """What a model's parameter is called."""
    titles = {"poisson": t("Mean of a cell"), "minesweeper": t("Chance of a mine")}
    return titles.get(kind, t("Probability"))


def in_grid_words(message: object) -> str:
    """An error or a warning, with each of this page's options called by its widget."""
    return GridWording(language())(message)
