"""The largest statistics of any family, by walking through its windows."""

import copy
from collections.abc import Sequence
from itertools import chain

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.models.sites import SiteModel
from scanviz.runtime.executor import ThreadExecutor
from scanviz.search.protocol import ranked
from scanviz.search.trees.leaders import Contest
from scanviz.search.trees.passes import Tiles
from scanviz.windows.family import Window, WindowFamily
from scanviz.windows.held import HeldTrees
from scanviz.windows.trees import window_sums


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
        contest = Contest.of(self.model, cases, barred, most)
        parts = map(self.trees.of_part, self.part_numbers)
        leaders = ThreadExecutor(self.threads).map(contest.leaders, parts)
        return [window for _, window in ranked(list(chain.from_iterable(leaders)))[:most]]
