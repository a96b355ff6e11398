"""Null models for counts that are independent, given their total.

A window enters only through its count and its weight, the sum of its regions' baselines. Arguments
may be numbers or arrays, and are broadcast.
"""

import math
from abc import abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.errors import LimitError
from scanviz.core.results import Side
from scanviz.core.settings import ScanSettings
from scanviz.models.base import tie_floor
from scanviz.models.sites import Singles, SiteModel, flattened
from scanviz.observations import CountData, Observations
from scanviz.windows.family import Window

if TYPE_CHECKING:
    from scanviz.models.sampling import Urn

MAX_CASES = 2**31 - 1
_FEWEST_GRID_STEPS = 256


class CountModel(SiteModel):
    """Independent counts, one a region, given that they add up to `total`."""

    total: int
    bytes_per_site = 8
    # How much of a region's weight one case uses up. Where cases draw more cases, it is negative.
    depletion = 0.0
    # Known once the model is `of` some observations.
    data: CountData
    unit: str
    is_standardised: bool

    def __init__(self, weights: Floats, total: int, side: str = "high", min_cases: int = 1) -> None:
        if total > MAX_CASES:
            raise LimitError(
                "The table holds {total:,} cases, past the limit of {limit:,}. Check that the "
                "column holds counts, or scan a shorter period.",
                total=total,
                limit=MAX_CASES,
            )
        super().__init__(weights, total, side, min_cases)

    @classmethod
    def of(cls, observations: Observations, settings: ScanSettings) -> "CountModel":
        return cls._of_counts(observations, settings)

    @classmethod
    def _of_counts(cls, observations: Observations, settings: ScanSettings, **own: Any) -> Self:
        data = observations.data
        assert isinstance(data, CountData)
        total = int(data.cases.sum())
        model = cls(cls.baseline(data), total, settings.side, settings.min_cases, **own)
        model.data, model.observed, model.unit = data, data.cases, observations.sites.unit[0]
        model.is_standardised = len(observations.strata.levels) > 1
        return model

    @classmethod
    def baseline(cls, data: CountData) -> Floats:
        """What each region's expected count is in proportion to."""
        return data.baseline

    def most(self, weight: ArrayLike) -> Floats:
        """The largest count that a window of this weight can hold."""
        return np.where(np.asarray(weight) > 0, float(self.total), 0.0)

    @abstractmethod
    def independent_log_pmf(
        self, count: ArrayLike, weight: ArrayLike, total: float | None = None
    ) -> Floats:
        """log P(count) for a region or window before the total is fixed; -inf if impossible.

        The counts are scaled so that the whole map expects `total`, by default the observed one.
        """

    def variance_ratio(self, total: float) -> float:
        """A bound on those independent counts' variance over their mean."""
        return 1.0

    def safe_line(self, weights: Floats, highest: float) -> tuple[Singles, Singles]:
        from scanviz.models.likelihood import safe_lines

        people = max(self.depletion, 0.0)
        return safe_lines(weights, highest, float(self.total), self.total_weight, people)

    def sided_caps(self, side: Side, weight: Floats, threshold: float) -> tuple[Floats, Ints]:
        """For windows on one side: the weight of the high part of the map, and that part's cap."""
        weight = self.high_weight(side, weight)
        caps = self.caps(weight, threshold)
        return weight, np.where(caps < 0, caps, np.maximum(caps, self.least(side) - 1))

    def caps(self, weight: ArrayLike, threshold: float) -> Ints:
        """The largest count at which a window does not reach `threshold`; ties reach it.

        This is `most(weight)` where it never does, and -1 if even a statistic of 0 does.
        """
        shape, (weights,) = flattened(weight)
        floor = tie_floor(threshold)
        if floor <= 0:
            return np.full(shape, -1, np.int64)
        most = self.most(weights)
        below, above = np.minimum(np.floor(self.expected(weights)), most), most + 1
        if (steps := len(weights) // 16) > _FEWEST_GRID_STEPS:
            # Caps rise with the weight, so a grid's caps settle most and hem in the rest.
            grid = self.caps(self.total_weight * np.linspace(0, 1, steps + 1) ** 2, threshold)
            step = (np.sqrt(weights / self.total_weight) * steps).astype(np.int64)
            below = np.maximum(below, grid.take(step - 1, mode="clip"))
            above = np.minimum(above, grid.take(step + 2, mode="clip") + 1)
        unsettled = np.flatnonzero(above - below > 1)
        while len(unsettled):
            middle = np.floor((below[unsettled] + above[unsettled]) / 2)
            reached = self.statistic(middle, weights[unsettled]) >= floor
            above[unsettled[reached]], below[unsettled[~reached]] = (
                middle[reached],
                middle[~reached],
            )
            unsettled = unsettled[above[unsettled] - below[unsettled] > 1]
        return below.astype(np.int64).reshape(shape)

    def log_pmf(self, count: ArrayLike, weight: ArrayLike) -> Floats:
        """log P(a window holds `count`), given the total."""
        outside = np.maximum(self.total_weight - np.asarray(weight), 0)
        return (
            self.independent_log_pmf(count, weight)
            + self.independent_log_pmf(self.total - np.asarray(count), outside)
            - self.independent_log_pmf(self.total, self.total_weight)
        )

    def log_tail(self, cap: ArrayLike, weight: ArrayLike) -> Floats:
        """log P(a window holds more than `cap`), given the total. Caps come from `caps`."""
        shape, (caps, weights) = flattened(cap, weight)
        sums, _ = self._urn.walk(caps + 1, weights, np.where(caps < 0, 0, np.inf))
        tails = self.log_pmf(caps + 1, weights) + np.log(sums)
        return np.where(caps < 0, 0.0, tails).reshape(shape)

    def draw(self, generator: np.random.Generator, replicates: int) -> Ints:
        return self._urn.draw(generator, replicates)

    def draw_above(self, generator: np.random.Generator, inside: Bools, caps: Ints) -> Ints:
        """Counts under the null, given that the window `inside[:, r]` passes `caps[r]`."""
        return self._urn.draw_above(generator, inside, caps)

    def share_out(
        self, generator: np.random.Generator, cases: Ints, weight: float, others: Floats
    ) -> Ints:
        """How many of `cases` fall in a region, when the rest of the urn weighs `others`."""
        return generator.binomial(cases, weight / (weight + others))

    @cached_property
    def _urn(self) -> "Urn":
        from scanviz.models.sampling import Urn

        return Urn(self)

    def hotspot_figures(self, window: Window) -> dict[str, Any]:
        observed = int(self.observed[list(window)].sum())
        expected = float(self.expected(math.fsum(self.weights[list(window)])))
        ratio, outside = observed / expected, self.total - observed
        return {
            "observed": observed,
            "expected": expected,
            "ratio": ratio,
            "relative_risk": ratio * (self.total - expected) / outside if outside else None,
            "side": "high" if observed > expected else "low",
        }

    def site_figures(self) -> dict[str, list[Any]]:
        cases, expected = self.observed, self.expected(self.weights)
        has_rate = self.data.baseline_kind in ("population", "controls")

        def over(divisors: Floats) -> list[float | None]:
            pairs = zip(cases.tolist(), divisors.tolist(), strict=True)
            return [count / divisor if divisor else None for count, divisor in pairs]

        return {
            "observed": cases.tolist(),
            "expected": expected.tolist(),
            "ratio": over(expected),
            "rate": over(self.data.baseline * has_rate),
            "statistic": self.sided_statistic(cases.astype(float), self.weights, cases).tolist(),
        }
