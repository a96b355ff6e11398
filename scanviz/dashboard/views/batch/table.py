"""The batch's table. It sorts by each full value, and shows it rounded as everywhere else."""

import re
from collections.abc import Hashable

import pandas as pd
import streamlit as st

from scanviz.dashboard.titles import later
from scanviz.dashboard.views.batch.sidebar import holds_example
from scanviz.dashboard.widgets import remembered, reset_on_change
from scanviz.dashboard.words import language, md, t
from scanviz.dashboard.workspace import workspace
from scanviz.present.words import batch as words
from scanviz.present.words import format_number, p_number
from scanviz.studies.batch.results import BatchResult, BatchRow

ROW = "batch.chosen.row"
MOST_ROWS = 5_000
HEIGHT = 458
CHOSEN_STYLE = "background-color: rgba(236, 138, 35, 0.25)"
KINDS = {
    None: later("not done"),
    "exact": later("exact"),
    "bound": later("upper bound"),
    "monte-carlo": later("simulated"),
    "importance": later("simulated"),
}


def choose_row(result: BatchResult, key: Hashable) -> int:
    """Draw the table, and return the index of the row last clicked, or else of the smallest p."""
    reset_on_change("batch.chosen.", key)
    frame = remembered("batch.frame", (key, language()), lambda: _frame(result))
    chosen: int = workspace().get(ROW, int(frame.index[0]))
    shown = {row.p_value: p_number(p) for at in frame.index if (p := (row := result.rows[at]).p)}
    styled = (
        frame.style.format(format_number, subset=["statistic"])
        .format(lambda value: shown.get(value, ""), subset=["p"])
        .format(
            lambda value: words.adjusted_number(result, value), subset=["holm", "bh"], na_rep=""
        )
        .map(lambda _: CHOSEN_STYLE, subset=pd.IndexSlice[[chosen], :])
    )

    def store() -> None:
        for position, _ in st.session_state["batch.table"]["selection"]["cells"]:
            workspace()[ROW] = int(frame.index[position])

    labels = {"data": t("Data"), "windows": t("Windows"), "statistic": t("Statistic")}
    labels |= {"p": t("p-value"), "kind": t("Method"), "holm": "Holm", "bh": "BH"}
    st.dataframe(
        styled,
        key="batch.table",
        on_select=store,
        selection_mode="single-cell",
        hide_index=True,
        column_config=labels,
        height=HEIGHT if len(frame) > 12 else "content",
        placeholder="",
    )
    if len(frame) < len(result.rows):
        st.caption(
            md("These are the {count} smallest. The CSV has the rest.", count=f"{MOST_ROWS:,}")
        )
    return chosen


def series_title(row: BatchRow) -> str:
    """What a row scanned. The example's columns, such as pop1999, go by their years."""
    name = words.series_name(row, language())
    return re.sub(r"pop(?=\d{4})", "", name) if holds_example() else name


def _frame(result: BatchResult) -> pd.DataFrame:
    """The rows from the smallest p-value up, indexed by their place in the batch."""
    frame = pd.DataFrame([_cells(row) for row in result.rows])
    frame = frame.astype(dict.fromkeys(("statistic", "p", "holm", "bh"), float))
    return frame.sort_values("p", kind="stable").head(MOST_ROWS)


def _cells(row: BatchRow) -> dict[str, object]:
    return {
        "data": series_title(row),
        "windows": row.windows,
        "p": row.p_value,
        "kind": t(KINDS[row.method]),
        "holm": row.p_holm,
        "bh": row.p_benjamini_hochberg,
        "statistic": row.statistic,
    }
