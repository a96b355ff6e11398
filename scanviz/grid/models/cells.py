"""The distributions of independent cells."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scanviz.core.arrays import Floats, Ints

# Masses below this are dropped from a table, before they underflow.
NEGLIGIBLE_MASS = 1e-300


@dataclass(frozen=True, eq=False)
class Masses:
    """A distribution on whole numbers: `masses[i]` is the probability of `first + i`."""

    first: int
    masses: Floats

    @property
    def last(self) -> int:
        return self.first + len(self.masses) - 1

    @cached_property
    def values(self) -> Ints:
        return np.arange(self.first, self.last + 1)

    def at(self, values: Ints) -> Floats:
        """The probability of each value."""
        inside = (values >= self.first) & (values <= self.last)
        return np.where(inside, self.masses.take(values - self.first, mode="clip"), 0.0)

    def above(self, level: int) -> "Masses":
        """The part above `level`, not rescaled."""
        skipped = min(max(level + 1 - self.first, 0), len(self.masses))
        return Masses(self.first + skipped, self.masses[skipped:])

    def tail(self, level: int) -> float:
        """P(value > level), as a sum, so that a tiny tail keeps its digits."""
        return min(float(self.above(level).masses.sum()), 1.0)

    def trimmed(self) -> "Masses":
        kept = np.flatnonzero(self.masses > NEGLIGIBLE_MASS)
        return Masses(self.first + int(kept[0]), self.masses[kept[0] : kept[-1] + 1])


@dataclass(frozen=True)
class CellLaw:
    """Binomial with `trials` trials of probability `rate`; with no trials, Poisson of that mean."""

    trials: int | None
    rate: float

    @property
    def mean(self) -> float:
        return (self.trials or 1) * self.rate

    @property
    def limits(self) -> tuple[int, float]:
        """The least and the greatest value that can occur."""
        if self.rate == 0:
            return 0, 0
        if self.trials is None:
            return 0, math.inf
        return (self.trials if self.rate == 1 else 0), self.trials

    def total_of(self, cells: int) -> "CellLaw":
        """The distribution of the sum of this many cells."""
        if self.trials is None:
            return CellLaw(None, cells * self.rate)
        return CellLaw(cells * self.trials, self.rate)

    @cached_property
    def table(self) -> Masses:
        """Every mass that is not negligible, by ratios outward from the mode."""
        least, most = self.limits
        if least == most:
            return Masses(least, np.ones(1))
        reach = int(40 * math.sqrt(self.mean)) + 400
        mode = int(min(self.mean + (self.rate if self.trials else 0), most))
        first, last = max(mode - reach, 0), int(min(mode + reach, most))
        steps = np.arange(first, last)
        ratios = self.rate / (steps + 1)
        if self.trials is not None:
            ratios *= (self.trials - steps) / (1 - self.rate)
        falling = np.cumprod(1 / ratios[: mode - first][::-1])[::-1]
        masses = np.concatenate([falling, [1.0], np.cumprod(ratios[mode - first :])])
        return Masses(first, masses / masses.sum()).trimmed()

    def share_out(self, totals: Ints, cells: int, rng: np.random.Generator) -> Ints:
        """Draw `cells` cells given their total: one column for each total."""
        shares = np.empty((cells, len(totals)), np.int64)
        left = totals.astype(np.int64)
        for cell in range(cells - 1):
            open_cells = cells - cell
            if self.trials is None:
                shares[cell] = rng.binomial(left, 1 / open_cells)
            elif self.trials == 1:
                shares[cell] = rng.random(len(left)) * open_cells < left
            else:
                shares[cell] = rng.hypergeometric(self.trials, self.trials * (open_cells - 1), left)
            left -= shares[cell]
        shares[-1] = left
        return shares
