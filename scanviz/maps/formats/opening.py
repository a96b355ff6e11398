"""From files to layers. A file's suffix alone picks its reader."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.files.archive import members
from scanviz.files.source import Upload, files_beside, read_source
from scanviz.maps.columns import find_heading
from scanviz.maps.formats.centres import centres_file_layer
from scanviz.maps.formats.frame import frame_layer
from scanviz.maps.formats.geojson import geojson_layer, read_json
from scanviz.maps.formats.geopackage import geopackage_layers
from scanviz.maps.formats.layer import Layer, Layers
from scanviz.maps.formats.shapefile import shapefile_layer
from scanviz.maps.formats.suffixes import (
    ARCHIVE_SUFFIXES,
    CENTRE_SUFFIXES,
    JSON_SUFFIXES,
    MAP_SUFFIXES,
    SHAPEFILE_SUFFIXES,
)
from scanviz.maps.formats.topojson import topojson_layers
from scanviz.maps.sources import advice_on_encoding, as_files, file_names

# Files by path. Each is read when called.
Files = dict[str, Callable[[], Upload]]

# To find the largest layer each is read, so past this many the user must name one.
_MOST_COMPARED = 20
_UNNAMED = say("the map")


class Opened(NamedTuple):
    """A map's name, the names of its layers, and the one that was read."""

    name: str
    layers: tuple[str, ...]
    chosen: str
    layer: Layer


def open_source(source: Any, wanted: str | None, coordinates: str | None) -> Opened:
    """The layer asked for, or else the largest, of files or of a frame."""
    if hasattr(source, "iloc"):
        return Opened(_UNNAMED, (), "", frame_layer(source, _UNNAMED, coordinates))
    if isinstance(source, dict) or hasattr(source, "__geo_interface__"):
        document = getattr(source, "__geo_interface__", source)
        return Opened(_UNNAMED, (), "", geojson_layer(document, _UNNAMED))
    if not (names := file_names(source)):
        raise InputError(
            "A {kind} is not a map. Give a built-in map's name, a file or a "
            "GeoDataFrame; give a graph or pairs of regions as neighbours.",
            kind=type(source).__name__,
        )
    name = names if isinstance(names, str) else min(names, key=lambda n: (_suffix(n) != ".shp", n))
    with advice_on_encoding():
        layers = _open_layers(as_files(source), coordinates)
        return Opened(name, tuple(layers), *_choose_layer(layers, wanted, name))


def _open_layers(sources: Sequence[str | Path | Upload], coordinates: str | None) -> Layers:
    """The layers in these files: one map file or archive, or a shapefile's parts."""
    files: Files = {}
    for source in sources:
        files |= _with_parts(source)
    archives = [path for path in files if _suffix(path) in ARCHIVE_SUFFIXES]
    if len(archives) > 1:
        raise InputError("Give one zip at a time, not {names}.", names=name_list(archives))
    if archives:
        files = members(files[archives[0]]())
    # A shapefile often comes with the same map as GeoJSON, and with notes in text files.
    layers = _shapefiles(files)
    for suffixes in ((".gpkg", *JSON_SUFFIXES), CENTRE_SUFFIXES):
        paths = [] if layers else [path for path in files if _suffix(path) in suffixes]
        for path in paths:
            found = _layers_of(files[path](), coordinates)
            layers |= {key if len(paths) == 1 else f"{path}/{key}": found[key] for key in found}
    if not layers:
        raise InputError(
            "{name} holds no map that scanviz reads. Give GeoJSON, "
            "TopoJSON, a GeoPackage, a shapefile or a list of centres: {suffixes}.",
            name=name_list(archives or files),
            suffixes=", ".join(MAP_SUFFIXES),
        )
    return {key: cache(layers[key]) for key in sorted(layers)}


def _choose_layer(layers: Layers, wanted: str | None, name: str) -> tuple[str, Layer]:
    choices = name_list(layers, 30)
    if wanted is None and len(layers) > _MOST_COMPARED:
        raise InputError(
            "{name} has many layers. Give --layer one of {choices}.", name=name, choices=choices
        )
    if wanted is None:
        sizes = {}
        for key, read in layers.items() if len(layers) > 1 else ():
            # If none can be read, the first is tried again below, and says why.
            with suppress(InputError):
                sizes[key] = read().size
        wanted = max(layers, key=lambda key: sizes.get(key, -1))
    if (chosen := find_heading(wanted, list(layers))) is None:
        raise InputError(
            "{name} has no layer {layer!r}. Give --layer one of {choices}.",
            name=name,
            layer=wanted,
            choices=choices,
        )
    return chosen, layers[chosen]()


def _layers_of(upload: Upload, coordinates: str | None) -> Layers:
    stem = PurePosixPath(upload.name).stem
    if upload.suffix == ".gpkg":
        return geopackage_layers(upload)
    if upload.suffix in CENTRE_SUFFIXES:
        return {stem: partial(centres_file_layer, upload, coordinates)}
    document = read_json(upload)
    if document["type"] == "Topology":
        return topojson_layers(document, upload.name)
    return {stem: partial(geojson_layer, document, upload.name)}


def _shapefiles(files: Files) -> Layers:
    groups: dict[str, Files] = defaultdict(dict)
    stems: dict[str, str] = {}
    for path in sorted(files):
        if _suffix(path) in SHAPEFILE_SUFFIXES:
            groups[stems.setdefault(path[:-4].lower(), path[:-4])][_suffix(path)] = files[path]
    with_shapes = {stem: parts for stem, parts in groups.items() if ".shp" in parts}
    only_parts = sum(map(len, groups.values())) == len(files)
    groups = with_shapes or (groups if only_parts else {})
    short = {stem: PurePosixPath(stem).name for stem in groups}
    unique = len(set(short.values())) == len(short)
    return {
        short[stem] if unique else stem: partial(shapefile_layer, parts, short[stem])
        for stem, parts in groups.items()
    }


def _with_parts(source: str | Path | Upload) -> Files:
    """The file and, for a shapefile on disk, the parts beside it. An upload has nothing beside."""
    upload = read_source(source)
    files: Files = {}
    if not isinstance(source, Upload) and upload.suffix in SHAPEFILE_SUFFIXES:
        parts = files_beside(source, (one for one in SHAPEFILE_SUFFIXES if one != upload.suffix))
        files = {part.name: partial(read_source, part) for part in parts}
    return files | {upload.name: lambda: upload}


def _suffix(path: str) -> str:
    return PurePosixPath(path).suffix.lower()
