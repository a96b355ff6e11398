"""The map, or for periods the bar chart, and the switches above it."""

import streamlit as st

from scanviz.core.results import ScanResult
from scanviz.dashboard.drawing import draw_chart, draw_map, tallness
from scanviz.dashboard.shell import presenting
from scanviz.dashboard.views.scan.result import play
from scanviz.dashboard.widgets import choose, kept
from scanviz.dashboard.words import language, t
from scanviz.maps.region_map import RegionMap
from scanviz.observations import BinaryData, Observations
from scanviz.present.charts.scan import time_chart
from scanviz.present.maps.scenes import plain_scene, result_scene, views

VIEW = "scan.view"
# In pixels, on a laptop's screen: the map's width, and the room that its legend takes.
USUAL_WIDTH, PRESENTING_WIDTH, LEGEND = 700, 920, 90
LOWEST, TALLEST = 420, 690


def show_toolbar(
    observations: Observations, result: ScanResult | None
) -> tuple[str | None, bool, bool]:
    """The view (None for the first), whether to draw the window graph, and whether clicks flip."""
    view, graph, playing = None, False, False
    on_map = not observations.is_temporal
    with st.container(horizontal=True, vertical_alignment="center", key="controls-view"):
        if on_map:
            titles = views(observations, result, language())
            view = choose(
                t("Colour by"),
                titles,
                key=VIEW,
                widget=st.segmented_control,
                required=True,
                label_visibility="collapsed",
            )
            view = None if view == next(iter(titles)) else view
        if on_map and result and result.recursion:
            graph = kept(
                st.toggle,
                t("Window graph"),
                key="scan.graph",
                default=False,
                help=t(
                    "Joins the regions that share a window, with the chords that the exact "
                    "method adds."
                ),
            )
        if isinstance(observations.data, BinaryData):
            playing = kept(
                st.toggle,
                t("Play"),
                key=play.PLAYING,
                default=False,
                help=t("Flip regions between yes and no, and watch the p-value follow."),
            )
    if playing or play.flipped_regions(observations):
        play.show_play_controls(observations)
    return view, graph, playing


def draw_picture(
    observations: Observations,
    result: ScanResult | None,
    view: str | None = None,
    highlight: int | None = None,
    graph: bool = False,
    *,
    playing: bool = False,
) -> None:
    if observations.is_temporal:
        chart = time_chart(observations, result, highlight=highlight, language=language())
        draw_chart(chart, key="periods")
        return

    def flip_clicked(position: int) -> None:
        if playing:
            play.flip(observations, observations.all_sites.ids[position])

    scene = result_scene(
        observations, result, view=view, highlight=highlight, graph=graph, language=language()
    )
    # Listening before Play is on lets the map keep its zoom when it is switched.
    on_click = flip_clicked if isinstance(observations.data, BinaryData) else None
    draw_map(scene, key="map", height=_height(scene.map), on_click=on_click)


def draw_bare_map(regions: RegionMap) -> None:
    draw_map(plain_scene(regions, language=language()), key="map", height=_height(regions))


def _height(regions: RegionMap) -> int:
    width = PRESENTING_WIDTH if presenting() else USUAL_WIDTH
    return min(TALLEST, max(LOWEST, round(width * tallness(regions)) + LEGEND))
