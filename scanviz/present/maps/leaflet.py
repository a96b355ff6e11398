"""The live map: a folium map that makes no outside request.

The base map holds the shapes alone, and a feature group holds all that changes, so a page can swap
the group and keep its zoom. Both hand their data to assets/map.js. They do not go through
`folium.GeoJson`, which would send the shapes again with every change of colour, and compile them
as a template each time.
"""

import base64
from functools import cache
from typing import Any

import folium
from branca.element import Element, MacroElement
from folium.template import Template

from scanviz.maps.region_map import RegionMap
from scanviz.present.maps.map_data import (
    SCRIPTS,
    STYLE_SHEETS,
    asset,
    map_options,
    regions_json,
    scene_data,
    script_json,
)
from scanviz.present.maps.scene import Scene


class _Verbatim(Element):
    """Text that is never compiled as a template."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _Call(MacroElement):
    """Calls a function of map.js with this element's parent and some data."""

    _template = Template(
        "{% macro script(this, kwargs) %}"
        "scanviz.{{ this.function }}({{ this._parent.get_name() }}, {{ this.data }});"
        "{% endmacro %}"
    )

    def __init__(self, function: str, data: str) -> None:
        super().__init__()
        self.function, self.data = function, data

    def render(self, **kwargs: Any) -> Any:
        figure: Any = self.get_root()
        macros: Any = self._template.module
        figure.script.add_child(_Verbatim(macros.script(self, kwargs)), name=self.get_name())


@cache
def _data_uri(name: str) -> tuple[str, str]:
    kind = "text/css" if name.endswith(".css") else "text/javascript"
    return name, f"data:{kind};base64,{base64.b64encode(asset(name).encode()).decode()}"


def base_map(regions: RegionMap) -> folium.Map:
    """The regions, uncoloured and fitted to the frame. Make a new one for each drawing."""
    drawn = folium.Map(tiles=None, crs="Simple", zoom_control=False)
    drawn.options.update(map_options(regions))
    # New lists: the ones on the class are shared by every map.
    drawn.default_js = [_data_uri(name) for name in SCRIPTS]
    drawn.default_css = [_data_uri(name) for name in STYLE_SHEETS]
    drawn.glyphicons_css = ""
    _Call("drawRegions", regions_json(regions)).add_to(drawn)
    return drawn


def scene_layer(scene: Scene) -> folium.FeatureGroup:
    """The colours, lines, outlines, tooltips and legend, for the base map of `scene.map`."""
    group = folium.FeatureGroup(name="scene", control=False)
    _Call("drawScene", script_json(scene_data(scene))).add_to(group)
    return group
