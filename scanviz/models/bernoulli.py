"""The two null hypotheses for yes/no data."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal, localcontext
from typing import TYPE_CHECKING, Self

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.core.settings import ScanSettings
from scanviz.models.base import NullModel
from scanviz.observations import BinaryData, Observations
from scanviz.runtime.cache import content_key

if TYPE_CHECKING:
    from scanviz.diagrams.probability import Draw


@dataclass(frozen=True, eq=False)
class BinaryNull(NullModel):
    """A distribution over the 2^n outcomes."""

    needs = "yes/no data (--binary)"
    abilities = frozenset({"exact"})
    sides_offered = ("high", "low")

    unit: tuple[str, str] = field(default=("region", "regions"), kw_only=True)

    @classmethod
    def fits(cls, observations: Observations, settings: ScanSettings) -> bool:
        return isinstance(observations.cells, BinaryData) and not observations.is_space_time

    @classmethod
    def of(cls, observations: Observations, settings: ScanSettings) -> Self:
        assert isinstance(observations.data, BinaryData)
        return replace(cls.of_outcome(observations.data, settings), unit=observations.sites.unit)

    @classmethod
    @abstractmethod
    def of_outcome(cls, data: BinaryData, settings: ScanSettings) -> Self:
        """The null for these yeses and noes."""

    @abstractmethod
    def negated(self) -> Self:
        """The distribution of the noes."""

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
    def draws(self, order: Ints) -> Iterator["Draw"]:
        """The same distribution, one region at a time. It starts and ends with one lane."""

    @abstractmethod
    def probability(self, counts: Sequence[int]) -> float | None:
        """Of a set with `counts[m]` outcomes of m ones; None if that does not determine it."""


@dataclass(frozen=True, eq=False)
class IndependentNull(BinaryNull):
    """Each region is 1 with its own probability, whatever the others are."""

    name = "independent"
    title = "Each region is yes by its own chance"

    probabilities: Floats
    # The observed number of ones, where their share is the probability.
    ones: int | None = None
    is_given_by_region: bool = False

    @classmethod
    def of_outcome(cls, data: BinaryData, settings: ScanSettings) -> Self:
        regions, ones = len(data.ones), int(data.ones.sum())
        if data.probabilities is None:
            p = ones / regions if settings.p is None else settings.p
            return cls(np.full(regions, p), ones if p == ones / regions else None)
        if settings.p is not None:
            raise InputError("--p and --p-column both give the null probability. Give one of them.")
        return cls(data.probabilities, is_given_by_region=True)

    def negated(self) -> Self:
        regions = len(self.probabilities)
        if self.ones is not None:
            return type(self)(np.full(regions, (regions - self.ones) / regions))
        return type(self)(1 - self.probabilities)

    def sentences(self) -> list[Message]:
        if self.is_given_by_region:
            sentence = say(
                "Under the null hypothesis, regions are positive independently, each with its own "
                "given probability."
            )
        else:
            p = f"{self.probabilities[0]:.6g}"
            if self.ones is not None:
                share = f"{self.ones}/{len(self.probabilities)}"
                p = say("{share}, the observed share", share=share)
            sentence = say(
                "Under the null hypothesis, regions are positive independently with probability "
                "{p}.",
                p=p,
            )
        return [sentence]

    def summary(self) -> Message:
        region, p = say(self.unit[0]), float(self.probabilities[0])
        if self.is_given_by_region:
            return say(
                "each {region} is yes independently, with its own probability", region=region
            )
        return say(
            "each {region} is yes independently, with probability {p:.3g}", region=region, p=p
        )

    @property
    def means(self) -> Floats:
        return self.probabilities

    def key(self) -> str:
        return content_key(self.name, self.probabilities)

    def sample(self, generator: np.random.Generator, replicates: int) -> Bools:
        outcomes = np.empty((len(self.probabilities), replicates), np.bool_)
        for row, p in zip(outcomes, self.probabilities, strict=True):
            np.less(generator.random(replicates), p, out=row)
        return outcomes

    def draws(self, order: Ints) -> Iterator["Draw"]:
        from scanviz.diagrams.probability import Draw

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

    name = "conditional"
    title = "The same number of yeses, placed at random"

    regions: int
    ones: int

    @classmethod
    def of_outcome(cls, data: BinaryData, settings: ScanSettings) -> Self:
        if data.probabilities is not None:
            raise InputError(
                "--null=conditional makes every region equally likely to be yes, so it cannot use "
                "--p-column. Leave out one of them."
            )
        return cls(len(data.ones), int(data.ones.sum()))

    def negated(self) -> Self:
        return type(self)(self.regions, self.regions - self.ones)

    def sentences(self) -> list[Message]:
        return [
            say(
                "Under the null hypothesis, every placement of the {ones} positive regions is "
                "equally likely.",
                ones=f"{self.ones:,}",
            )
        ]

    def summary(self) -> Message:
        return say(
            "the {ones:,} yeses are shuffled among the {regions}",
            ones=self.ones,
            regions=say(self.unit[1]),
        )

    @property
    def means(self) -> Floats:
        return np.full(self.regions, self.ones / self.regions)

    def key(self) -> str:
        return content_key(self.name, self.regions, self.ones)

    def sample(self, generator: np.random.Generator, replicates: int) -> Bools:
        outcomes = np.empty((self.regions, replicates), np.bool_)
        unplaced = np.full(replicates, self.ones)
        for done, row in enumerate(outcomes):
            np.less(generator.integers(self.regions - done, size=replicates), unplaced, out=row)
            unplaced -= row
        return outcomes

    def draws(self, order: Ints) -> Iterator["Draw"]:
        from scanviz.diagrams.probability import Draw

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
