"""Words that the grid page's sidebar and its result share."""

import re

from scanviz.dashboard.words import later, t

_WIDGETS = {
    "--layout matrix": later("Matrix: every number is a cell"),
    "--layout labelled": later("Matrix with numbered rows or columns"),
    "--layout table": later("Table of row, column and value"),
    "--missing zero": later("A cell with no value is 0"),
    "--method simulate": later("Simulated"),
    "--method approximate": later("Approximate"),
    "--window": later("Window"),
    "--model": later("Model"),
    "--n": later("Values of n"),
}
_OPTION = re.compile(f"({'|'.join(_WIDGETS)})(?![a-z])")


def rate_title(kind: str) -> str:
    """What a model's parameter is called."""
    titles = {"poisson": t("Mean of a cell"), "minesweeper": t("Chance of a mine")}
    return titles.get(kind, t("Probability"))


def in_grid_words(message: object) -> str:
    """An engine's message, with each of this page's options called by its widget."""
    return _OPTION.sub(lambda found: f"“{t(_WIDGETS[found[1]])}”", t(str(message)))
