"""Put a scene, a chart or a table on the page."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

import pandas as pd
import streamlit as st
from streamlit_folium import st_folium

from scanviz.dashboard.words import language, t
from scanviz.present.charts.scan import CHART_CONFIG
from scanviz.present.maps.leaflet import base_map, scene_layer
from scanviz.present.maps.scenes import Scene
from scanviz.present.words.table import Columns, text_titles

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

MAP_HEIGHT = 540
LEADING_COLUMNS = ("#", "As of", "Members", "Period", "Side", "p-value", "Verdict")
# The page's style sheet may resize the frame.
_FILLS_FRAME = f"data:text/css,{quote('#map_div { height: 100vh !important }')}"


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
    regions.default_css = [*regions.default_css, ("fills-frame", _FILLS_FRAME)]
    with st.container(key=frame):
        st_folium(
            regions,
            feature_group_to_add=scene_layer(scene),
            returned_objects=["last_active_drawing"] if on_click else [],
            use_container_width=True,
            # Only the whole page's HTML is skipped, which the component never reads.
            render=False,
            height=height,
            key=key,
            on_change=clicked,
        )


def draw_chart(figure: "Figure", *, key: str) -> None:
    st.plotly_chart(figure, key=key, config=CHART_CONFIG)


def draw_table(columns: Columns, **arguments: Any) -> Any:
    """Columns of written figures, with numbers to the right and words to the left."""
    words = text_titles(language())
    looks = {
        title: st.column_config.Column(alignment="left" if title in words else "right")
        for title in columns
    }
    if t("Members") in columns:
        # A narrow window cuts off the last columns, and these must never be among them.
        leading = (title for title in map(t, LEADING_COLUMNS) if title in columns)
        columns = {title: columns[title] for title in leading} | columns
    return st.dataframe(pd.DataFrame(columns), hide_index=True, column_config=looks, **arguments)
