"""Confidence limits that hold at any sample size, and never have zero width."""

import math

# The chance that a stated error is passed.
RISK = 0.05

# A value and its half-width.
Estimate = tuple[float, float]


def share_limits(hits: int, trials: int, risk: float = RISK) -> tuple[float, float]:
    """Clopper and Pearson's limits for a probability."""
    from scipy.special import betaincinv

    low = betaincinv(hits, trials - hits + 1, risk / 2) if hits else 0.0
    high = betaincinv(hits + 1, trials - hits, 1 - risk / 2) if hits < trials else 1.0
    return float(low), float(high)


def share_error(estimate: float, hits: int, trials: int, risk: float = RISK) -> float:
    """The half-width about `estimate` that takes in both limits."""
    low, high = share_limits(hits, trials, risk)
    return max(estimate - low, high - estimate)


def mean_error(total: float, squares: float, count: int, risk: float = RISK) -> float:
    """The half-width for the mean of values from 0 to 1, given their sum and sum of squares.

    This is the empirical Bernstein bound, taken on both sides. Unlike 1.96 standard errors, it
    allows for rare values that the sample missed.
    """
    if count < 2:
        return 1.0
    variance = max(squares - total**2 / count, 0.0) / (count - 1)
    strength = math.log(4 / risk)
    return min(math.sqrt(2 * variance * strength / count) + 7 * strength / (3 * (count - 1)), 1.0)
