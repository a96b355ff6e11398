"""Put each row of a list of cases in the region that holds its point."""

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import counted, name_list
from scanviz.maps.geometry.locating import locate
from scanviz.maps.region_map import RegionMap
from scanviz.tables.joining.join import Join
from scanviz.tables.table import Table


def join_points(
    table: Table, rows: Ints, regions: RegionMap, points: Floats, *, geographic: bool
) -> Join:
    """`points` has each row's (x, y), or its (longitude, latitude) if `geographic`."""
    positions = locate(regions, points, geographic=geographic)
    used, blank = positions >= 0, np.isnan(points).any(axis=1)
    outside = ~used & ~blank
    if outside.sum() > used.sum():
        swapped = locate(regions, points[:, ::-1], geographic=geographic)
        if (swapped >= 0).sum() > 2 * used.sum():
            raise InputError(
                "The points of {table} lie on {map} only with their two coordinates exchanged. "
                "Swap the columns given to --lon and --lat, or to --x and --y.",
                table=table.name,
                map=regions.name,
            )
    if not used.any():
        raise InputError(
            "No point of {table} lies on {map}. Check --map. Give degrees with --lon and --lat, "
            "and the map's own coordinates with --x and --y.",
            table=table.name,
            map=regions.name,
        )
    warnings = []
    if blank.any():
        warnings.append(
            say(
                "Left out {rows} with no coordinates (lines {lines})",
                rows=counted(int(blank.sum()), "row"),
                lines=name_list(table.lines(rows[blank])),
            )
        )
    if outside.any():
        warnings.append(
            say(
                "Left out {rows} outside every region of the map (lines {lines})",
                rows=counted(int(outside.sum()), "row"),
                lines=name_list(table.lines(rows[outside])),
            )
        )
    if regions.built_in:
        warnings.append(
            say(
                "The outlines of {map} are simplified, so a point near a border or a coast may "
                "fall on the wrong side. For exact counts, give a detailed map.",
                map=regions.name,
            )
        )
    return Join(map=regions, rows=rows[used], positions=positions[used], warnings=tuple(warnings))
