"""Maps made from a table's own columns of centres."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from scanviz.core.arrays import Floats
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.files.limits import check_regions
from scanviz.maps.geometry.systems import on_globe
from scanviz.maps.order import id_order
from scanviz.maps.region_map import RegionMap

# Squares of distances must not overflow.
LARGEST_COORDINATE = 1e100


def map_from_centres(
    ids: Sequence[str], centres: ArrayLike, *, geographic: bool, base: RegionMap | None = None
) -> RegionMap:
    """Regions at these (x, y), or (longitude, latitude) when `geographic`.

    With no `base`, the regions are put in natural id order. With one, `ids` are ids of that map,
    and the result is that part of it, in its order, with these centres in place of its own.
    """
    ids = [str(region) for region in ids]
    _check_ids(ids)
    points = np.array(centres, dtype=np.float64)
    if points.shape != (len(ids), 2):
        raise InputError("Each region needs one centre of two coordinates.")
    check_centres(ids, points, geographic=geographic)
    if base is None:
        order = id_order(ids)
        ordered = tuple(ids[row] for row in order)
        return RegionMap(
            name="centres", ids=ordered, names=ordered, centres=points[order], geographic=geographic
        )
    if unknown := [region for region in ids if region not in base.position]:
        raise InputError(
            "These are not on {map}: {ids}. Check their ids.", map=base.name, ids=name_list(unknown)
        )
    positions = [base.position[region] for region in ids]
    return replace(
        base.subset(positions),
        centres=points[np.argsort(positions)],
        geographic=geographic,
        # With no outlines, the coordinate system described the centres that these replace.
        crs=None if base.outlines is None else base.crs,
    )


def check_centres(ids: Sequence[str], points: Floats, *, geographic: bool) -> None:
    """Refuse centres that are missing, or that lie off the globe."""
    missing = np.flatnonzero(~(np.abs(points) < LARGEST_COORDINATE).all(axis=1))
    if missing.size:
        names = name_list(ids[row] for row in missing.tolist())
        raise InputError(
            "These regions have no usable centre: {names}. Give each two finite coordinates.",
            names=names,
        )
    outside = np.flatnonzero(~on_globe(points))
    if geographic and outside.size:
        longitude, latitude = points[outside[0]]
        raise InputError(
            "{region} is at longitude {longitude:g} and latitude {latitude:g}, which is "
            "not on the globe. Check that the two are not swapped; if they are not degrees, give "
            "them as x and y.",
            region=ids[outside[0]],
            longitude=float(longitude),
            latitude=float(latitude),
        )


def _check_ids(ids: Sequence[str]) -> None:
    if not ids:
        raise InputError("The table has no rows to make a map from. Check the table and --where.")
    check_regions(len(ids), say("The table"))
    if repeated := [region for region, count in Counter(ids).items() if count > 1]:
        raise InputError(
            "The table lists these more than once: {ids}. Keep one.", ids=name_list(repeated)
        )
