"""The statistic from its definition, and the null distribution by enumeration."""

import math
from functools import cache

import numpy as np
from scipy.special import xlogy

from scanviz.models.case_control import CaseControlModel
from scanviz.models.poisson import PoissonModel
from scanviz.runtime.run import Run

RUN = Run(threads=1, cache=False)
MODELS = [PoissonModel, CaseControlModel]


def statistics(model, windows, cases):
    """(windows, replicates), from (regions, replicates)."""
    member = np.array([np.isin(range(len(cases)), window) for window in windows], float)
    inside, weight = member @ cases, (member @ model.weights)[:, None]
    total, whole = model.total, model.weights.sum()

    def log_likelihood(count, size):
        rate = count / np.where(size > 0, size, 1)
        controls = xlogy(size - count, 1 - rate) if isinstance(model, CaseControlModel) else 0
        return xlogy(count, rate) + controls

    rest = (1 - member) @ model.weights
    split = log_likelihood(inside, weight) + log_likelihood(total - inside, rest[:, None])
    has_excess = inside * whole > weight * total * (1 + 1e-12)
    return np.where(has_excess, split - log_likelihood(total, whole), 0.0)


@cache
def _splits(total, regions):
    if regions == 1:
        return [(total,)]
    return [(k, *rest) for k in range(total + 1) for rest in _splits(total - k, regions - 1)]


def outcomes(model):
    """Every possible outcome as a column, and its probability."""

    def mass(count, weight):
        if isinstance(model, CaseControlModel):
            return math.comb(int(weight), count)
        return weight**count / math.factorial(count)

    splits = _splits(model.total, len(model.weights))
    masses = np.array([math.prod(map(mass, split, model.weights.tolist())) for split in splits])
    return np.array(splits).T[:, masses > 0], masses[masses > 0] / masses.sum()


def p_value(model, windows, statistic):
    cases, masses = outcomes(model)
    return masses[statistics(model, windows, cases).max(axis=0) >= statistic - 1e-9].sum()
