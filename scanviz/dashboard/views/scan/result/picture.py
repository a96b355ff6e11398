"""The map, or for periods the bar chart, and the switches beneath it."""

from typing import Unpack

import streamlit as st

from scanviz.core.results import ScanResult
from scanviz.core.settings import ScanSettings
from scanviz.dashboard.analysis_state import is_built_in
from scanviz.dashboard.drawing import draw_chart, draw_map
from scanviz.dashboard.views.scan.result import play
from scanviz.dashboard.widgets import kept
from scanviz.dashboard.words import language, t
from scanviz.dashboard.workspace import workspace
from scanviz.maps.region_map import RegionMap
from scanviz.observations import BinaryData, Observations
from scanviz.present.charts.scan import time_chart
from scanviz.present.exports.subject import MapChoices
from scanviz.present.maps.marks import with_untested
from scanviz.present.maps.scenes import plain_scene, result_scene, views
from scanviz.runtime.run import Untested

# The colours that the map opens with. Its own buttons change them in the browser.
VIEW = "scan.view"


def choose_drawing(
    observations: Observations, result: ScanResult | None
) -> tuple[MapChoices, bool]:
    """How the map is drawn, and whether a click flips a region."""
    view, playing = workspace().get(VIEW), False
    drawing = MapChoices(view=None)
    if not observations.is_temporal:
        others = list(views(observations, result))[1:]
        drawing["view"] = view if view in others else None
        if result and result.recursion:
            about = t(
                "Joins the regions that share a window, with the chords that the exact method adds."
            )
            drawing["graph"] = _switch(t("Window graph"), "scan.graph", about)
        if result and any(hotspot.ellipse for hotspot in result.hotspots):
            drawing["shapes"] = _switch(t("Circles and ellipses"), "scan.shapes")
        if observations.map.links:
            drawing["links"] = _switch(t("Sea links"), "scan.links")
    if isinstance(observations.data, BinaryData):
        about = t("Flip regions between yes and no, and watch the p-value follow.")
        playing = _switch(t("Play"), play.PLAYING, about)
    if playing or play.flipped_regions(observations):
        play.show_play_controls(observations)
    return drawing, playing


def _switch(label: str, key: str, about: str | None = None) -> bool:
    return bool(kept(st.toggle, label, key=key, default=False, help=about))


def draw_picture(
    observations: Observations,
    settings: ScanSettings,
    result: ScanResult | None = None,
    untested: Untested = (),
    *,
    playing: bool = False,
    **drawing: Unpack[MapChoices],
) -> None:
    if observations.is_temporal:
        highlight = drawing.get("highlight")
        chart = time_chart(observations, result, highlight=highlight, language=language())
        draw_chart(chart, key="periods")
        return

    def flip_clicked(position: int) -> None:
        if playing:
            play.flip(observations, observations.all_sites.ids[position])

    # A model that cannot be fitted has no expected counts to colour by, and its scan says why.
    fitted = settings if result else None
    scene = result_scene(
        observations, result, settings=fitted, switch=True, language=language(), **drawing
    )
    if untested:
        scene = with_untested(scene, observations, untested)
    # Listening before Play is on lets the map keep its zoom when it is switched.
    on_click = flip_clicked if isinstance(observations.data, BinaryData) else None
    draw_map(scene, key="map", on_click=on_click)


def draw_bare_map(regions: RegionMap) -> None:
    """Links and islands are for checking a map that the visitor has brought or changed."""
    draw_map(plain_scene(regions, links=not is_built_in(regions), language=language()), key="map")
