"""A finished batch: the table, the chosen row on the map, the histogram and what to take away."""

from collections.abc import Hashable

import streamlit as st

from scanviz.dashboard.analysis_state import open_request
from scanviz.dashboard.drawing import draw_chart, draw_map
from scanviz.dashboard.running import run_job
from scanviz.dashboard.shell import go_to
from scanviz.dashboard.views.batch.sidebar import holds_example
from scanviz.dashboard.views.batch.table import choose_row, series_title
from scanviz.dashboard.views.scan.task import scan_task, without_outlines
from scanviz.dashboard.widgets import remembered
from scanviz.dashboard.words import (
    in_page_words,
    language,
    literal,
    md,
    show_error,
    show_warning,
    t,
)
from scanviz.present.charts.batch import p_value_histogram
from scanviz.present.charts.scan import time_chart
from scanviz.present.exports.batch import batch_command, batch_csv
from scanviz.present.maps.scenes import result_scene
from scanviz.present.words import batch as words
from scanviz.present.words import headline, support_lines
from scanviz.studies.batch.plan import BatchOptions, BatchPlan
from scanviz.studies.batch.results import BatchResult
from scanviz.studies.examples import BATCH_EXAMPLE, EXAMPLES

MAP_HEIGHT = 520
MOST_NOTES = 200


def show_origin(plan: BatchPlan) -> None:
    """Whose data these are, and what must be said of them."""
    example = EXAMPLES.get(plan.base.example or "")
    about = [plan.base.table.name, *(" = ".join(pair) for pair in plan.base.options.where)]
    if holds_example():
        about = [t("Rises and falls of the populations of Japan's prefectures")]
    st.caption(literal(" · ".join([*about, *([t(example.credit)] if example else [])])))


def show_batch(plan: BatchPlan, batch: BatchOptions, result: BatchResult, key: Hashable) -> None:
    with st.container(key="headline"):
        st.text(words.batch_headline(result, language()), width="stretch")
    for warning in result.warnings:
        show_warning(warning)
    left, right = st.columns([1.25, 1], gap="medium")
    with left:
        index = choose_row(result, key)
        certainty = words.certainty_line(result, language())
        st.caption(f"{t('Click a row to see it on the map, or a heading to sort.')} {certainty}")
        _show_notes(result)
    with right:
        _show_row(plan, result, index, key)

    left, right = st.columns([1.25, 1], gap="medium")
    with left, st.container(border=True):
        draw_chart(p_value_histogram(result, language()), key="batch.histogram")
    with right:
        _explain(plan)
        with st.container(key="controls-batch-files"):
            st.download_button(
                t("Download every row (CSV)"),
                lambda: batch_csv(result),
                "batch.csv",
                "text/csv",
                on_click="ignore",
            )
            if command := remembered("batch.command", key, lambda: batch_command(plan.base, batch)):
                st.code(command, language="sh", wrap_lines=True)


def _show_row(plan: BatchPlan, result: BatchResult, index: int, key: Hashable) -> None:
    row = result.rows[index]
    name = " · ".join(filter(None, (series_title(row), row.windows)))
    st.markdown(f"**{literal(name)}**")
    if row.error:
        show_error(row.error)
        return
    request = remembered("batch.request", (key, index), lambda: plan.request(index))
    observations = remembered("batch.observations", request, request.observations)
    picture = st.container()
    with st.container(key="batch-row"):
        arguments = (without_outlines(observations), request.settings)
        status = run_job("batch.row", scan_task, *arguments, key=(key, index))
        scan = status.result if status else None
        if scan:
            sentence = literal(headline(observations, scan, language()))
            figures = literal(support_lines(observations, scan, language())[0])
            st.caption(f"{t('Taken alone, with no adjustment:')} {sentence} {figures}")
    with picture:
        if observations.is_temporal:
            draw_chart(time_chart(observations, scan, language=language()), key="batch.periods")
        else:
            settings = request.settings if scan else None
            scene = result_scene(
                observations, scan, settings=settings, switch=True, language=language()
            )
            draw_map(scene, key="batch.map", height=MAP_HEIGHT)
    if st.container(key="controls-batch-open").button(t("Open on the Scan page")):
        open_request(request)
        go_to("scan")


def _show_notes(result: BatchResult) -> None:
    notes = words.row_notes(result, language())
    if not notes:
        return
    failed = sum(row.error is not None for row in result.rows)
    label = md("Scans not done: {count}. Reasons and warnings", count=f"{failed:,}")
    with st.expander(label if failed else t("Warnings about some scans")):
        st.text("\n\n".join(map(in_page_words, notes[:MOST_NOTES])))
        if len(notes) > MOST_NOTES:
            st.caption(t("The CSV has the rest."))


def _explain(plan: BatchPlan) -> None:
    if holds_example():
        st.caption(t(BATCH_EXAMPLE.notice))
    st.caption(
        t(
            "Holm's adjustment keeps the chance of even one false finding below 5%. Benjamini and "
            "Hochberg's (BH) aims to keep false findings below 5% of those made. With no hotspots "
            "the bars are level, or lean to the right when the statistic takes few values."
        )
    )
    example = EXAMPLES.get(plan.base.example or "")
    if example and example.caveat:
        st.caption(f":orange[:material/info:] {literal(t(example.caveat))}")
