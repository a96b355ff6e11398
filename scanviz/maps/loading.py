"""Load a map: built in, from a file or a frame, or from neighbours alone."""

import os
from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, NamedTuple

from scanviz.core.errors import InputError
from scanviz.core.messages import flag
from scanviz.core.phrases import name_list
from scanviz.core.question import Question
from scanviz.files.stored import cell_text
from scanviz.maps.builtin import BUILT_IN_MAPS, built_in_map, county_map, municipality_map
from scanviz.maps.changes import Changes
from scanviz.maps.columns import id_column
from scanviz.maps.formats.suffixes import MAP_SUFFIXES, NEIGHBOUR_SUFFIXES
from scanviz.maps.names.matching import index_of
from scanviz.maps.region_map import RegionMap
from scanviz.maps.sources import file_names

__all__ = ["MAP_SUFFIXES", "NEIGHBOUR_SUFFIXES", "MapChoices", "load_map", "map_choices"]


class MapChoices(NamedTuple):
    """What a map file offers, and what `load_map` takes until it meets a table."""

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
    prefectures: Iterable[str] = (),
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
        id: The column that identifies regions. Features that share an id are merged. Left out,
            it is chosen together with the key of the table that is scanned.
        neighbours: Adjacency in place of the map's own: a CSV, .gal or .mtr file, a networkx
            graph, pairs of regions, or a mapping from each region to its neighbours.
        states: The states of "us-counties" to keep.
        prefectures: The prefectures of "jp-municipalities" to keep, by code or name.
        links: Pairs of regions to make neighbours too, such as an island and its port.
        adjacency: Neighbours share a "border", or at least a "corner".
        crs: The coordinate system in place of the file's, such as "EPSG:6677", or "none".
        layer: The layer of a file that has several.
        coordinates: What a file of centres holds: "xy", "latlon" or "lonlat".

    >>> len(load_map("us-counties", states=["NC", "SC"]))
    146
    """
    _check_choice("adjacency", adjacency, ("border", "corner"))
    _check_choice("coordinates", coordinates or "xy", ("xy", "latlon", "lonlat"))
    crs = None if crs is None else str(crs)
    options = {"id": id, "crs": crs, "layer": layer, "coordinates": coordinates}
    origin: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    changes = Changes.of(neighbours, adjacency, links)

    regions = _known_map(source, _listed(states), _listed(prefectures))
    if regions is None and source is not None:
        # Reading shapes takes imports that a scan on a built-in map can do without.
        from scanviz.maps.features import read_features
        from scanviz.maps.keys import own_map

        features = read_features(source, id, crs, layer, coordinates)
        return own_map(features, changes, origin | {"source": file_names(source)})
    if origin:
        raise InputError(
            "{option} is for a map file. Give one with --map, or leave it out.",
            option=flag("map-id" if id is not None else next(iter(origin))),
        )
    return changes.applied(regions)


def map_choices(source: Any, layer: str | None = None) -> MapChoices:
    """The layers and columns of a map file, without building its shapes."""
    from scanviz.maps.formats.opening import open_source

    opened = open_source(source, layer, "xy")
    try:
        guess = id_column(opened.layer.columns, None, opened.name)
    except Question:
        guess = None
    return MapChoices(opened.layers, opened.chosen, tuple(opened.layer.columns), guess)


def _check_choice(option: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(
            "{option} is {value!r}. Choose one of {choices}.",
            option=flag(option),
            value=value,
            choices=name_list(choices),
        )


def _listed(values: Iterable[str]) -> tuple[str, ...]:
    return tuple(map(cell_text, values.split(",") if isinstance(values, str) else values))


def _known_map(
    source: Any, states: tuple[str, ...], prefectures: tuple[str, ...]
) -> RegionMap | None:
    """The map, if `source` is one or names a built-in one."""
    regions = source if isinstance(source, RegionMap) else None
    if isinstance(source, str):
        name = source.strip().lower()
        if name in BUILT_IN_MAPS:
            regions = built_in_map(name)
        elif not (os.path.splitext(name)[1] or os.path.exists(source)):
            raise _unknown_map(source, name)
    built_in = regions.name if regions is not None and regions.built_in else None
    if states:
        if built_in != "us-counties":
            raise InputError(
                "--states chooses among the counties of --map=us-counties. Leave it out."
            )
        regions = replace(county_map(states), origin=(("source", built_in), ("states", states)))
    if prefectures:
        if built_in != "jp-municipalities":
            raise InputError(
                "--prefectures chooses among the municipalities of --map=jp-municipalities. "
                "Leave it out."
            )
        origin = (("source", built_in), ("prefectures", prefectures))
        regions = replace(municipality_map(set(map(_prefecture_code, prefectures))), origin=origin)
    return regions


def _prefecture_code(text: str) -> str:
    japan = built_in_map("jp-prefectures")
    if len(found := index_of(japan).find(text.strip())) != 1:
        raise InputError(
            "--prefectures names {text!r}, which is not a prefecture. Give codes or names, such "
            "as 06 or Yamagata.",
            text=text,
        )
    return japan.ids[found[0]]


def _unknown_map(source: str, name: str) -> InputError:
    maps = name_list(BUILT_IN_MAPS)
    if near := get_close_matches(name, BUILT_IN_MAPS, n=1):
        return InputError(
            "There is no map {name!r}. Did you mean {near}? Give a map file, or one of {maps}.",
            name=source,
            near=near[0],
            maps=maps,
        )
    return InputError(
        "There is no map {name!r}. Give a map file, or one of {maps}.", name=source, maps=maps
    )
