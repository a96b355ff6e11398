"""The figures beside the map: the headline's p-value and numbers, and what qualifies them."""

from dataclasses import replace

import streamlit as st

from scanviz.core.results import BinaryDetails, Hotspot, ScanResult
from scanviz.dashboard.words import language, literal, md, t
from scanviz.observations import Observations
from scanviz.present.words import (
    hotspot_names,
    null_name,
    nulls_line,
    p_kind,
    p_number,
    selective_explanation,
    support_lines,
)
from scanviz.present.words.facts import hotspot_figures
from scanviz.present.words.headline import place_of
from scanviz.present.words.numbers import AnyP
from scanviz.present.words.verdicts import leading_hotspot, unlisted_hotspot

MOST_NAMES = 4


def show_summary(observations: Observations, result: ScanResult, *, is_estimate: bool) -> None:
    # The headline's place need not be the best window of all, nor even a listed one.
    leading = leading_hotspot(result)
    # The first is under the headline. The next is about the second scan, where that ran.
    lines = support_lines(observations, result, language())[1:]
    with st.container(border=True, key="p-values", gap="xsmall"):
        if details := result.binary:
            label = null_name(details.null, language())
            _show_p(label, leading or result, nulls_line(result, language()))
            _show_other_nulls(result, details)
        else:
            about = t(
                "How often chance alone would give a hotspot at least this strong, anywhere in "
                "the search."
            )
            label = t("p-value, if all rates were equal") if result.variation else t("p-value")
            label = t("p-value, with ordinary variation") if unlisted_hotspot(result) else label
            _show_p(label, leading or result, about)
        if result.variation and lines:
            st.caption(literal(lines.pop(0)))
        if is_estimate:
            count = f"{result.replicates or 0:,}"
            notice = md(
                "A quick estimate from {count} simulations. The full result will follow.",
                count=count,
            )
            st.caption(f":material/hourglass_top: {notice}")
    if leading:
        _show_hotspot(observations, result, leading)
    for line in lines:
        st.caption(literal(line))


def _show_hotspot(observations: Observations, result: ScanResult, hotspot: Hotspot) -> None:
    if len(hotspot.regions) > MOST_NAMES or observations.is_space_time:
        names = place_of(observations, result, hotspot, language())
    else:
        names = hotspot_names(observations, hotspot, language())
    number = f"**#{result.hotspots.index(hotspot) + 1}** · " if hotspot in result.hotspots else ""
    figures = hotspot_figures(observations, replace(result, hotspots=(hotspot,)), language())
    with st.container(border=True, key="strongest", gap="xsmall"):
        st.markdown(number + literal(names))
        with st.container(horizontal=True, horizontal_alignment="distribute", gap="xsmall"):
            for label, figure in figures.items():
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
