"""What regions and periods have in common: each is an axis of the observations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

Edges = tuple[tuple[int, int], ...]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Axis:
    """Sites in a fixed order, which never depends on the row order of a file.

    A site is a region or a period: what a window is made of.
    """

    # The fields that have an entry for each site, and those that hold pairs of positions.
    BY_SITE: ClassVar[tuple[str, ...]] = ("ids", "names", "aliases", "names_ja")
    PAIRS: ClassVar[tuple[str, ...]] = ("edges",)

    name: str
    ids: tuple[str, ...]
    names: tuple[str, ...]
    # Other spellings of each site (codes, kanji, kana); empty when there are none.
    aliases: tuple[tuple[str, ...], ...] = ()
    # Japanese display names; empty when there are none.
    names_ja: tuple[str, ...] = ()
    # Sorted pairs of positions (i < j); None when adjacency is unknown.
    edges: Edges | None = None
    # What one site is called, and several.
    unit: tuple[str, str] = ("region", "regions")

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name!r}, {len(self)} {self.unit[1]})"

    @cached_property
    def position(self) -> dict[str, int]:
        """Each id's place in the order."""
        return {site: index for index, site in enumerate(self.ids)}

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """The positions that border each position."""
        lists: list[list[int]] = [[] for _ in self.ids]
        for first, second in self.edges or ():
            lists[first].append(second)
            lists[second].append(first)
        return tuple(tuple(sorted(entries)) for entries in lists)

    def subset(self, positions: Sequence[int]) -> Self:
        """These sites alone, in the same order."""
        kept = sorted({int(position) for position in positions})
        if len(kept) == len(self):
            return self
        moved = {old: new for new, old in enumerate(kept)}
        parts: dict[str, Any] = {}
        for field in self.BY_SITE:
            if (values := getattr(self, field)) is not None and len(values):
                is_tuple = isinstance(values, tuple)
                parts[field] = tuple(values[old] for old in kept) if is_tuple else values[kept]
        for field in self.PAIRS:
            if pairs := getattr(self, field):
                inner = (pair for pair in pairs if pair[0] in moved and pair[1] in moved)
                parts[field] = tuple((moved[first], moved[second]) for first, second in inner)
        return replace(self, **parts)
