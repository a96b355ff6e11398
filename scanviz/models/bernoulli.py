"""The two null hypotheses for yes/no data."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.diagrams.probability import Draw
from scanviz.runtime.cache import content_key


class BinaryNull(ABC):
    """A distribution over the 2^n outcomes."""

    @property
    @abstractmethod
    def means(self) -> Floats:
        """Each region's probability of a one."""

    @abstractmethod
    def key(self) -> str:
        """A hash of the distribution."""

    @abstractmethod
    def sample(self, generator: np.random.Generator, replicates: int) -> Bools:
        """Random outcomes, as (regions, replicates)."""

    @abstractmethod
    def draws(self, order: Ints) -> Iterator[Draw]:
        """The same distribution, one region at a time. It starts and ends with one lane."""

    @abstractmethod
    def probability(self, counts: Sequence[int]) -> float | None:
        """Of a set with `counts[m]` outcomes of m ones; None if that does not determine it."""


@dataclass(frozen=True, eq=False)
class IndependentNull(BinaryNull):
    """Each region is 1 with its own probability, whatever the others are."""

    probabilities: Floats

    @property
    def means(self) -> Floats:
        return self.probabilities

    def key(self) -> str:
        return content_key("independent", self.probabilities)

    def sample(self, generator: np.random.Generator, replicates: int) -> Bools:
        outcomes = np.empty((len(self.probabilities), replicates), np.bool_)
        for row, p in zip(outcomes, self.probabilities, strict=True):
            np.less(generator.random(replicates), p, out=row)
        return outcomes

    def draws(self, order: Ints) -> Iterator[Draw]:
        return map(Draw.independent, self.probabilities[order])

    def probability(self, counts: Sequence[int]) -> float | None:
        if np.ptp(self.probabilities):
            return None
        if self.probabilities[0] in (0, 1):
            return float(counts[-1] if self.probabilities[0] else counts[0])
        # Decimals do not underflow where p^m would.
        with localcontext(prec=30, Emin=-(10**9), Emax=10**9):
            p, total = Decimal(float(self.probabilities[0])), Decimal(0)
            odds = p / (1 - p)
            for count in reversed(counts):
                total = total * odds + count
            return float(total * (1 - p) ** (len(counts) - 1))


@dataclass(frozen=True)
class ConditionalNull(BinaryNull):
    """Every placement of a fixed number of ones is equally likely."""

    regions: int
    ones: int

    @property
    def means(self) -> Floats:
        return np.full(self.regions, self.ones / self.regions)

    def key(self) -> str:
        return content_key("conditional", self.regions, self.ones)

    def sample(self, generator: np.random.Generator, replicates: int) -> Bools:
        outcomes = np.empty((self.regions, replicates), np.bool_)
        unplaced = np.full(replicates, self.ones)
        for done, row in enumerate(outcomes):
            np.less(generator.integers(self.regions - done, size=replicates), unplaced, out=row)
            unplaced -= row
        return outcomes

    def draws(self, order: Ints) -> Iterator[Draw]:
        for places in range(self.regions, 0, -1):
            unplaced, later = self._unplaced(places), self._unplaced(places - 1)
            # A step out of the range has probability 0, so any lane will do for it.
            after = np.clip(np.column_stack([unplaced, unplaced - 1]), later[0], later[-1])
            chance = np.column_stack([places - unplaced, unplaced]) / places
            yield Draw(chance, (after - later[0]).astype(np.uint32), len(later))

    def probability(self, counts: Sequence[int]) -> float:
        return counts[self.ones] / math.comb(self.regions, self.ones)

    def _unplaced(self, places: int) -> Ints:
        """The lanes: how many ones may be left with this many regions to go."""
        return np.arange(max(0, self.ones - self.regions + places), min(self.ones, places) + 1)
