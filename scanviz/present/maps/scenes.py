"""Scenes for a result, for any values, and for a bare map."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from scanviz.core.errors import InputError
from scanviz.core.language import translate
from scanviz.core.results import ScanResult
from scanviz.core.settings import ScanSettings
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Observations
from scanviz.present import palette
from scanviz.present.maps import marks
from scanviz.present.maps.colours.playback import colour_in_time
from scanviz.present.maps.colours.scales import sequential
from scanviz.present.maps.colours.views import as_texts, check_view, colour_regions, views
from scanviz.present.maps.plan import plan_of
from scanviz.present.maps.scene import Colouring, Facts, Key, Legend, Outline, Scene
from scanviz.present.words.explanations import sentences
from scanviz.present.words.names import region_names

__all__ = ["Scene", "plain_scene", "result_scene", "value_scene", "views"]

MOST_NAMED_DOTS = 30
# More rings than this would hide the result, so they wait to be asked for.
MOST_ISLANDS = 5


def plain_scene(regions: RegionMap, *, links: bool = True, language: str = "en") -> Scene:
    """The regions with no data, and with `links` their links and islands."""
    scene = _scene(regions, [Colouring((palette.PLAIN,) * len(regions), Legend())], language)
    return marks.with_islands(marks.with_links(scene, regions.links)) if links else scene


def value_scene(
    regions: RegionMap,
    values: ArrayLike,
    *,
    title: str,
    labels: Sequence[object] | None = None,
    highlight: Sequence[int] = (),
    language: str = "en",
) -> Scene:
    """Regions coloured by one value each (NaN for none), with `labels` written on them."""
    numbers = np.asarray(values, dtype=float)
    if numbers.shape != (len(regions),) or (labels is not None and len(labels) != len(regions)):
        raise InputError(
            "The map has {count:,} regions. Give one value and label each.", count=len(regions)
        )
    numbers = np.where(np.isfinite(numbers), numbers, np.nan)
    marked = tuple(int(position) for position in highlight)
    scene = marks.with_links(_scene(regions, [sequential(numbers, title)], language), regions.links)
    return replace(
        marks.with_islands(scene),
        facts=((title, as_texts(numbers)),),
        labels=scene.labels if labels is None else tuple(str(label) for label in labels),
        outlines=(Outline(marked, marks.HIGHLIGHTED),) if marked else (),
    )


def result_scene(
    observations: Observations,
    result: ScanResult | None = None,
    *,
    settings: ScanSettings | None = None,
    view: str | None = None,
    highlight: int | None = None,
    graph: bool = False,
    shapes: bool = False,
    links: bool = False,
    switch: bool = False,
    language: str = "en",
) -> Scene:
    """The data with the hotspots outlined. `highlight` is an index into the hotspots.

    `graph`, `shapes` and `links` add the window graph, the circles or ellipses, and every sea
    link. `switch` lets the live map offer every view. Space-time needs `settings` for its slider.
    """
    check_view(view)
    playback = None
    facts: Facts = ()
    if observations.is_space_time and settings:
        colourings, playback = colour_in_time(observations, result, settings, highlight, language)
    else:
        colourings, facts = colour_regions(observations, result, language)
    shown = next((at for at, colouring in enumerate(colourings) if colouring.view == view), 0)
    if not switch:
        colourings, shown = [colourings[shown]], 0
    scene = _scene(observations.map, colourings, language)
    scene = replace(scene, shown=shown, facts=facts, playback=playback)
    by_adjacency = result is not None and marks.uses_adjacency(result)
    if links:
        scene = marks.with_links(scene, scene.map.links)
    elif result and by_adjacency:
        scene = marks.with_links(scene, marks.needed_links(scene.map, result))
    if links or (by_adjacency and scene.map.neighbours.count(()) <= MOST_ISLANDS):
        scene = marks.with_islands(scene)
    if result is None:
        return scene
    if graph and result.recursion:
        scene = marks.with_window_graph(scene, result.recursion)
    elif scene.map.outlines is None:
        scene = marks.with_members_joined(scene, observations, result)
    return marks.with_hotspots(scene, observations, result, highlight, shapes=shapes)


def _scene(regions: RegionMap, colourings: list[Colouring], language: str) -> Scene:
    notes = [regions.caveat, regions.credit]
    if regions.outlines is None and regions.centres is None:
        notes.append("This is a diagram: where a region is drawn says nothing of where it lies.")
    if plan_of(regions).insets:
        notes.insert(0, "The insets are moved and not to scale.")
    names = region_names(regions, language)
    # A dot has no shape to be known by.
    named = regions.outlines is None and len(regions) <= MOST_NAMED_DOTS
    blank = any(palette.NO_DATA in colouring.fills for colouring in colourings)
    scene = Scene(
        map=regions,
        names=names,
        colourings=tuple(colourings),
        keys=(Key("fill", translate("No data", language), palette.NO_DATA),) if blank else (),
        labels=tuple(name if len(name) <= 16 else f"{name[:15]}…" for name in names if named),
        note=sentences([translate(note, language) for note in notes], language),
        language=language,
    )
    return marks.with_network(scene) if regions.outlines is None else scene
