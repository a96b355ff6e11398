"""Enumeration of flexible windows: the connected sets about each centre, each set once."""

from collections.abc import Iterator
from itertools import chain, starmap

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.graphs import components
from scanviz.core.messages import Message, say
from scanviz.core.phrases import counted, name_list
from scanviz.diagrams.order import frontier_order
from scanviz.maps.region_map import RegionMap
from scanviz.runtime.cache import content_key
from scanviz.runtime.kernel import kernel
from scanviz.windows.distance import Distances
from scanviz.windows.enumerated import EnumeratedFamily
from scanviz.windows.family import ConnectedSets, WindowFamily, WindowTree
from scanviz.windows.growth import grow
from scanviz.windows.listed import ListedWindows
from scanviz.windows.trees import joined, trimmed


class FlexibleWindows(EnumeratedFamily):
    """A window belongs to the first of its members that could be its centre."""

    def __init__(self, regions: RegionMap, nearest: int, radius: float | None = None) -> None:
        self.region_count = len(regions)
        self.spec = f"flexible:{nearest}"
        nearest = min(nearest, len(regions))
        self._neighbours = regions.neighbours
        # Row c is the centre c, then its nearest regions; c again stands for those out of reach.
        self._near = np.repeat(np.arange(len(regions), dtype=np.int32)[:, None], nearest, axis=1)
        self.nodes_per_root = 2 ** max(nearest - 5, 0)
        rows = starmap(zip, Distances(regions, radius).outwards(range(len(regions))))
        tied = []
        for centre, (order, is_last, reached) in enumerate(chain.from_iterable(rows)):
            kept = min(nearest, reached)
            others = [region for region in order[:kept].tolist() if region != centre]
            self._near[centre, 1:kept] = others[: kept - 1]
            if kept > 1 and not is_last[kept - 1]:
                tied.append(regions.names[centre])
        self.warnings = _describe_detached(regions) if nearest > 1 else ()
        if tied:
            self.warnings += (
                say(
                    "Equally distant {units} tie for the last of the {nearest} nearest places "
                    "about {centres}, and the first in the map's order were taken: {names}",
                    units=Message(regions.unit[1], {}),
                    nearest=nearest,
                    centres=counted(len(tied), "centre"),
                    names=name_list(tied),
                ),
            )

    def key(self) -> str:
        return content_key("flexible", self._near, self._neighbours)

    def trees_from(self, roots: range) -> Iterator[WindowTree]:
        return joined(tree for centre in roots for tree in self._about(centre))

    def variable_order(self) -> Ints:
        return frontier_order(self._neighbours)

    def outermost(self) -> WindowFamily:
        nearest = map(self._nearest, range(self.region_count))
        largest = [near[components(self._borders_within(near))[0]].tolist() for near in nearest]
        return ListedWindows(largest, self.region_count, self.spec)

    def as_rule(self) -> ConnectedSets:
        return ConnectedSets(self._neighbours, 1, self._near.shape[1], self._near)

    def _nearest(self, centre: int) -> Ints:
        near = self._near[centre]
        return near[: 1 + np.count_nonzero(near != centre)]

    def _borders_within(self, near: Ints) -> list[list[int]]:
        """The neighbours of these regions among themselves, by place in `near`."""
        place = {region: index for index, region in enumerate(near.tolist())}
        return [[place[other] for other in self._neighbours[at] if other in place] for at in place]

    def _about(self, centre: int) -> Iterator[WindowTree]:
        near = self._nearest(centre)
        # Bit j of `within[i]`: member j is an earlier centre that has member i among its nearest.
        reaches = (self._near[near][None] == near[:, None, None]).any(axis=2) & (near < centre)
        within = reaches @ (1 << np.arange(len(near), dtype=np.int64))
        for member, depth, is_new in grow(self._borders_within(near), 1, len(near)):
            is_own = is_new & _has_no_earlier_centre(member, depth, within)
            tree = trimmed(WindowTree(near[member], depth, is_own))
            if len(tree.region):
                yield tree


def _describe_detached(regions: RegionMap) -> tuple[str, ...]:
    alone = [name for name, near in zip(regions.names, regions.neighbours, strict=True) if not near]
    if not alone:
        return ()
    return (
        say(
            "These {units} have no neighbour with data, so each is a window only by itself: "
            "{names}. Link them to a neighbour to change that.",
            units=Message(regions.unit[1], {}),
            names=name_list(alone),
        ),
    )


# `members[d]` has a bit for each of the set's first d members, and `centres[d]` one for each
# earlier centre whose nearest regions take in all of those.
@kernel
def _has_no_earlier_centre(member: Ints, depth: Ints, within: Ints) -> Bools:
    members, centres = np.zeros(len(within) + 1, np.int64), np.full(len(within) + 1, -1, np.int64)
    is_own = np.empty(len(member), np.bool_)
    for node in range(len(member)):
        size = depth[node] + 1
        members[size] = members[size - 1] | (1 << member[node])
        centres[size] = centres[size - 1] & within[member[node]]
        is_own[node] = members[size] & centres[size] == 0
    return is_own
