"""The figures beside the map: the p-values, and the hotspot's own numbers."""

import streamlit as st

from scanviz.core.results import BinaryDetails, ScanResult
from scanviz.dashboard.words import language, literal, md, t
from scanviz.observations import Observations
from scanviz.present.words import (
    format_number,
    hotspot_names,
    nulls_line,
    p_kind,
    p_number,
    selective_explanation,
    ties_line,
)
from scanviz.present.words.numbers import AnyP

MOST_NAMES = 10


def show_summary(observations: Observations, result: ScanResult) -> None:
    with st.container(border=True, key="p-values"):
        if result.binary:
            _show_both_nulls(result, result.binary)
        else:
            _show_p(t("p-value"), result, key="main")
            st.caption(
                t(
                    "How often chance alone would give a hotspot at least this strong, anywhere "
                    "in the search."
                )
            )
        if result.looked_up:
            st.caption(f":material/bolt: {t('Looked up: this was computed earlier and stored.')}")
    if result.hotspots:
        with st.container(border=True, key="strongest"):
            _show_strongest(observations, result)
    if result.binary and result.binary.selective:
        with st.container(border=True):
            _show_p(t("Post-selection p-value"), result.binary.selective, key="selective")
            st.caption(literal(selective_explanation(language())))


def _show_both_nulls(result: ScanResult, details: BinaryDetails) -> None:
    both = (
        ("independent", t("Paper's p-value"), details.independent),
        ("conditional", t("Conditional p-value"), details.conditional),
    )
    with st.container(horizontal=True, wrap=False):
        for null, label, p in both:
            if p is not None:
                _show_p(label, p, key="main" if null == details.null else "other")
    st.caption(literal(nulls_line(result, language())))


def _show_p(label: str, p: AnyP, *, key: str) -> None:
    with st.container(key=f"p-{key}", gap=None):
        st.metric(label, literal(p_number(p)))
        st.caption(literal(p_kind(p, language())))


def _show_strongest(observations: Observations, result: ScanResult) -> None:
    hotspot = result.hotspots[0]
    figures = {
        t("Observed"): f"{hotspot.observed:,}",
        t("Expected"): format_number(hotspot.expected),
    }
    if result.binary:
        figures[t("Size")] = f"{len(hotspot.regions):,}"
        statistic = t("The statistic is the observed number: the most yeses in any window.")
    else:
        figures[t("Statistic")] = format_number(hotspot.statistic, digits=4)
        statistic = t("The statistic is Kulldorff's log likelihood ratio, at its largest.")
    st.markdown(f"**1.** {literal(hotspot_names(observations, hotspot, language(), MOST_NAMES))}")
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        for label, figure in figures.items():
            st.metric(label, figure, width="content")
    ties = ties_line(result, language())
    st.caption(f"{statistic} {literal(ties)}")


def show_estimate_notice(estimate: ScanResult) -> None:
    st.info(
        md(
            "**A quick estimate** from {count} simulations. The full result will follow.",
            count=f"{estimate.replicates or 0:,}",
        ),
        icon=":material/hourglass_top:",
    )
