"""Two ways to hold a polynomial in the number of cases, and the choice between them.

The regions are taken as independent, the coefficient of z^t is the mass with t cases in all, and
the answer is the coefficient of z^total. Values at roots of unity multiply quickly, but resolve
only the largest coefficients. Coefficients multiply slowly, and resolve them all.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import ClassVar

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.inference.exact_counts import kernels as exact_kernels
from scanviz.inference.exact_counts.caps import CappedWindows
from scanviz.inference.exact_counts.kernels import Masses
from scanviz.inference.exact_counts.quads import QUAD
from scanviz.models.counts import CountModel

# Mass below this share of the answer is left out.
_NEGLIGIBLE = 1e-16
# Roots of unity lose the digits by which all the coefficients together outweigh the wanted one.
_MOST_OUTWEIGHED = 2e5
_EASILY_OUTWEIGHED = 1e3
_LOG_SMALLEST = math.log(1e-290)
_AIMS_TRIED = 24
# Odd lengths whose Fourier transforms are quick.
_PERIODS = sorted(3**a * 5**b * 7**c * 11**d for a, b, c, d in product(*map(range, (16, 6, 4, 3))))


@dataclass(frozen=True)
class Pmf:
    """The masses of the counts from `start` up."""

    start: int
    masses: Floats

    def between(self, least: int, most: int) -> "Pmf":
        """The part from `least` to `most` inclusive."""
        first = max(least - self.start, 0)
        return Pmf(self.start + first, self.masses[first : max(most + 1 - self.start, 0)])


@dataclass(frozen=True)
class Law:
    """Independent counts that expect `aim` cases in all. Given the total, the aim drops out."""

    model: CountModel
    aim: float
    # The log of the least mass that is kept.
    log_negligible: float
    _pmfs: dict[float, Pmf] = field(default_factory=dict, repr=False, compare=False)

    def pmf(self, weight: float) -> Pmf:
        """The counts of a region of this weight that are more than negligible."""
        if weight not in self._pmfs:
            self.prepare(np.array([weight]))
        return self._pmfs[weight]

    def prepare(self, weights: Floats) -> None:
        """Work out many regions' counts at once, which is far quicker than one by one."""
        weights = np.unique(weights)
        means = self.aim * weights / self.model.total_weight
        # Bernstein's inequality, for Poisson, binomial and negative binomial counts.
        depth = -self.log_negligible * self.model.variance_ratio(self.aim)
        reach = np.sqrt(2 * means * depth)
        least = np.maximum(means - reach, 0).astype(np.int64)
        sizes = (means + reach + depth).astype(np.int64) + 2 - least
        ends = np.cumsum(sizes)
        counts = np.arange(ends[-1]) + np.repeat(least + sizes - ends, sizes)
        logs = self.model.independent_log_pmf(counts, np.repeat(weights, sizes), self.aim)
        for weight, start, own in zip(
            weights.tolist(), least.tolist(), np.split(logs, ends[:-1]), strict=True
        ):
            kept = np.flatnonzero(own >= self.log_negligible)
            self._pmfs[weight] = Pmf(start + int(kept[0]), np.exp(own[kept[0] : kept[-1] + 1]))

    @cached_property
    def mass_of_total(self) -> float:
        return math.exp(_log_mass_of_total(self.model, self.aim))


@dataclass(frozen=True)
class Values:
    """A polynomial by its values at exp(-2 pi i k / period), for each k in `frequencies`.

    Degrees that differ by the period are confused, so it is longer than the total's spread. It is
    odd, and the conjugate half of the roots is implied.
    """

    law: Law
    period: int
    frequencies: Ints

    dtype: ClassVar[type] = np.complex128
    sum_out: ClassVar = staticmethod(exact_kernels.sum_out_values)

    @property
    def width(self) -> int:
        return len(self.frequencies)

    def encode(self, pmf: Pmf) -> Masses:
        degrees = (pmf.start + np.arange(len(pmf.masses))) % self.period
        return np.fft.rfft(np.bincount(degrees, pmf.masses, self.period))[self.frequencies]

    def powers(self, degrees: Ints) -> Masses:
        turns = np.outer(degrees % self.period, self.frequencies) % self.period
        return np.exp(-2j * np.pi / self.period * turns)

    def multiply(self, first: Masses, second: Masses) -> Masses:
        return first * second

    def probability(self, polynomial: Masses) -> float:
        """These frequencies' share of the polynomial's mass, given the total."""
        terms = (polynomial * self.powers(np.array([-self.law.model.total]))[0]).real
        both_halves = np.where(self.frequencies == 0, terms, 2 * terms)
        is_padding = np.diff(self.frequencies, prepend=-1) == 0
        return math.fsum(both_halves[~is_padding]) / self.period / self.law.mass_of_total

    def keeping(self, chosen: Ints) -> "Values":
        return replace(self, frequencies=self.frequencies[chosen])

    def split(self, quads: int) -> list["Values"]:
        """Parts of at most so many quads. The last is filled up by repeating its last root."""
        places = np.arange(math.ceil(self.width / QUAD) * QUAD).clip(max=self.width - 1)
        firsts = range(0, len(places), quads * QUAD)
        return [self.keeping(places[first : first + quads * QUAD]) for first in firsts]


