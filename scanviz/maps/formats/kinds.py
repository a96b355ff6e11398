"""Whether files given as a table are a map as well, or a saved analysis."""

import re
from pathlib import Path, PurePath
from typing import Any

from scanviz.files.archive import members
from scanviz.files.source import Upload, read_source
from scanviz.maps.formats.suffixes import ARCHIVE_SUFFIXES, JSON_SUFFIXES
from scanviz.maps.sources import as_files

_GEOGRAPHIC = (*JSON_SUFFIXES, ".gpkg", ".shp", ".shx", ".prj")
_SAVED = re.compile(rb'"format"\s*:\s*"scanviz-')
_FEATURES = re.compile(rb'"type"\s*:\s*"(Feature|FeatureCollection|Topology)"')


def holds_map(source: Any) -> bool:
    """Whether a source has shapes beside its attributes, so that it is both table and map."""
    if not (files := as_files(source)):
        if isinstance(source, dict):
            return "features" in source
        if hasattr(source, "iloc"):
            return getattr(source, "active_geometry_name", None) is not None
        return hasattr(source, "__geo_interface__")
    for file in files:
        if _suffix(file) in ARCHIVE_SUFFIXES:
            inside = members(read_source(file))
            # A table is often packed with notes in JSON.
            unpacked = [inside[path]() if _suffix(path) == ".json" else path for path in inside]
            if any(map(_is_geographic, unpacked)):
                return True
        elif _is_geographic(file):
            return True
    return False


def is_saved_analysis(source: Any) -> bool:
    """Whether a source has a .json file that is not GeoJSON or TopoJSON."""
    return any(_suffix(file) == ".json" and not _is_geographic(file) for file in as_files(source))


def _is_geographic(file: str | Path | Upload) -> bool:
    if _suffix(file) != ".json":
        return _suffix(file) in _GEOGRAPHIC
    # With no NUL, UTF-16 reads as ASCII.
    content = read_source(file).content.replace(b"\0", b"")
    return not _SAVED.search(content) and _FEATURES.search(content) is not None


def _suffix(file: str | Path | Upload) -> str:
    return file.suffix if isinstance(file, Upload) else PurePath(file).suffix.lower()
