"""Connected sets of regions, as trees and as a ZDD."""

from collections.abc import Iterator, Sequence

import numpy as np

from scanviz.core.axis import Axis
from scanviz.core.errors import InputError, LimitError
from scanviz.core.graphs import largest_first
from scanviz.core.messages import Message, say
from scanviz.core.phrases import counted, name_list
from scanviz.diagrams.frontier import connected_zdd
from scanviz.diagrams.order import frontier_order
from scanviz.diagrams.zdd import Zdd
from scanviz.runtime.budget import Budget
from scanviz.runtime.cache import content_key
from scanviz.runtime.run import Run
from scanviz.windows.enumerated import sorted_windows
from scanviz.windows.family import ConnectedSets, Window, WindowFamily, WindowTree
from scanviz.windows.growth import connected_trees, diagram_trees
from scanviz.windows.shape import no_neighbours

_ALWAYS_GROWN = 6
_ISLAND, _WIDE = 20, 1000
_KEPT_NODES = 2_000_000
# Small diagrams by family key, latest last: a dashboard asks for the same few again and again.
_recent_diagrams: dict[str, Zdd] = {}


class ConnectedWindows(WindowFamily):
    """Every connected set of `smallest` to `largest` regions."""

    def __init__(self, regions: Axis, smallest: int, largest: int) -> None:
        self.regions = regions
        self.region_count = len(regions)
        sizes = str(largest) if smallest == largest else f"{smallest}-{largest}"
        self.spec = f"connected:{sizes}"
        self._groups = largest_first(regions.neighbours)
        most = len(self._groups[0])
        if not 1 <= smallest <= largest:
            raise InputError(
                "--windows={spec} needs a size of at least 1, or a range with the smaller size "
                "first, such as {name}:3 or {name}:1-5.",
                spec=self.spec,
                name="connected",
            )
        if regions.edges is None and largest > 1:
            raise no_neighbours(self.spec)
        if smallest > most:
            raise InputError(
                "--windows={spec} holds no window: the largest connected group has {regions} with "
                "data. Choose a size of at most {most}.",
                spec=self.spec,
                regions=counted(most, *regions.unit),
                most=most,
            )
        self.smallest, self.largest = smallest, min(largest, most)
        self.warnings = self._describe_detached_groups() if largest > 1 else ()
        self._diagram: Zdd | None = None

    def key(self) -> str:
        edges = np.array(self.regions.edges or (), np.int64)
        return content_key("connected", self.region_count, edges, self.smallest, self.largest)

    def count(self, budget: Budget) -> int | None:
        try:
            return self.diagram(budget).set_count
        except LimitError:
            return None

    def trees(self) -> Iterator[WindowTree]:
        groups = [group for group in self._groups if len(group) >= self.smallest]
        # Growing the windows would wade through the far more numerous sets that are smaller.
        # On an island that takes no time, and a wide mainland beside it would have no diagram.
        waded = [group for group in groups if len(group) > _ISLAND or len(groups[0]) <= _WIDE]
        if self.smallest > max(_ALWAYS_GROWN, len(waded[-1]) // 2):
            return diagram_trees(self.diagram(Run().budget()))
        usable = {region for group in groups for region in group}
        neighbours = [
            near if region in usable else () for region, near in enumerate(self.regions.neighbours)
        ]
        return connected_trees(neighbours, self.smallest, self.largest)

    def listed(self, most: int) -> list[Window]:
        return sorted_windows(self.spec, self.trees(), most)

    def diagram(self, budget: Budget, order: Sequence[int] | None = None) -> Zdd:
        """A stored table's `order` spares the search for one."""
        if self._diagram is None:
            key = content_key(self.key(), order)
            self._diagram = _recent_diagrams.pop(key, None) or self.build_diagram(budget, order)
            _remember(key, self._diagram)
        return self._diagram

    def build_diagram(self, budget: Budget, order: Sequence[int] | None = None) -> Zdd:
        """The diagram, made afresh."""
        neighbours = self.regions.neighbours
        levels = frontier_order(neighbours) if order is None else np.array(order)
        return connected_zdd(neighbours, self.smallest, self.largest, levels, budget)

    def outermost(self) -> WindowFamily:
        # In a group that is large enough, any connected set can grow to the largest size.
        if self.smallest == self.largest or any(
            self.smallest <= len(group) < self.largest for group in self._groups
        ):
            return self
        return ConnectedWindows(self.regions, self.largest, self.largest)

    def as_rule(self) -> ConnectedSets:
        return ConnectedSets(self.regions.neighbours, self.smallest, self.largest)

    def _describe_detached_groups(self) -> tuple[str, ...]:
        """Name the regions outside the main group, and say what that means for them."""
        too_small = [group for group in self._groups if len(group) < self.smallest]
        apart = [group for group in self._groups[1:] if len(group) >= self.smallest]
        units, notes = Message(self.regions.unit[1], {}), []
        if too_small:
            notes.append(
                say(
                    "These {units} are in no window, being cut off in groups of fewer than "
                    "{size}: {names}. Link them to a neighbour to change that.",
                    units=units,
                    size=self.smallest,
                    names=self._names(too_small),
                )
            )
        if apart:
            notes.append(
                say(
                    "These {units} are cut off from the main group, and no window joins them to "
                    "it: {names}. Link them to a neighbour to change that.",
                    units=units,
                    names=self._names(apart),
                )
            )
        return tuple(notes)

    def _names(self, groups: list[list[int]]) -> Message:
        names = (self.regions.names[region] for group in groups for region in group)
        return name_list(names, most=50)


def every_size(regions: Axis) -> range:
    """The sizes that a connected window can have on this map."""
    return range(1, len(largest_first(regions.neighbours)[0]) + 1)


def _remember(key: str, diagram: Zdd) -> None:
    _recent_diagrams[key] = diagram
    held = 0
    for older, kept in reversed(list(_recent_diagrams.items())):
        held += kept.node_count + kept.element_count
        if held > _KEPT_NODES:
            _recent_diagrams.pop(older, None)
