"""Diagram sizes against window size, and level by level."""

from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from scanviz.dashboard.drawing import draw_chart, draw_map
from scanviz.dashboard.studies.choices import ChosenMap, bare, latest, stored_points
from scanviz.dashboard.studies.tasks import growth_task
from scanviz.dashboard.widgets import choose, kept
from scanviz.dashboard.words import language, literal, md, t
from scanviz.dashboard.workspace import workspace
from scanviz.present.charts.growth import count_chart, level_chart, time_chart
from scanviz.present.charts.scan import CHART_CONFIG
from scanviz.present.maps.scenes import value_scene
from scanviz.present.words.names import region_names
from scanviz.studies.growth import GrowthPoint

SLOT = "diagrams"
LEVEL = "diagrams.level"
MOST_LABELS = 120
Growth = dict[str, list[GrowthPoint]]


def gather_growth(maps: dict[str, ChosenMap], seconds: int | None) -> Growth:
    """Stored figures at once, and the others as a worker finds them."""
    found = {name: stored_points(name) if m.stored else [] for name, m in maps.items()}
    if wanted := {name: (m.regions, m.sizes) for name, m in maps.items() if not m.stored}:
        sent = {name: (bare(regions), sizes) for name, (regions, sizes) in wanted.items()}
        key = (*wanted.items(), seconds)
        found |= latest(SLOT, growth_task, sent, key=key, quick=True, max_seconds=seconds) or {}
    return found


def show_growth(maps: dict[str, ChosenMap], growth: Growth) -> None:
    every_point = [point for points in growth.values() for point in points]
    if built := [point.diagrams for point in every_point if point.diagrams]:
        largest = max(built, key=lambda diagrams: diagrams.window_count)
        sentence = t(
            "The largest family here, {windows} windows, fits in {nodes} ZDD nodes.",
            windows=f"{largest.window_count:,}",
            nodes=f"{sum(largest.zdd_nodes_per_level):,}",
        )
        st.container(key="headline").text(sentence, width="stretch")
    st.caption(
        t(
            "The ZDD holds every connected window of one size. The weight BDD holds, for every k "
            "at once, the outcomes in which some window has k or more yeses; the exact p-value is "
            "read from it. This is Figure 1 of Ishihata and Maehara."
        )
    )
    names = list(maps)
    for start in range(0, len(names), 2):
        row = names[start : start + 2]
        for column, name in zip(st.columns(len(row)), row, strict=True):
            with column, st.container(border=True):
                st.markdown(f"**{literal(maps[name].title)}**")
                for chart in (count_chart, time_chart):
                    figure = chart(growth[name], every_point, language())
                    draw_chart(figure, key=f"diagrams.{chart.__name__}.{name}")
                times = t("Times are processor seconds when each was first built.")
                st.caption(f"{_origin(growth[name])} {times}")


def show_levels(maps: dict[str, ChosenMap], growth: Growth) -> None:
    titles = {name: chosen.title for name, chosen in maps.items()}
    with st.sidebar:
        name = choose(t("Map to show"), titles, key="diagrams.map")
    built = {point.size: point for point in growth[name] if point.diagrams}
    if not built:
        st.caption(_origin(growth[name]))
        return
    regions = maps[name].regions
    with st.sidebar:
        sizes = sorted(built)
        widget: Callable[..., Any] = st.select_slider
        if len(sizes) == 1:
            widget = st.selectbox
        size = choose(
            t("Window size"),
            {size: str(size) for size in sizes},
            key="diagrams.size",
            default=min(20, sizes[-1]),
            widget=widget,
        )
        level = kept(
            st.slider, t("Level"), key=LEVEL, default=1, min_value=1, max_value=len(regions)
        )
    diagrams = built[size].diagrams
    assert diagrams is not None
    names, region = region_names(regions, language()), diagrams.order[level - 1]
    level_of = (np.argsort(diagrams.order) + 1).tolist()
    bdd_nodes = diagrams.bdd_nodes_per_level
    with st.container(key="headline"):
        sentence = t(
            "Level {level} asks about {name}. ZDD nodes: {zdd}. BDD nodes: {bdd}.",
            level=level,
            name=names[region],
            zdd=f"{diagrams.zdd_nodes_per_level[level - 1]:,}",
            bdd=f"{bdd_nodes[level - 1]:,}" if bdd_nodes else "–",
        )
        st.text(sentence, width="stretch")
    st.caption(
        t(
            "Each level asks about one region, in the order numbered on the map. A level is wide "
            "where many decided regions border undecided ones. Click a region or a point."
        )
    )

    def follow_map(position: int) -> None:
        workspace()[LEVEL] = level_of[position]

    def follow_chart() -> None:
        for point in st.session_state["diagrams.levels"].selection.points[:1]:
            workspace()[LEVEL] = min(max(int(point["x"]), 1), len(regions))

    left, right = st.columns([1.2, 1], gap="medium")
    with left:
        scene = value_scene(
            regions,
            level_of,
            title=t("Level"),
            labels=level_of if len(regions) <= MOST_LABELS else None,
            highlight=[region],
            language=language(),
        )
        draw_map(scene, key="diagrams.order", on_click=follow_map)
    with right:
        st.plotly_chart(
            level_chart(diagrams, names, level, language()),
            key="diagrams.levels",
            config=CHART_CONFIG,
            on_select=follow_chart,
            selection_mode="points",
        )
        st.caption(_origin([built[size]]))


def _origin(points: list[GrowthPoint]) -> str:
    """Which figures were looked up, and which are missing."""
    notes = []
    if any(point.looked_up for point in points):
        notes.append(t("Stored results were looked up."))
    if late := sum(not (each.diagrams and each.diagrams.bdd_nodes_per_level) for each in points):
        notes.append(md("Sizes whose BDD is past the time or memory limit: {count}.", count=late))
    return " ".join(notes)
