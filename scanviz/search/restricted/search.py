"""The largest statistics of connected sets that may use only some regions, or only some weight."""

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.errors import LimitError
from scanviz.core.results import Side
from scanviz.models.base import TIE_TOLERANCE
from scanviz.models.counts import CountModel
from scanviz.models.sites import SiteModel
from scanviz.search.protocol import Scored, ranked
from scanviz.search.restricted.eligibility import eligible_counts
from scanviz.search.restricted.kernels import Rule, Score, find_leaders, raise_maxima
from scanviz.windows.family import Window, WindowFamily

# A search is stopped by its work and not by the clock, so that every machine finds the same.
_WORK_PER_SECOND = 30_000_000


@dataclass(frozen=True, eq=False)
class RestrictedSearch:
    """A `WindowSearch` that grows windows afresh for each draw, only where they may win."""

    model: SiteModel
    rule: Rule
    # The most cases of a low region and the fewest of a high one; None where all are eligible.
    eligible: tuple[Ints, Ints] | None
    spec: str
    seconds: float

    @classmethod
    def of(cls, model: SiteModel, family: WindowFamily, seconds: float) -> "RestrictedSearch":
        """The family must be made of connected sets."""
        sets, eligible = family.as_rule(), None
        assert sets is not None
        if family.restriction is not None:
            assert isinstance(model, CountModel)
            eligible = eligible_counts(model, family.restriction)
        near = np.empty((family.region_count, 0), np.int32) if sets.near is None else sets.near
        first = np.cumsum([0, *map(len, sets.neighbours)])
        adjacent = np.fromiter(chain.from_iterable(sets.neighbours), np.int64)
        rule = Rule(first, adjacent, near, sets.smallest, sets.largest, model.weights, np.inf)
        return cls(model, rule, eligible, family.spec, seconds)

    def within(self, loads: Floats, heaviest: float) -> "RestrictedSearch":
        """The windows whose `loads` add up to `heaviest` at most."""
        return replace(self, rule=self.rule._replace(loads=loads, heaviest=float(heaviest)))

    def best(self, cases: Ints, barred: Bools) -> Window | None:
        return next(iter(self._leaders(cases, barred, 1)), None)

    def top(self, cases: Ints, most: int) -> list[Window]:
        return self._leaders(cases, np.zeros(len(cases), np.bool_), most)

    def maxima(self, cases: Ints, floors: Floats | None = None) -> Floats:
        model, terms = self.model, self.model.terms(cases)
        scales = 1.0 if terms.scales is None else terms.scales
        maxima = np.zeros(cases.shape[1]) if floors is None else floors / scales
        weights = model.weights[:, None] if terms.weights is None else terms.weights
        values, weights, tallies = (
            np.ascontiguousarray(columns.T, np.float64)
            for columns in (terms.values, weights, terms.tallies)
        )
        for side in model.sides:
            allowed = np.ascontiguousarray(self._allowed(cases.T, side))
            task = model.compiled_statistic, self.rule, self._score(side, slack=0.0)
            self._check(raise_maxima(*task, values, weights, tallies, allowed, maxima, self._work))
        return maxima * scales

    def with_model(self, model: SiteModel) -> "RestrictedSearch":
        """Eligibility stays that of the first model."""
        return replace(self, model=model)

    def parts(self) -> list["RestrictedSearch"]:
        return [self]

    def _leaders(self, cases: Ints, barred: Bools, most: int) -> list[Window]:
        model, found = self.model, list[Scored]()
        values, weights, tallies, _ = model.one_draw(cases)
        for side in model.sides:
            data = values, weights, tallies.astype(np.float64), self._allowed(cases, side) & ~barred
            # Strong windows that are met early rule out the most.
            roots = np.argsort(-model.sided_statistic(values, weights, tallies), kind="stable")
            scores, sets = np.zeros(most), np.zeros((most, self.rule.largest + 1), np.int64)
            task = model.compiled_statistic, self.rule, self._score(side, TIE_TOLERANCE)
            self._check(find_leaders(*task, data, roots, scores, sets, self._work))
            for score, (size, *members) in zip(scores.tolist(), sets.tolist(), strict=True):
                found += [(score, tuple(members[:size]))] if size else []
        return [window for _, window in ranked(found)[:most]]

    def _allowed(self, cases: Ints, side: Side) -> Bools:
        if self.eligible is None:
            return np.ones(cases.shape, np.bool_)
        return cases <= self.eligible[0] if side == "low" else cases >= self.eligible[1]

    def _score(self, side: Side, slack: float) -> Score:
        model = self.model
        least = float(model.least(side))
        return Score(float(model.total), model.total_weight, side == "low", least, slack)

    @property
    def _work(self) -> int:
        return int(min(self.seconds * _WORK_PER_SECOND, 2**62))

    def _check(self, work_left: int) -> None:
        if work_left < 0:
            raise LimitError(
                "{spec} has too many windows that might be the best to search within "
                "--max-seconds. Use smaller --windows, a smaller --restrict or --report-size, or "
                "more time.",
                spec=self.spec,
            )
