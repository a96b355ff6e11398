"""Enumeration of the runs of consecutive periods."""

import copy
from collections.abc import Iterator

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.axis import Axis
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import counted, name_list
from scanviz.runtime.budget import Budget
from scanviz.runtime.cache import content_key
from scanviz.windows.enumerated import EnumeratedFamily
from scanviz.windows.family import WindowFamily, WindowTree
from scanviz.windows.trees import TREE_NODES


class IntervalWindows(EnumeratedFamily):
    """A run never reaches across a period that was left out."""

    def __init__(self, periods: Axis, shortest: int, longest: int) -> None:
        self.region_count = count = len(periods)
        self.spec = f"interval:{shortest}" + (f"-{longest}" if longest > shortest else "")
        # Where each unbroken stretch of periods ends.
        ends = np.array(
            [at + 1 for at in range(count) if at + 1 not in periods.neighbours[at]]
            if periods.edges is not None
            else [count]
        )
        stretch = np.searchsorted(ends, np.arange(count), side="right")
        lengths = np.diff(ends, prepend=0)
        if shortest > int(lengths.max()):
            raise InputError(
                "--windows={spec} has no windows: the longest unbroken run is {periods}. Ask for "
                "shorter intervals.",
                spec=self.spec,
                periods=counted(int(lengths.max()), "period"),
            )
        # The lengths of the shortest and the longest window from each period; 0 room if none.
        self._shortest = np.full(count, shortest)
        room = np.minimum(ends[stretch] - np.arange(count), min(longest, count))
        self._room = np.where(room >= shortest, room, 0)
        self.nodes_per_root = int(self._room.max())
        if len(left_out := np.flatnonzero(lengths[stretch] < shortest)):
            self.warnings = (
                say(
                    "No window of {spec} holds {periods}, for want of adjoining ones: {names}",
                    spec=self.spec,
                    periods=counted(len(left_out), "period"),
                    names=name_list(periods.names[at] for at in left_out),
                ),
            )

    def key(self) -> str:
        return content_key("interval", self._shortest, self._room)

    def count(self, budget: Budget) -> int:
        return int(np.maximum(self._room - self._shortest + 1, 0).sum())

    def trees_from(self, roots: range) -> Iterator[WindowTree]:
        starts = roots.start + np.flatnonzero(self._room[roots.start : roots.stop])
        step = max(TREE_NODES // self.nodes_per_root, 1)
        for first in range(0, len(starts), step):
            some = starts[first : first + step]
            room = self._room[some]
            depth = np.arange(room.sum()) - np.repeat(np.cumsum(room) - room, room)
            region = np.repeat(some, room) + depth
            is_window = depth >= np.repeat(self._shortest[some], room) - 1
            yield WindowTree(region.astype(np.int32), depth.astype(np.int32), is_window)

    def outermost(self) -> WindowFamily:
        longest = copy.copy(self)
        # A run lies within the one that starts a period earlier, unless it ends later.
        longest._room = np.where(np.diff(self._room, prepend=0) >= 0, self._room, 0)
        longest._shortest = np.maximum(longest._room, 1)
        return longest

    def variable_order(self) -> Ints:
        return np.arange(self.region_count)
