"""Each model's log likelihood ratio, compiled so that any scan can call it.

A statistic takes (observed, weight, total, total weight), where a window's weight is the sum of
its baseline. It is 0 without an excess, rises with the count, and is convex in (observed, weight),
or a rising function of something that is.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from scanviz.core.arrays import Floats
from scanviz.runtime.kernel import Pointer, inline_kernel, kernel

Statistic = Callable[[float, float, float, float], float]

# A count this close to its expectation differs from it only by the rounding of a sum.
NO_EXCESS = 1 + 1e-12
# Keeps a line safe through the roundings of single precision.
_SINGLE_MARGIN = 1 - 2.0**-20
# Two means that explain more of the sum of squares than this explain all of it, but for rounding.
_MOST_EXPLAINED = 1 - 1e-12


@inline_kernel
def _log1p(value: float) -> float:
    """log(1 + value), from the much quicker `log` and what the addition rounded away."""
    rounded = 1 + value
    return math.log(rounded) + (value - (rounded - 1)) / rounded


@inline_kernel
def _cell(observed: float, excess: float) -> float:
    """observed * log(observed / expected), precise also where the two nearly agree."""
    expected = observed - excess
    if observed <= 0 or expected <= 0:
        return 0.0
    return observed * _log1p(excess / expected)


def poisson_ratio(observed: float, weight: float, total: float, total_weight: float) -> float:
    """The log likelihood ratio of two cells: the cases inside the window, and outside."""
    expected = total * (weight / total_weight)
    if observed <= expected * NO_EXCESS or expected <= 0:
        return 0.0
    excess = observed - expected
    return observed * _log1p(excess / expected) + _cell(total - observed, -excess)


def case_control_ratio(observed: float, weight: float, total: float, total_weight: float) -> float:
    """The log likelihood ratio of four cells: cases and controls, inside and outside."""
    expected = total * (weight / total_weight)
    if observed <= expected * NO_EXCESS or expected <= 0:
        return 0.0
    excess = observed - expected
    controls = weight - observed
    return (
        observed * _log1p(excess / expected)
        + _cell(total - observed, -excess)
        + _cell(controls, -excess)
        + _cell(total_weight - total - controls, excess)
    )


def normal_ratio(observed: float, weight: float, total: float, total_weight: float) -> float:
    """The log likelihood ratio of two means against one.

    The weights add up to the number of measurements, whose weighted sum of squares is 1.
    """
    expected = total * (weight / total_weight)
    spread = weight * (total_weight - weight) / total_weight
    if observed <= expected * NO_EXCESS or spread <= (NO_EXCESS - 1) * total_weight:
        return 0.0
    explained = min((observed - expected) ** 2 / spread, _MOST_EXPLAINED)
    return -total_weight / 2 * _log1p(-explained)


@cache
def compiled(statistic: Statistic) -> Statistic:
    """A statistic as a function pointer, so that one compiled scan serves every model."""
    return Pointer(statistic)


@kernel
def statistic_of_each(
    statistic: Statistic, observed: Floats, weights: Floats, total: float, total_weight: float
) -> Floats:
    values = np.empty(len(observed))
    for index in range(len(observed)):
        values[index] = statistic(observed[index], weights[index], total, total_weight)
    return values


# As a function of the excess d, the statistic's second derivative is the sum of 1 / cell over its
# cells, which is convex. So up to any `reach`, the statistic is at most d^2 / 2 times the larger of
# that sum at 0 and its mean with weights 2/3 at 0 and 1/3 at `reach`. It is never above Pearson's
# chi-squared, which is d^2 times the sum at 0.
@kernel
def safe_lines(
    weights: Floats, highest: float, total: float, total_weight: float, depletion: float
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    base, slope = np.empty(len(weights), np.float32), np.empty(len(weights), np.float32)
    for window in range(len(weights)):
        inside = total * (weights[window] / total_weight)
        outside = total - inside
        # Poisson counts have no cells of controls.
        controls = weights[window] - inside if depletion else np.inf
        others = total_weight - weights[window] - outside if depletion else np.inf
        at_zero = 1 / inside + 1 / outside + 1 / controls + 1 / others
        reach = math.sqrt(2 * highest / at_zero)
        shrinking = 1 / max(outside - reach, 0.0) + 1 / max(controls - reach, 0.0)
        at_reach = shrinking + 1 / (inside + reach) + 1 / (others + reach)
        curvature = min(max(at_zero, (2 * at_zero + at_reach) / 3), 2 * at_zero)
        can_exceed = (inside > 0) & (outside > 0) & (controls > 0)
        base[window] = inside * _SINGLE_MARGIN if can_exceed else np.inf
        slope[window] = math.sqrt(2 / curvature) * _SINGLE_MARGIN if curvature > 0 else 0.0
    return base, slope


def normal_safe_lines(
    weights: Floats, highest: float, total: float, total_weight: float
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """The share explained is concave in the statistic, so it is at least on the chord."""
    rate = 2 * highest / total_weight
    chord = 2 / total_weight * (-math.expm1(-rate) / rate if rate else 1.0)
    spread = np.maximum(weights * (1 - weights / total_weight), 0)
    base = weights * (total / total_weight * _SINGLE_MARGIN)
    return base.astype(np.float32), (np.sqrt(chord * spread) * _SINGLE_MARGIN).astype(np.float32)
