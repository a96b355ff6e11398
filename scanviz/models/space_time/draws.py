"""Replicates of counts by region and period, drawn side by side.

A sampler adds its cases to `counts`, which is (regions, scanned periods, replicates), and returns
the largest total of a replicate. A prospective scan draws only its last periods. Few cases are
drawn one by one, and many cell by cell; the choice rests on the data alone, so a seed repeats.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import LimitError
from scanviz.models.urn import AliasTables, State, alias_tables, next_uniform, random_state
from scanviz.runtime.kernel import kernel

# Drawing a cell's count costs about as much as drawing this many cases, and a call to numpy
# as much as this many cells. Changing either changes seeded results.
_CASES_PER_CELL = 16
_CELLS_PER_CALL = 100
_MOST_TICKETS = 2**25
# numpy's hypergeometric generators stop here.
_MOST_PEOPLE = 10**9


class Sampler(Protocol):
    def fill(self, generator: np.random.Generator, counts: Ints) -> int: ...


@dataclass(frozen=True, eq=False)
class Multinomial:
    """Each of `total` cases falls in a cell in proportion to `expected`, or else earlier.

    With `period_totals`, each period keeps its own cases instead.
    """

    expected: Floats
    total: int
    # The scanned periods' share of all that is expected.
    share: float
    period_totals: Ints | None = None

    def fill(self, generator: np.random.Generator, counts: Ints) -> int:
        replicates = counts.shape[-1]
        if self.period_totals is None:
            sizes = generator.binomial(self.total, min(self.share, 1.0), (1, replicates))
        else:
            sizes = np.repeat(self.period_totals[:, None], replicates, axis=1)
        cells = counts.reshape(-1, replicates)
        if self.expected.sum() > _CASES_PER_CELL * (self.expected.size + _CELLS_PER_CALL):
            for lane in range(replicates):
                cells[:, lane] = generator.multinomial(sizes[:, lane], self._chances).T.ravel()
        elif sizes.any():
            _drop(random_state(generator), self._tables, sizes[self._chances.any(1)], cells)
        return int(sizes.sum(0).max())

    @cached_property
    def _chances(self) -> Floats:
        """A row for each multinomial. Its transpose is in the order of the cells."""
        rows = self.expected.reshape(1, -1) if self.period_totals is None else self.expected.T
        sums = rows.sum(1, keepdims=True)
        return np.divide(rows, sums, out=np.zeros(rows.shape), where=sums > 0)

    @cached_property
    def _tables(self) -> AliasTables:
        rows, columns = np.nonzero(self._chances)
        start = np.unique(np.append(0, np.cumsum(np.bincount(rows))))
        return alias_tables(
            start, columns * len(self._chances) + rows, self._chances[rows, columns]
        )


class Shuffle:
    """Dates shuffled among the cases of each stratum, so that both margins stay as they are."""

    def __init__(self, by_region: Ints, by_period: Ints) -> None:
        self._piles, self._hands = by_region, np.ascontiguousarray(by_period[:, :, None])

    def fill(self, generator: np.random.Generator, counts: Ints) -> int:
        total = int(self._hands.sum())
        _deal(generator, self._piles, self._hands, total, counts)
        return total


class Labelling:
    """`total` cases chosen among the people of these cells and those who came earlier."""

    def __init__(self, people: Ints, earlier: int, total: int) -> None:
        self._piles, self._earlier, self._total = people.reshape(1, -1), earlier, total
        self._people = int(people.sum())
        _check_people(self._people + earlier)

    def fill(self, generator: np.random.Generator, counts: Ints) -> int:
        shape = (1, 1, counts.shape[-1])
        hands = generator.hypergeometric(self._people, self._earlier, self._total, shape)
        usual = self._total * self._people / (self._people + self._earlier)
        _deal(generator, self._piles, hands, usual, counts.reshape(-1, *shape[1:]))
        return int(hands.max())


def _deal(
    generator: np.random.Generator, piles: Ints, hands: Ints, usual: float, counts: Ints
) -> None:
    """Deal each pile into its hands without replacement, and count by (colour, hand, replicate).

    `piles` is (piles, colours), and `hands` is (piles, hands, 1 or replicates), of `usual` in all.
    """
    by_cell = np.count_nonzero(hands.any(2)) * (piles.shape[1] + _CELLS_PER_CALL)
    if usual <= _CASES_PER_CELL * by_cell and piles.sum() <= _MOST_TICKETS:
        colours = np.tile(np.arange(piles.shape[1], dtype=np.int32), len(piles))
        tickets = np.repeat(colours, piles.ravel())
        _deal_tickets(random_state(generator), tickets, np.cumsum(piles.sum(1)), hands, counts)
        return
    _check_people(int(piles.sum(1).max()))
    for lane in range(counts.shape[-1]):
        dealt, left = np.zeros(counts.shape[1::-1], np.int64), piles.copy()
        sizes = hands[:, :, lane % hands.shape[2]]
        for pile, hand in np.argwhere(sizes).tolist():
            taken = generator.multivariate_hypergeometric(left[pile], sizes[pile, hand])
            dealt[hand] += taken
            left[pile] -= taken
        counts[:, :, lane] = dealt.T


def _check_people(count: int) -> None:
    if count >= _MOST_PEOPLE:
        raise LimitError(
            "This simulation shuffles fewer than {limit:,} cases and controls, and the table holds "
            "{count:,}. Give a population with --population instead, or scan a shorter period.",
            limit=_MOST_PEOPLE,
            count=count,
        )


@kernel
def _drop(state: State, tables: AliasTables, sizes: Ints, counts: Ints) -> None:
    start, keep, value = tables
    for table in range(len(sizes)):
        first, size = start[table], start[table + 1] - start[table]
        for lane in range(sizes.shape[1]):
            for _ in range(sizes[table, lane]):
                uniform, state = next_uniform(state)
                point = uniform * size
                cell = np.uint64(first + int(point))
                counts[
                    np.uint32(value[cell, np.uint64(point - int(point) >= keep[cell])]), lane
                ] += 1


# Fisher and Yates's shuffle, stopped when the hands are full. It is uniform from any order of the
# tickets, so one replicate starts where the last left off.
@kernel
def _deal_tickets(state: State, tickets: Ints, ends: Ints, hands: Ints, counts: Ints) -> None:
    for lane in range(counts.shape[2]):
        column = lane % hands.shape[2]
        for pile in range(len(ends)):
            top, end = ends[pile - 1] if pile else 0, ends[pile]
            for hand in range(hands.shape[1]):
                for _ in range(hands[pile, hand, column]):
                    uniform, state = next_uniform(state)
                    here, there = np.uint64(top), np.uint64(top + int(uniform * (end - top)))
                    colour = tickets[there]
                    tickets[there], tickets[here] = tickets[here], colour
                    counts[np.uint32(colour), hand, lane] += 1
                    top += 1
