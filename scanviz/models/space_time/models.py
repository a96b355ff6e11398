"""The Poisson, case-control and space-time permutation nulls."""

from abc import abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError, LimitError
from scanviz.core.messages import Message, say
from scanviz.core.phrases import name_list
from scanviz.core.settings import ScanSettings
from scanviz.models.base import NullModel
from scanviz.models.space_time.calendar import durations
from scanviz.models.space_time.expected import (
    counts_of,
    expected_cells,
    margins,
    observed_cells,
    trend_slope,
)
from scanviz.observations import REGION, CountData, Observations

if TYPE_CHECKING:
    from scanviz.models.space_time.draws import Sampler

MAX_CASES = 2**31 - 1


class SpaceTimeModel(NullModel):
    """Counts by region and period, given their total. Arrays are (regions, periods)."""

    baselines: ClassVar[tuple[str, ...]]
    # Whether the baseline is a population at risk, so that rates and relative risks have meaning.
    has_rates: ClassVar[bool] = True

    def __init__(self, observations: Observations, settings: ScanSettings) -> None:
        self.observations, self.settings, self.data = (
            observations,
            settings,
            counts_of(observations),
        )

    @classmethod
    def fits(cls, observations: Observations, settings: ScanSettings) -> bool:
        data = observations.cells
        is_counts = observations.is_space_time and isinstance(data, CountData)
        return is_counts and counts_of(observations).baseline_kind in cls.baselines

    @classmethod
    def of(cls, observations: Observations, settings: ScanSettings) -> Self:
        return cls(observations, settings)

    @cached_property
    def cases(self) -> Ints:
        return observed_cells(self.observations)

    @cached_property
    def total(self) -> int:
        if (total := int(self.cases.sum())) > MAX_CASES:
            raise LimitError(
                "The table holds {total:,} cases, past the limit of {limit:,}. Check that the "
                "column holds counts, or scan a shorter period.",
                total=total,
                limit=MAX_CASES,
            )
        return total

    @cached_property
    def expected(self) -> Floats:
        return expected_cells(self.observations, self.settings.trend)

    @property
    def people(self) -> float:
        """People for each expected case, where cases are drawn from among people; else 0."""
        return 0.0

    @property
    def period_totals(self) -> Ints | None:
        """Each period's cases, where a cylinder is compared only with its own periods."""
        return None

    @property
    def identity(self) -> list[Floats | Ints]:
        """All that the statistic and the replicates take from the data."""
        return [self.cases, self.expected, np.array([self.people])]

    @property
    def warnings(self) -> tuple[Message, ...]:
        return (
            say(
                "Lasting differences between regions are not allowed for, so a place whose rate is "
                "always high can be reported as a hotspot. To ask only whether a place rose above "
                "its own usual level, use the space-time permutation model: give the cases with no "
                "--population, --expected or --controls."
            ),
        )

    @abstractmethod
    def sampler(self, first: int) -> "Sampler":
        """Draws replicates of the periods from `first` on."""

    @abstractmethod
    def _null_sentences(self) -> list[Message]: ...

    def sentences(self) -> list[Message]:
        settings = self.settings
        shortest, longest = durations(settings.duration, len(self.observations.periods))
        lengths = {"shortest": shortest, "longest": longest}
        if settings.prospective or settings.replay:
            runs = say(
                "The scan was prospective: each window was combined with every run of {shortest:,} "
                "to {longest:,} periods that reaches the last one (Kulldorff 2001). The p-values "
                "do not allow for earlier scans.",
                **lengths,
            )
        else:
            runs = say(
                "The scan was retrospective: each window was combined with every run of "
                "{shortest:,} to {longest:,} periods.",
                **lengths,
            )
        sentences = [runs]
        if settings.purely_spatial:
            sentences.append(say("Each window was also taken over the whole study period."))
        if settings.purely_temporal:
            sentences.append(say("Each run of periods was also taken over the whole map."))
        return [*sentences, *self._null_sentences()]


