"""Under the map: the hotspots' table, the null distribution, and how the p-value was found."""

import pandas as pd
import streamlit as st

from scanviz.core.results import RecursionDetails, ScanResult
from scanviz.dashboard.drawing import draw_chart
from scanviz.dashboard.words import in_page_words, language, literal, md, region_labels, t
from scanviz.observations import Observations
from scanviz.present.charts.scan import null_chart
from scanviz.present.words import hotspot_table, recursion_line
from scanviz.present.words.names import joined
from scanviz.runtime.cache import content_key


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
    table = hotspot_table(observations, result, language())
    # Other hotspots make another table, which starts with no row chosen.
    identity = content_key([hotspot.regions for hotspot in result.hotspots])[:12]
    chosen = st.dataframe(
        table,
        hide_index=True,
        column_config={
            table.columns[0]: st.column_config.Column(width=36),
            table.columns[1]: st.column_config.Column(width=420 if result.binary else 260),
        },
        on_select="rerun",
        selection_mode="single-row",
        key=f"hotspots-{identity}",
    )
    row = next(iter(chosen.selection.rows), None)
    if row is not None and len(result.hotspots[row].regions) > 1:
        st.caption(md("In number {row}: {names}.", row=row + 1, names=table.iloc[row, 1]))
    return row


def show_details(observations: Observations, result: ScanResult) -> None:
    chart = null_chart(result, language())
    left, right = st.columns(2, gap="large") if chart else (None, st.container())
    if left and chart:
        with left:
            st.subheader(t("What chance alone would give"), anchor=False)
            draw_chart(chart, key="null")
    with right:
        st.subheader(t("How it was computed"), anchor=False)
        st.markdown(literal(in_page_words(result.reason)))
        st.markdown(
            "\n".join(f"- {title}: **{count:,}**" for title, count in _counts(result).items())
        )
        if result.recursion:
            st.markdown(literal(recursion_line(result, language())))
            _show_cliques(observations, result.recursion)


def _counts(result: ScanResult) -> dict[str, int]:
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
    counts |= {t("Replicates"): result.replicates, t("Seed"): result.seed}
    return {title: count for title, count in counts.items() if count is not None}


def _show_cliques(observations: Observations, recursion: RecursionDetails) -> None:
    names = region_labels(observations.all_sites)
    with st.expander(md("The cliques ({count})", count=len(recursion.cliques))):
        members = [[names[region] for region in clique] for clique in recursion.cliques]
        table = {
            t("Size"): [len(clique) for clique in members],
            t("Members"): [joined(clique, language()) for clique in members],
        }
        st.dataframe(pd.DataFrame(table), hide_index=True)
