"""The charts that these data have: in time, against ordinary variation, and crude by adjusted."""

from dataclasses import asdict
from typing import TYPE_CHECKING

import streamlit as st

from scanviz.core.results import ScanResult
from scanviz.dashboard.drawing import draw_chart, draw_table
from scanviz.dashboard.running import drop_job, run_job
from scanviz.dashboard.views.scan.sidebar.method import Limits
from scanviz.dashboard.views.scan.task import scan_task, without_outlines
from scanviz.dashboard.widgets import kept
from scanviz.dashboard.words import literal, t
from scanviz.present.charts.regions import adjustment_chart, funnel_chart
from scanviz.present.charts.scan import null_chart
from scanviz.present.charts.space_time import epidemic_curve, periods_chart, replay_chart
from scanviz.present.exports.subject import Subject
from scanviz.present.words import headline, support_lines
from scanviz.present.words.table import replay_columns

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

CRUDE_SLOT = "crude"


def show_charts(subject: Subject, limits: Limits) -> None:
    observations, result, language = subject.observations, subject.result, subject.language
    settings, highlight = subject.request.settings, subject.drawing.get("highlight")
    curve = epidemic_curve(observations, result, settings, highlight=highlight, language=language)
    _show(t("The hotspot over time"), curve, "curve")
    _show(t("Alarms of the replay"), replay_chart(observations, result, language), "replay")
    if result.replay:
        with st.expander(t("The replay as a table")):
            draw_table(replay_columns(observations, result, language))
    by_period = periods_chart(observations, result, settings, language=language)
    _show(t("Regions by period"), by_period, "by-period")
    funnel = funnel_chart(
        observations, result, highlight=highlight, dispersion=settings.dispersion, language=language
    )
    with st.container(key="charts"):
        _show(t("Each region against its expected count"), funnel, "funnel")
        _show(t("Crude beside adjusted"), adjustment_chart(observations, language), "adjustment")
        _show(t("What chance alone would give"), null_chart(result, language), "null")
    _show_crude(subject, limits)


def _show(title: str, chart: "Figure | None", key: str) -> None:
    if chart is not None:
        with st.container():
            st.subheader(title, anchor=False)
            draw_chart(chart, key=key)


def _show_crude(subject: Subject, limits: Limits) -> None:
    """The verdict of a scan that ignores the strata, beside the one that allows for them."""
    request, observations = subject.request, subject.observations
    label = t("Compare with a scan that is not adjusted")
    if not (observations.strata.names and kept(st.toggle, label, key="scan.crude", default=False)):
        drop_job(CRUDE_SLOT)
        return
    crude = without_outlines(observations).crude()
    key = (observations, request.settings, limits)
    status = run_job(CRUDE_SLOT, scan_task, crude, request.settings, key=key, **asdict(limits))
    found: ScanResult | None = status.result if status else None
    if found is None:
        return
    scans = ((t("Crude"), crude, found), (t("Adjusted"), observations, subject.result))
    for column, (title, data, result) in zip(st.columns(2, border=True), scans, strict=True):
        column.markdown(f"**{title}**  \n{literal(headline(data, result, subject.language))}")
        column.caption(literal(" ".join(support_lines(data, result, subject.language))))
