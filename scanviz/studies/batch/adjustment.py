"""P-values adjusted for the number of tests made. Each function keeps its input's order."""

import numpy as np
from numpy.typing import ArrayLike

from scanviz.core.arrays import Floats


def holm(p_values: ArrayLike) -> Floats:
    """Holm's step-down values, which bound the chance of any false finding under any dependence."""
    values = np.asarray(p_values, dtype=float)
    order = np.argsort(values)
    scaled = values[order] * np.arange(len(values), 0, -1)
    return np.minimum(np.maximum.accumulate(scaled), 1.0)[np.argsort(order)]


def benjamini_hochberg(p_values: ArrayLike) -> Floats:
    """Benjamini and Hochberg's step-up values, which bound the expected share of false findings."""
    values = np.asarray(p_values, dtype=float)
    order = np.argsort(-values)
    scaled = values[order] * (len(values) / np.arange(len(values), 0, -1))
    return np.minimum.accumulate(scaled)[np.argsort(order)]
