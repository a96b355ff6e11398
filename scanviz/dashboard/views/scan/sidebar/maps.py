"""The sidebar's map: built in or uploaded, with its neighbours, islands and links."""

from collections.abc import Iterable
from typing import Any

import streamlit as st

from scanviz.core.question import Question
from scanviz.dashboard.analysis_state import starting_request
from scanviz.dashboard.views.scan.problems import Waiting
from scanviz.dashboard.views.scan.sidebar.islands import chosen_links, show_islands
from scanviz.dashboard.views.scan.sidebar.sources import (
    MAP,
    after_map_change,
    chosen_map,
    starting_map,
)
from scanviz.dashboard.widgets import choose, kept, kept_uploads, remembered
from scanviz.dashboard.words import later, t
from scanviz.dashboard.workspace import forget, workspace
from scanviz.files.source import Upload
from scanviz.maps.builtin import BUILT_IN_MAPS, built_in_map, county_states
from scanviz.maps.loading import MAP_SUFFIXES, NEIGHBOUR_SUFFIXES, load_map, map_choices
from scanviz.maps.region_map import RegionMap

OTHER_MAPS = {
    "file": later("My own map file"),
    "neighbours": later("Only a file of neighbours"),
    "centres": later("No map: centres in the table"),
    "time": later("No map: a time series"),
}
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def map_titles() -> dict[str, str]:
    titles = {name: t(title) for name, title in (BUILT_IN_MAPS | OTHER_MAPS).items()}
    start = starting_request()
    if start.map is not None and starting_map(start) == "opened":
        titles["opened"] = t("From the analysis: {name}", name=start.map.name)
    return titles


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
        source, options = choice, {"states": _choose_states(key)}
    elif choice in BUILT_IN_MAPS:
        source = built_in_map(choice)
    with st.container() if choice == "neighbours" else st.expander(t("Neighbours and islands")):
        options |= _choose_neighbours(key, choice)
        unlinked = _load("unlinked", source, options)
        regions = _load("linked", unlinked, {"links": chosen_links(unlinked, key)})
        show_islands(regions, key)
    return regions


def answer_about_map(question: Question, choice: str) -> None:
    workspace()[f"{_key()}read.{question.option}"] = choice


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


def _choose_states(key: str) -> tuple[str, ...]:
    states = county_states()
    return tuple(
        kept(
            st.multiselect,
            t("States"),
            key=f"{key}states",
            default=[],
            options=list(states),
            format_func=states.__getitem__,
            placeholder=t("All the states"),
        )
    )


def _choose_file(key: str) -> tuple[tuple[Upload, ...], dict[str, Any]]:
    files = kept_uploads(
        t("Map file"),
        key=f"{key}files",
        types=_types(MAP_SUFFIXES),
        several=True,
        joins=lambda upload: upload.suffix in SHAPEFILE_PARTS,
        on_change=lambda: forget(f"{key}read."),
    )
    if not files:
        raise Waiting(
            t(
                "Upload a map in the sidebar: GeoJSON, TopoJSON, GeoPackage, a shapefile (zipped, "
                "or all its parts) or a list of centres."
            )
        )
    key = f"{key}read."
    options = {name: workspace().get(f"{key}{name}") for name in ("layer", "coordinates")}
    found = remembered(
        "map.choices", (files, options["layer"]), lambda: map_choices(list(files), options["layer"])
    )
    if len(found.layers) > 1:
        layers = {layer: layer for layer in found.layers}
        options["layer"] = choose(t("Layer"), layers, key=f"{key}layer", default=found.layer)
    if found.columns:
        options["id"] = kept(
            st.selectbox,
            t("Id column of the map"),
            key=f"{key}id",
            default=found.id,
            options=found.columns,
            placeholder=t("Choose a column"),
        )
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
        help=t("Pairs of regions in two columns, or .gal or .mtr. It replaces the map's own."),
    )
    if choice == "neighbours" and not files:
        raise Waiting(
            t("Upload a file of neighbours in the sidebar: a CSV of pairs, .gal or .mtr.")
        )
    return options | {"neighbours": files[0] if files else None}


def _types(suffixes: Iterable[str]) -> list[str]:
    return sorted(suffix.lstrip(".") for suffix in suffixes)
