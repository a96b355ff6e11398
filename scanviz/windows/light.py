"""The windows of a family that keep within a weight."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from scanviz.core.arrays import Floats
from scanviz.windows.family import WindowTree
from scanviz.windows.held import HeldTrees
from scanviz.windows.trees import joined, trimmed, window_sums


class LightTrees(HeldTrees):
    """The windows whose `loads` add up to `heaviest` at most, cut from trees already made."""

    def __init__(self, whole: HeldTrees, loads: Floats, heaviest: float) -> None:
        super().__init__(whole._family)
        self._arguments = whole, loads, heaviest
        self._sources = [partial(_light, *self._arguments, part) for part in range(self.part_count)]

    def __reduce__(self) -> Any:
        return LightTrees, self._arguments


def _light(whole: HeldTrees, loads: Floats, heaviest: float, part: int) -> Iterator[WindowTree]:
    return joined(
        trimmed(WindowTree(tree.region, tree.depth, tree.is_window & is_light))
        for tree in whole.of_part(part)
        for is_light in [window_sums(tree, loads) <= heaviest]
    )
