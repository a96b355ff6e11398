"""The largest statistics of any family, by walking through its windows."""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.results import Side
from scanviz.models.base import tie_floor
from scanviz.models.sites import SiteModel
from scanviz.runtime.executor import ThreadExecutor
from scanviz.search.protocol import Scored, ranked
from scanviz.search.trees.passes import Tiles
from scanviz.windows.family import Window, WindowFamily, WindowTree
from scanviz.windows.held import HeldTrees
from scanviz.windows.trees import members_at, window_sums


class TreeSearch:
    """A `WindowSearch` whose cost is in proportion to the family's size."""

    def __init__(self, model: SiteModel, family: WindowFamily, threads: int = 1) -> None:
        self.model, self.spec, self.threads = model, family.spec, threads
        self.trees = HeldTrees(family)
        self.part_numbers: Sequence[int] = range(self.trees.part_count)

    def best(self, cases: Ints, barred: Bools) -> Window | None:
        return next(iter(self._leaders(cases, barred, 1)), None)

    def top(self, cases: Ints, most: int) -> list[Window]:
        return self._leaders(cases, np.zeros(len(cases), np.bool_), most)

    def maxima(self, cases: Ints, floors: Floats | None = None) -> Floats:
        model, terms = self.model, self.model.terms(cases)
        scales = 1.0 if terms.scales is None else terms.scales
        maxima = np.zeros(cases.shape[1]) if floors is None else floors / scales
        sides = [Tiles(model, terms, side) for side in model.sides]
        for tree in chain.from_iterable(map(self.trees.of_part, self.part_numbers)):
            weights = window_sums(tree, model.weights)
            for tiles in sides:
                tiles.raise_maxima(tree, weights, maxima)
        return maxima * scales

    def with_model(self, model: SiteModel) -> "TreeSearch":
        search = copy.copy(self)
        search.model = model
        return search

    def parts(self) -> list["TreeSearch"]:
        searches = [copy.copy(self) for _ in self.part_numbers]
        for search, part in zip(searches, self.part_numbers, strict=True):
            search.part_numbers = [part]
        return searches

    def _leaders(self, cases: Ints, barred: Bools, most: int) -> list[Window]:
        values, weights, tallies, _ = self.model.one_draw(cases)
        contest = _Contest(self.model, values, np.where(barred, np.inf, weights), tallies, most)
        parts = map(self.trees.of_part, self.part_numbers)
        leaders = ThreadExecutor(self.threads).map(contest.leaders, parts)
        return [window for _, window in ranked(list(chain.from_iterable(leaders)))[:most]]


@dataclass(frozen=True, eq=False)
class _Contest:
    """A search of one set of data for its `most` best distinct windows."""

    model: SiteModel
    values: Floats
    # Endless for a barred region.
    weights: Floats
    tallies: Ints
    most: int

    def leaders(self, trees: Iterator[WindowTree]) -> list[Scored]:
        leaders: list[Scored] = []
        for tree in trees:
            floor = max(tie_floor(leaders[-1][0]), 0.0) if len(leaders) == self.most else 0.0
            leaders = ranked([*leaders, *self._leaders_of(tree, floor)])[: self.most]
        return leaders

    def _leaders_of(self, tree: WindowTree, floor: float) -> list[Scored]:
        """The tree's best distinct windows among those that reach `floor`."""
        sums = window_sums(tree, self.values), window_sums(tree, self.weights)
        sides = [self._contenders(tree, *sums, side, floor) for side in self.model.sides]
        nodes, scores = map(np.concatenate, zip(*sides, strict=True))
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

    def _contenders(
        self, tree: WindowTree, values: Floats, weights: Floats, side: Side, floor: float
    ) -> tuple[Ints, Floats]:
        """The windows on one side that reach `floor`, and their statistics."""
        model, is_open = self.model, tree.is_window & (weights < np.inf)
        if least := model.least(side):
            is_open &= window_sums(tree, self.tallies) >= least
        values, weights = model.high_value(side, values), model.high_weight(side, weights)
        nodes = np.flatnonzero(is_open & (values > model.expected(weights)))
        values, weights = values[nodes], weights[nodes]
        base, slope = model.safe_line(weights, floor)
        near = np.flatnonzero(values > base + slope * math.sqrt(floor))
        scores = model.statistic(values[near], weights[near])
        reach = (scores > 0) & (scores >= floor)
        return nodes[near[reach]], scores[reach]
