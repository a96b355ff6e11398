"""Probability mass functions and draws that several count models share."""

import math

import numpy as np
from numpy.typing import ArrayLike

from scanviz.core.arrays import Floats, Ints

_SERIES_FROM = 32


def _remainder(count: float) -> float:
    return math.lgamma(count + 1) - count * math.log(count) + count if count > 0 else 0.0


_SMALL_REMAINDERS = np.array([_remainder(count) for count in range(_SERIES_FROM)])


def poisson_log_pmf(count: ArrayLike, mean: ArrayLike) -> Floats:
    """Loader's saddle-point form, which stays precise for counts in the billions.

    A count need not be whole.
    """
    counts, means = np.asarray(count, np.float64), np.asarray(mean, np.float64)
    with np.errstate(all="ignore"):
        excess = counts - means
        log_ratio = np.where(2 * counts > means, np.log1p(excess / means), np.log(counts / means))
        deviance = np.where(counts > 0, counts * log_ratio, 0.0) - excess
        # log k! - (k log k - k), by Stirling's series where k is large.
        square, whole = counts * counts, counts.astype(np.int64)
        series = (1 / 12 - (1 / 360 - (1 / 1260 - 1 / 1680 / square) / square) / square) / counts
        remainder = np.where(
            counts < _SERIES_FROM,
            _SMALL_REMAINDERS.take(whole, mode="clip"),
            0.5 * np.log(2 * np.pi * counts) + series,
        )
    if (is_fraction := (counts != whole) & (counts < _SERIES_FROM)).any():
        remainder[is_fraction] = list(map(_remainder, counts[is_fraction].tolist()))
    return np.where(counts < 0, -np.inf, -deviance - remainder)


def gamma_multinomial(
    generator: np.random.Generator, total: int, shapes: Floats, scales: Floats, replicates: int
) -> Ints:
    """`total` cases shared out in proportion to Gamma variates, as int32 (sites, replicates)."""
    live = np.flatnonzero(shapes * scales > 0)
    size = (replicates, len(live))
    if shapes[live].max() >= 1:
        rates = generator.standard_gamma(shapes[live], size)
    else:
        # Small shapes could all underflow to 0, so their variates are drawn as logarithms.
        logs = np.log(generator.standard_gamma(shapes[live] + 1, size))
        logs -= generator.standard_exponential(size) / shapes[live]
        rates = np.exp(logs - logs.max(axis=1, keepdims=True))
    rates *= scales[live]
    rates /= rates.sum(axis=1, keepdims=True)
    cases = np.zeros((len(shapes), replicates), np.int32)
    cases[live] = generator.multinomial(total, rates).T
    return cases
