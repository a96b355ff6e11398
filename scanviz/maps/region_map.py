"""The regions of a map."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from numpy.typing import NDArray

from scanviz.core.arrays import Floats
from scanviz.core.axis import Axis, Edges


@dataclass(frozen=True, eq=False, kw_only=True)
class Attributes:
    """A map file's attribute table, with a cell for each feature in the file's order."""

    columns: dict[str, list[str]]
    # The column that the regions' ids are from.
    id_column: str
    # Whether no column was plainly the id, so that the features were numbered for the time being.
    in_doubt: bool = False

    @property
    def ids(self) -> list[str]:
        return self.columns[self.id_column]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RegionMap(Axis):
    """Regions, with whatever is known of their shapes, centres and neighbours."""

    BY_SITE = (*Axis.BY_SITE, "centres", "outlines", "parents")
    PAIRS = (*Axis.PAIRS, "links")

    # The edges that are not shared borders: bridges, ferries and the user's own links.
    links: Edges = ()
    # One (x, y) a region, or (longitude, latitude) when `geographic`.
    centres: Floats | None = None
    geographic: bool = False
    # Shapely geometries in the coordinate system `crs`, which is None when unknown.
    outlines: NDArray[Any] | None = None
    crs: str | None = None
    # The spellings of each region's state or prefecture; empty when they are not known.
    parents: tuple[tuple[str, ...], ...] = ()
    built_in: bool = False
    credit: str = ""
    # What a reader of the drawn map should know, such as that some borders are approximate.
    caveat: str = ""
    warnings: tuple[str, ...] = ()
    # The arguments of `load_map` that were given, as JSON values, with files by name alone.
    origin: tuple[tuple[str, Any], ...] = ()
    attributes: Attributes | None = None
    # While the id column is only a guess: the same map with its ids from a given column.
    rekey: Callable[[str], "RegionMap"] | None = None
    # Once the map has been paired with a table: the file's column that the table's key matches.
    key_column: str | None = None

    def subset(self, positions: Sequence[int]) -> Self:
        part = super().subset(positions)
        # Another key would bring back the regions that were left out.
        return self if part is self else replace(part, attributes=None, rekey=None)
