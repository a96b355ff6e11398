"""Windows that are written out, one by one."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.axis import Axis
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import counted, name_list
from scanviz.diagrams.order import frontier_order
from scanviz.maps.names.matching import index_of
from scanviz.runtime.budget import Budget
from scanviz.runtime.cache import content_key
from scanviz.windows.enumerated import EnumeratedFamily
from scanviz.windows.family import Window, WindowTree
from scanviz.windows.trees import TREE_NODES


class ListedWindows(EnumeratedFamily):
    """Any non-empty sets of positions. One that is given twice counts once."""

    def __init__(self, windows: Iterable[Iterable[int]], region_count: int, spec: str) -> None:
        self._windows = sorted({tuple(sorted(set(window))) for window in windows})
        self.region_count, self.spec = region_count, spec
        self.nodes_per_root = 1 + sum(map(len, self._windows)) // region_count

    def key(self) -> str:
        return content_key("listed", self.region_count, self._windows)

    def count(self, budget: Budget) -> int:
        return len(self._windows)

    def trees_from(self, roots: range) -> Iterator[WindowTree]:
        first, stop = (bisect_left(self._windows, (end,)) for end in (roots.start, roots.stop))
        while first < stop:
            tree = self._tree(first, stop)
            first += int(np.count_nonzero(tree.is_window))
            yield tree

    def variable_order(self) -> Ints:
        # Joining each member to the next keeps a window together with few edges.
        joins: list[set[int]] = [set() for _ in range(self.region_count)]
        for window in self._windows:
            for earlier, later in pairwise(window):
                joins[earlier].add(later)
                joins[later].add(earlier)
        return frontier_order([sorted(others) for others in joins])

    def _tree(self, first: int, stop: int) -> WindowTree:
        """As many of these windows as fill one tree. Sorted, each shares most with the last."""
        region: list[int] = []
        depth: list[int] = []
        ends: list[int] = []
        last: Window = ()
        for index in range(first, stop):
            window, shared = self._windows[index], 0
            while shared < len(last) and last[shared] == window[shared]:
                shared += 1
            region += window[shared:]
            depth += range(shared, len(window))
            ends.append(len(region) - 1)
            last = window
            if len(region) >= TREE_NODES:
                break
        is_window = np.zeros(len(region), np.bool_)
        is_window[ends] = True
        return WindowTree(np.array(region, np.int32), np.array(depth, np.int32), is_window)


def listed_family(
    windows: Sequence[Sequence[str]], regions: Axis, whole_map: Axis
) -> ListedWindows:
    """Windows whose regions are spelled as in a table. Regions with no data are left out."""
    if not windows or not all(map(_is_window, windows)):
        raise InputError(
            "The list of windows must hold one or more windows, each a list of region ids, such "
            'as [["CA", "NV"], ["OR"]].'
        )
    index = index_of(whole_map)
    ids = {
        text: whole_map.ids[index.position(str(text), say("the list of windows"))]
        for text in dict.fromkeys(chain.from_iterable(windows))
    }
    place = {text: regions.position[ids[text]] for text in ids if ids[text] in regions.position}
    kept = [[place[text] for text in window if text in place] for window in windows]
    if not any(kept):
        raise InputError(
            "No region in the list of windows has data. Check the list against the table and "
            "--where."
        )
    family = ListedWindows(filter(None, kept), len(regions), "list")
    without_data = sorted({whole_map.position[ids[text]] for text in ids if text not in place})
    unlisted = sorted(set(range(len(regions))).difference(place.values()))
    if without_data:
        family.warnings += (
            say(
                "Left out of the listed windows, for want of data ({regions}): {names}",
                regions=counted(len(without_data), *whole_map.unit),
                names=name_list(whole_map.names[at] for at in without_data),
            ),
        )
    if unlisted:
        family.warnings += (
            say(
                "In none of the listed windows ({regions}): {names}",
                regions=counted(len(unlisted), *regions.unit),
                names=name_list(regions.names[at] for at in unlisted),
            ),
        )
    return family


def _is_window(window: object) -> bool:
    return (
        isinstance(window, tuple | list)
        and len(window) > 0
        and all(isinstance(region, str | int) for region in window)
    )
