"""The largest statistics of any family, by walking through its windows."""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.models.counts import CountModel, tie_floor
from scanviz.runtime.executor import ThreadExecutor
from scanviz.search.protocol import Scored, ranked
from scanviz.search.trees.passes import Tiles
from scanviz.windows.family import Window, WindowFamily, WindowTree
from scanviz.windows.held import HeldTrees
from scanviz.windows.trees import members_at, window_sums


class TreeSearch:
    """A `WindowSearch` whose cost is in proportion to the family's size."""

    def __init__(self, model: CountModel, family: WindowFamily, threads: int = 1) -> None:
        self.model, self.spec, self.threads = model, family.spec, threads
        self.trees = HeldTrees(family)
        self.part_numbers: Sequence[int] = range(self.trees.part_count)

    def best(self, cases: Ints, barred: Bools) -> Window | None:
        return next(iter(self._leaders(cases, barred, 1)), None)

    def top(self, cases: Ints, most: int) -> list[Window]:
        return self._leaders(cases, np.zeros(len(cases), np.bool_), most)

    def maxima(self, cases: Ints) -> Floats:
        trees = chain.from_iterable(map(self.trees.of_part, self.part_numbers))
        return Tiles(self.model, cases).maxima(trees)

    def parts(self) -> list["TreeSearch"]:
        searches = [copy.copy(self) for _ in self.part_numbers]
        for search, part in zip(searches, self.part_numbers, strict=True):
            search.part_numbers = [part]
        return searches

    def _leaders(self, cases: Ints, barred: Bools, most: int) -> list[Window]:
        # No window that holds a region of endless weight has an excess.
        weights = np.where(barred, np.inf, self.model.weights)
        contest = _Contest(self.model, np.asarray(cases, np.float64), weights, most)
        parts = map(self.trees.of_part, self.part_numbers)
        leaders = ThreadExecutor(self.threads).map(contest.leaders, parts)
        return [window for _, window in ranked(list(chain.from_iterable(leaders)))[:most]]


@dataclass(frozen=True, eq=False)
class _Contest:
    """A search of one set of data for its `most` best distinct windows."""

    model: CountModel
    cases: Floats
    weights: Floats
    most: int

    def leaders(self, trees: Iterator[WindowTree]) -> list[Scored]:
        leaders: list[Scored] = []
        for tree in trees:
            floor = max(tie_floor(leaders[-1][0]), 0.0) if len(leaders) == self.most else 0.0
            leaders = ranked([*leaders, *self._leaders_of(tree, floor)])[: self.most]
        return leaders

    def _leaders_of(self, tree: WindowTree, floor: float) -> list[Scored]:
        """The tree's best distinct windows among those that reach `floor`."""
        nodes, scores = self._contenders(tree, floor)
        found: dict[Window, float] = {}
        while len(nodes) and len(found) < self.most:
            sizes = tree.depth[nodes] + 1
            tied = scores >= tie_floor(scores.max())
            size = sizes[tied].min()
            is_next = tied & (sizes == size)
            members = np.sort(members_at(tree, nodes[is_next]).reshape(-1, size))
            order = np.lexsort(members.T[::-1])
            for window, score in zip(members[order], scores[is_next][order], strict=True):
                found.setdefault(tuple(window.tolist()), float(score))
                if len(found) == self.most:
                    break
            nodes, scores = nodes[~is_next], scores[~is_next]
        return [(score, window) for window, score in found.items()]

    def _contenders(self, tree: WindowTree, floor: float) -> tuple[Ints, Floats]:
        """The windows that have an excess and reach `floor`, and their statistics."""
        cases, weights = window_sums(tree, self.cases), window_sums(tree, self.weights)
        nodes = np.flatnonzero(tree.is_window & (cases > self.model.expected(weights)))
        cases, weights = cases[nodes], weights[nodes]
        base, slope = self.model.safe_line(weights, floor)
        near = np.flatnonzero(cases > base + slope * math.sqrt(floor))
        scores = self.model.statistic(cases[near], weights[near])
        reach = (scores > 0) & (scores >= floor)
        return nodes[near[reach]], scores[reach]
