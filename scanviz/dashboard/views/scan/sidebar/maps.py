"""The sidebar's map: built in or uploaded, with its neighbours, islands and links."""

from collections.abc import Iterable
from typing import Any

import streamlit as st

from scanviz.core.options import MapOptions
from scanviz.dashboard.analysis_state import starting_request
from scanviz.dashboard.form import Form
from scanviz.dashboard.views.scan.advice import Changes
from scanviz.dashboard.views.scan.problems import Waiting
from scanviz.dashboard.views.scan.sidebar.islands import chosen_links, show_islands
from scanviz.dashboard.views.scan.sidebar.sources import (
    MAP,
    MAP_PICKED,
    OTHER_MAPS,
    after_map_change,
    chosen_map,
    map_titles,
    starting_map,
)
from scanviz.dashboard.widgets import choose, kept, kept_uploads, remembered
from scanviz.dashboard.words import language, option_label, t
from scanviz.dashboard.workspace import forget, workspace
from scanviz.files.source import Upload
from scanviz.maps.builtin import BUILT_IN_MAPS, built_in_map, county_states, prefecture_names
from scanviz.maps.formats.suffixes import CENTRE_SUFFIXES
from scanviz.maps.loading import MAP_SUFFIXES, NEIGHBOUR_SUFFIXES, load_map, map_choices
from scanviz.maps.region_map import RegionMap

MAP_FILES = "own.map.file.files"
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def choose_map() -> RegionMap | None:
    """The map, or None when the table holds its own centres or periods."""
    choice = choose(
        t("Map"),
        map_titles(),
        key=MAP,
        default=starting_map(starting_request()),
        on_change=after_map_change,
        label_visibility="collapsed",
    )
    if choice in ("centres", "time"):
        return None
    key = _key()
    source: Any = starting_request().map if choice == "opened" else None
    options: dict[str, Any] = {}
    if choice == "file":
        source, options = _choose_file(key)
    elif choice == "us-counties":
        source, options = choice, _choose_parts("states", county_states(), key)
    elif choice == "jp-municipalities":
        source, options = choice, _choose_parts("prefectures", prefecture_names(language()), key)
    elif choice in BUILT_IN_MAPS:
        source = built_in_map(choice)
    with st.container() if choice == "neighbours" else st.expander(t("Neighbours and islands")):
        options |= _choose_neighbours(key, choice)
        unlinked = _load("unlinked", source, options)
        regions = _load("linked", unlinked, {"links": chosen_links(unlinked, key)})
        show_islands(regions, key)
    return regions


def answer_about_map(changes: Changes) -> None:
    for name, value in changes.items():
        chosen = (
            {MAP: value, MAP_PICKED: True} if name == "map" else {f"{_key()}read.{name}": value}
        )
        workspace().update(chosen)


def use_map_files(files: tuple[Upload, ...]) -> None:
    """Make these files the map, as if they had been dropped there."""
    forget("own.map.file.")
    workspace().update({MAP: "file", MAP_FILES: files})


def chosen_layer() -> str | None:
    return workspace().get("own.map.file.read.layer")


def _key() -> str:
    choice = chosen_map()
    return f"own.map.{choice}." if choice in OTHER_MAPS else f"scan.map.{choice}."


def _load(name: str, source: Any, options: dict[str, Any]) -> RegionMap:
    """The same object from run to run, since its drawing is kept with it."""
    given = {option: value for option, value in options.items() if value}
    if not given and isinstance(source, RegionMap):
        return source
    if not given and isinstance(source, str):
        return built_in_map(source)
    files = list(source) if isinstance(source, tuple) else source
    return remembered(f"map.{name}", (source, *given.items()), lambda: load_map(files, **given))


def _choose_parts(option: str, names: dict[str, str], key: str) -> dict[str, Any]:
    parts = kept(
        st.multiselect,
        option_label(option),
        key=key + option,
        default=[],
        options=list(names),
        format_func=names.__getitem__,
        placeholder=t("All of them"),
    )
    return {option: tuple(parts)}


def _choose_file(key: str) -> tuple[tuple[Upload, ...], dict[str, Any]]:
    files = kept_uploads(
        t("Map file"),
        key=MAP_FILES,
        types=_types(MAP_SUFFIXES),
        several=True,
        joins=lambda files: all(upload.suffix in SHAPEFILE_PARTS for upload in files),
        on_change=lambda: forget(f"{key}read."),
    )
    if not files:
        raise Waiting(
            "Upload a map in the sidebar: GeoJSON, TopoJSON, GeoPackage, a shapefile (zipped, "
            "or all its parts) or a list of centres."
        )
    key = f"{key}read."
    options = {"layer": chosen_layer()}
    if files[0].suffix in CENTRE_SUFFIXES:
        options["coordinates"] = Form(MapOptions(), key).ask("coordinates")
    found = remembered(
        "map.choices", (files, options["layer"]), lambda: map_choices(list(files), options["layer"])
    )
    if len(found.layers) > 1:
        layers = {layer: layer for layer in found.layers}
        options["layer"] = choose(t("Layer"), layers, key=f"{key}layer", default=found.layer)
    if found.columns:
        columns = {"": t("The one that fits the table")} | {name: name for name in found.columns}
        options["id"] = choose(option_label("map_id"), columns, key=f"{key}map_id")
    options["crs"] = kept(
        st.text_input,
        t("Coordinate system"),
        key=f"{key}crs",
        default="",
        placeholder=t("As in the file"),
        help=t("A code such as EPSG:4326, or none, where the file's own is missing or wrong."),
    ).strip()
    return files, options


def _choose_neighbours(key: str, choice: str) -> dict[str, Any]:
    options: dict[str, Any] = {}
    if choice == "file":
        options["adjacency"] = choose(
            t("Neighbours share"),
            {"": t("A border"), "corner": t("A border or a corner")},
            key=f"{key}adjacency",
        )
    files = kept_uploads(
        t("Neighbours file"),
        key=f"{key}neighbours",
        types=_types(NEIGHBOUR_SUFFIXES),
        help=t(
            "Pairs of regions in two columns, or .gal, .gwt, .graph or .mtr. It replaces "
            "the map's own."
        ),
    )
    if choice == "neighbours" and not files:
        raise Waiting(
            "Upload a file of neighbours in the sidebar: a CSV of pairs, .gal, .gwt, .graph or "
            ".mtr."
        )
    return options | {"neighbours": files[0] if files else None}


def _types(suffixes: Iterable[str]) -> list[str]:
    return sorted(suffix.lstrip(".") for suffix in suffixes)
