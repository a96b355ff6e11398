"""The Gini coefficient of a set of hotspots, and the size limit that makes it largest."""

from collections.abc import Sequence

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.inference.counts.problem import ScanProblem
from scanviz.inference.extent.lister import Lister, shares
from scanviz.inference.extent.significance import Significance
from scanviz.windows.family import INCLUSIVE, Window

PERCENTS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50)


def gini(cases: Floats, expected: Floats, windows: Sequence[Window]) -> float:
    """Of the disjoint windows and the rest of the map. Both arrays hold shares, by site."""
    parts = np.array([(cases[list(each)].sum(), expected[list(each)].sum()) for each in windows])
    parts = np.vstack([parts.reshape(-1, 2), 1 - parts.reshape(-1, 2).sum(axis=0)])
    observed, weight = parts[np.argsort(np.arctan2(*parts.T))].T
    return float(1 - weight @ (2 * np.cumsum(observed) - observed))


def gini_by_limit(problem: ScanProblem, significance: Significance) -> dict[float, float]:
    """For each limit on the share, the coefficient of the significant hotspots within it."""
    cases, expected = problem.model.observed, shares(problem)
    found: dict[float, float] = {}
    windows: list[Window] | None = None
    for percent in reversed(PERCENTS):
        limit = percent / 100
        # A lower limit that still holds every one of the last hotspots would list them again.
        if (
            windows is None
            or problem.settings.satscan_rules
            or any(expected[list(each)].sum() > limit * INCLUSIVE for each in windows)
        ):
            windows = list(significance.significant(cases, Lister(problem, limit).disjoint(cases)))
        found[limit] = gini(cases / cases.sum(), expected, windows)
    return dict(sorted(found.items()))


def best_limit(problem: ScanProblem, significance: Significance) -> float | None:
    """The smallest limit with the largest coefficient; None if no hotspot is significant."""
    found = gini_by_limit(problem, significance)
    largest = max(found.values())
    return next(at for at in found if found[at] >= largest - 1e-12) if largest > 1e-12 else None
