"""A grid study on the page: the sentence, the heat map, the curves and the table."""

import json
from typing import Literal

import pandas as pd
import streamlit as st

from scanviz.core.shell import command_line
from scanviz.dashboard.drawing import draw_chart
from scanviz.dashboard.views.grid.words import in_grid_words, rate_title
from scanviz.dashboard.widgets import kept
from scanviz.dashboard.words import language, literal, md, show_error, show_warning, t
from scanviz.grid.example import MAX_DRAWN_CELLS
from scanviz.grid.models.names import parse_model
from scanviz.grid.results import GridScan
from scanviz.grid.shapes import shape_text
from scanviz.grid.study import Picture, Study, StudyRequest
from scanviz.present.charts.grid import dependence_chart, distribution_chart, heat_map
from scanviz.present.exports.spreadsheet import csv_bytes
from scanviz.present.words.grid import p_kind, scan_headline, scan_p_text, threshold_headline
from scanviz.present.words.grid_tables import Columns, comparison_columns, full_table, q_columns
from scanviz.present.words.numbers import LEVEL

_MOST_ROWS_SHOWN = 30


def show_study(request: StudyRequest, found: Study) -> None:
    """Draw as much of a study as is ready."""
    if found.scan and found.picture:
        _show_scan(request, found.scan)
        left, right = st.columns([6, 5], gap="large")
        with left:
            _show_picture(found.picture, found.scan)
    else:
        if row := found.first_unusual(LEVEL):
            st.container(key="headline").text(threshold_headline(row, request.window, language()))
        st.caption(md("No grid is drawn past {cells} cells.", cells=f"{MAX_DRAWN_CELLS:,}"))
        right = st.container()
    for refusal in found.refusals:
        show_error(in_grid_words(refusal))
    if not found.results:
        return
    with right:
        tail = _show_distribution(found)
    _show_dependence(request, found, tail)
    _show_table(found)
    with st.expander(t("The same from the command line")):
        st.code(_commands(request, found), language="bash", wrap_lines=True)


def _show_scan(request: StudyRequest, scan: GridScan) -> None:
    st.container(key="headline").text(scan_headline(scan, language()))
    if request.grid:
        source = md("{name}, {size} cells.", name=request.grid.name, size=shape_text(scan.size))
    elif request.cluster:
        source = t("A random grid with a planted cluster, not real data.")
    else:
        source = t("A random grid drawn from the model, not real data.")
    if scan.tie_count > 1:
        ties = md(
            "{count} windows are as full; the first is outlined.", count=f"{scan.tie_count:,}"
        )
        source = f"{source} {ties}"
    st.caption(source)
    kind, _, rate = parse_model(scan.model)
    figures = (
        (t("Fullest window"), f"{scan.statistic:,}", t("its sum, S")),
        (t("p-value"), scan_p_text(scan), p_kind(scan, language())),
        (
            rate_title(kind),
            f"{rate:.4g}",
            t("estimated from the grid") if scan.estimated else t("given"),
        ),
    )
    with st.container(horizontal=True, key="grid-figures"):
        for label, value, note in figures:
            with st.container(border=True, gap=None):
                st.metric(label, literal(value))
                st.caption(literal(note))
    for warning in scan.warnings:
        show_warning(in_grid_words(warning))


def _show_picture(picture: Picture, scan: GridScan) -> None:
    draw_chart(heat_map(picture, scan, language()), key="grid-heat-map")
    if picture.values.shape != scan.size:
        st.caption(t("Only the part of the grid around the fullest window is drawn."))


def _show_distribution(found: Study) -> bool:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{t('The largest window sum, S, by chance')}**", width="stretch")
        with st.container(key="controls-grid-tail", width="content"):
            tail = bool(kept(st.toggle, t("Show the tail"), key="grid.tail", default=False))
    observed = found.scan.statistic if found.scan else None
    figure = distribution_chart(found.results, tail=tail, observed=observed, language=language())
    draw_chart(figure, key="grid-distribution")
    notes = [t("Bands are each method's error.")]
    if any(row.error is None for result in found.results for row in result.rows):
        notes.append(t("At hollow markers the theorem's condition fails, and no bound holds."))
    st.caption(" ".join(notes))
    return tail


def _show_dependence(request: StudyRequest, found: Study, tail: bool) -> None:
    st.subheader(t("The effect of dependence"), anchor=False)
    if request.problem.model.independent:
        st.caption(t("These cells are independent. Choose Minesweeper to see dependent ones."))
    elif found.twins:
        st.caption(
            t(
                "Neighbouring cells share mines, so they are high together. Independent cells with "
                "the same distribution give smaller sums: treating dependent cells as independent "
                "finds clusters that are not there."
            )
        )
        # The last method to finish is the approximation, which alone reaches far into the tail.
        which = len(found.twins) - 1 if tail else 0
        pair = found.results[which], found.twins[which]
        draw_chart(dependence_chart(*pair, tail=tail, language=language()), key="grid-dependence")


def _show_table(found: Study) -> None:
    st.subheader(t("P(S ≤ n) by each method"), anchor=False)
    _draw_table(comparison_columns(found.results, found.twins, language()))
    st.caption(
        t(
            "E_app is the theorem's error, E_sim comes from simulating the Q's, and E_size from a "
            "size between whole strips. E_total is their sum, and holds with 95% confidence."
        )
    )
    documents = [
        result.to_dict() for result in (found.scan, *found.results, *found.twins) if result
    ]
    with st.container(horizontal=True, key="controls-grid-downloads"):
        for label, content, name in (
            (t("Download CSV"), csv_bytes(*full_table(found.results + found.twins)), "grid.csv"),
            (t("Download JSON"), json.dumps(documents, indent=1), "grid.json"),
        ):
            st.download_button(label, content, name, icon=":material/download:", on_click="ignore")
    for result in found.results:
        if any(row.approximation for row in result.rows):
            with st.expander(t("The Q's behind the approximation")):
                _draw_table(q_columns(result, language()))


def _draw_table(columns: Columns) -> None:
    aligned = {name: st.column_config.TextColumn(alignment="right") for name in columns}
    frame = pd.DataFrame(columns)
    height: Literal["content", "auto"] = "content" if len(frame) <= _MOST_ROWS_SHOWN else "auto"
    st.dataframe(frame, height=height, row_height=28, hide_index=True, column_config=aligned)


def _commands(request: StudyRequest, found: Study) -> str:
    settings = request.settings
    shared = ["--window", shape_text(request.window), "--seed", str(settings.seed)]
    shared += ["--replicates", str(settings.replicates)] if settings.replicates else []
    size = ["--size", shape_text(request.size), *(["--n", request.n] if request.n else [])]
    return "\n".join(
        command_line(
            ["scanviz", "grid", *size, "--model", result.model, *shared, "--method", result.method]
        )
        for result in found.results
    )
