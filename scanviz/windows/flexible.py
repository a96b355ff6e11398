"""Tango and Takahashi's windows: connected sets about a centre, within its nearest regions."""

from collections.abc import Iterator
from itertools import chain, starmap

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.errors import LimitError
from scanviz.core.graphs import components
from scanviz.core.phrases import counted, name_list
from scanviz.diagrams.order import frontier_order
from scanviz.maps.region_map import RegionMap
from scanviz.runtime.cache import content_key
from scanviz.runtime.kernel import kernel
from scanviz.windows.distance import Distances
from scanviz.windows.enumerated import EnumeratedFamily
from scanviz.windows.family import WindowFamily, WindowTree
from scanviz.windows.growth import grow
from scanviz.windows.listed import ListedWindows
from scanviz.windows.trees import joined, trimmed

# Each further region about doubles the windows; at this many, a centre may have 500 million.
MAX_NEAREST = 30
# From here on one centre's windows are worth a tree of their own, which a scan can skip whole.
_NEAREST_FOR_OWN_TREE = 14


class FlexibleWindows(EnumeratedFamily):
    """A window belongs to the first of its members that could be its centre."""

    def __init__(self, regions: RegionMap, nearest: int) -> None:
        assert regions.centres is not None
        self.region_count = len(regions)
        self.spec = f"flexible:{nearest}"
        nearest = min(nearest, len(regions))
        if nearest > MAX_NEAREST:
            raise LimitError(
                f"--windows {self.spec} is past the limit of {MAX_NEAREST} nearest regions. Ask "
                f"for fewer, or for connected:1-{nearest}, which holds every such window."
            )
        self._neighbours = regions.neighbours
        # Row c is the centre c, then its nearest regions.
        self._near = np.empty((len(regions), nearest), np.int32)
        self.nodes_per_root = 2 ** max(nearest - 5, 0)
        rows = Distances(regions.centres, regions.geographic).outwards(range(len(regions)))
        tied = []
        for centre, (order, is_last) in enumerate(chain.from_iterable(starmap(zip, rows))):
            others = [region for region in order[:nearest].tolist() if region != centre]
            self._near[centre] = [centre, *others[: nearest - 1]]
            if nearest > 1 and not is_last[nearest - 1]:
                tied.append(regions.names[centre])
        self.warnings = _describe_detached(regions) if nearest > 1 else ()
        if tied:
            self.warnings += (
                f"Equally distant {regions.unit[1]} tie for the last of the {nearest} nearest "
                f"places about {counted(len(tied), 'centre')}, and the first in the map's order "
                f"were taken: {name_list(tied)}",
            )

    def key(self) -> str:
        return content_key("flexible", self._near, self._neighbours)

    def trees_from(self, roots: range) -> Iterator[WindowTree]:
        trees = (tree for centre in roots for tree in self._about(centre))
        return trees if self._near.shape[1] >= _NEAREST_FOR_OWN_TREE else joined(trees)

    def variable_order(self) -> Ints:
        return frontier_order(self._neighbours)

    def outermost(self) -> WindowFamily:
        largest = [near[components(self._borders_within(near))[0]].tolist() for near in self._near]
        return ListedWindows(largest, self.region_count, self.spec)

    def _borders_within(self, near: Ints) -> list[list[int]]:
        """The neighbours of these regions among themselves, by place in `near`."""
        place = {region: index for index, region in enumerate(near.tolist())}
        return [[place[other] for other in self._neighbours[at] if other in place] for at in place]

    def _about(self, centre: int) -> Iterator[WindowTree]:
        near = self._near[centre]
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
        f"These {regions.unit[1]} have no neighbour with data, so each is a window only by "
        f"itself: {name_list(alone)}. Link them to a neighbour to change that.",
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
