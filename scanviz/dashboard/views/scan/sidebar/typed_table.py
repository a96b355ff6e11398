"""A table that the visitor types or pastes into."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from scanviz.core.errors import ScanvizError
from scanviz.dashboard.views.scan.problems import Waiting
from scanviz.dashboard.widgets import remembered
from scanviz.dashboard.words import language, show_error, show_warning, t
from scanviz.dashboard.workspace import workspace
from scanviz.files.source import Upload
from scanviz.maps.region_map import RegionMap
from scanviz.tables.table import Table, read_table
from scanviz.tables.template import template_frame

CELLS = "own.typed.cells"
PASTE_NOTES = "own.typed.notes"
# The frame that the editor was given. It reports its changes against that, so it must stay put.
SEED = "own.typed.seed"
BLANK_ROWS = 12
NAME = "the typed table"


def edit_table(regions: RegionMap | None, map_choice: str) -> Table:
    """Draw the editor, and return what it holds."""
    blank = remembered("typed.blank", (regions, map_choice), lambda: _blank(regions, map_choice))
    with st.container(border=True):
        left, right = st.columns([2, 1])
        with right:
            _show_paste_box()
        with left:
            cells = _edit(blank)
        for note in workspace().get(PASTE_NOTES, ()):
            (show_error if isinstance(note, ScanvizError) else show_warning)(note)
    filled = cells.loc[:, (cells != "").any()]
    if cells.equals(blank) or filled.empty:
        raise Waiting("Fill in a column of the table above, or paste your own beside it.")
    content = (tuple(filled.columns), tuple(filled.to_numpy().ravel()))
    return remembered("typed.table", content, lambda: replace(read_table(filled), name=NAME))


def _blank(regions: RegionMap | None, map_choice: str) -> pd.DataFrame:
    if regions is not None:
        return template_frame(regions, language())
    places = ["period"] if map_choice == "time" else ["name", "longitude", "latitude"]
    columns = [*places, "yes_no", "cases", "population"]
    return pd.DataFrame("", index=range(BLANK_ROWS), columns=columns, dtype=str)


def _edit(blank: pd.DataFrame) -> pd.DataFrame:
    turn, seed, seeded_blank = st.session_state.get(SEED, (0, None, None))
    untouched = CELLS not in workspace()
    # Streamlit drops the editor's changes on any run that does not draw it.
    if f"typed-{turn}" not in st.session_state or (untouched and seeded_blank is not blank):
        turn, seed = turn + 1, workspace().get(CELLS, blank)
        st.session_state[SEED] = (turn, seed, blank)
    edited = st.data_editor(
        seed, key=f"typed-{turn}", num_rows="dynamic", hide_index=True, height=262, placeholder=""
    )
    cells: pd.DataFrame = edited.fillna("").astype(str).reset_index(drop=True)
    if not untouched or not cells.equals(blank):
        workspace()[CELLS] = cells
    return cells


def _show_paste_box() -> None:
    st.text_area(
        t("Or paste a whole table, with its headings"),
        key="typed-paste",
        height=120,
        on_change=_take_pasted,
    )
    with st.container(horizontal=True):
        # Leaving the box is what sends its text, and this gives somewhere to leave it for.
        st.button(t("Use it"))
        st.button(t("Clear the table"), on_click=_restart, args=(None,), type="tertiary")


def _take_pasted() -> None:
    text = st.session_state["typed-paste"]
    if not text.strip():
        return
    try:
        table = read_table(Upload("the pasted text", text.encode(errors="replace")))
    except ScanvizError as error:
        workspace()[PASTE_NOTES] = (error,)
        return
    _restart(table.frame.reset_index(drop=True))
    workspace()[PASTE_NOTES] = table.warnings
    st.session_state["typed-paste"] = ""


def _restart(cells: pd.DataFrame | None) -> None:
    for key in (CELLS, PASTE_NOTES):
        workspace().pop(key, None)
    if cells is not None:
        workspace()[CELLS] = cells
    st.session_state[SEED] = (st.session_state.get(SEED, (0,))[0] + 1, None, None)
