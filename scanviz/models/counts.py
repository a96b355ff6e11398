"""What the null distribution of the counts is, and the statistic that goes with it.

A window enters only through its count and its weight, the sum of its regions' baselines. Arguments
may be numbers or arrays, and are broadcast.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.errors import LimitError
from scanviz.models import likelihood
from scanviz.models.urn import (
    AliasTables,
    alias_tables,
    fill_to_total,
    random_state,
    walk_tails,
)
from scanviz.observations import CountData

TIE_TOLERANCE = 1e-9
MAX_CASES = 2**31 - 1
# Above this many table cells, replicates are drawn region by region instead.
_MAX_TABLE_CELLS = 2**22
_CASES_PER_SPLIT = 30
# numpy's hypergeometric generator stops here.
_MAX_PEOPLE = 10**9
_FEWEST_GRID_STEPS = 256


def tie_floor(statistic: float) -> float:
    """The least value that counts as reaching `statistic`."""
    return statistic - TIE_TOLERANCE * max(1.0, statistic)


class CountModel(ABC):
    """Independent counts, one a region, given that they add up to `total`. It pickles."""

    name: ClassVar[str]
    # How much of a region's weight one case uses up.
    depletion: ClassVar[float]
    formula: ClassVar[likelihood.Statistic]

    def __init__(self, weights: Floats, total: int) -> None:
        if total > MAX_CASES:
            raise LimitError(
                f"The table holds {total:,} cases, past the limit of {MAX_CASES:,}. Check that "
                "the column holds counts, or scan a shorter period."
            )
        self.weights = np.array(weights, np.float64)
        self.total = total
        self.total_weight = math.fsum(self.weights)

    def __reduce__(self) -> tuple[type["CountModel"], tuple[Floats, int]]:
        return type(self), (self.weights, self.total)

    @abstractmethod
    def most(self, weight: ArrayLike) -> Floats:
        """The largest count that a window of this weight can hold."""

    @abstractmethod
    def independent_log_pmf(
        self, count: ArrayLike, weight: ArrayLike, total: float | None = None
    ) -> Floats:
        """log P(count) for a region or window before the total is fixed; -inf if impossible.

        The counts are scaled so that the whole map expects `total`, by default the observed one.
        """

    @abstractmethod
    def _share_out(
        self, generator: np.random.Generator, cases: Ints, weight: float, others: Floats
    ) -> Ints:
        """How many of `cases` fall in a region, when the rest of the urn weighs `others`."""

    @property
    def compiled_statistic(self) -> likelihood.Statistic:
        """For a kernel to call with (observed, weight, total, total weight), all floats."""
        return likelihood.compiled(type(self).formula)

    def expected(self, weight: ArrayLike) -> Floats:
        return self.total * (np.asarray(weight, np.float64) / self.total_weight)

    def statistic(self, observed: ArrayLike, weight: ArrayLike) -> Floats:
        """The log likelihood ratio, or 0 without an excess. Convex in its two arguments."""
        shape, (counts, weights) = _flat(observed, weight)
        return likelihood.statistic_of_each(
            self.compiled_statistic, counts, weights, float(self.total), self.total_weight
        ).reshape(shape)

    def caps(self, weight: ArrayLike, threshold: float) -> Ints:
        """The largest count at which a window does not reach `threshold`; ties reach it.

        This is `most(weight)` where it never does, and -1 if even a statistic of 0 does.
        """
        shape, (weights,) = _flat(weight)
        floor = tie_floor(threshold)
        if floor <= 0:
            return np.full(shape, -1, np.int64)
        most = self.most(weights)
        below, above = np.minimum(np.floor(self.expected(weights)), most), most + 1
        if (steps := len(weights) // 16) > _FEWEST_GRID_STEPS:
            # Caps rise with the weight, so a grid's caps settle most and hem in the rest.
            grid = self.caps(self.total_weight * np.linspace(0, 1, steps + 1) ** 2, threshold)
            step = (np.sqrt(weights / self.total_weight) * steps).astype(np.int64)
            below = np.maximum(below, grid.take(step - 1, mode="clip"))
            above = np.minimum(above, grid.take(step + 2, mode="clip") + 1)
        unsettled = np.flatnonzero(above - below > 1)
        while len(unsettled):
            middle = np.floor((below[unsettled] + above[unsettled]) / 2)
            reached = self.statistic(middle, weights[unsettled]) >= floor
            above[unsettled[reached]], below[unsettled[~reached]] = (
                middle[reached],
                middle[~reached],
            )
            unsettled = unsettled[above[unsettled] - below[unsettled] > 1]
        return below.astype(np.int64).reshape(shape)

    def safe_line(
        self, weights: Floats, highest: float
    ) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """Each window's (base, slope), for ruling counts out without a logarithm.

        For t up to `highest`, a count of at most base + slope * sqrt(t) has a statistic below t,
        or none at all.
        """
        total = float(self.total)
        return likelihood.safe_lines(weights, highest, total, self.total_weight, self.depletion)

    def log_pmf(self, count: ArrayLike, weight: ArrayLike) -> Floats:
        """log P(a window holds `count`), given the total."""
        outside = np.maximum(self.total_weight - np.asarray(weight), 0)
        return (
            self.independent_log_pmf(count, weight)
            + self.independent_log_pmf(self.total - np.asarray(count), outside)
            - self.independent_log_pmf(self.total, self.total_weight)
        )

    def log_tail(self, cap: ArrayLike, weight: ArrayLike) -> Floats:
        """log P(a window holds more than `cap`), given the total. Caps come from `caps`."""
        shape, (caps, weights) = _flat(cap, weight)
        sums, _ = self._walk(caps + 1, weights, np.where(caps < 0, 0, np.inf))
        tails = self.log_pmf(caps + 1, weights) + np.log(sums)
        return np.where(caps < 0, 0.0, tails).reshape(shape)

    def draw(self, generator: np.random.Generator, replicates: int) -> Ints:
        """Counts under the null, as int32 (regions, replicates)."""
        cases = np.zeros((len(self.weights), replicates), np.int32)
        if self._tables is None:
            return self._draw_split(generator, cases.astype(bool), np.zeros(replicates, np.int64))
        state = random_state(generator)
        fill_to_total(state, *self._tables, self.weights, self.total, self.depletion, cases)
        return cases

    def draw_above(self, generator: np.random.Generator, inside: Bools, caps: Ints) -> Ints:
        """Counts under the null, given that the window `inside[:, r]` passes `caps[r]`."""
        first, weights = np.add(caps, 1, dtype=np.float64), self.weights @ inside
        sums, _ = self._walk(first, weights, np.full(len(caps), np.inf))
        _, counts = self._walk(first, weights, sums * generator.random(len(caps)))
        return self._draw_split(generator, inside, counts.astype(np.int64))

    def _walk(self, first: Floats, weights: Floats, goal: Floats) -> tuple[Floats, Floats]:
        total = float(self.total)
        return walk_tails(first, weights, goal, total, self.total_weight, self.depletion)

    def _draw_split(self, generator: np.random.Generator, inside: Bools, counts: Ints) -> Ints:
        """Replicate r has `counts[r]` cases in the window `inside[:, r]`, and the rest outside."""
        lanes = np.arange(len(counts))
        left = np.array([self.total - counts, counts])
        # The weight of the earlier regions on each region's own side; exactly 0 for the first.
        earlier, sums = np.empty(inside.shape), np.zeros(left.shape)
        sides = inside.view(np.uint8)
        for region, side in enumerate(sides):
            earlier[region] = sums[side, lanes]
            sums[side, lanes] += self.weights[region]
        cases = np.zeros(inside.shape, np.int32)
        for region in np.flatnonzero(self.weights)[::-1]:
            side, weight = sides[region], self.weights[region]
            cases[region] = self._share_out(generator, left[side, lanes], weight, earlier[region])
            left[side, lanes] -= cases[region]
        return cases

    @cached_property
    def _tables(self) -> tuple[AliasTables, AliasTables] | None:
        """Each region's independent count, aimed a little short of the total, and the urn."""
        aim = max(self.total - 1.5 * math.sqrt(self.total), 0.0)
        means = aim * (self.weights / self.total_weight)
        # Less than 1e-18 of the mass lies further out, which no double could select.
        reach = 9.5 * np.sqrt(means) + 12
        least = np.maximum(means - reach, 0).astype(np.int64)
        sizes = (means + reach).astype(np.int64) - least + 1
        start = np.append(0, np.cumsum(sizes))
        # Drawing the shortfall case by case must not cost more than drawing region by region.
        is_slower = self.total - aim > _CASES_PER_SPLIT * len(self.weights)
        can_split = self.depletion * self.total_weight < _MAX_PEOPLE
        if start[-1] > _MAX_TABLE_CELLS or (is_slower and can_split):
            return None
        counts = np.arange(start[-1]) - np.repeat(start[:-1] - least, sizes)
        masses = np.exp(self.independent_log_pmf(counts, np.repeat(self.weights, sizes), aim))
        peopled = np.flatnonzero(self.weights)
        urn = alias_tables(np.array([0, len(peopled)]), peopled, self.weights[peopled])
        return alias_tables(start, counts, masses), urn


