"""Kulldorff's Bernoulli model of cases and controls: multivariate hypergeometric counts."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError, LimitError
from scanviz.core.messages import Message, say
from scanviz.core.settings import ScanSettings
from scanviz.models.base import tie_floor
from scanviz.models.counts import CountModel
from scanviz.models.distributions import poisson_log_pmf
from scanviz.observations import CountData, Observations

if TYPE_CHECKING:
    from scanviz.models.likelihood import Statistic

# numpy's hypergeometric generator stops here.
MAX_PEOPLE = 10**9


class CaseControlModel(CountModel):
    """Cases among each region's people, given their total."""

    name = "case-control"
    title = "Cases are a random sample of cases and controls"
    needs = "cases and controls (--controls)"
    abilities = frozenset({"exact", "importance", "bound", "hull"})
    depletion = 1.0

    @classmethod
    def fits(cls, observations: Observations, settings: ScanSettings) -> bool:
        cells = observations.cells
        has_controls = isinstance(cells, CountData) and cells.baseline_kind == "controls"
        return has_controls and not observations.is_space_time

    @classmethod
    def baseline(cls, data: CountData) -> Floats:
        if data.baseline_kind != "controls":
            raise InputError(
                "--adjust cannot be used with --controls, since standardised counts are no longer "
                "people. Give the sum of cases and controls as --population instead."
            )
        return data.baseline

    def formula(self) -> "Statistic":
        from scanviz.models.likelihood import case_control_ratio

        return case_control_ratio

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

    def log_window_bound(self, statistic: float) -> float:
        """Chernoff's bound holds for independent counts; those with this total are a part."""
        part = float(self.independent_log_pmf(self.total, self.total_weight))
        return math.log(len(self.sides)) - tie_floor(statistic) - part

    def draw(self, generator: np.random.Generator, replicates: int) -> Ints:
        if 2 * self.total <= self.total_weight:
            return super().draw(generator, replicates)
        # Where most people are cases, it is quicker to draw the controls.
        controls = self._controls.draw(generator, replicates)
        return (self.weights[:, None] - controls).astype(np.int32)

    @cached_property
    def _controls(self) -> "CaseControlModel":
        return CaseControlModel(self.weights, round(self.total_weight) - self.total)

    def share_out(
        self, generator: np.random.Generator, cases: Ints, weight: float, others: Floats
    ) -> Ints:
        if self.total_weight >= MAX_PEOPLE:
            raise LimitError(
                "This simulation takes fewer than {limit:,} cases and controls. Give their sum as "
                "--population instead.",
                limit=MAX_PEOPLE,
            )
        return generator.hypergeometric(int(weight), others.astype(np.int64), cases)

    def sentences(self) -> list[Message]:
        return [
            say(
                "Under the null hypothesis, the {total} cases are a random sample of the {people} "
                "cases and controls (Bernoulli model, conditional on both totals).",
                total=f"{self.total:,}",
                people=f"{round(self.total_weight):,}",
            )
        ]

    def summary(self) -> Message:
        return say("cases are a random sample of the cases and controls")
