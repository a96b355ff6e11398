"""The Batch page's sidebar: the table, what varies from scan to scan, and the method."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from scanviz.core.errors import ScanvizError
from scanviz.core.options import DataOptions
from scanviz.core.settings import ScanSettings
from scanviz.dashboard.analysis_state import current_attempt, example_request, starting_request
from scanviz.dashboard.form import Form
from scanviz.dashboard.shell import go_to
from scanviz.dashboard.views.batch.columns import choose_changes, choose_own_columns, choose_span
from scanviz.dashboard.views.scan.sidebar.method import choose_chance, choose_method
from scanviz.dashboard.widgets import choose, kept, remembered, reset_on_change
from scanviz.dashboard.words import literal, t
from scanviz.dashboard.workspace import forget, workspace
from scanviz.observations import Observations
from scanviz.studies.batch.plan import BatchOptions, plan_batch
from scanviz.studies.examples import BATCH_EXAMPLE
from scanviz.studies.request import ScanRequest

SOURCE = "batch.source"
EXAMPLE, OWN = "batch.example.", "batch.own."
# The example's widgets that the address holds, under the same names.
LINKED = (
    "first",
    "last",
    "changes",
    "sizes",
    "windows",
    "method",
    "null",
    "side",
    "replicates",
    "seed",
)


def holds_example() -> bool:
    return bool(workspace().get(SOURCE, "example") == "example")


def ask_batch() -> tuple[ScanRequest, BatchOptions]:
    """What all the scans share, and what varies. Raises what keeps the batch from being made."""
    _follow_link()
    with st.sidebar:
        st.subheader(t("Data"), anchor=False)
        choose(
            t("Table"),
            {"example": t("Example: Japan's population"), "own": t("The one on the Scan page")},
            key=SOURCE,
            widget=st.radio,
            label_visibility="collapsed",
        )
        key = EXAMPLE if holds_example() else OWN
        base, varied = _example() if holds_example() else _own()
        batch = BatchOptions(**varied | _choose_windows(key))
        inputs = (base.table, base.population_table, base.map, base.options, batch)
        settings = _choose_settings(
            key, remembered("batch.sample", inputs, lambda: _sample(base, batch))
        )
    if holds_example():
        chosen = {name: workspace().get(EXAMPLE + name) for name in LINKED}
        workspace()["address.page"] = {n: str(v) for n, v in chosen.items() if v is not None}
    return replace(base, settings=settings), batch


def _follow_link() -> None:
    parameters = workspace().pop("address.arrived", None) or {}
    linked = {name: text for name, text in parameters.items() if name in LINKED}
    if linked:
        forget("batch.")
    for name, text in linked.items():
        if name not in ("replicates", "seed"):
            workspace()[EXAMPLE + name] = text
        elif text.isdecimal() and len(text) < 20:
            workspace()[EXAMPLE + name] = int(text)


def _example() -> tuple[ScanRequest, dict[str, Any]]:
    request = example_request(BATCH_EXAMPLE.example.key)
    columns = request.table.columns
    years = columns[columns.index(BATCH_EXAMPLE.columns[0]) :]
    varied = {"binary": choose_span(years, BATCH_EXAMPLE.columns, EXAMPLE)}
    base = replace(request, options=DataOptions(id=request.options.id))
    return base, varied | choose_changes(EXAMPLE)


def _own() -> tuple[ScanRequest, dict[str, Any]]:
    if st.button(t("Choose a table and map"), width="stretch"):
        go_to("scan")
    shown = current_attempt()
    table, regions = shown.table, shown.map
    st.caption(literal(" · ".join([table.name, *([regions.name] if regions else [])])))
    reset_on_change(OWN, table.columns)
    start = starting_request()
    example = start.example if table is start.table else None
    options, varied = choose_own_columns(shown, OWN)
    return replace(shown, options=options, settings=ScanSettings(), example=example), varied


def _choose_windows(key: str) -> dict[str, Any]:
    st.subheader(t("Windows"), anchor=False)
    first, second, *_, last = BATCH_EXAMPLE.sizes
    sizes = kept(
        st.text_input,
        t("Sizes"),
        key=f"{key}sizes",
        default=f"{first}-{last}:{second - first}" if holds_example() else "",
        placeholder="2,5,10",
        max_chars=200,
        help=t(
            "Such as 5,10 or 5-45, or 5-45:5 for steps of 5. Yes/no data are scanned with "
            "connected windows of each size, and counts with those up to it."
        ),
    )
    others = kept(
        st.text_input,
        t("Other windows"),
        key=f"{key}windows",
        default="",
        placeholder=t("Such as circular:0.5, flexible:10"),
        max_chars=200,
        help=t("With both boxes empty, one family is chosen to suit the map."),
    )
    windows = tuple(filter(None, map(str.strip, others.split(","))))
    return {"sizes": sizes.strip() or None, "windows": windows}


def _choose_settings(key: str, observations: Observations) -> ScanSettings:
    st.subheader(t("What chance means"), anchor=False)
    form = Form(ScanSettings(), key, changed=True)
    model = choose_chance(form, observations)
    with st.expander(t("More settings")):
        choose_method(form, model)
    return form.record()


def _sample(base: ScanRequest, batch: BatchOptions) -> Observations:
    """The data of the first scan that has any, to tell which settings apply."""
    plan = plan_batch(base, batch)
    for index in range(0, len(plan), len(plan.windows)):
        with suppress(ScanvizError):
            return plan.request(index).observations()
    return plan.request(0).observations()
