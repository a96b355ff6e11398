"""The user's changes to a map's adjacency: a list of neighbours, corners, and extra links."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

from scanviz.core.errors import InputError
from scanviz.files.source import Upload, read_source
from scanviz.files.stored import cell_text
from scanviz.maps.names.matching import index_of
from scanviz.maps.neighbours.linking import network_map, with_links, with_neighbours
from scanviz.maps.neighbours.lists import (
    NeighbourList,
    neighbours_from_file,
    neighbours_from_python,
)
from scanviz.maps.region_map import RegionMap
from scanviz.maps.sources import FILE, advice_on_encoding, file_names


@dataclass(frozen=True, eq=False)
class Changes:
    """Kept as they were given, to be made again if the map's ids turn out to be others."""

    neighbours: Upload | NeighbourList | None
    corners: bool
    links: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, neighbours: Any, adjacency: str, links: Iterable[Any]) -> Self:
        """From the arguments of `load_map`."""
        if neighbours is not None:
            is_file = isinstance(neighbours, FILE)
            neighbours = read_source(neighbours) if is_file else neighbours_from_python(neighbours)
        return cls(neighbours, adjacency == "corner", tuple(map(_pair, links)))

    def applied(self, regions: RegionMap | None) -> RegionMap:
        """The changed map. With none to change, the neighbours are the map."""
        origin = dict(regions.origin) if regions else {}
        changed = regions
        if self.neighbours is not None:
            changed = _with_list(regions, self.neighbours)
            origin = {key: origin[key] for key in origin if key not in ("links", "adjacency")}
            origin["neighbours"] = file_names(self.neighbours)
        if changed is None:
            raise InputError("Choose a map with --map, or give --neighbours.")
        if self.corners:
            if changed.outlines is None or self.neighbours is not None:
                raise InputError(
                    "--adjacency=corner needs a map with outlines, and no --neighbours."
                )
            if changed.built_in and changed.name == "yamagata-2000":
                raise InputError("yamagata-2000 has approximate outlines. Leave out --adjacency.")
            origin["adjacency"] = "corner"
        if changed.outlines is not None and (changed.edges is None or self.corners):
            from scanviz.maps.neighbours.adjacency import with_borders

            changed = with_borders(changed, corners=self.corners)
        if self.links:
            find, ids = partial(index_of(changed).position, source="--link"), changed.ids
            pairs = [(ids[find(first)], ids[find(second)]) for first, second in self.links]
            changed = with_links(changed, pairs)
            origin["links"] = (*origin.get("links", ()), *pairs)
        if changed is regions:
            return changed
        rekey = changed.rekey and partial(self._applied_after, changed.rekey)
        return replace(changed, origin=tuple(origin.items()), rekey=rekey)

    def _applied_after(self, rekey: Callable[[str], RegionMap], heading: str) -> RegionMap:
        return self.applied(rekey(heading))


def _pair(link: Any) -> tuple[str, str]:
    if isinstance(link, str) or not hasattr(link, "__len__") or len(link) != 2:
        raise InputError(
            "links holds {link}. Give pairs of regions: [('A', 'B')].", link=repr(link)
        )
    first, second = link
    return cell_text(first), cell_text(second)


def _with_list(regions: RegionMap | None, listed: Upload | NeighbourList) -> RegionMap:
    if isinstance(listed, Upload):
        with advice_on_encoding():
            listed = neighbours_from_file(listed, index_of(regions) if regions else None)
    if regions is None:
        return network_map(listed)
    if regions.attributes is None:
        return with_neighbours(regions, listed)
    return with_neighbours(regions, listed, regions.attributes.ids, regions.attributes.columns)
