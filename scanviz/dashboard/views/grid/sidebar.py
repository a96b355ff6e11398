"""The grid page's choices, in the order of the work: grid, model, window, method."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from scanviz.core.errors import ScanvizError
from scanviz.core.question import Question
from scanviz.core.settings import DEFAULT_SEED, MAX_REPLICATES
from scanviz.dashboard.form import LARGEST_WHOLE
from scanviz.dashboard.views.grid.words import LAYOUTS, METHODS, in_grid_words, rate_title
from scanviz.dashboard.widgets import choose, kept, kept_uploads, remembered
from scanviz.dashboard.words import show_error, t
from scanviz.dashboard.workspace import forget, workspace
from scanviz.files.source import Upload
from scanviz.grid.data import ObservedGrid
from scanviz.grid.example import MAX_DRAWN_CELLS
from scanviz.grid.levels import parse_thresholds
from scanviz.grid.methods import GridSettings
from scanviz.grid.models.names import MAX_CELL_MEAN, resolve_model
from scanviz.grid.problem import GridProblem
from scanviz.grid.reading.load import read_grid
from scanviz.grid.shapes import MAX_SIDE, Shape
from scanviz.grid.study import StudyRequest

_FILE_TYPES = ("csv", "tsv", "txt", "dat", "xlsx", "xls", "ods")


def ask_request() -> StudyRequest | None:
    """Draw the sidebar. None if it does not yet describe a study, and the page says why."""
    faults: list[ScanvizError] = []
    with st.sidebar:
        source = _ask_grid(faults)
        model = _ask_model(can_estimate=workspace().get("grid.source") == "upload")
        st.subheader(t("Window"))
        window = _ask_shape("window", 3)
        if source:
            with _noting(faults):
                GridProblem(source["size"], window, resolve_model(model, mean=0))
        settings, n = _ask_method(model, faults)
    for fault in faults:
        show_error(in_grid_words(fault))
    if source and not faults:
        return StudyRequest(window=window, model=model, settings=settings, n=n, **source)
    if not faults:
        st.info(t("Upload a grid in the sidebar: a matrix, or a table of row, column and value."))
    return None


@contextmanager
def _noting(faults: list[ScanvizError]) -> Iterator[None]:
    """An error is flagged beside its cause, and spelt out on the page, which a phone shows."""
    try:
        yield
    except ScanvizError as error:
        faults.append(error)
        st.badge(t("This needs a change"), icon=":material/error:", color="red")


def _ask_grid(faults: list[ScanvizError]) -> dict[str, Any] | None:
    st.subheader(t("Grid"))
    source = choose(
        t("Grid"),
        {"random": t("Random grid"), "upload": t("Your grid")},
        key="grid.source",
        widget=st.segmented_control,
        required=True,
        label_visibility="collapsed",
        width="stretch",
    )
    if source == "random":
        return _ask_random()
    uploads = kept_uploads(
        t("A matrix, or a table of row, column and value"),
        key="grid.upload",
        types=_FILE_TYPES,
        on_change=lambda: forget("grid.file."),
    )
    for upload in uploads:
        with _noting(faults):
            grid = _read(upload)
            return {"size": grid.size, "grid": grid}
    return None


def _ask_random() -> dict[str, Any]:
    size, draw = _ask_shape("size", 42), max(workspace().get("grid.draw", 1), 1)
    if math.prod(size) > MAX_DRAWN_CELLS:
        return {"size": size}
    with st.container(horizontal=True, vertical_alignment="center"):
        again = {"grid.draw": draw + 1}
        st.button(t("Draw again"), key="grid.again", on_click=lambda: workspace().update(again))
        cluster = kept(st.toggle, t("Plant a cluster"), key="grid.cluster", default=False)
    return {"size": size, "draw": draw, "cluster": cluster}


def _read(upload: Upload) -> ObservedGrid:
    layouts = {layout: t(title) for layout, title in LAYOUTS.items()}
    options: dict[str, Any] = {"layout": choose(t("Layout"), layouts, key="grid.file.layout")}
    if kept(st.checkbox, t("A cell with no value is 0"), key="grid.file.zero", default=False):
        options["missing"] = "zero"
    if sheets := workspace().get("grid.file.sheets"):
        options["sheet"] = choose(t("Sheet"), sheets, key="grid.file.sheet")
    if encodings := workspace().get("grid.file.encodings"):
        options["encoding"] = choose(t("Encoding"), encodings, key="grid.file.encoding")
    try:
        inputs = upload, tuple(options.items())
        grid = remembered("grid.file", inputs, lambda: read_grid(upload, **options))
    except Question as question:
        if question.option in ("sheet", "encoding"):
            _offer(question.option, question.choices)
        raise
    if len(grid.sheets) > 1:
        _offer("sheet", grid.sheets)
    return grid


def _offer(option: str, choices: tuple[str, ...]) -> None:
    """Add a selector for something that only reading the file could show."""
    if choices and f"grid.file.{option}s" not in workspace():
        workspace()[f"grid.file.{option}s"] = {None: "–"} | {choice: choice for choice in choices}
        st.rerun()


def _ask_shape(name: str, default: int) -> Shape:
    left, right = st.columns(2)
    with left:
        rows = _ask_number(t("Rows"), f"{name}.rows", default, 1, MAX_SIDE)
    with right:
        columns = _ask_number(t("Columns"), f"{name}.columns", default, 1, MAX_SIDE)
    return rows, columns


def _ask_number(
    label: str, key: str, default: float | None, least: float, most: float, **arguments: Any
) -> Any:
    limits: dict[str, Any] = {"min_value": least, "max_value": most}
    return kept(st.number_input, label, key=f"grid.{key}", default=default, **limits, **arguments)


def _ask_model(*, can_estimate: bool) -> str:
    st.subheader(t("Model"))
    kinds = {
        "minesweeper": t("Minesweeper (dependent cells)"),
        "bernoulli": t("Bernoulli (cells of 0 or 1)"),
        "binomial": t("Binomial"),
        "poisson": t("Poisson"),
    }
    kind = choose(t("Model"), kinds, key="grid.model", label_visibility="collapsed")
    if kind == "minesweeper":
        st.caption(t("Each cell counts the mines in the eight cells around it."))
    parts = []
    if kind == "binomial":
        parts.append(_ask_number(t("Trials in a cell"), "trials", 10, 1, MAX_CELL_MEAN))
    estimate = can_estimate and kept(
        st.toggle, t("Estimate the parameter from the grid"), key="grid.estimate", default=True
    )
    if not estimate:
        key, default, most = ("mean", 1.0, MAX_CELL_MEAN) if kind == "poisson" else ("p", 0.1, 1)
        title = rate_title(kind)
        parts.append(_ask_number(title, key, default, 0.0, float(most), step=0.05, format="%g"))
    return f"{kind}:{','.join(f'{part:.15g}' for part in parts)}".rstrip(":")


def _ask_method(model: str, faults: list[ScanvizError]) -> tuple[GridSettings, str | None]:
    st.subheader(t("Method"))
    methods = {method: t(title) for method, title in METHODS.items()}
    if not model.startswith("bernoulli"):
        del methods["exact"]
    about = t("The p-value uses this method. The charts also show every other that is quick.")
    method = choose(t("Method for the p-value"), methods, key="grid.method", help=about)
    with st.expander(t("More settings"), expanded=bool(workspace().get("grid.n"))):
        n = kept(st.text_input, t("Values of n"), key="grid.n", default="", placeholder="30-46")
        if n.strip():
            with _noting(faults):
                parse_thresholds(n)
        replicates = _ask_number(
            t("Replicates"),
            "replicates",
            None,
            1,
            MAX_REPLICATES,
            value=None,
            step=10_000,
            placeholder=t("Automatic"),
        )
        seed = _ask_number(t("Seed"), "seed", DEFAULT_SEED, 0, LARGEST_WHOLE)
    return GridSettings(method, replicates, seed), n.strip() or None