class PoissonModel(CountModel):
    """Counts in proportion to a population or to expected counts: multinomial, given the total."""

    name = "poisson"
    depletion = 0.0
    formula = likelihood.poisson_ratio

    def most(self, weight: ArrayLike) -> Floats:
        return np.where(np.asarray(weight) > 0, float(self.total), 0.0)

    def independent_log_pmf(
        self, count: ArrayLike, weight: ArrayLike, total: float | None = None
    ) -> Floats:
        share = np.asarray(weight) / self.total_weight
        return poisson_log_pmf(count, share * (self.total if total is None else total))

    def _share_out(
        self, generator: np.random.Generator, cases: Ints, weight: float, others: Floats
    ) -> Ints:
        return generator.binomial(cases, weight / (weight + others))


class CaseControlModel(CountModel):
    """Cases among each region's people: multivariate hypergeometric, given the total."""

    name = "case-control"
    depletion = 1.0
    formula = likelihood.case_control_ratio

    def most(self, weight: ArrayLike) -> Floats:
        return np.minimum(np.floor(np.asarray(weight, np.float64)), self.total)

    def independent_log_pmf(
        self, count: ArrayLike, weight: ArrayLike, total: float | None = None
    ) -> Floats:
        cases = self.total if total is None else total
        people = np.asarray(weight, np.float64)
        share = people / self.total_weight
        # A binomial count is one of two Poisson counts, given their sum.
        return (
            poisson_log_pmf(count, share * cases)
            + poisson_log_pmf(people - np.asarray(count), share * (self.total_weight - cases))
            - poisson_log_pmf(people, people)
        )

    def draw(self, generator: np.random.Generator, replicates: int) -> Ints:
        if 2 * self.total <= self.total_weight:
            return super().draw(generator, replicates)
        # Where most people are cases, it is quicker to draw the controls.
        controls = self._controls.draw(generator, replicates)
        return (self.weights[:, None] - controls).astype(np.int32)

    @cached_property
    def _controls(self) -> "CaseControlModel":
        return CaseControlModel(self.weights, round(self.total_weight) - self.total)

    def _share_out(
        self, generator: np.random.Generator, cases: Ints, weight: float, others: Floats
    ) -> Ints:
        if self.total_weight >= _MAX_PEOPLE:
            raise LimitError(
                f"This simulation takes fewer than {_MAX_PEOPLE:,} cases and controls. "
                "Give their sum as --population instead."
            )
        return generator.hypergeometric(int(weight), others.astype(np.int64), cases)


