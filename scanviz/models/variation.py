"""Ordinary variation between regions: Gamma rates, and a scan that weighs regions for them.

Each region's rate has mean 1 and a coefficient of variation, `cv`. Its count is then negative
binomial, with a variance of m + cv^2 m^2 where m are expected.
"""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NoReturn

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.messages import Message
from scanviz.core.settings import ScanSettings
from scanviz.models.base import LARGE_MAP
from scanviz.models.counts import CountModel
from scanviz.models.distributions import gamma_multinomial
from scanviz.models.sites import Singles, SiteModel, Terms
from scanviz.observations import Observations

if TYPE_CHECKING:
    from scanviz.models.likelihood import Statistic

_CVS_TRIED = np.geomspace(1e-4, 10, 16)
# A gain in log likelihood below this, for each region, may be rounding.
_LEAST_GAIN = 1e-6


class VariationModel(SiteModel):
    """The second scan's null, made from the first scan's. A draw is plain counts.

    Counts and expected counts are multiplied by 1 / (1 + cv^2 m), which gives each a variance
    equal to its mean again. The statistic is in proportion to their total, so every replicate is
    brought to the observed total and its statistics scaled back.
    """

    name = "variation"
    title = "Rates vary between regions"
    abilities = frozenset({"hull"})

    def __init__(self, first: CountModel, cv: float) -> None:
        self.first, self.cv, self.observed = first, cv, first.observed
        expected = first.expected(first.weights)
        self._discounts = 1 / (1 + cv**2 * expected)
        total = math.fsum(self._discounts * first.observed)
        super().__init__(self._discounts * expected, total, first.side, first.min_cases)

    @classmethod
    def fits(cls, observations: Observations, settings: ScanSettings) -> bool:
        return False

    @classmethod
    def of(cls, observations: Observations, settings: ScanSettings) -> NoReturn:
        raise TypeError("The second scan's model is made from the first scan's.")

    def sentences(self) -> list[Message]:
        return []

    def formula(self) -> "Statistic":
        return self.first.formula()

    def content(self) -> tuple[object, ...]:
        return self.first.name, self.cv, *self.first.content()

    def draw(self, generator: np.random.Generator, replicates: int) -> Ints:
        first = self.first
        if self.cv**2 * first.total < 1e-12:
            return first.draw(generator, replicates)
        shapes = np.full(len(first.weights), self.cv**-2)
        return gamma_multinomial(generator, first.total, shapes, first.weights, replicates)

    def terms(self, cases: Ints) -> Terms:
        values = cases * self._discounts[:, None]
        scales = values.sum(axis=0) / self.total
        values /= scales
        return Terms(values, cases, scales=scales)

    def safe_line(self, weights: Floats, highest: float) -> tuple[Singles, Singles]:
        from scanviz.models.likelihood import safe_lines

        return safe_lines(weights, highest, self.total, self.total_weight, 0.0)


def second_replicates(replicates: int, regions: int) -> int:
    """The second scan's replicates: a fifth of the first scan's, within limits.

    Each costs up to five times as much, and the level is only approximate.
    """
    fewest = 199 if regions > LARGE_MAP else 999
    return min(replicates, max((replicates + 1) // 5 - 1, fewest), 9_999)


def estimate_cv(cases: Ints, expected: Floats) -> float:
    """By maximum likelihood, with Cox and Reid's adjustment for the fitted mean."""
    cases, expected = cases[expected > 0], expected[expected > 0]
    expected = expected * (cases.sum() / expected.sum())
    distinct, repeats = np.unique(cases, return_counts=True)

    def log_likelihood(log_cv: float) -> float:
        shape = math.exp(-2 * log_cv)
        means = _fitted_means(cases, expected, shape)
        gammas = np.array([math.lgamma(count + shape) for count in distinct.tolist()])
        rising = repeats @ (gammas - math.lgamma(shape) - distinct * math.log(shape))
        fit = cases @ np.log(means) - (cases + shape) @ np.log1p(means / shape)
        return float(rising + fit - math.log(np.sum(means / (1 + means / shape))) / 2)

    logs = np.log(_CVS_TRIED)
    best = int(np.argmax([log_likelihood(log_cv) for log_cv in logs]))
    log_cv = _golden_section(log_likelihood, *logs.take([best - 1, best + 1], mode="clip"))
    poisson = cases @ np.log(expected) - expected.sum() - math.log(expected.sum()) / 2
    if log_likelihood(log_cv) < poisson + _LEAST_GAIN * max(len(cases), 100):
        return 0.0
    # Further digits would differ between machines, and the draws with them.
    return float(f"{math.exp(log_cv):.4g}")


def _fitted_means(cases: Ints, expected: Floats, shape: float) -> Floats:
    """The multiple of the expected counts that is most likely, by reweighted least squares."""
    means = expected
    for _ in range(100):
        discounts = 1 / (1 + means / shape)
        step = (discounts @ cases) / (discounts @ means)
        means = means * step
        if abs(step - 1) < 1e-7:
            break
    return means


def _golden_section(height: Callable[[float], float], left: float, right: float) -> float:
    """Where a single peak lies. Importing scipy's optimiser would take longer than the scan."""
    ratio = (math.sqrt(5) - 1) / 2
    inner = left + ratio * (right - left)
    inner_height = height(inner)
    while abs(right - left) > 1e-5:
        other = right + ratio * (left - right)
        if (other_height := height(other)) > inner_height:
            right, inner, inner_height = inner, other, other_height
        else:
            left, right = right, other
    return inner


def funnel_limits(
    expected: Floats, cv: float, level: float = 0.95, dispersion: float | None = None
) -> tuple[Floats, Floats]:
    """The ratios to `expected` between which one region falls with a chance of `level`.

    They are smoothed mid-p quantiles: Poisson at a `cv` of 0, and else negative binomial.
    """
    from scipy.special import betainc, gammaincc

    means = np.asarray(expected, np.float64)
    extra = cv**2 * means + (dispersion or 1) - 1
    tails = np.array([(1 - level) / 2, (1 + level) / 2]).reshape(2, *[1] * means.ndim)
    # Chebyshev's inequality hems the quantiles in.
    above = means + np.sqrt(means * (1 + extra) / (1 - tails)) + 1
    below = np.full_like(above, -1.0)
    with np.errstate(divide="ignore", invalid="ignore"):
        for _ in range(50):
            middle = (below + above) / 2
            if np.max(extra, initial=0) > 1e-9:
                mass = betainc(means / extra, middle + 1, 1 / (1 + extra))
            else:
                mass = gammaincc(middle + 1, means)
            below, above = np.where(mass < tails, [middle, above], [below, middle])
        low, high = np.maximum(above + 0.5, 0) / means
    return low, high
