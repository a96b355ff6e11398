"""A map as JSON, for saved analyses and worker processes."""

import base64
import json
from dataclasses import replace
from typing import Any

import numpy as np

from scanviz.core.errors import InputError, ScanvizError
from scanviz.core.messages import say
from scanviz.files.limits import check_regions
from scanviz.maps.builtin import built_in_map, whole_map
from scanviz.maps.derived import LARGEST_COORDINATE, check_centres
from scanviz.maps.geometry.systems import checked_system, to_lon_lat
from scanviz.maps.order import Edges, sorted_edges
from scanviz.maps.region_map import RegionMap

VERSION = 1

_TEXTS = ("name", "credit", "caveat")
_FLAGS = ("geographic",)


def map_to_json(regions: RegionMap) -> dict[str, Any]:
    """Everything that a scan depends on. A built-in map's outlines and spellings are left out."""
    saved: dict[str, Any] = {
        "version": VERSION,
        **{field: getattr(regions, field) for field in (*_TEXTS, *_FLAGS, "built_in", "crs")},
        **{field: _lists(getattr(regions, field)) for field in ("ids", "edges", "links", "unit")},
        "centres": None if regions.centres is None else regions.centres.tolist(),
        "warnings": list(regions.warnings),
        "origin": _lists(regions.origin),
    }
    if not regions.built_in:
        for field in ("names", "names_ja", "aliases", "parents"):
            saved[field] = _lists(getattr(regions, field))
        saved["key_column"] = regions.key_column
        saved["outlines"] = None if regions.outlines is None else _encoded(regions.outlines)
    return saved


def map_from_json(saved: dict[str, Any]) -> RegionMap:
    """The map that `map_to_json` wrote. Nothing in it is trusted, and no file it names is read."""
    try:
        if saved["version"] != VERSION:
            raise InputError("This map was saved by another version of scanviz. Upgrade scanviz.")
        return _restored(saved)
    except ScanvizError:
        raise
    except (KeyError, TypeError, ValueError, OverflowError, RecursionError):
        raise InputError("The saved map is damaged. Save the analysis again.") from None


def _restored(saved: dict[str, Any]) -> RegionMap:
    # Half of a surrogate pair could not be written out again.
    json.dumps(saved, ensure_ascii=False).encode()
    ids = _texts(saved["ids"])
    check_regions(len(ids), say("The saved map"))
    _require(0 < len(ids) == len(set(ids)))
    _require(all(isinstance(saved[field], str) for field in _TEXTS))
    _require(all(isinstance(saved[field], bool) for field in (*_FLAGS, "built_in")))
    regions = _built_in(saved["name"], ids) if saved["built_in"] else _own(saved, ids)
    centres = None
    if saved["centres"] is not None:
        centres = np.array(saved["centres"], dtype=np.float64)
        _require(centres.shape == (len(ids), 2))
        check_centres(ids, centres, geographic=saved["geographic"])
        if regions.outlines is None and not saved["geographic"]:
            _require_drawable(centres, regions.crs)
    edges = None if saved["edges"] is None else _edges(saved["edges"], len(ids))
    links = _edges(saved["links"], len(ids))
    _require(set(links) <= set(edges or ()))
    singular, plural = _texts(saved["unit"])
    _require(all(isinstance(key, str) for key, _ in saved["origin"]))
    return replace(
        regions,
        **{field: saved[field] for field in (*_TEXTS, *_FLAGS)},
        edges=edges,
        links=links,
        centres=centres,
        unit=(singular, plural),
        warnings=_texts(saved["warnings"]),
        origin=_tuples(saved["origin"]),
    )


def _built_in(name: str, ids: tuple[str, ...]) -> RegionMap:
    if (usual := built_in_map(name)).ids == ids:
        return usual
    whole = whole_map(name)
    regions = whole.subset([whole.position[region] for region in ids])
    _require(regions.ids == ids)
    return regions


def _own(saved: dict[str, Any], ids: tuple[str, ...]) -> RegionMap:
    names, names_ja = _texts(saved["names"]), _texts(saved["names_ja"])
    aliases = tuple(_texts(spellings) for spellings in saved["aliases"])
    parents = tuple(_texts(spellings) for spellings in saved.get("parents", ()))
    _require(len(names) == len(ids))
    _require({len(names_ja), len(aliases), len(parents)} <= {0, len(ids)})
    _require(isinstance(saved.get("key_column"), str | None))
    crs = saved["crs"]
    if crs is not None:
        _require(isinstance(crs, str))
        crs = checked_system(crs, say("the saved map"))
    outlines = None if saved["outlines"] is None else _decoded(saved["outlines"], crs)
    _require(outlines is None or len(outlines) == len(ids))
    return RegionMap(
        name="",
        ids=ids,
        names=names,
        names_ja=names_ja,
        aliases=aliases,
        parents=parents,
        key_column=saved.get("key_column"),
        outlines=outlines,
        crs=crs,
    )


def _encoded(outlines: np.ndarray) -> list[str]:
    import shapely

    return [base64.b64encode(outline).decode() for outline in shapely.to_wkb(outlines)]


def _decoded(saved: Any, crs: str | None) -> np.ndarray:
    import shapely

    from scanviz.maps.formats.well_known import read_wkb

    outlines = read_wkb([base64.b64decode(text, validate=True) for text in _texts(saved)])
    polygons = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)
    _require(bool(np.isin(shapely.get_type_id(outlines), polygons).all()))
    _require_drawable(shapely.get_coordinates(outlines), crs)
    _require(bool((shapely.area(outlines) > 0).all() and shapely.is_valid(outlines).all()))
    return outlines


def _require_drawable(points: np.ndarray, crs: str | None) -> None:
    _require(bool((np.abs(points) < LARGEST_COORDINATE).all()))
    _require(crs is None or bool(np.isfinite(to_lon_lat(crs)(points)).all()))


def _edges(saved: Any, size: int) -> Edges:
    pairs = [(first, second) for first, second in saved]
    _require(all(type(end) is int and 0 <= end < size for pair in pairs for end in pair))
    return sorted_edges(pairs)


def _texts(saved: Any) -> tuple[str, ...]:
    _require(isinstance(saved, list | tuple) and all(isinstance(text, str) for text in saved))
    return tuple(saved)


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError


def _lists(value: Any) -> Any:
    return [_lists(item) for item in value] if isinstance(value, tuple | list) else value


def _tuples(value: Any) -> Any:
    return tuple(_tuples(item) for item in value) if isinstance(value, tuple | list) else value
