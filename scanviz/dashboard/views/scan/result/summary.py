"""The figures beside the map: one p-value, and the first hotspot's own numbers."""

import streamlit as st

from scanviz.core.results import BinaryDetails, ScanResult
from scanviz.dashboard.words import language, literal, md, t
from scanviz.observations import Observations
from scanviz.present.words import (
    format_p,
    hotspot_names,
    null_name,
    nulls_line,
    p_kind,
    p_number,
    selective_explanation,
)
from scanviz.present.words.facts import hotspot_figures
from scanviz.present.words.numbers import AnyP

MOST_NAMES = 3


def show_summary(observations: Observations, result: ScanResult, *, is_estimate: bool) -> None:
    with st.container(border=True, key="p-values", gap="xsmall"):
        # With a limit on the size of hotspots, the best window of all may not be listed.
        p = next(iter(result.hotspots), result)
        if details := result.binary:
            _show_p(null_name(details.null, language()), p, nulls_line(result, language()))
            _show_other_nulls(result, details)
        else:
            about = t(
                "How often chance alone would give a hotspot at least this strong, anywhere in "
                "the search."
            )
            _show_p(
                t("p-value, if all rates were equal") if result.variation else t("p-value"),
                p,
                about,
            )
        if result.variation:
            st.caption(md("With ordinary variation: {p}", p=format_p(result.variation, language())))
        if is_estimate:
            count = f"{result.replicates or 0:,}"
            notice = md(
                "A quick estimate from {count} simulations. The full result will follow.",
                count=count,
            )
            st.caption(f":material/hourglass_top: {notice}")
    if result.hotspots:
        with st.container(border=True, key="strongest", gap="xsmall"):
            names = hotspot_names(observations, result.hotspots[0], language(), MOST_NAMES)
            st.markdown(f"**1.** {literal(names)}")
            with st.container(horizontal=True, horizontal_alignment="distribute", gap="xsmall"):
                for label, figure in hotspot_figures(observations, result, language()).items():
                    st.metric(label, literal(figure), width="content")


def _show_other_nulls(result: ScanResult, details: BinaryDetails) -> None:
    others = {
        null: p
        for null in ("independent", "conditional", "selective")
        if null != details.null and (p := getattr(details, null)) is not None
    }
    if not others:
        return
    with st.popover(t("Other null hypotheses"), type="tertiary"):
        for null, p in others.items():
            _show_p(null_name(null, language()), p)
        st.caption(literal(nulls_line(result, language())))
        if details.selective:
            st.caption(literal(selective_explanation(language())))


def _show_p(label: str, p: AnyP, about: str = "") -> None:
    with st.container(gap=None):
        st.metric(label, literal(p_number(p)), help=literal(about) or None)
        st.caption(literal(p_kind(p, language())))
