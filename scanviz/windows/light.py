"""The windows of a family that keep within a weight."""

from collections.abc import Iterator

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.runtime.budget import Budget
from scanviz.runtime.cache import content_key
from scanviz.windows.enumerated import EnumeratedFamily
from scanviz.windows.family import WindowFamily, WindowTree
from scanviz.windows.trees import joined, trimmed, window_sums


class LightWindows(EnumeratedFamily):
    """The windows whose `loads` add up to `heaviest` at most. There may be none."""

    def __init__(self, family: WindowFamily, loads: Floats, heaviest: float) -> None:
        self._family, self._loads, self._heaviest = family, loads, heaviest
        self.region_count, self.spec = family.region_count, family.spec
        self.nodes_per_root = family.nodes_per_root if isinstance(family, EnumeratedFamily) else 1

    def key(self) -> str:
        return content_key("light", self._family.key(), self._loads, self._heaviest)

    def trees_from(self, roots: range) -> Iterator[WindowTree]:
        if isinstance(self._family, EnumeratedFamily):
            return self._lightened(self._family.trees_from(roots))
        return self._lightened(self._family.trees() if roots.start == 0 else iter(()))

    def distinct_trees(self) -> Iterator[WindowTree]:
        if isinstance(self._family, EnumeratedFamily):
            return self._lightened(self._family.distinct_trees())
        return self.trees()

    def count(self, budget: Budget) -> int | None:
        return self.count_among(self.distinct_trees(), budget)

    def variable_order(self) -> Ints:
        return np.arange(self.region_count)

    def tiers(self) -> list[tuple[float, WindowFamily]]:
        return [
            (factor, LightWindows(tier, self._loads, self._heaviest))
            for factor, tier in self._family.tiers()
        ]

    def _lightened(self, trees: Iterator[WindowTree]) -> Iterator[WindowTree]:
        return joined(
            trimmed(WindowTree(tree.region, tree.depth, tree.is_window & is_light))
            for tree in trees
            for is_light in [window_sums(tree, self._loads) <= self._heaviest]
        )