def count_model(data: CountData) -> CountModel:
    """The model that the data's baseline calls for."""
    model = CaseControlModel if data.baseline_kind == "controls" else PoissonModel
    return model(data.baseline, int(data.cases.sum()))


_SMALL_REMAINDERS = np.array(
    [0.0] + [math.lgamma(k + 1) - k * math.log(k) + k for k in range(1, 32)]
)


def poisson_log_pmf(count: ArrayLike, mean: ArrayLike) -> Floats:
    """Loader's saddle-point form, which stays precise for counts in the billions."""
    counts, means = np.asarray(count, np.float64), np.asarray(mean, np.float64)
    with np.errstate(all="ignore"):
        excess = counts - means
        log_ratio = np.where(2 * counts > means, np.log1p(excess / means), np.log(counts / means))
        deviance = np.where(counts > 0, counts * log_ratio, 0.0) - excess
        # log k! - (k log k - k), by Stirling's series where k is large.
        square = counts * counts
        series = (1 / 12 - (1 / 360 - (1 / 1260 - 1 / 1680 / square) / square) / square) / counts
        remainder = np.where(
            counts < len(_SMALL_REMAINDERS),
            _SMALL_REMAINDERS.take(counts.astype(np.int64), mode="clip"),
            0.5 * np.log(2 * np.pi * counts) + series,
        )
    return np.where(counts < 0, -np.inf, -deviance - remainder)


def _flat(*values: ArrayLike) -> tuple[tuple[int, ...], list[Floats]]:
    """The values' common shape, and each as a flat array of doubles that a kernel accepts."""
    shape = np.broadcast_shapes(*(np.shape(value) for value in values))
    return shape, [np.full(shape, value, np.float64).ravel() for value in values]
