"""From a layer's features to regions: ids, outlines, centres and neighbours."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.core.phrases import counted, name_list
from scanviz.core.question import Question
from scanviz.files.limits import check_regions
from scanviz.maps.columns import RECORD_ID, id_column, region_names, with_record_ids
from scanviz.maps.derived import LARGEST_COORDINATE
from scanviz.maps.formats.layer import PLANE, Shapes, damaged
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
from scanviz.maps.region_map import Attributes, RegionMap
from scanviz.maps.stacks import place_column


@dataclass(frozen=True, eq=False, kw_only=True)
class Features:
    """One layer of a map file, from which regions can be made by any of its columns."""

    name: str
    # With the id column that was asked for, or else the likeliest.
    attributes: Attributes
    shapes: Shapes
    # The coordinate system as the file states it, and as the user does.
    stated_crs: str | None
    given_crs: str | None
    warnings: tuple[str, ...]
    # Whether the shapes repeat, so that they leave no choice of id.
    is_long: bool


def read_features(
    source: Any, wanted: str | None, crs: str | None, layer: str | None, coordinates: str | None
) -> Features:
    """The features in a file or a frame."""
    name, layers, chosen, found = open_source(source, layer, coordinates)
    if not found.size:
        raise InputError("{name} has no features. Check the file, and --layer.", name=name)
    columns = with_record_ids(found.columns, found.size)
    try:
        heading, in_doubt = id_column(columns, wanted, name) or RECORD_ID, False
    except Question:
        heading, in_doubt = RECORD_ID, True
    if heading == RECORD_ID:
        columns = columns | {RECORD_ID: [str(number + 1) for number in range(found.size)]}
    # Before the shapes are built, which is the costly part.
    check_regions(len(set(columns[heading]) - {""}), name)
    shapes, places, warnings = found.shapes(), None, found.warnings
    if wanted is None:
        places, notes = place_column(columns, heading, shapes, name)
        heading, warnings = places or heading, warnings + notes
    if coordinates is not None and not found.lists_centres:
        idle = say(
            "--coordinates did nothing: it is for a list of centres, and {name} has shapes. To "
            "change their coordinate system, give --crs.",
            name=name,
        )
        warnings += (idle,)
    if layer is None and len(layers) > 1:
        note = say(
            "Read the layer {chosen} of {name}. For another, give --layer: {others}",
            chosen=chosen,
            name=name,
            others=name_list(other for other in layers if other != chosen),
        )
        warnings = (note, *warnings)
    return Features(
        name=name,
        attributes=Attributes(columns=columns, id_column=heading, in_doubt=in_doubt),
        shapes=shapes,
        stated_crs=found.crs,
        given_crs=crs,
        warnings=warnings,
        is_long=places is not None,
    )


def regions_by(layer: Features, heading: str) -> RegionMap:
    """One region for each value of the column `heading`, with no adjacency yet."""
    name, columns, warnings = layer.name, layer.attributes.columns, list(layer.warnings)
    feature_ids = columns[heading]
    if blanks := feature_ids.count(""):
        warnings.append(
            say(
                "Left out {features} of {name} with no {column}.",
                features=counted(blanks, "feature"),
                name=name,
                column=heading,
            )
        )
    ids = sorted(set(feature_ids) - {""}, key=natural_key)
    check_regions(len(ids), name)
    position = {region: at for at, region in enumerate(ids)}
    rows = np.array([position.get(region, -1) for region in feature_ids], dtype=np.intp)
    shapes = layer.shapes.copy()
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
            text = say(
                "{regions} had an invalid shape, which was repaired: {names}",
                **_which(repaired, ids),
            )
            warnings.append(text)
        parts, owners = parts_of(outlines, POLYGON)
    if not len(parts):
        raise InputError(
            "{name} has no polygons or points with an id. Check --map-id and --layer, or export "
            "the regions as polygons.",
            name=name,
        )
    kept, owners = np.unique(owners, return_inverse=True)
    if (lost := np.setdiff1d(np.arange(len(ids)), kept)).size:
        which = _which(lost.tolist(), ids)
        warnings.append(
            say("{regions} had no outline, and cannot be scanned: {names}", **which)
            if has_polygons
            else say("{regions} had no centre, and cannot be scanned: {names}", **which)
        )
    merged = sorted(at for at, count in Counter(rows.tolist()).items() if count > 1 and at >= 0)
    if merged and not layer.is_long:
        warnings.append(
            say(
                "{regions} had several features with one {column}, now merged: {names}",
                column=heading,
                **_which(merged, ids),
            )
        )

    system = _system(layer, points, warnings)
    centres = centroids(parts, owners, degrees=system is not None and is_degrees(system))
    in_degrees = system is not None and (is_degrees(system) or not keeps_distances(system, centres))
    described = region_names(columns, None if heading == RECORD_ID else heading, ids, rows.tolist())
    regions = RegionMap(name=name, ids=tuple(ids), outlines=outlines, **described._asdict())
    return replace(
        regions.subset(kept.tolist()),
        centres=to_lon_lat(system)(centres) if system and in_degrees else centres,
        geographic=in_degrees,
        crs=system,
        warnings=tuple(warnings),
        attributes=Attributes(columns=columns, id_column=heading),
    )


def _check_one_place(points: Shapes, owners: Ints, ids: list[str], name: str) -> None:
    """The middle of two places that were given one id is no place at all."""
    places = Counter(
        owner for owner, _ in set(zip(owners.tolist(), shapely.to_wkb(points), strict=True))
    )
    if repeated := sorted(owner for owner, count in places.items() if count > 1):
        raise InputError(
            "{name} has more than one place for {regions}. Keep one for each region, or check "
            "--map-id.",
            name=name,
            regions=name_list(ids[at] for at in repeated),
        )


def _outlines(polygons: Shapes, owners: Ints, size: int, name: str) -> tuple[Shapes, list[int]]:
    try:
        with np.errstate(all="ignore"):
            outlines, repaired = merged_outlines(polygons, owners, size, name)
    except shapely.errors.GEOSException:
        raise InputError("{name} has shapes beyond repair. Fix them in a GIS.", name=name) from None
    return outlines, np.flatnonzero(repaired & ~shapely.is_missing(outlines)).tolist()


def _which(positions: list[int], ids: list[str]) -> dict[str, Message]:
    return {
        "regions": counted(len(positions), "region"),
        "names": name_list(ids[at] for at in positions),
    }


def _system(layer: Features, points: Floats, warnings: list[str]) -> str | None:
    """The coordinate system: the user's, or else the file's, or else a guess."""
    name = layer.name
    stated = layer.stated_crs if layer.given_crs is None else layer.given_crs
    if stated is None:
        if looks_like_degrees(points):
            warnings.append(
                say(
                    "{name} states no coordinate system, and was read as longitude and latitude. "
                    "If that is wrong, give --crs=none.",
                    name=name,
                )
            )
            return LON_LAT
        if on_globe(points).all():
            warnings.append(
                say(
                    "{name} states no coordinate system, and was read as plain x and y. "
                    "If that is wrong, give --crs=EPSG:4326.",
                    name=name,
                )
            )
        return None
    if stated.strip().lower() == PLANE:
        return None
    system = checked_system(stated, name)
    if system is None or on_globe(to_lon_lat(system)(points)).all():
        return system
    if layer.given_crs is not None:
        raise InputError(
            "The coordinates of {name} are not on the globe in its coordinate system. Check "
            "--crs, or give --crs=none for plain x and y.",
            name=name,
        )
    warnings.append(
        say(
            "The coordinates of {name} are not on the globe in its coordinate system, and were "
            "read as plain x and y. Give the right one with --crs.",
            name=name,
        )
    )
    return None
