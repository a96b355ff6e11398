"""From a layer's features to regions: ids, outlines, centres and neighbours."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.phrases import counted, name_list
from scanviz.files.limits import check_regions
from scanviz.maps.columns import Features, id_column, labels
from scanviz.maps.derived import LARGEST_COORDINATE
from scanviz.maps.formats.layer import PLANE, Layer, Shapes, damaged
from scanviz.maps.formats.opening import open_source
from scanviz.maps.geometry.outlines import POINT, POLYGON, centroids, merged_outlines, parts_of
from scanviz.maps.geometry.systems import (
    LON_LAT,
    checked_system,
    is_degrees,
    keeps_distances,
    looks_like_degrees,
    on_globe,
    to_lon_lat,
)
from scanviz.maps.order import natural_key
from scanviz.maps.region_map import RegionMap


def own_map(
    source: Any, id: str | None, crs: str | None, layer: str | None, coordinates: str | None
) -> tuple[RegionMap, Features]:
    """The map in a file or a frame, with no adjacency yet, and the columns that it came with."""
    name, layers, chosen, features = open_source(source, layer, coordinates)
    if not features.size:
        raise InputError(f"{name} has no features. Check the file, and --layer.")
    heading = id_column(features.columns, id, name)
    regions = _layer_map(features, name, heading, crs)
    if layer is None and len(layers) > 1:
        others = name_list(other for other in layers if other != chosen)
        note = f"Read the layer {chosen} of {name}. For another, give --layer: {others}"
        regions = replace(regions, warnings=(note, *regions.warnings))
    return regions, Features(features.columns, heading)


def _layer_map(layer: Layer, name: str, heading: str | None, crs: str | None) -> RegionMap:
    """One region for each value of the column `heading`."""
    warnings = list(layer.warnings)
    feature_ids = _feature_ids(layer, name, heading, warnings)
    ids = sorted(set(feature_ids) - {""}, key=natural_key)
    check_regions(len(ids), name)
    position = {region: at for at, region in enumerate(ids)}
    rows = np.array([position.get(region, -1) for region in feature_ids], dtype=np.intp)
    shapes = layer.shapes()
    shapes[rows < 0] = None
    parts, features = parts_of(shapes, POLYGON)
    has_polygons = len(parts) > 0
    if not has_polygons:
        parts, features = parts_of(shapes, POINT)
        _check_one_place(shapes[np.unique(features)], rows[np.unique(features)], ids, name)
    points = shapely.get_coordinates(parts)
    if not (np.abs(points) < LARGEST_COORDINATE).all():
        raise damaged(name, "a map with usable coordinates")
    owners: Ints = rows[features]
    outlines = None
    if has_polygons:
        outlines, repaired = _outlines(parts, owners, len(ids), name)
        if repaired:
            warnings.append(_about(repaired, ids, "had an invalid shape, which was repaired"))
        parts, owners = parts_of(outlines, POLYGON)
    if not len(parts):
        raise InputError(
            f"{name} has no polygons or points with an id. Check --map-id and --layer, or export "
            "the regions as polygons."
        )
    kept, owners = np.unique(owners, return_inverse=True)
    if (lost := np.setdiff1d(np.arange(len(ids)), kept)).size:
        kind = "outline" if has_polygons else "centre"
        warnings.append(_about(lost.tolist(), ids, f"had no {kind}, and cannot be scanned"))
    if merged := sorted(
        at for at, count in Counter(rows.tolist()).items() if count > 1 and at >= 0
    ):
        warnings.append(_about(merged, ids, f"had several features with one {heading}, now merged"))

    system = _system(layer, crs, points, name, warnings)
    centres = centroids(parts, owners, degrees=system is not None and is_degrees(system))
    in_degrees = system is not None and (is_degrees(system) or not keeps_distances(system, centres))
    described = labels(layer.columns, heading, ids, rows.tolist())
    regions = RegionMap(name=name, ids=tuple(ids), outlines=outlines, **described._asdict())
    return replace(
        regions.subset(kept.tolist()),
        centres=to_lon_lat(system)(centres) if system and in_degrees else centres,
        geographic=in_degrees,
        crs=system,
        warnings=tuple(warnings),
    )


def _feature_ids(layer: Layer, name: str, heading: str | None, warnings: list[str]) -> list[str]:
    if heading is None:
        warnings.append(
            f"No column of {name} identifies its regions, so they are numbered from 1 in the "
            "file's order."
        )
        return [str(number + 1) for number in range(layer.size)]
    cells = layer.columns[heading]
    if blanks := cells.count(""):
        warnings.append(f"Left out {counted(blanks, 'feature')} of {name} with no {heading}.")
    return cells


def _check_one_place(points: Shapes, owners: Ints, ids: list[str], name: str) -> None:
    """The middle of two places that were given one id is no place at all."""
    places = Counter(
        owner for owner, _ in set(zip(owners.tolist(), shapely.to_wkb(points), strict=True))
    )
    if repeated := sorted(owner for owner, count in places.items() if count > 1):
        raise InputError(
            f"{name} has more than one place for {name_list(ids[at] for at in repeated)}. "
            "Keep one for each region, or check --map-id."
        )


def _outlines(polygons: Shapes, owners: Ints, size: int, name: str) -> tuple[Shapes, list[int]]:
    try:
        with np.errstate(all="ignore"):
            outlines, repaired = merged_outlines(polygons, owners, size, name)
    except shapely.errors.GEOSException:
        raise InputError(f"{name} has shapes beyond repair. Fix them in a GIS.") from None
    return outlines, np.flatnonzero(repaired & ~shapely.is_missing(outlines)).tolist()


def _about(positions: list[int], ids: list[str], what: str) -> str:
    return f"{counted(len(positions), 'region')} {what}: {name_list(ids[at] for at in positions)}"


def _system(
    layer: Layer, given: str | None, points: Floats, name: str, warnings: list[str]
) -> str | None:
    """The coordinate system: the user's, or else the file's, or else a guess."""
    stated = layer.crs if given is None else given
    if stated is None:
        in_degrees = looks_like_degrees(points)
        if on_globe(points).all():
            reading = "longitude and latitude" if in_degrees else "plain x and y"
            warnings.append(
                f"{name} states no coordinate system, and was read as {reading}. "
                f"If that is wrong, give --crs {PLANE if in_degrees else LON_LAT}."
            )
        return LON_LAT if in_degrees else None
    if stated.strip().lower() == PLANE:
        return None
    system = checked_system(stated, name)
    if system is None or on_globe(to_lon_lat(system)(points)).all():
        return system
    problem = f"The coordinates of {name} are not on the globe in its coordinate system"
    if given is not None:
        raise InputError(f"{problem}. Check --crs, or give --crs none for plain x and y.")
    warnings.append(f"{problem}, and were read as plain x and y. Give the right one with --crs.")
    return None
