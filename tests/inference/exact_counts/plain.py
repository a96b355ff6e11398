"""Slow, plain versions of what the count methods compute, and small problems to try them on."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from hypothesis import strategies as st
from scipy import stats
from scipy.special import gammaln, xlogy

from scanviz.inference.exact_counts.caps import cap_windows, window_weights
from scanviz.inference.exact_counts.cost import Cost
from scanviz.models.case_control import CaseControlModel
from scanviz.models.negative_binomial import NegativeBinomialModel
from scanviz.models.poisson import PoissonModel
from scanviz.runtime.run import Run

RUN = Run(threads=1, cache=False)
AMPLE = Cost(60, 2**30)


@dataclass(frozen=True)
class Problem:
    weights: tuple
    cases: tuple
    windows: tuple
    controls: bool = False
    side: str = "high"
    min_cases: int = 1
    dispersion: float | None = None

    @property
    def model(self):
        given = np.array(self.weights, float), sum(self.cases), self.side, self.min_cases
        if self.dispersion:
            return NegativeBinomialModel(*given, dispersion=self.dispersion)
        return (CaseControlModel if self.controls else PoissonModel)(*given)

    @property
    def observed(self):
        return float(self.statistics(self.cases).max())

    def event(self, statistic=None):
        model, windows = self.model, list(self.windows)
        statistic = self.observed if statistic is None else statistic
        return cap_windows(model, windows, window_weights(model, windows), statistic)

    def statistics(self, cases):
        """Kulldorff's statistic from its textbook form: a row an outcome, a column a window."""
        member = np.array([[at in window for window in self.windows] for at in self.places], float)
        inside, weight = np.atleast_2d(cases) @ member, np.array(self.weights) @ member
        total, whole = sum(self.cases), sum(self.weights)

        def log_likelihood(count, size):
            value = xlogy(count, count / size)
            return value + xlogy(size - count, (size - count) / size) if self.controls else value

        with np.errstate(all="ignore"):
            split = log_likelihood(inside, weight) + log_likelihood(total - inside, whole - weight)
        high = (inside * whole > total * weight * (1 + 1e-12)) & (inside >= self.min_cases)
        low = inside * whole < total * weight * (1 - 1e-12)
        scanned = {"high": high, "low": low, "both": high | low}[self.side]
        return np.where(scanned, split - log_likelihood(total, whole), 0.0)

    def enumerated(self, statistic=None):
        """P(some window reaches the statistic), summed over every way to share out the cases."""
        statistic = self.observed if statistic is None else statistic
        total, weights = sum(self.cases), np.array(self.weights, float)
        slots = total + len(weights) - 1
        bars = np.array(list(combinations(range(slots), len(weights) - 1)))
        outcomes = np.diff(bars, prepend=-1, append=slots) - 1
        if self.controls:
            outcomes = outcomes[(outcomes <= weights).all(axis=1)]
            logs = _log_choose(weights, outcomes).sum(axis=1) - _log_choose(weights.sum(), total)
        elif self.dispersion:
            outcomes = outcomes[(outcomes[:, weights == 0] == 0).all(axis=1)]
            shapes = total * weights[weights > 0] / weights.sum() / (self.dispersion - 1)
            logs = stats.dirichlet_multinomial.logpmf(outcomes[:, weights > 0], shapes, total)
        else:
            terms = xlogy(outcomes, weights / weights.sum()) - gammaln(outcomes + 1)
            logs = terms.sum(axis=1) + gammaln(total + 1)
        reached = self.statistics(outcomes).max(axis=1) >= statistic - 1e-9 * max(statistic, 1)
        return math.fsum(np.exp(logs[reached]))

    @property
    def places(self):
        return range(len(self.weights))


def _log_choose(size, count):
    return gammaln(size + 1) - gammaln(count + 1) - gammaln(size - count + 1)


def intervals(periods, longest):
    return tuple(
        tuple(range(start, start + length))
        for start in range(periods)
        for length in range(1, min(longest, periods - start) + 1)
    )


@st.composite
def problems(draw, most_regions=7, most_cases=9, most_windows=12):
    """Every model and side, with equal, unequal and empty regions, and any overlapping windows."""
    regions, controls = draw(st.integers(2, most_regions)), draw(st.booleans())
    sizes = [1, 2, 3, 5, 8, 40, 0] if controls else [1, 1, 2, 0.3, 7.5, 0.001, 0]
    weights = [2, *(draw(st.sampled_from(sizes)) for _ in range(regions - 1))]
    cases = [0] * regions
    for _ in range(draw(st.integers(1, most_cases))):
        if room := [at for at, size in enumerate(weights) if size > controls * cases[at]]:
            cases[draw(st.sampled_from(room))] += 1
    window = st.sets(st.integers(0, regions - 1), min_size=1, max_size=5)
    windows = draw(st.lists(window, min_size=2, max_size=most_windows))
    distinct = sorted({tuple(sorted(window)) for window in windows})
    side = draw(st.sampled_from(["high", "low", "both"]))
    min_cases = draw(st.sampled_from([1, 1, 2, 4]))
    dispersion = None if controls else draw(st.sampled_from([None, None, 1.01, 2.0, 30.0]))
    return Problem(
        tuple(weights), tuple(cases), tuple(distinct), controls, side, min_cases, dispersion
    )
