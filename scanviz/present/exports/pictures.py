"""The map, or a time series' bars, as a picture that can be read alone."""

from dataclasses import replace

from scanviz.core.language import translate
from scanviz.present.charts.timeline import timeline
from scanviz.present.exports.finding import Finding
from scanviz.present.maps.scenes import result_scene
from scanviz.present.pictures.map import map_picture
from scanviz.present.pictures.series import time_picture
from scanviz.present.words.explanations import sentences
from scanviz.present.words.headline import headline


def write_png(finding: Finding) -> bytes:
    """Pixels, for slides."""
    return _picture(finding, "png")


def write_svg(finding: Finding) -> bytes:
    """Lines, for print."""
    return _picture(finding, "svg")


def _picture(finding: Finding, kind: str) -> bytes:
    observations, result, language = finding.observations, finding.result, finding.language
    # The caveat stands with the claim, not in the small print.
    heading = sentences([headline(observations, result, language), finding.caveat], language)
    if observations.is_temporal:
        series = timeline(observations, result, language)
        return time_picture(series, kind, heading, finding.credit, language)
    scene = result_scene(
        observations,
        result,
        view=finding.view,
        highlight=finding.highlight,
        graph=finding.graph,
        language=language,
    )
    source = translate(finding.example.credit, language) if finding.example else ""
    return map_picture(
        replace(scene, note=sentences([source, scene.note], language)), kind, heading
    )
