"""Scenes for a result, for any values, and for a bare map."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from scanviz.core.errors import InputError
from scanviz.core.language import translate
from scanviz.core.results import RecursionDetails, ScanResult
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Observations
from scanviz.present import palette
from scanviz.present.maps.plan import plan_of, split_insets
from scanviz.present.maps.colours.scales import Colouring, sequential
from scanviz.present.maps.scene import HOTSPOT_KINDS, Key, Legend, Lines, Outline, Scene, Stroke
from scanviz.present.maps.spanning import shortest_tree
from scanviz.present.maps.colours.views import as_texts, colour_by_view, views
from scanviz.present.words.explanations import sentences
from scanviz.present.words.names import region_names
from scanviz.present.words.numbers import significance

__all__ = ["plain_scene", "result_scene", "value_scene", "views"]

HIGHLIGHTED = Stroke(palette.HIGHLIGHT, palette.HIGHLIGHT_WIDTH)
MOST_NAMED_DOTS = 30


def plain_scene(regions: RegionMap, *, language: str = "en") -> Scene:
    """The regions with their links and islands, and no data."""
    return _scene(regions, Colouring((palette.PLAIN,) * len(regions), Legend()), language)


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
        raise InputError(f"The map has {len(regions):,} regions. Give one value and label each.")
    numbers = np.where(np.isfinite(numbers), numbers, np.nan)
    marked = tuple(int(position) for position in highlight)
    scene = _scene(regions, sequential(numbers, title), language)
    return replace(
        scene,
        facts=((title, as_texts(numbers)),),
        labels=scene.labels if labels is None else tuple(str(label) for label in labels),
        outlines=(Outline(marked, HIGHLIGHTED),) if marked else (),
    )


def result_scene(
    observations: Observations,
    result: ScanResult | None = None,
    *,
    view: str | None = None,
    highlight: int | None = None,
    graph: bool = False,
    language: str = "en",
) -> Scene:
    """The data with the hotspots outlined. `highlight` is an index into the hotspots."""
    colouring, facts = colour_by_view(observations, result, view, language)
    scene = replace(_scene(observations.map, colouring, language), facts=facts)
    if result is None:
        return scene
    if graph and result.recursion:
        scene = _with_window_graph(scene, result.recursion)
    elif scene.map.outlines is None:
        scene = _with_members_joined(scene, result)
    return _with_hotspots(scene, result, highlight)


def _scene(regions: RegionMap, colouring: Colouring, language: str) -> Scene:
    keys, lines = [], []
    if palette.NO_DATA in colouring.fills:
        keys.append(Key("fill", translate("No data", language), palette.NO_DATA))
    if regions.outlines is None and regions.edges:
        borders = tuple(sorted(set(regions.edges) - set(regions.links)))
        lines.append(Lines("neighbours", borders, Stroke(palette.NETWORK, 1, cased=False)))
        keys.append(Key("line", translate("Neighbours", language), palette.NETWORK))
    if regions.links:
        lines.append(Lines("links", regions.links, Stroke(palette.LINK, 1.7, cased=False)))
        keys.append(Key("line", translate("Sea or added link", language), palette.LINK))
    islands: tuple[int, ...] = ()
    if regions.edges is not None and len(regions) > 1:
        islands = tuple(at for at, others in enumerate(regions.neighbours) if not others)
    if islands:
        keys.append(Key("ring", translate("No neighbours", language), palette.LINK))
    notes = [regions.caveat, regions.credit]
    if regions.outlines is None and regions.centres is None:
        notes.append("This is a diagram: where a region is drawn says nothing of where it lies.")
    if split_insets(regions)[1]:
        notes.insert(0, "The insets are moved and not to scale.")
    names = region_names(regions, language)
    # A dot has no shape to be known by.
    named = regions.outlines is None and len(regions) <= MOST_NAMED_DOTS
    scene = Scene(
        map=regions,
        names=names,
        fills=colouring.fills,
        legend=colouring.legend,
        labels=tuple(name if len(name) <= 16 else f"{name[:15]}…" for name in names if named),
        lines=tuple(lines),
        islands=islands,
        note=sentences([translate(note, language) for note in notes], language),
        language=language,
    )
    return _with_keys(scene, keys)


def _with_keys(scene: Scene, keys: list[Key]) -> Scene:
    return replace(scene, legend=replace(scene.legend, keys=(*scene.legend.keys, *keys)))


def _with_window_graph(scene: Scene, recursion: RecursionDetails) -> Scene:
    position = scene.map.position
    if scene.map.outlines is not None:
        scene = _faded(scene)
    for name, text, pairs, stroke in (
        ("edges", "Share a window", recursion.edges, Stroke(palette.EDGE, 1.2)),
        ("chords", "Added chord", recursion.chords, Stroke(palette.CHORD, 1.3, dashed=True)),
    ):
        if pairs:
            lines = Lines(name, tuple((position[a], position[b]) for a, b in pairs), stroke)
            key = Key("line", translate(text, scene.language), stroke.colour, stroke.dashed)
            scene = _with_keys(replace(scene, lines=(*scene.lines, lines)), [key])
    return scene


def _faded(scene: Scene) -> Scene:
    """Fills pale enough for many thin lines to show on them, and a legend to match."""
    legend = scene.legend
    keys = (
        replace(k, colour=palette.pale(k.colour)) if k.shape == "fill" else k for k in legend.keys
    )
    legend = replace(legend, ramp=tuple(map(palette.pale, legend.ramp)), keys=tuple(keys))
    return replace(scene, fills=tuple(map(palette.pale, scene.fills)), legend=legend)


def _with_members_joined(scene: Scene, result: ScanResult) -> Scene:
    """Rings alone would not tell which dots make one hotspot."""
    regions = scene.map
    pairs: list[tuple[int, int]] = []
    for hotspot in result.hotspots:
        members = {regions.position[region] for region in hotspot.regions}
        if regions.edges is None:
            pairs += shortest_tree(plan_of(regions).anchors, sorted(members))
        else:
            pairs += [edge for edge in regions.edges if members.issuperset(edge)]
    joined = Lines("members", tuple(pairs), Stroke(palette.INK, 1.4))
    return replace(scene, lines=(*scene.lines, joined)) if pairs else scene


def _with_hotspots(scene: Scene, result: ScanResult, highlight: int | None) -> Scene:
    """Only a hotspot that is unlikely to be chance gets a solid line."""
    outlines = []
    numbers = [""] * len(scene.map)
    for index, hotspot in enumerate(result.hotspots):
        dashed = significance(hotspot) != "unusual"
        stroke = Stroke(palette.INK, 3.2 if index == 0 else 2.4 if not dashed else 1.6, dashed)
        if index == highlight:
            stroke = replace(HIGHLIGHTED, dashed=dashed)
        positions = tuple(scene.map.position[region] for region in hotspot.regions)
        outlines.append(Outline(positions, stroke, index + 1))
        for position in positions:
            numbers[position] += f", {index + 1}" if numbers[position] else str(index + 1)
    kinds = {outline.stroke.dashed for outline in outlines}
    keys = [
        Key("line", translate(HOTSPOT_KINDS[not dashed], scene.language), palette.INK, dashed)
        for dashed in sorted(kinds)
    ]
    outlines.sort(
        key=lambda outline: (outline.stroke.colour != palette.INK, -(outline.number or 0))
    )
    facts = (*scene.facts, (translate("Number in the table", scene.language), tuple(numbers)))
    return _with_keys(replace(scene, outlines=tuple(outlines), facts=facts), keys)
