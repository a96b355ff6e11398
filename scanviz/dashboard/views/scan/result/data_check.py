"""How the table was read and matched to the map, with the doubts that the visitor can settle."""

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from scanviz.dashboard.views.scan.sidebar.columns import Columns
from scanviz.dashboard.words import in_page_words, literal, md, region_labels, t
from scanviz.files.columns import Cells
from scanviz.tables.joining.report import MatchReport

CHECK = "check"
MOST_NEAR_MISSES = 3
PREVIEW_ROWS = 200
PREVIEW_COLUMNS = 60
LONGEST_TEXT = 80


def show_near_misses(columns: Columns, report: MatchReport) -> None:
    """Suggest a region for each text that nearly names one. None is applied unasked."""
    near = [stray for stray in report.unmatched if stray.candidates]
    if not near or report.better_map:
        return
    names = region_labels(report.map)
    with st.container(border=True, key="controls-near-misses"):
        for row, stray in enumerate(near[:MOST_NEAR_MISSES]):
            with st.container(horizontal=True, vertical_alignment="center"):
                text = stray.text[:LONGEST_TEXT]
                st.markdown(
                    md("“{text}” is not on the map. Did you mean", text=text), width="content"
                )
                answers = {region: literal(names[region]) for region in stray.candidates}
                for region, label in (answers | {"": t("No, leave it out")}).items():
                    st.button(
                        label,
                        key=f"near.{row}.{region}",
                        type="secondary" if region else "tertiary",
                        on_click=columns.set_matches,
                        args=({stray.text: region},),
                    )
        if len(near) > MOST_NEAR_MISSES:
            st.caption(md("{count} more will follow.", count=len(near) - MOST_NEAR_MISSES))


def show_data_check(columns: Columns, report: MatchReport | None) -> None:
    """An expander whose title sums up the match."""
    table = columns.table
    title = md("{count} rows", count=f"{len(table):,}")
    if report:
        title = md(
            "{matched} matched, {unmatched} not on the map, {blank} with no data",
            matched=f"{len(report.matched):,}",
            unmatched=f"{len(report.unmatched) + len(report.ambiguous):,}",
            blank=f"{len(report.no_data):,}",
        )
        if report.column:
            pair = " = ".join(filter(None, (report.column, report.map_column)))
            title += f" · {md('joined by {columns}', columns=pair)}"
    title = f"{t('Check the data')}: {title}"
    # A new title makes a new expander, which stays open only if it is told to.
    st.session_state[CHECK] = st.session_state.get(CHECK, False)
    # Even closed, its tables would slow every redrawing of the page in the browser.
    check = st.expander(title, icon=":material/fact_check:", key=CHECK, on_change="rerun")
    if not check.open:
        return
    with check:
        if report:
            cells: DeltaGenerator
            matching, cells = st.tabs([t("Rows and regions"), t("The table as read")])
            with matching:
                _show_matching(columns, report)
        else:
            cells = st.container()
        with cells:
            for note in table.notes:
                st.caption(literal(in_page_words(note)))
            shown = {name: table.cells[name] for name in table.columns[:PREVIEW_COLUMNS]}
            preview = Cells(shown, table.cells.lines).take(slice(PREVIEW_ROWS))
            st.dataframe(preview.to_frame(), height=280)
            if len(table) > PREVIEW_ROWS or len(table.columns) > PREVIEW_COLUMNS:
                st.caption(t("Only the start of the table is shown."))


def _show_matching(columns: Columns, report: MatchReport) -> None:
    names, answers = region_labels(report.map), columns.matches()
    if report.column:
        sentence = (
            md(
                "The column “{column}” is matched to the map's column “{other}”. To use others, "
                "set “Region column” and “Id column of the map”.",
                column=report.column,
                other=report.map_column,
            )
            if report.map_column
            else md(
                "The column “{column}” is matched to the map's names and codes. To use "
                "another, set “Region column”.",
                column=report.column,
            )
        )
        st.markdown(sentence)
    blank = set(report.no_data)
    rows = [(stray.text, "", t("Could be several regions")) for stray in report.ambiguous]
    rows += [(stray.text, "", t("Not on the map")) for stray in report.unmatched]
    rows += [("", names[region], t("No data")) for region in report.no_data]
    rows += [(text, "", t("A total: left out")) for text in report.summaries]
    rows += [(text, "", t("Left out by you")) for text, region in answers.items() if not region]
    rows += [
        (text, names[region], t("Matched by you") if text in answers else t("Matched"))
        for text, region in sorted(report.matched, key=lambda pair: pair[0] not in answers)
        if region not in blank
    ]
    headings = [t("In the table"), t("On the map"), t("Status")]
    st.dataframe(pd.DataFrame(rows, columns=headings), hide_index=True, height=280)
    strays = [stray.text for stray in (*report.ambiguous, *report.unmatched) if stray.text]
    if strays and report.no_data:
        _show_own_match(columns, strays, {region: names[region] for region in report.no_data})
    with st.container(horizontal=True):
        if strays:
            st.button(
                t("Leave out the rows that are not on the map"),
                on_click=columns.set_matches,
                args=(dict.fromkeys(strays, ""),),
            )
        if answers:
            st.button(
                t("Take back my answers"),
                on_click=columns.set_matches,
                args=(dict.fromkeys(answers),),
            )


def _show_own_match(columns: Columns, strays: list[str], vacant: dict[str, str]) -> None:
    """For a name that is nothing like the map's."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        text = st.selectbox(t("In the table"), strays, key="match.text")
        region = st.selectbox(
            t("On the map"), vacant, format_func=lambda id: vacant.get(id, id), key="match.region"
        )
        st.button(t("Match them"), on_click=columns.set_matches, args=({text: region},))
