"""The regions of a map."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from scanviz.core.arrays import Floats
from scanviz.core.axis import Axis, Edges


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RegionMap(Axis):
    """Regions, with whatever is known of their shapes, centres and neighbours."""

    BY_SITE = (*Axis.BY_SITE, "centres", "outlines")
    PAIRS = (*Axis.PAIRS, "links")

    # The edges that are not shared borders: bridges, ferries and the user's own links.
    links: Edges = ()
    # One (x, y) a region, or (longitude, latitude) when `geographic`.
    centres: Floats | None = None
    geographic: bool = False
    # Shapely geometries in the coordinate system `crs`, which is None when unknown.
    outlines: NDArray[Any] | None = None
    crs: str | None = None
    built_in: bool = False
    credit: str = ""
    # What a reader of the drawn map should know, such as that some borders are approximate.
    caveat: str = ""
    warnings: tuple[str, ...] = ()
    # The arguments of `load_map` that were given, as JSON values, with files by name alone.
    origin: tuple[tuple[str, Any], ...] = ()
