"""The map, or a time series' bars, as a picture that can be read alone."""

from dataclasses import replace

from scanviz.core.language import translate
from scanviz.present.charts.timeline import timeline
from scanviz.present.exports.subject import Subject
from scanviz.present.pictures.figure import Picture
from scanviz.present.pictures.map import map_picture
from scanviz.present.pictures.series import series_picture
from scanviz.present.pictures.text import Heading
from scanviz.present.words import headline, support_lines
from scanviz.present.words.explanations import sentences


def write_png(subject: Subject) -> bytes:
    """Pixels, for slides."""
    return picture_of(subject).as_bytes("png")


def write_svg(subject: Subject) -> bytes:
    """Lines, for print."""
    return picture_of(subject).as_bytes("svg")


def picture_of(subject: Subject) -> Picture:
    """The verdict and its figures, then the map or the bars, the legend and the credits."""
    observations, result, language = subject.observations, subject.result, subject.language
    # The caveat stands with the claim, not in the small print.
    support = sentences([*support_lines(observations, result, language), subject.caveat], language)
    heading = Heading(headline(observations, result, language), support)
    if observations.is_temporal:
        series = timeline(observations, result, language)
        return series_picture(series, heading, subject.credit, language)
    scene = subject.scene()
    source = translate(subject.example.credit, language) if subject.example else ""
    return map_picture(replace(scene, note=sentences([source, scene.note], language)), heading)
