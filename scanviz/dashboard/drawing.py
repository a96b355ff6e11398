"""Put a scene or a chart on the page."""

from collections.abc import Callable
from typing import TYPE_CHECKING
from urllib.parse import quote

import streamlit as st
from streamlit_folium import st_folium

from scanviz.maps.region_map import RegionMap
from scanviz.present.charts.scan import CHART_CONFIG
from scanviz.present.maps.leaflet import base_map, scene_layer
from scanviz.present.maps.plan import plan_of
from scanviz.present.maps.scenes import Scene

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

MAP_HEIGHT = 540
PHONE_LEGEND = 170
_WITHIN_FRAME = f"data:text/css,{quote('#map_div { max-height: 100vh }')}"


def draw_map(
    scene: Scene,
    *,
    key: str,
    height: int = MAP_HEIGHT,
    on_click: Callable[[int], None] | None = None,
) -> None:
    """Draw a scene, keeping the zoom. `on_click` gets a region's position before the next run."""
    frame = f"frame-{key.replace('.', '-')}"
    # The map reads its height, and whether to report clicks, only when it is built.
    key = f"{key}.{height}.{on_click is not None}"

    def clicked() -> None:
        drawing = (st.session_state.get(key) or {}).get("last_active_drawing") or {}
        click, position = map((drawing.get("properties") or {}).get, ("click", "position"))
        # The map repeats its last click whenever it reports anything.
        if click is None or click == st.session_state.get(f"{key}.click"):
            return
        st.session_state[f"{key}.click"] = click
        if on_click and isinstance(position, int) and 0 <= position < len(scene.map):
            on_click(position)

    regions = base_map(scene.map)
    # On a phone the map is narrow, and its full height would be mostly blank.
    fitted = f"calc({min(tallness(scene.map), 1.2) * 94:.0f}vw + {PHONE_LEGEND}px)"
    rule = f".st-key-{frame} iframe {{ max-height: {fitted} }}"
    st.html(f"<style>@media (max-width: 500px) {{ {rule} }}</style>")
    regions.default_css = [*regions.default_css, ("within-frame", _WITHIN_FRAME)]
    with st.container(key=frame):
        st_folium(
            regions,
            feature_group_to_add=scene_layer(scene),
            returned_objects=["last_active_drawing"] if on_click else [],
            use_container_width=True,
            height=height,
            key=key,
            on_change=clicked,
        )


def tallness(regions: RegionMap) -> float:
    """A map's height over its width, as it is drawn."""
    west, south, east, north = plan_of(regions).frame
    return (north - south) / (east - west) if east > west else 1.0


def draw_chart(figure: "Figure", *, key: str) -> None:
    st.plotly_chart(figure, key=key, config=CHART_CONFIG)
