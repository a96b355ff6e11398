"""The largest penalised statistics: each tier of a family is searched, and scaled by its factor."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.models.sites import SiteModel
from scanviz.search.protocol import ranked
from scanviz.search.trees.counts import TreeSearch
from scanviz.windows.family import Window, WindowFamily
from scanviz.windows.light import LightTrees


@dataclass(frozen=True, eq=False)
class PenalisedSearch:
    """A `WindowSearch`. A window that several tiers hold has the largest of their factors."""

    model: SiteModel
    tiers: Sequence[tuple[float, TreeSearch]]

    @classmethod
    def of(cls, model: SiteModel, family: WindowFamily, threads: int = 1) -> "PenalisedSearch":
        tiers = [(factor, TreeSearch(model, tier, threads)) for factor, tier in family.tiers()]
        return cls(model, [(factor, search) for factor, search in tiers if factor > 0])

    def within(self, loads: Floats, heaviest: float) -> "PenalisedSearch":
        """The windows whose `loads` add up to `heaviest` at most."""
        lighter = self.with_model(self.model)
        for _, search in lighter.tiers:
            search.trees = LightTrees(search.trees, loads, heaviest)
        return lighter

    def best(self, cases: Ints, barred: Bools) -> Window | None:
        found = [(factor, search.best(cases, barred)) for factor, search in self.tiers]
        return next(iter(self._ranked(cases, found)), None)

    def top(self, cases: Ints, most: int) -> list[Window]:
        found = [(factor, top) for factor, search in self.tiers for top in search.top(cases, most)]
        return self._ranked(cases, found)[:most]

    def maxima(self, cases: Ints, floors: Floats | None = None) -> Floats:
        maxima = np.zeros(cases.shape[1]) if floors is None else floors
        # Each tier starts from what it must beat, which rules out nearly all its windows.
        for factor, search in self.tiers:
            maxima = np.maximum(maxima, factor * search.maxima(cases, maxima / factor))
        return maxima

    def with_model(self, model: SiteModel) -> "PenalisedSearch":
        tiers = [(factor, search.with_model(model)) for factor, search in self.tiers]
        return PenalisedSearch(model, tiers)

    def parts(self) -> list["PenalisedSearch"]:
        pieces = [(factor, part) for factor, search in self.tiers for part in search.parts()]
        if len(pieces) == len(self.tiers):
            return [self]
        return [PenalisedSearch(self.model, [piece]) for piece in pieces]

    def _ranked(self, cases: Ints, found: Sequence[tuple[float, Window | None]]) -> list[Window]:
        statistic = self.model.window_statistic
        scored = [(factor * statistic(cases, window), window) for factor, window in found if window]
        return [window for _, window in ranked(scored)]
