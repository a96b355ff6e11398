"""Flip regions between yes and no, and undo it."""

from collections import Counter
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from scanviz.core.options import DataOptions
from scanviz.core.phrases import name_list
from scanviz.dashboard.widgets import remembered
from scanviz.dashboard.words import md, region_labels, t
from scanviz.dashboard.workspace import workspace
from scanviz.observations import BinaryData, Observations
from scanviz.studies.request import ScanRequest
from scanviz.tables.table import read_table

PLAYING = "scan.playing"
# The ids that were clicked, in order.
MOVES = "scan.play.moves"


def flipped_regions(observations: Observations) -> tuple[str, ...]:
    """The scanned regions that have been clicked an odd number of times."""
    if not isinstance(observations.data, BinaryData):
        return ()
    clicks = Counter(workspace().get(MOVES, ()))
    return tuple(region for region in observations.sites.ids if clicks[region] % 2)


def flip(observations: Observations, region: str) -> None:
    """A region with no data has nothing to flip."""
    if region in observations.sites.position:
        workspace()[MOVES] = (*workspace().get(MOVES, ()), region)


def flipped(
    request: ScanRequest, observations: Observations, flips: tuple[str, ...]
) -> tuple[ScanRequest, Observations]:
    """A request for a table of the flipped values, so that exports hold what is on screen."""

    def edit() -> tuple[ScanRequest, Observations]:
        edited = _with_flips(request, observations, flips)
        return edited, edited.observations()

    edited, seen = remembered("flipped", (observations, flips), edit)
    return replace(edited, settings=request.settings), seen


def _with_flips(
    request: ScanRequest, observations: Observations, flips: tuple[str, ...]
) -> ScanRequest:
    data, regions = observations.data, observations.sites
    assert isinstance(data, BinaryData)
    ones = data.ones.copy()
    ones[[regions.position[region] for region in flips]] ^= 1
    outcome = f"{observations.label} (edited)"
    columns: dict[str, Any] = {"region": regions.ids, outcome: ones}
    options = DataOptions(id="region", binary=outcome)
    if data.probabilities is not None:
        columns["probability"] = data.probabilities
        options = replace(options, p_column="probability")
    # Centres from the table are not those of the map that it is drawn on.
    placed = observations.regions
    if placed.centres is not None and (request.options.x or request.options.lon):
        axes = ("lon", "lat") if placed.geographic else ("x", "y")
        columns |= dict(zip(axes, placed.centres.T, strict=True))
        roles: dict[str, Any] = {axis: axis for axis in axes}
        options = replace(options, **roles)
    frame, whole = pd.DataFrame(columns), None if observations.is_temporal else observations.map
    if observations.is_temporal:
        # A period with no value keeps a blank row, or it would be a gap.
        frame = pd.DataFrame({"region": observations.calendar.ids}).merge(frame, how="left")
        options = replace(options, id=None, time="region", date_order=request.options.date_order)
    table = replace(read_table(frame), name=request.table.name)
    return replace(request, table=table, map=whole, options=options, edited=True)


def show_play_controls(observations: Observations) -> None:
    """Undo, and a list that does for the keyboard what a click does on the map."""
    moves: tuple[str, ...] = workspace().get(MOVES, ())
    names = region_labels(observations.sites)

    def flip_chosen() -> None:
        flip(observations, st.session_state["scan.play.chosen"])
        st.session_state["scan.play.chosen"] = None

    with st.container(horizontal=True, vertical_alignment="center"):
        st.selectbox(
            t("Flip a region"),
            names,
            index=None,
            format_func=names.__getitem__,
            placeholder=t("Choose a period to flip")
            if observations.is_temporal
            else t("Click a region to flip it, or choose one here"),
            label_visibility="collapsed",
            key="scan.play.chosen",
            on_change=flip_chosen,
            width=330,
        )
        for label, icon, kept_moves in (
            (t("Undo"), ":material/undo:", moves[:-1]),
            (t("Restore the data"), ":material/restart_alt:", ()),
        ):
            st.button(
                label,
                icon=icon,
                disabled=not moves,
                on_click=workspace().__setitem__,
                args=(MOVES, kept_moves),
            )


def flips_notice(observations: Observations, flips: tuple[str, ...]) -> str:
    """Markdown that says the data are no longer the real ones."""
    names = region_labels(observations.sites)
    return md("**Edited data.** Flipped: {names}.", names=name_list(map(names.get, flips)))
