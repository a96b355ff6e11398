"""A result as the objects that a notebook shows. Each library is imported only when it is used."""

from typing import TYPE_CHECKING

from scanviz.core.errors import InputError
from scanviz.core.results import ScanResult
from scanviz.observations import Observations
from scanviz.present.exports.subject import Subject
from scanviz.studies.request import ScanRequest

if TYPE_CHECKING:
    import folium
    import pandas as pd
    from matplotlib.figure import Figure


def hotspots_frame(request: ScanRequest, data: Observations, result: ScanResult) -> "pd.DataFrame":
    """One row a hotspot, with the exports' columns; a GeoDataFrame where the map has places."""
    from scanviz.present.exports import geographic

    return geographic.hotspots_frame(Subject(request, data, result))


def regions_frame(request: ScanRequest, data: Observations, result: ScanResult) -> "pd.DataFrame":
    """One row a region, with the exports' columns; a GeoDataFrame where the map has places."""
    from scanviz.present.exports import geographic

    return geographic.regions_frame(Subject(request, data, result))


def explore(request: ScanRequest, data: Observations, result: ScanResult) -> "folium.Map":
    """The live map, with every view and any time slider. It needs no network."""
    if data.is_temporal:
        raise InputError("A time series has no map to explore. Use plot() instead.")
    from scanviz.present.maps.leaflet import base_map, scene_layer

    scene = Subject(request, data, result).scene(switch=True)
    drawn = base_map(scene.map)
    scene_layer(scene).add_to(drawn)
    return drawn


def plot(request: ScanRequest, data: Observations, result: ScanResult) -> "Figure":
    """The picture that the PNG export holds."""
    from scanviz.present.exports.pictures import picture_of

    return picture_of(Subject(request, data, result))


def html_view(request: ScanRequest, data: Observations, result: ScanResult) -> str:
    """The verdict, the table, and the warnings as Python words them. Users' text stays text."""
    from scanviz.present.exports.summary import summary_fields, template

    fields = summary_fields(Subject(request, data, result))
    return template("summary.html").render(fields | {"warnings": result.warnings})