@dataclass(frozen=True)
class Coefficients:
    """A polynomial by its coefficients up to z^total."""

    law: Law
    # How many coefficients of a product are more than negligible, at most.
    spread: int

    dtype: ClassVar[type] = np.float64
    sum_out: ClassVar = staticmethod(exact_kernels.sum_out_coefficients)

    @property
    def width(self) -> int:
        return self.law.model.total + 1

    def encode(self, pmf: Pmf) -> Masses:
        polynomial = np.zeros(self.width)
        polynomial[pmf.start : pmf.start + len(pmf.masses)] = pmf.masses
        return polynomial

    def powers(self, degrees: Ints) -> Masses:
        return np.equal.outer(degrees, np.arange(self.width)).astype(np.float64)

    def multiply(self, first: Masses, second: Masses) -> Masses:
        product = np.zeros(self.width)
        exact_kernels.add_product(product, first, second)
        product[product < math.exp(self.law.log_negligible)] = 0
        return product

    def probability(self, polynomial: Masses) -> float:
        """The polynomial's mass, given the total."""
        return float(polynomial[-1]) / self.law.mass_of_total


Basis = Values | Coefficients


def choose_basis(event: CappedWindows) -> Basis:
    """Values wherever they are precise.

    When a window passes its cap, independent counts tend to exceed the total, and when it is under
    its floor they fall short. Another aim brings the outcomes that matter back to the middle, if
    one aim suits every window.
    """
    model, log_tails, is_low = event.model, event.log_tails, event.is_low
    rest = np.maximum(model.total_weight - event.weights, 1e-16 * model.total_weight)
    own, others = np.where(is_low, [rest, event.weights], [event.weights, rest])
    limits = np.where(is_low, model.total - event.caps, event.caps)
    steps = np.where(is_low, -1, 1)
    wanted = (model.total - limits - steps / 2) * model.total_weight / others
    ends = np.clip([wanted.max(), wanted.min()], 0, None)
    ends = np.sqrt([max(ends[0], model.total), min(ends[1], model.total)])
    aims = (np.linspace(ends[0], ends[1], _AIMS_TRIED) ** 2).tolist()
    log_union = min(float(np.logaddexp.reduce(log_tails)), 0.0)
    # Windows of the same weight and side have the same limit.
    _, places, repeats = np.unique(own * steps, return_index=True, return_counts=True)
    just_past = limits[places] + steps[places] * np.array([[1], [2]])

    def log_outweighed(aim: float) -> float:
        log_total = _log_mass_of_total(model, aim)
        if not _log_negligible(log_tails, log_total) >= _LOG_SMALLEST:
            return math.inf
        # A tail falls at least as fast as a geometric series with its first ratio, or its last.
        first, second = model.independent_log_pmf(just_past, own[places], aim)
        with np.errstate(invalid="ignore", divide="ignore"):
            fall = np.clip(-np.expm1(second - first), 0, 1)
            fall = np.where(is_low[places], fall, np.minimum(fall, 1 / model.variance_ratio(aim)))
            passing = np.logaddexp.reduce(np.fmin(first + np.log(repeats / fall), 0.0))
        return min(float(passing), 0.0) - log_total - log_union

    # The total itself is the best aim unless the p-value is very small.
    loss, aim = log_outweighed(model.total), float(model.total)
    if loss > math.log(_EASILY_OUTWEIGHED):
        loss, aim = min((log_outweighed(aim), aim) for aim in aims)
    if loss > math.log(_MOST_OUTWEIGHED):
        return coefficients(model, log_tails)
    law = _law(model, aim, log_tails)
    whole = law.pmf(model.total_weight)
    spread = max(whole.start + len(whole.masses) - model.total, model.total - whole.start + 1)
    period = _PERIODS[bisect_left(_PERIODS, spread)]
    return Values(law, period, np.arange(period // 2 + 1))


def coefficients(model: CountModel, log_tails: Floats) -> Coefficients:
    """The basis that is precise for any windows."""
    law = _law(model, model.total, log_tails)
    return Coefficients(law, len(law.pmf(model.total_weight).between(0, model.total).masses))


def _law(model: CountModel, aim: float, log_tails: Floats) -> Law:
    return Law(model, aim, _log_negligible(log_tails, _log_mass_of_total(model, aim)))


def _log_negligible(log_tails: Floats, log_mass_of_total: float) -> float:
    # The answer is at least the largest single window's tail.
    return float(log_tails.max()) + log_mass_of_total + math.log(_NEGLIGIBLE)


def _log_mass_of_total(model: CountModel, aim: float) -> float:
    return float(model.independent_log_pmf(model.total, model.total_weight, aim))
