"""Under the map: the hotspots' table, and how the p-value was found."""

import pandas as pd
import streamlit as st

from scanviz.core.results import RecursionDetails, ScanResult
from scanviz.dashboard.drawing import draw_table
from scanviz.dashboard.words import in_page_words, language, literal, md, region_labels, t
from scanviz.observations import Observations
from scanviz.present.exports.subject import Subject
from scanviz.present.words import hotspot_names, method_line, recursion_line, ties_line
from scanviz.present.words.explanations import sentences
from scanviz.present.words.names import joined
from scanviz.present.words.numbers import format_count
from scanviz.present.words.table import hotspot_columns
from scanviz.runtime.cache import content_key

MOST_NAMES = 200


def show_hotspots(observations: Observations, result: ScanResult) -> int | None:
    """The table, and the index of the row that is chosen in it."""
    if not result.hotspots:
        return None
    st.subheader(t("Strongest windows"), anchor=False)
    st.caption(
        t(
            "Choose a row to highlight it. Each p-value is adjusted for the whole search; a "
            "large one means that the window could be chance."
        )
    )
    # Other hotspots make another table, which starts with no row chosen.
    identity = content_key([(spot.regions, spot.start) for spot in result.hotspots])[:12]
    chosen = draw_table(
        hotspot_columns(observations, result, language()),
        on_select="rerun",
        selection_mode="single-row",
        key=f"hotspots-{identity}",
    )
    row: int | None = next(iter(chosen.selection.rows), None)
    if row is not None and len(result.hotspots[row].regions) > 1:
        names = hotspot_names(observations, result.hotspots[row], language(), MOST_NAMES)
        st.caption(md("In number {row}: {names}.", row=row + 1, names=names))
    if result.parts:
        st.caption(t("The strongest parts of number 1:"))
        draw_table(hotspot_columns(observations, result, language(), parts=True))
    return row


def show_details(subject: Subject) -> None:
    observations, result = subject.observations, subject.result
    st.subheader(t("How it was computed"), anchor=False)
    lines = [
        method_line(observations, result, subject.request.settings, language()),
        in_page_words(result.reason),
        ties_line(result, language()),
        t("Looked up: this was computed earlier and stored.") if result.looked_up else "",
    ]
    st.markdown(literal(sentences(lines, language())))
    st.markdown(
        "\n".join(f"- {title}: **{literal(count)}**" for title, count in _counts(result).items())
    )
    if result.recursion:
        st.markdown(literal(recursion_line(result, language())))
        _show_cliques(observations, result.recursion)


def _counts(result: ScanResult) -> dict[str, str]:
    counts = {t("Windows searched"): result.window_count}
    if details := result.binary:
        outcomes = md(
            "Outcomes at least this extreme, of 2 to the power {n}", n=len(result.regions)
        )
        counts |= {
            t("Windows that tie for the most yeses"): details.tie_count,
            outcomes: details.outcome_count,
            t("Nodes in the windows' diagram (ZDD)"): details.zdd_nodes,
            t("Nodes in the outcomes' diagram (reduced BDD)"): details.bdd_nodes,
        }
    counts[t("Replicates")] = result.replicates
    written = {title: format_count(count) for title, count in counts.items() if count is not None}
    return written | ({} if result.seed is None else {t("Seed"): str(result.seed)})


def _show_cliques(observations: Observations, recursion: RecursionDetails) -> None:
    names = region_labels(observations.all_sites)
    with st.expander(md("The cliques ({count})", count=len(recursion.cliques))):
        members = [[names[region] for region in clique] for clique in recursion.cliques]
        table = {
            t("Size"): [len(clique) for clique in members],
            t("Members"): [joined(clique, language()) for clique in members],
        }
        st.dataframe(pd.DataFrame(table), hide_index=True)
