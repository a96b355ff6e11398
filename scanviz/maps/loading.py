"""One door to every kind of map."""

import os
from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, NamedTuple

from scanviz.core.errors import InputError
from scanviz.core.question import Question
from scanviz.files.source import read_source
from scanviz.files.stored import cell_text
from scanviz.maps.builtin import BUILT_IN_MAPS, built_in_map, county_map
from scanviz.maps.columns import id_column
from scanviz.maps.formats.suffixes import MAP_SUFFIXES, NEIGHBOUR_SUFFIXES
from scanviz.maps.names.matching import index_of
from scanviz.maps.neighbours.linking import network_map, with_links, with_neighbours
from scanviz.maps.neighbours.lists import (
    NeighbourList,
    neighbours_from_file,
    neighbours_from_python,
)
from scanviz.maps.region_map import RegionMap
from scanviz.maps.sources import FILE, advice_on_encoding, file_names

__all__ = ["MAP_SUFFIXES", "NEIGHBOUR_SUFFIXES", "MapChoices", "load_map", "map_choices"]


class MapChoices(NamedTuple):
    """What a map file offers, and what `load_map` takes unless told otherwise."""

    layers: tuple[str, ...]
    layer: str
    columns: tuple[str, ...]
    # None when no column will do, or when the user must choose.
    id: str | None


def load_map(
    source: Any = None,
    *,
    id: str | None = None,
    neighbours: Any = None,
    states: Iterable[str] = (),
    links: Iterable[Any] = (),
    adjacency: str = "border",
    crs: str | None = None,
    layer: str | None = None,
    coordinates: str | None = None,
) -> RegionMap:
    """The regions to scan, in an order that depends on their ids alone.

    Args:
        source: A built-in map's name; a GeoJSON, TopoJSON, GeoPackage, shapefile, zip or file of
            centres; a GeoDataFrame; or a map to change. Leave it out to use `neighbours` alone.
        id: The column that identifies regions. Features that share an id are merged.
        neighbours: Adjacency in place of the map's own: a CSV, .gal or .mtr file, a networkx
            graph, pairs of regions, or a mapping from each region to its neighbours.
        states: The states of "us-counties" to keep.
        links: Pairs of regions to make neighbours too, such as an island and its port.
        adjacency: Neighbours share a "border", or at least a "corner".
        crs: The coordinate system in place of the file's, such as "EPSG:6677", or "none".
        layer: The layer of a file that has several.
        coordinates: What a file of centres holds: "xy", "latlon" or "lonlat".

    >>> len(load_map("us-counties", states=["NC", "SC"]))
    146
    """
    _check_choice("--adjacency", adjacency, ("border", "corner"))
    _check_choice("--coordinates", coordinates or "xy", ("xy", "latlon", "lonlat"))
    crs = None if crs is None else str(crs)
    chosen = states.split(",") if isinstance(states, str) else states
    states = tuple(cell_text(state) for state in chosen)
    options = {"id": id, "crs": crs, "layer": layer, "coordinates": coordinates}
    origin: dict[str, Any] = {key: value for key, value in options.items() if value is not None}

    regions, features = _known_map(source, states), None
    if regions is None and source is not None:
        # Reading shapes takes imports that a scan on a built-in map can do without.
        from scanviz.maps.features import own_map

        regions, features = own_map(source, id, crs, layer, coordinates)
        origin["source"] = file_names(source)
    elif origin:
        flag = "map-id" if id is not None else next(iter(origin))
        raise InputError(f"--{flag} is for a map file. Give one with --map, or leave it out.")
    if neighbours is not None:
        listed = _neighbour_list(neighbours, regions)
        listed = listed.by_id(features) if features else listed
        regions = network_map(listed) if regions is None else with_neighbours(regions, listed)
        origin["neighbours"] = file_names(neighbours)
    if regions is None:
        raise InputError("Choose a map with --map, or give --neighbours.")

    if adjacency == "corner":
        if regions.outlines is None or neighbours is not None:
            raise InputError("--adjacency corner needs a map with outlines, and no --neighbours.")
        if regions.built_in and regions.name == "yamagata-2000":
            raise InputError("yamagata-2000 has approximate outlines. Leave out --adjacency.")
        origin["adjacency"] = adjacency
    if regions.outlines is not None and (regions.edges is None or adjacency == "corner"):
        from scanviz.maps.neighbours.adjacency import with_borders

        regions = with_borders(regions, corners=adjacency == "corner")
    earlier = dict(regions.origin)
    if neighbours is not None:
        earlier.pop("links", None)
        earlier.pop("adjacency", None)
    if pairs := _link_ids(links, regions):
        regions = with_links(regions, pairs)
        origin["links"] = (*earlier.get("links", ()), *pairs)
    if states:
        origin["states"] = states
    return replace(regions, origin=tuple((earlier | origin).items())) if origin else regions


def map_choices(source: Any, layer: str | None = None) -> MapChoices:
    """The layers and columns of a map file, without building its shapes."""
    from scanviz.maps.formats.opening import open_source

    opened = open_source(source, layer, "xy")
    try:
        guess = id_column(opened.layer.columns, None, opened.name)
    except Question:
        guess = None
    return MapChoices(opened.layers, opened.chosen, tuple(opened.layer.columns), guess)


def _check_choice(flag: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{flag} is {value!r}. Choose {' or '.join(choices)}.")


def _known_map(source: Any, states: tuple[str, ...]) -> RegionMap | None:
    """The map, if `source` is one or names a built-in one."""
    regions = source if isinstance(source, RegionMap) else None
    if isinstance(source, str):
        name = source.strip().lower()
        if name in BUILT_IN_MAPS:
            regions = built_in_map(name)
        elif not (os.path.splitext(name)[1] or os.path.exists(source)):
            near = get_close_matches(name, BUILT_IN_MAPS, n=1)
            raise InputError(
                f"There is no map {source!r}. {f'Did you mean {near[0]}? ' if near else ''}"
                f"Give a map file, or one of {', '.join(BUILT_IN_MAPS)}."
            )
    if not states:
        return regions
    if regions is None or not (regions.built_in and regions.name == "us-counties"):
        raise InputError("--states chooses among the counties of --map us-counties. Leave it out.")
    return county_map(states)


def _neighbour_list(neighbours: Any, regions: RegionMap | None) -> NeighbourList:
    if not isinstance(neighbours, FILE):
        return neighbours_from_python(neighbours)
    with advice_on_encoding():
        return neighbours_from_file(read_source(neighbours), index_of(regions) if regions else None)


def _link_ids(links: Iterable[Any], regions: RegionMap) -> list[tuple[str, str]]:
    def region(spelling: object) -> str:
        return regions.ids[index_of(regions).position(cell_text(spelling), "--link")]

    pairs = []
    for link in links:
        if isinstance(link, str) or not hasattr(link, "__len__") or len(link) != 2:
            raise InputError(f"links holds {link!r}. Give pairs of regions: [('A', 'B')].")
        first, second = link
        pairs.append((region(first), region(second)))
    return pairs
