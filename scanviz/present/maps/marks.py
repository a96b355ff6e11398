"""What is drawn over a scene's colours: hotspots, links, islands and the window graph."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.axis import Edges
from scanviz.core.language import translate
from scanviz.core.results import Hotspot, RecursionDetails, ScanResult
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Observations
from scanviz.present import palette
from scanviz.present.looks import look_of
from scanviz.present.maps.plan import plan_of
from scanviz.present.maps.scene import Colouring, Key, Lines, Outline, Scene, Stroke
from scanviz.present.words.names import hotspot_span
from scanviz.present.words.verdicts import leading_hotspot, unlisted_hotspot
from scanviz.runtime.run import Untested
from scanviz.windows.registry import SHAPES

HIGHLIGHTED = Stroke(palette.HIGHLIGHT, palette.HIGHLIGHT_WIDTH)
# In pixels, by whether a hotspot stands out. The one that the headline names gets more.
WIDTHS, LEADING_EXTRA = {True: 2.0, False: 1.5}, 0.6


def with_hotspots(
    scene: Scene,
    observations: Observations,
    result: ScanResult,
    highlight: int | None,
    *,
    shapes: bool,
) -> Scene:
    """Only a hotspot that stands out gets a solid line."""
    numbered: list[tuple[int | None, Hotspot]] = list(enumerate(result.hotspots, start=1))
    if unlisted := unlisted_hotspot(result):
        numbered.insert(0, (None, unlisted))
    leading, outlines, keys = leading_hotspot(result), [], []
    numbers: list[list[str]] = [[] for _ in scene.names]
    for number, hotspot in numbered:
        look = look_of(result, hotspot, scene.language)
        width = WIDTHS[look.stands_out] + LEADING_EXTRA * (hotspot == leading)
        stroke = Stroke(look.on_map, width, dashed=not look.stands_out)
        keys.append(Key("line", look.text, stroke.colour, stroke.dashed))
        if highlight is not None and number == highlight + 1:
            stroke = replace(HIGHLIGHTED, dashed=stroke.dashed)
        positions = tuple(scene.map.position[region] for region in hotspot.regions)
        curve = _curve(observations, hotspot) if shapes else ()
        outlines.append(Outline(positions, stroke, number, _span(observations, hotspot), curve))
        for position in positions if number else ():
            numbers[position].append(str(number))
    for number, part in enumerate(result.parts, start=1):
        stroke = Stroke(palette.PART, WIDTHS[True], dashed=not look_of(result, part).stands_out)
        text = translate("The strongest parts of number 1", scene.language)
        keys.append(Key("line", text, palette.PART))
        positions = tuple(scene.map.position[region] for region in part.regions)
        # They lie inside the first hotspot, so they go over it.
        outlines.insert(number - 1, Outline(positions, stroke, f"1.{number}"))
        for position in positions:
            numbers[position].append(f"1.{number}")
    outlines.reverse()
    outlines.sort(key=lambda one: one.stroke.colour == palette.HIGHLIGHT)
    texts = tuple(map(", ".join, numbers))
    return replace(
        scene,
        outlines=tuple(outlines),
        keys=(*scene.keys, *sorted(dict.fromkeys(keys), key=lambda key: key.dashed)),
        facts=(*scene.facts, (translate("Number in the table", scene.language), texts)),
    )


def with_untested(scene: Scene, observations: Observations, windows: Untested) -> Scene:
    """Hotspots with no p-value yet are dashed, as candidates are."""
    ids, stroke = observations.regions.ids, Stroke(palette.CANDIDATE, WIDTHS[False], dashed=True)
    outlines = [
        Outline(tuple(scene.map.position[ids[site]] for site in window), stroke, number)
        for number, window in enumerate(windows, start=1)
    ]
    key = Key(
        "line", translate("Candidate, p-value to follow", scene.language), stroke.colour, True
    )
    return replace(scene, outlines=tuple(reversed(outlines)), keys=(*scene.keys, key))


def with_members_joined(scene: Scene, observations: Observations, result: ScanResult) -> Scene:
    """Rings alone would not tell which dots make one hotspot."""
    regions, lines = scene.map, list(scene.lines)
    for hotspot in result.hotspots:
        members = {regions.position[region] for region in hotspot.regions}
        if regions.edges is None:
            pairs = minimum_spanning_tree(plan_of(regions).anchors, sorted(members))
        else:
            pairs = tuple(edge for edge in regions.edges if members.issuperset(edge))
        if pairs:
            stroke = Stroke(palette.INK, 1.4)
            lines.append(Lines("members", pairs, stroke, _span(observations, hotspot)))
    return replace(scene, lines=tuple(lines))


def minimum_spanning_tree(points: Floats, members: Sequence[int]) -> Edges:
    """The Euclidean minimum spanning tree of these rows of `points`, as pairs of rows."""
    from scipy.sparse import csgraph
    from scipy.spatial.distance import pdist, squareform

    # scipy reads a length of 0 as no edge. Lengthening every edge alike keeps the same tree.
    tree = csgraph.minimum_spanning_tree(squareform(pdist(points[list(members)]) + 1))
    return tuple((members[a], members[b]) for a, b in zip(*tree.nonzero(), strict=True))


def uses_adjacency(result: ScanResult) -> bool:
    """Whether the windows were built from neighbours, so that links and islands bear on them."""
    shape = SHAPES.get(result.windows.partition(":")[0])
    return shape is not None and "neighbours" in shape.needs


def needed_links(regions: RegionMap, result: ScanResult) -> Edges:
    """The links that join parts of a hotspot which its shared borders alone leave apart."""
    needed = set()
    for hotspot in result.hotspots:
        members = {regions.position[region] for region in hotspot.regions}
        if inner := set(filter(members.issuperset, regions.links)):
            import networkx as nx

            by_land = nx.Graph(set(filter(members.issuperset, regions.edges or ())) - inner)
            by_land.add_nodes_from(members)
            needed |= {link for link in inner if not nx.has_path(by_land, *link)}
    return tuple(sorted(needed))


def with_links(scene: Scene, links: Edges) -> Scene:
    stroke = Stroke(palette.LINK, 1.7, cased=False)
    return _with_lines(scene, Lines("links", links, stroke), "Sea or added link")


def with_network(scene: Scene) -> Scene:
    """Dots have no borders to show which are neighbours."""
    borders = tuple(sorted(set(scene.map.edges or ()) - set(scene.map.links)))
    stroke = Stroke(palette.NETWORK, 1, cased=False)
    return _with_lines(scene, Lines("neighbours", borders, stroke), "Neighbours")


def with_islands(scene: Scene) -> Scene:
    """A ring on each region that has no neighbour."""
    regions = scene.map
    islands = tuple(at for at, others in enumerate(regions.neighbours) if not others)
    if regions.edges is None or len(regions) == 1 or not islands:
        return scene
    key = Key("ring", translate("No neighbours", scene.language), palette.LINK)
    return replace(scene, islands=islands, keys=(*scene.keys, key))


def with_window_graph(scene: Scene, recursion: RecursionDetails) -> Scene:
    position = scene.map.position
    if scene.map.outlines is not None:
        colourings = tuple(map(_faded, scene.colourings))
        scene = replace(scene, colourings=colourings, keys=_faded_keys(scene.keys))
    for name, text, pairs, stroke in (
        ("edges", "Share a window", recursion.edges, Stroke(palette.EDGE, 1.2)),
        ("chords", "Added chord", recursion.chords, Stroke(palette.CHORD, 1.3, dashed=True)),
    ):
        placed = tuple((position[first], position[second]) for first, second in pairs)
        scene = _with_lines(scene, Lines(name, placed, stroke), text)
    return scene


def _with_lines(scene: Scene, lines: Lines, text: str) -> Scene:
    if not lines.pairs:
        return scene
    key = Key("line", translate(text, scene.language), lines.stroke.colour, lines.stroke.dashed)
    return replace(scene, lines=(*scene.lines, lines), keys=(*scene.keys, key))


def _faded(colouring: Colouring) -> Colouring:
    """Fills pale enough for many thin lines to show on them, and a legend to match."""
    legend = colouring.legend
    ramp = tuple(map(palette.pale, legend.ramp))
    legend = replace(legend, ramp=ramp, keys=_faded_keys(legend.keys))
    return replace(colouring, fills=tuple(map(palette.pale, colouring.fills)), legend=legend)


def _faded_keys(keys: tuple[Key, ...]) -> tuple[Key, ...]:
    return tuple(
        replace(key, colour=palette.pale(key.colour)) if key.shape == "fill" else key
        for key in keys
    )


def _span(observations: Observations, hotspot: Hotspot) -> range | None:
    return hotspot_span(observations.periods, hotspot) if observations.is_space_time else None


def _curve(observations: Observations, hotspot: Hotspot) -> tuple[tuple[int, int], ...]:
    if hotspot.ellipse is None or not hotspot.ellipse.semi_major:
        return ()
    from scanviz.windows.ellipse import ellipse_ring

    ring = ellipse_ring(hotspot.ellipse, observations.regions)
    centre = observations.map.position[hotspot.ellipse.centre]
    points = plan_of(observations.map).place(ring, beside=centre)
    return tuple((x, y) for x, y in np.round(points).astype(int).tolist())
