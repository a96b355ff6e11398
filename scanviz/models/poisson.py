"""Kulldorff's Poisson model: multinomial counts, given the total."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from scanviz.core.arrays import Floats
from scanviz.core.messages import Message, say
from scanviz.core.settings import ScanSettings
from scanviz.models.base import tie_floor
from scanviz.models.counts import CountModel
from scanviz.models.distributions import poisson_log_pmf
from scanviz.observations import CountData, Observations

if TYPE_CHECKING:
    from scanviz.models.likelihood import Statistic


def has_expected_counts(observations: Observations) -> bool:
    """Whether these are counts along one axis, with no controls."""
    cells = observations.cells
    is_counts = isinstance(cells, CountData) and cells.baseline_kind != "controls"
    return is_counts and not observations.is_space_time


class PoissonModel(CountModel):
    """Counts in proportion to a population or to expected counts."""

    name = "poisson"
    title = "Poisson: cases fall at random"
    needs = "counts that have neither --controls nor --dispersion"
    abilities = frozenset({"exact", "importance", "bound", "hull", "variation"})

    @classmethod
    def fits(cls, observations: Observations, settings: ScanSettings) -> bool:
        return has_expected_counts(observations) and settings.dispersion is None

    def formula(self) -> "Statistic":
        from scanviz.models.likelihood import poisson_ratio

        return poisson_ratio

    def independent_log_pmf(
        self, count: ArrayLike, weight: ArrayLike, total: float | None = None
    ) -> Floats:
        share = np.asarray(weight) / self.total_weight
        return poisson_log_pmf(count, share * (self.total if total is None else total))

    def log_window_bound(self, statistic: float) -> float:
        """Chernoff's bound, once for each side."""
        return math.log(len(self.sides)) - tie_floor(statistic)

    def sentences(self) -> list[Message]:
        total = f"{self.total:,}"
        if self.is_standardised:
            sentence = say(
                "Under the null hypothesis, the {total} cases fall at random in proportion to the "
                "standardised expected counts (Poisson model, conditional on the total).",
                total=total,
            )
        elif self.data.baseline_kind == "population":
            sentence = say(
                "Under the null hypothesis, the {total} cases fall at random in proportion to "
                "population (Poisson model, conditional on the total).",
                total=total,
            )
        elif self.data.baseline_kind == "expected":
            sentence = say(
                "Under the null hypothesis, the {total} cases fall at random in proportion to the "
                "given expected counts (Poisson model, conditional on the total).",
                total=total,
            )
        else:
            sentence = say(
                "Under the null hypothesis, the {total} cases fall at random with equal "
                "expectations (Poisson model, conditional on the total).",
                total=total,
            )
        return [sentence]

    def summary(self) -> Message:
        if self.data.baseline_kind == "population":
            return say("cases fall in proportion to population (Poisson, given the total)")
        if self.data.baseline_kind == "expected":
            return say("cases fall in proportion to the expected counts (Poisson, given the total)")
        return say(
            "every {region} expects the same number of cases (Poisson, given the total)",
            region=say(self.unit),
        )
