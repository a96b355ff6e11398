"""A result as the objects that a notebook shows. Each library is imported only when it is used."""

from typing import TYPE_CHECKING, Unpack

from scanviz.core.errors import InputError
from scanviz.core.results import ScanResult
from scanviz.observations import Observations
from scanviz.present.exports.subject import MapChoices, Subject
from scanviz.studies.request import ScanRequest

if TYPE_CHECKING:
    import folium
    import pandas as pd
    from matplotlib.figure import Figure


def hotspots_frame(
    request: ScanRequest, observations: Observations, result: ScanResult, language: str = "en"
) -> "pd.DataFrame":
    """One row a hotspot, with the exports' columns; a GeoDataFrame where the map has places."""
    from scanviz.present.exports import geographic

    return geographic.hotspots_frame(Subject(request, observations, result, language))


def regions_frame(
    request: ScanRequest, observations: Observations, result: ScanResult, language: str = "en"
) -> "pd.DataFrame":
    """One row a region, with the exports' columns; a GeoDataFrame where the map has places."""
    from scanviz.present.exports import geographic

    return geographic.regions_frame(Subject(request, observations, result, language))


def explore(
    request: ScanRequest,
    observations: Observations,
    result: ScanResult,
    language: str = "en",
    **drawing: Unpack[MapChoices],
) -> "folium.Map":
    """The live map, with every view and any time slider. It needs no network."""
    if observations.is_temporal:
        raise InputError("A time series has no map to explore. Use plot() instead.")
    from scanviz.present.maps.leaflet import base_map, scene_layer

    scene = _checked(Subject(request, observations, result, language, drawing)).scene(switch=True)
    drawn = base_map(scene.map)
    scene_layer(scene).add_to(drawn)
    return drawn


def plot(
    request: ScanRequest,
    observations: Observations,
    result: ScanResult,
    language: str = "en",
    **drawing: Unpack[MapChoices],
) -> "Figure":
    """The picture that the PNG export holds."""
    from scanviz.present.exports.pictures import picture_of

    return picture_of(_checked(Subject(request, observations, result, language, drawing)))


def html_view(
    request: ScanRequest, observations: Observations, result: ScanResult, language: str = "en"
) -> str:
    """The verdict, the table and the warnings. Users' text stays text."""
    from scanviz.present.exports.summary import summary_fields, template

    subject = Subject(request, observations, result, language)
    return template("summary.html").render(summary_fields(subject))


def _checked(subject: Subject) -> Subject:
    """A page may keep a view that its new data lack, but a call that names one is a mistake."""
    from scanviz.present.maps.colours.views import check_view, views

    check_view(subject.drawing.get("view"), views(subject.observations, subject.result))
    return subject
