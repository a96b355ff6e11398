"""Tango's restriction: the counts at which a region's own mid-p value is under alpha."""

import math

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.models.counts import CountModel

# A mid-p that equals alpha is not under it, however it was rounded.
_STRICTLY = 1 - 1e-10


def eligible_counts(model: CountModel, alpha: float) -> tuple[Ints, Ints]:
    """For each region, the most cases that make it low, and the fewest that make it high.

    The mid-p is of the region's count before the total is fixed: Poisson, binomial for cases and
    controls, and negative binomial for clumped cases.
    """
    weights, which = np.unique(model.weights, return_inverse=True)
    most, fewest = np.array([_limits(model, weight, alpha) for weight in weights.tolist()]).T
    return most[which], fewest[which]


def _limits(model: CountModel, weight: float, alpha: float) -> tuple[int, int]:
    if alpha >= 1:
        return model.total, 0
    if weight == 0:
        return (0, 0) if alpha > 0.5 else (-1, 1)
    mean = float(model.expected(weight))
    reach = 9 * math.sqrt(mean) + 20
    while True:
        first = max(int(mean - reach), 0)
        masses = np.exp(model.independent_log_pmf(np.arange(first, int(mean + reach)), weight))
        if max(masses[0] if first else 0, masses[-1]) <= alpha * 1e-14:
            break
        reach *= 2
    low = np.cumsum(masses) - masses / 2 < alpha * _STRICTLY
    high = np.cumsum(masses[::-1])[::-1] - masses / 2 < alpha * _STRICTLY
    return first + int(low.sum()) - 1, first + int((~high).sum())