class SpaceTimePoisson(SpaceTimeModel):
    """Multinomial counts in proportion to the baseline, after any strata and trend."""

    name = "poisson"
    title = "Poisson: cases fall at random"
    needs = (
        "counts that have neither --controls nor --dispersion, and in space-time have "
        "--population or --expected"
    )
    baselines = ("population", "expected")

    @property
    def period_totals(self) -> Ints | None:
        return self.cases.sum(REGION) if self.settings.trend == "each-period" else None

    def sampler(self, first: int) -> "Sampler":
        from scanviz.models.space_time.draws import Multinomial

        expected, totals = self.expected[:, first:], self.period_totals
        share = float(expected.sum() / self.expected.sum()) if first else 1.0
        return Multinomial(expected, self.total, share, None if totals is None else totals[first:])

    def summary(self) -> Message:
        if self.settings.trend == "each-period":
            return say("Poisson counts, given each period's total")
        return say("Poisson counts over regions and periods, given their total")

    def _null_sentences(self) -> list[Message]:
        trend = self.settings.trend
        sentences = [
            say(
                "Under the null hypothesis the cases fell among regions and periods in proportion "
                "to the expected counts, given their total (the Poisson model)."
            )
        ]
        if names := self.observations.strata.names:
            sentences.append(
                say(
                    "Expected counts were indirectly standardised by {strata}, with rates pooled "
                    "over the whole map and study period.",
                    strata=name_list(names),
                )
            )
        if trend == "each-period":
            sentences.append(
                say(
                    "The scan was time-stratified: each period kept its own total, in the expected "
                    "counts and in every replicate."
                )
            )
        elif trend == "linear":
            sentences.append(
                say(
                    "Expected counts followed a log-linear trend of {percent:+.3g}% a period, "
                    "which was fitted to the whole map and not refitted in the replicates.",
                    percent=100 * np.expm1(trend_slope(self.observations, trend)).item(),
                )
            )
        elif trend != "none":
            sentences.append(
                say(
                    "Expected counts followed a stated trend of {percent:+g}% a year.",
                    percent=trend,
                )
            )
        return sentences


class SpaceTimeCaseControl(SpaceTimeModel):
    """Which people are cases is left to chance, over all places and times."""

    name = "case-control"
    title = "Cases are a random sample of cases and controls"
    needs = "cases and controls (--controls)"
    baselines = ("controls",)

    @classmethod
    def of(cls, observations: Observations, settings: ScanSettings) -> Self:
        if settings.trend != "none" or counts_of(observations).is_adjusted:
            raise InputError(
                "--trend and --adjust cannot be used with --controls, since the controls stand for "
                "whatever changes alike in both groups. Leave them out, or give the sum of cases "
                "and controls as --population."
            )
        return cls(observations, settings)

    @property
    def people(self) -> float:
        return float(self.data.baseline.sum()) / self.total

    def sampler(self, first: int) -> "Sampler":
        from scanviz.models.space_time.draws import Labelling

        people = np.rint(self.data.baseline[:, :, 0]).astype(np.int64)
        return Labelling(people[:, first:], int(people[:, :first].sum()), self.total)

    def summary(self) -> Message:
        return say("cases at random among the cases and controls of all regions and periods")

    def _null_sentences(self) -> list[Message]:
        return [
            say(
                "Under the null hypothesis the cases were a random choice among the cases and "
                "controls of all regions and periods (the Bernoulli model)."
            )
        ]


class SpaceTimePermutation(SpaceTimeModel):
    """Dates are shuffled among the cases, so each region and each period keeps its total."""

    name = "permutation"
    title = "Permutation: dates are shuffled among the cases"
    needs = "counts by region and period that have no --population, --expected or --controls"
    baselines = ("equal",)
    has_rates = False

    @classmethod
    def of(cls, observations: Observations, settings: ScanSettings) -> Self:
        if settings.trend != "none":
            raise InputError(
                "--trend is not needed with no population: the space-time permutation model keeps "
                "each period's total, which allows for any trend. Leave it out."
            )
        return cls(observations, settings)

    @property
    def identity(self) -> list[Floats | Ints]:
        return [self.cases, *margins(self.data)]

    @property
    def warnings(self) -> tuple[Message, ...]:
        return ()

    def sampler(self, first: int) -> "Sampler":
        from scanviz.models.space_time.draws import Shuffle

        by_region, by_period = margins(self.data)
        return Shuffle(by_region, by_period[:, first:])

    def summary(self) -> Message:
        return say("dates shuffled among the cases (space-time permutation)")

    def _null_sentences(self) -> list[Message]:
        sentences = [
            say(
                "Under the null hypothesis the dates were shuffled among the cases, so that each "
                "region and each period kept its total (the space-time permutation model of "
                "Kulldorff et al. 2005). A region whose population or reporting grew faster "
                "than the others' can thus appear as a hotspot."
            )
        ]
        if names := self.observations.strata.names:
            sentences.append(say("Dates were shuffled within {strata}.", strata=name_list(names)))
        return sentences
