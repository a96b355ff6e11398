"""Clumped cases: negative binomial counts, which are Dirichlet-multinomial given the total."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from scanviz.core.arrays import Floats, Ints
from scanviz.core.messages import Message, say
from scanviz.core.settings import ScanSettings
from scanviz.models.counts import CountModel
from scanviz.models.distributions import gamma_multinomial, poisson_log_pmf
from scanviz.models.poisson import PoissonModel, has_expected_counts
from scanviz.observations import Observations

if TYPE_CHECKING:
    from scanviz.models.likelihood import Statistic


class NegativeBinomialModel(CountModel):
    """Each count has a variance of `dispersion` times its mean. The statistic is Poisson's."""

    name = "negative-binomial"
    title = "Negative binomial: cases come in clumps"
    needs = "counts that have --dispersion and no --controls"
    abilities = frozenset({"exact", "bound", "hull", "dispersion"})

    def __init__(
        self,
        weights: Floats,
        total: int,
        side: str = "high",
        min_cases: int = 1,
        *,
        dispersion: float,
    ) -> None:
        super().__init__(weights, total, side, min_cases)
        self.dispersion = dispersion
        # The sum of the regions' Dirichlet parameters. As in Polya's urn, a case adds 1 to its own.
        self._shape = total / (dispersion - 1)
        self.depletion = -self.total_weight / self._shape
        self.usual_highest *= min(dispersion, total)

    @classmethod
    def fits(cls, observations: Observations, settings: ScanSettings) -> bool:
        return has_expected_counts(observations) and settings.dispersion is not None

    @classmethod
    def of(cls, observations: Observations, settings: ScanSettings) -> CountModel:
        if settings.dispersion == 1:
            return PoissonModel.of(observations, settings)
        return cls._of_counts(observations, settings, dispersion=settings.dispersion)

    def formula(self) -> "Statistic":
        from scanviz.models.likelihood import poisson_ratio

        return poisson_ratio

    def variance_ratio(self, total: float) -> float:
        return 1 + total / self._shape

    def independent_log_pmf(
        self, count: ArrayLike, weight: ArrayLike, total: float | None = None
    ) -> Floats:
        mean = self.total if total is None else total
        counts = np.asarray(count, np.float64)
        shapes = self._shape * (np.asarray(weight, np.float64) / self.total_weight)
        trials = np.maximum(counts, 0) + shapes
        # shape / trials times a binomial mass, which is one of two Poisson counts given their sum.
        with np.errstate(divide="ignore", invalid="ignore"):
            logs = (
                np.log(shapes / trials)
                + poisson_log_pmf(counts, trials * (mean / (mean + self._shape)))
                + poisson_log_pmf(shapes, trials * (self._shape / (mean + self._shape)))
                - poisson_log_pmf(trials, trials)
            )
        return np.where(shapes > 0, logs, np.where(counts == 0, 0.0, -np.inf))

    def draw(self, generator: np.random.Generator, replicates: int) -> Ints:
        shapes = self._shape * (self.weights / self.total_weight)
        return gamma_multinomial(generator, self.total, shapes, np.ones(len(shapes)), replicates)

    def sentences(self) -> list[Message]:
        return [
            say(
                "Under the null hypothesis, the {total} cases come in clumps: each count is "
                "negative binomial, with a variance of {ratio:g} times its expected value, "
                "conditional on the total (Kuriki, Takahashi and Hara 2015).",
                total=f"{self.total:,}",
                ratio=self.dispersion,
            )
        ]

    def summary(self) -> Message:
        return say(
            "cases come in clumps, with a variance of {ratio:g} times the mean (negative binomial, "
            "given the total)",
            ratio=self.dispersion,
        )
