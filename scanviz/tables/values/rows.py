"""The rows in use, each with its region, its step in time and its stratum."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.axis import Axis
from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.core.options import DataOptions
from scanviz.core.phrases import counted, name_list
from scanviz.observations import EVERYWHERE, Strata
from scanviz.tables.joining.join import MOST_NAMED, Join
from scanviz.tables.periods.study import UNDATED, Study
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import Kind, read_numbers


@dataclass(frozen=True, eq=False)
class Rows:
    """A site is a region of the map, or in a purely temporal scan a period."""

    table: Table
    join: Join
    options: DataOptions
    # For each row: its step on the study's timeline, and its place among the strata's levels.
    steps: Ints
    levels: Ints
    study: Study = UNDATED
    strata: Strata = field(default_factory=Strata)
    # The column that dates the rows.
    time: str | None = None
    # Each row's cases, where they are not simply the numbers of a column.
    cases: Floats | None = None

    @classmethod
    def of(cls, table: Table, join: Join, options: DataOptions) -> Self:
        """Rows of one period and one stratum."""
        zeros = np.zeros(len(join.rows), dtype=np.intp)
        return cls(table, join, options, zeros, zeros)

    def __len__(self) -> int:
        return len(self.join.rows)

    def take(self, chosen: Bools) -> Self:
        if chosen.all():
            return self
        join = replace(
            self.join, rows=self.join.rows[chosen], positions=self.join.positions[chosen]
        )
        cases = None if self.cases is None else self.cases[chosen]
        steps, levels = self.steps[chosen], self.levels[chosen]
        return replace(self, join=join, steps=steps, levels=levels, cases=cases)

    @property
    def is_temporal(self) -> bool:
        return self.join.map is EVERYWHERE

    @property
    def is_space_time(self) -> bool:
        return not self.is_temporal and len(self.study.periods) > 1

    @property
    def shape(self) -> tuple[int, int, int]:
        """How many regions, periods and strata there are."""
        return len(self.join.map), len(self.study.periods), len(self.strata.levels)

    @property
    def axis(self) -> Axis:
        return self.study.periods if self.is_temporal else self.join.map

    @cached_property
    def periods(self) -> Ints:
        return self.study.period_of[self.steps]

    @property
    def sites(self) -> Ints:
        return self.periods if self.is_temporal else self.join.positions

    @cached_property
    def series(self) -> Ints:
        """A number for each region and stratum."""
        return self.join.positions.astype(np.int64) * len(self.strata.levels) + self.levels

    @cached_property
    def slots(self) -> Ints:
        """A number for each region, stratum and step. Rows that share one have to be added up."""
        return combine(self.series, self.steps)

    def numbers(self, column: str, kind: Kind = "number") -> Floats:
        """Each row's number, or NaN."""
        options = self.options
        return read_numbers(
            self.table, column, self.join.rows, options.decimal, kind,
            missing_text=options.missing_text,
        )  # fmt: skip

    def refuse(self, wrong: Bools, column: str, problem: Message, remedy: Message) -> None:
        """Stop if any row is `wrong`, naming its site, line and cell."""
        places = np.flatnonzero(wrong)
        if not len(places):
            return
        first = places[np.argmin(self.sites[places])]
        row = self.join.rows[first]
        if len(places) > 1:
            others = counted(len(places) - 1, "other row")
            remedy = say("The same goes for {others}. {remedy}", others=others, remedy=remedy)
        raise InputError(
            "{site} has {text} in {column} (line {line:,} of {table}), {problem}. {remedy}",
            site=self.axis.names[self.sites[first]],
            text=self.table.cells[column][row],
            column=column,
            line=int(self.table.cells.lines[row]),
            table=self.table.name,
            problem=problem,
            remedy=remedy,
        )

    def total(self, values: Floats) -> Floats:
        """Each site's sum: NaN if it has no row, or if any of its rows is missing."""
        return np.where(self.count() > 0, sums(self.sites, values, len(self.axis)), np.nan)

    def by_cell(self, values: Floats) -> Floats:
        """The sum for each region, period and stratum, in which a missing value counts as 0."""
        cells = np.ravel_multi_index((self.join.positions, self.periods, self.levels), self.shape)
        return sums(cells, np.nan_to_num(values), int(np.prod(self.shape))).reshape(self.shape)

    def having(self, chosen: Bools) -> Bools:
        """For each region and period, whether any of these rows is in it."""
        found = np.zeros(self.shape[:2], dtype=bool)
        found[self.join.positions[chosen], self.periods[chosen]] = True
        return found

    def common(self, column: str, values: Floats) -> Floats:
        """Each site's value of something that cannot be summed, such as a centre."""
        least = np.full(len(self.axis), np.nan)
        np.fmin.at(least, self.sites, values)
        self.refuse(
            values > least[self.sites],
            column,
            say("but another of its rows differs"),
            say("Give all of a region's rows the same value, or keep one row with --where."),
        )
        return least

    def count(self) -> Ints:
        """How many rows each site has."""
        return np.bincount(self.sites, minlength=len(self.axis))

    def names(self, chosen: Bools) -> Message:
        """These sites, for a message."""
        names = [self.axis.names[site] for site in np.flatnonzero(chosen)]
        # A list that cannot be given whole is only an example.
        return name_list(names, MOST_NAMED) if len(names) <= MOST_NAMED else name_list(names)


def combine(groups: Ints, codes: Ints) -> Ints:
    """A number from 0 for each pair that occurs, in the order of the pairs."""
    if len(codes) and codes.min() < codes.max():
        if codes.max() - codes.min() > len(codes):
            codes = np.unique(codes, return_inverse=True)[1]
        groups = groups.astype(np.int64) * (codes.max() - codes.min() + 1) + (codes - codes.min())
    if groups.max(initial=0) > 8 * len(groups):
        return np.unique(groups, return_inverse=True)[1]
    return np.asarray((np.cumsum(np.bincount(groups) > 0) - 1)[groups])


def sums(groups: Ints, values: Floats, size: int) -> Floats:
    """Fractions are added in order of size, so that rounding does not depend on the rows' order."""
    order = np.argsort(values) if (values % 1 > 0).any() else slice(None)
    return np.asarray(np.bincount(groups[order], values[order], minlength=size), dtype=np.float64)
