"""Expected counts by region and period, allowing for strata and for a trend over time."""

import math

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError
from scanviz.observations import PERIOD, REGION, STRATUM, CountData, Observations

Trend = str | float

# A trend may lower a period's rate to e^-200 of the highest. Past that it would round to nothing.
_DEEPEST_FALL = -200.0


def counts_of(observations: Observations) -> CountData:
    assert isinstance(observations.cells, CountData)
    return observations.cells


def observed_cells(observations: Observations) -> Ints:
    """The cases as (regions, periods)."""
    return counts_of(observations).cases.sum(STRATUM, dtype=np.int64)


def expected_cells(observations: Observations, trend: Trend = "none") -> Floats:
    """The null's expected counts as (regions, periods). They add up to the cases."""
    data = counts_of(observations)
    if data.baseline_kind == "equal":
        by_region, by_period = margins(data)
        totals = np.maximum(by_region.sum(1, keepdims=True), 1)
        return np.asarray(by_region.T @ (by_period / totals))
    cases = data.cases.sum((REGION, STRATUM), dtype=np.int64)
    baseline = data.standardised()
    exposure = baseline.sum(REGION)
    if trend == "each-period":
        return baseline * np.divide(cases, exposure, out=np.zeros(len(cases)), where=exposure > 0)
    rates = _rates(trend_slope(observations, trend), exposure)
    return baseline * (rates * (cases.sum() / (rates @ exposure)))


def margins(data: CountData) -> tuple[Ints, Ints]:
    """The cases as (strata, regions) and as (strata, periods). Each weekday has its own strata."""
    regions, periods, strata = data.cases.shape
    by_region = np.zeros((data.cycle, strata, regions), np.int64)
    by_period = np.zeros((data.cycle, strata, periods), np.int64)
    for phase in range(data.cycle):
        alike = data.cases[:, phase :: data.cycle]
        by_region[phase] = alike.sum(PERIOD).T
        by_period[phase, :, phase :: data.cycle] = alike.sum(REGION).T
    return by_region.reshape(-1, regions), by_period.reshape(-1, periods)


def trend_slope(observations: Observations, trend: Trend) -> float:
    """The change in the logarithm of the rate from one period to the next."""
    if trend == "linear":
        data = counts_of(observations)
        return _fitted_slope(data.cases.sum((REGION, STRATUM)), data.standardised().sum(REGION))
    if isinstance(trend, str):
        return 0.0
    if observations.periods.years is None:
        raise InputError(
            "--trend={trend} is in per cent a year, and these periods are not dates. Give dates "
            "or years in the time column, or use --trend=linear.",
            trend=trend,
        )
    return math.log1p(trend / 100) * observations.periods.years


def _rates(slope: float, exposure: Floats) -> Floats:
    """Each period's relative rate, where the highest among those with any exposure is 1."""
    logarithms = slope * np.arange(len(exposure))
    return np.exp(np.clip(logarithms - logarithms[exposure > 0].max(), _DEEPEST_FALL, 0))


def _fitted_slope(cases: Ints, exposure: Floats) -> float:
    """Poisson maximum likelihood: the slope at which the expected mean period is the cases'."""
    periods = np.arange(len(cases))
    mean, exposed = cases @ periods / cases.sum(), periods[exposure > 0]
    if not exposed[0] < mean < exposed[-1]:
        raise InputError(
            "--trend=linear cannot be fitted, because all the cases lie in the first period or "
            "all in the last. Use --trend=each-period, or leave it out."
        )
    low, high = -50.0, 50.0
    for _ in range(80):
        middle = (low + high) / 2
        weights = exposure * _rates(middle, exposure)
        low, high = (middle, high) if weights @ (periods - mean) < 0 else (low, middle)
    return (low + high) / 2
