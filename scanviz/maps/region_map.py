"""The regions that a scan searches."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from scanviz.core.arrays import Floats

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RegionMap:
    """Regions in a fixed order, which never depends on the row order of a file.

    Periods of time are regions too: they are in time order, and each borders the next.
    """

    name: str
    ids: tuple[str, ...]
    names: tuple[str, ...]
    # Other spellings of each region (codes, kanji, kana); empty when the map has none.
    aliases: tuple[tuple[str, ...], ...] = ()
    # Japanese display names; empty when the map has none.
    names_ja: tuple[str, ...] = ()
    # Sorted pairs of positions (i < j); None when adjacency is unknown.
    edges: tuple[tuple[int, int], ...] | None = None
    # The edges that are not shared borders: bridges, ferries and the user's own links.
    links: tuple[tuple[int, int], ...] = ()
    # One (x, y) a region, or (longitude, latitude) when `geographic`.
    centres: Floats | None = None
    geographic: bool = False
    # Shapely geometries in the coordinate system `crs`, which is None when unknown.
    outlines: NDArray[Any] | None = None
    crs: str | None = None
    is_time: bool = False
    built_in: bool = False
    # What one region is called, and several.
    unit: tuple[str, str] = ("region", "regions")
    credit: str = ""
    # What a reader of the drawn map should know, such as that some borders are approximate.
    caveat: str = ""
    warnings: tuple[str, ...] = ()
    # The arguments of `load_map` that were given, as JSON values, with files by name alone.
    origin: tuple[tuple[str, Any], ...] = ()

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"RegionMap({self.name!r}, {len(self)} {self.unit[1]})"

    @cached_property
    def position(self) -> dict[str, int]:
        """Each id's place in the order."""
        return {region: index for index, region in enumerate(self.ids)}

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """The positions that border each position."""
        lists: list[list[int]] = [[] for _ in self.ids]
        for first, second in self.edges or ():
            lists[first].append(second)
            lists[second].append(first)
        return tuple(tuple(sorted(entries)) for entries in lists)

    def subset(self, positions: Sequence[int]) -> "RegionMap":
        """The map of these regions alone, in the same order."""
        kept = sorted({int(position) for position in positions})
        if len(kept) == len(self):
            return self
        moved = {old: new for new, old in enumerate(kept)}
        rows = np.array(kept, dtype=np.intp)

        def pick(values: tuple[Value, ...]) -> tuple[Value, ...]:
            return tuple(values[old] for old in kept) if values else ()

        def inner(pairs: tuple[tuple[int, int], ...]) -> tuple[tuple[int, int], ...]:
            return tuple((moved[a], moved[b]) for a, b in pairs if a in moved and b in moved)

        return replace(
            self,
            ids=pick(self.ids),
            names=pick(self.names),
            aliases=pick(self.aliases),
            names_ja=pick(self.names_ja),
            edges=None if self.edges is None else inner(self.edges),
            links=inner(self.links),
            centres=None if self.centres is None else self.centres[rows],
            outlines=None if self.outlines is None else self.outlines[rows],
        )
