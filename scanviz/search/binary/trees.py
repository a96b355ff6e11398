"""The search of a family that is walked through, window by window."""

from collections.abc import Iterator, Sequence

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.messages import say
from scanviz.runtime.budget import Budget
from scanviz.runtime.kernel import kernel
from scanviz.search.binary.search import Ties, lane_blocks
from scanviz.windows.enumerated import EnumeratedFamily
from scanviz.windows.family import Window, WindowFamily, WindowTree
from scanviz.windows.held import HeldTrees
from scanviz.windows.trees import window_sums, windows_at

_LANES = 256


class TreeSearch:
    """Walks the family once when made, so that one too large to walk is refused there."""

    def __init__(self, family: WindowFamily, budget: Budget) -> None:
        self._family, self._held = family, HeldTrees(family)
        # With repeats, in a family whose trees have them.
        self.window_count = 0
        for tree in self._trees():
            budget.check(say("The search of {windows}", windows=family.spec))
            self.window_count += int(np.count_nonzero(tree.is_window))

    def ties(self, weights: Ints) -> Ties:
        most = weights[list(self.best([weights, -np.ones_like(weights)]))].sum()
        count, holding = 0, np.zeros(len(weights), np.int64)
        for tree in self._distinct_trees():
            tied = tree.is_window & (window_sums(tree, weights) == most)
            count += int(np.count_nonzero(tied))
            _count_holders(tree.region, tree.depth, tied, holding)
        return Ties(count, holding.tolist())

    def best(self, criteria: Sequence[Ints]) -> Window:
        leaders = []
        for tree in self._trees():
            nodes, losses = np.flatnonzero(tree.is_window), []
            if not len(nodes):
                continue
            for weights in criteria:
                totals = window_sums(tree, weights)[nodes]
                losses.append(-int(totals.max()))
                nodes = nodes[totals == totals.max()]
            leaders.append((losses, min(windows_at(tree, nodes))))
        return min(leaders)[1]

    def top(self, weights: Ints, most: int) -> list[Window]:
        leaders: list[tuple[int, Window]] = []
        for tree in self._distinct_trees():
            nodes = np.flatnonzero(tree.is_window)
            losses = -window_sums(tree, weights)[nodes]
            picked = np.argsort(losses, kind="stable")[:most]
            leaders += zip(losses[picked].tolist(), windows_at(tree, nodes[picked]), strict=True)
            leaders = sorted(leaders)[:most]
        return [window for _, window in leaders]

    def maxima(self, outcomes: Bools) -> Ints:
        blocks = list(lane_blocks(outcomes, _LANES))
        best = np.zeros((len(blocks), _LANES), np.uint16)
        for tree in self._trees():
            path = np.zeros((int(tree.depth.max(initial=0)) + 2, _LANES), np.uint16)
            for ones, row in zip(blocks, best, strict=True):
                _raise_maxima(tree.region, tree.depth, tree.is_window, ones, path, row)
        return best.reshape(-1)[: outcomes.shape[1]]

    def _distinct_trees(self) -> Iterator[WindowTree]:
        if isinstance(self._family, EnumeratedFamily):
            return self._family.distinct_trees()
        return self._trees()

    def _trees(self) -> Iterator[WindowTree]:
        for part in range(self._held.part_count):
            yield from self._held.of_part(part)


# `path[d]` holds each lane's ones among the first d regions of the current set.
@kernel
def _raise_maxima(
    region: Ints, depth: Ints, is_window: Bools, ones: Ints, path: Ints, best: Ints
) -> None:
    for node in range(len(region)):
        before, after, own = path[depth[node]], path[depth[node] + 1], ones[region[node]]
        for lane in range(len(best)):
            after[lane] = before[lane] + own[lane]
        if is_window[node]:
            for lane in range(len(best)):
                best[lane] = max(best[lane], after[lane])


# Going backwards, `under[d]` counts the marked nodes met since the last node less deep than d.
@kernel
def _count_holders(region: Ints, depth: Ints, marked: Bools, holding: Ints) -> None:
    under = np.zeros(len(holding) + 2, np.int64)
    for node in range(len(region) - 1, -1, -1):
        count = under[depth[node] + 1] + marked[node]
        holding[region[node]] += count
        under[depth[node]] += count
        under[depth[node] + 1] = 0
