"""Checked values by region, period and stratum: what every scan starts from."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from datetime import date
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.axis import Axis
from scanviz.maps.region_map import RegionMap

Baseline = Literal["population", "expected", "equal", "controls"]
REGION, PERIOD, STRATUM = range(3)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Periods(Axis):
    """Periods in time order, each bordering the next."""

    BY_SITE = (*Axis.BY_SITE, "days", "bounds")

    name: str = "periods"
    unit: tuple[str, str] = ("period", "periods")
    # Each period's first and last day, where the periods are made of dates; else empty.
    days: tuple[tuple[date, date], ...] = ()
    # The first and last of the table's own labels in each period, where it gathers several.
    bounds: tuple[tuple[str, str], ...] = ()
    # The usual length of a period, in years of 365.25 days; None when periods are only numbered.
    years: float | None = None

    @classmethod
    def of(
        cls, labels: Iterable[str], days: Iterable[tuple[date, date]] = (), **details: Any
    ) -> Self:
        ids = tuple(labels)
        edges = tuple((period, period + 1) for period in range(len(ids) - 1))
        return cls(ids=ids, names=ids, edges=edges, days=tuple(days), **details)

    def span(self, first: int, last: int) -> tuple[str, str]:
        """Where a run of periods starts and ends: days such as 2024-02-22, or else labels."""
        if self.days:
            return self.days[first][0].isoformat(), self.days[last][1].isoformat()
        if self.bounds:
            return self.bounds[first][0], self.bounds[last][1]
        return self.ids[first], self.ids[last]


@dataclass(frozen=True)
class Strata:
    """The columns that are adjusted for, and each stratum's value in each of them."""

    columns: tuple[str, ...] = ()
    levels: tuple[tuple[str, ...], ...] = ((),)
    # Whether the day of the week is adjusted for too: see `CountData.cycle`.
    weekday: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        """All that is adjusted for."""
        return (*self.columns, "weekday") if self.weekday else self.columns


# The one region of a purely temporal scan, and the one period of a purely spatial scan.
EVERYWHERE = RegionMap(name="everywhere", ids=("all",), names=("all",))
THROUGHOUT = Periods.of(["all"])


@dataclass(frozen=True, eq=False)
class _Values:
    """Arrays by (region, period, stratum) in `Observations.cells`, and by site in its `data`."""

    def reshaped(self, *shape: int) -> Self:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
        return replace(self, **{name: array.reshape(shape) for name, array in arrays.items()})

    def along(self, axis: int) -> Self:
        """One value for each region, or for each period."""
        return self.reshaped(-1)


@dataclass(frozen=True, eq=False)
class BinaryData(_Values):
    """A 0 or 1 for each site, with some of both."""

    ones: Ints
    # Each site's own null probability, when a column gives one.
    probabilities: Floats | None = None

    @property
    def observed(self) -> Ints:
        return self.ones


@dataclass(frozen=True, eq=False)
class MeasuredData(_Values):
    """A measurement for each site, such as a published rate. They are not all equal."""

    values: Floats
    # All above 0. None when every site counts the same.
    weights: Floats | None = None

    @property
    def observed(self) -> Floats:
        return self.values


@dataclass(frozen=True, eq=False)
class CountData(_Values):
    """Whole case counts with a total above 0. No case lies where the baseline is 0."""

    cases: Ints
    # Population, expected counts, all ones, or for "controls" the cases plus the controls. It has
    # the shape of `cases`, and may be a read-only broadcast view.
    baseline: Floats
    baseline_kind: Baseline
    # Periods this far apart share their strata: 7 to adjust for the weekday, which thus takes no
    # room on the axis of strata.
    cycle: int = 1

    @property
    def observed(self) -> Ints:
        return self.cases

    @property
    def is_adjusted(self) -> bool:
        return self.cases.shape[STRATUM] > 1 or self.cycle > 1

    def standardised(self) -> Floats:
        """The baseline by region and period, after indirect standardisation over any strata."""
        if not self.is_adjusted:
            return self.baseline[:, :, 0]
        expected = np.empty(self.cases.shape[:STRATUM])
        for phase in range(self.cycle):
            alike = np.s_[:, phase :: self.cycle]
            cases = self.cases[alike].sum((REGION, PERIOD))
            exposure = self.baseline[alike].sum((REGION, PERIOD))
            rates = np.divide(cases, exposure, out=np.zeros(len(cases)), where=exposure > 0)
            expected[alike] = np.einsum("rts,s->rt", self.baseline[alike], rates)
        return expected

    def along(self, axis: int) -> Self:
        other = REGION + PERIOD - axis
        return replace(
            self,
            cases=self.cases.sum((other, STRATUM), dtype=np.int64),
            baseline=self.standardised().sum(other),
            baseline_kind="expected" if self.is_adjusted else self.baseline_kind,
            cycle=1,
        )

    def crude(self) -> Self:
        """The same cells with their strata added up, so that nothing is adjusted for."""
        cases, baseline = (a.sum(STRATUM, keepdims=True) for a in (self.cases, self.baseline))
        return replace(self, cases=cases, baseline=baseline, cycle=1)


Data = BinaryData | CountData | MeasuredData


@dataclass(frozen=True, eq=False, kw_only=True)
class Observations:
    """`cells` lines up with `regions` and `periods`, the parts of `map` and `calendar` in use."""

    map: RegionMap = EVERYWHERE
    regions: RegionMap = EVERYWHERE
    calendar: Periods = THROUGHOUT
    periods: Periods = THROUGHOUT
    strata: Strata = Strata()
    cells: Data
    # What is counted, in the user's words: "winner2016 = D", "tetanus".
    label: str
    # The column that named the regions, and the map file's column that it was matched to.
    key: tuple[str, str | None] | None = None
    # Each region's first period with a row, where only the rows say which places there are.
    known_from: Ints | None = None
    warnings: tuple[str, ...] = ()

    @classmethod
    def of_sites(cls, whole: Axis, sites: Axis, data: Data, **details: Any) -> Self:
        """From one value for each of `sites`, which are part of a map or of a calendar."""
        if isinstance(whole, Periods) and isinstance(sites, Periods):
            return cls(calendar=whole, periods=sites, cells=data.reshaped(1, -1, 1), **details)
        assert isinstance(whole, RegionMap)
        assert isinstance(sites, RegionMap)
        return cls(map=whole, regions=sites, cells=data.reshaped(-1, 1, 1), **details)

    @property
    def is_temporal(self) -> bool:
        """Whether this is one region over many periods."""
        return len(self.regions) == 1 < len(self.periods)

    @property
    def is_space_time(self) -> bool:
        return len(self.regions) > 1 and len(self.periods) > 1

    @property
    def sites(self) -> Axis:
        """What windows are made of: the regions, or in a purely temporal scan the periods."""
        return self.periods if self.is_temporal else self.regions

    @property
    def all_sites(self) -> Axis:
        """The sites, with those that were left out for having no value."""
        return self.calendar if self.is_temporal else self.map

    def crude(self) -> Self:
        """These observations with no adjustment, to show beside the adjusted ones."""
        cells = self.cells.crude() if isinstance(self.cells, CountData) else self.cells
        return replace(self, cells=cells, strata=Strata())

    @cached_property
    def data(self) -> Data:
        """One value for each of `sites`. Counts are added up over the other axes."""
        return self.cells.along(PERIOD if self.is_temporal else REGION)
