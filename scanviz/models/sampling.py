"""Multinomial and multivariate hypergeometric draws, plain or given that a window passes a cap."""

import math
from functools import cached_property

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.models.case_control import MAX_PEOPLE
from scanviz.models.counts import CountModel
from scanviz.models.urn import AliasTables, alias_tables, fill_to_total, random_state, walk_tails

# Above this many table cells, replicates are drawn region by region instead.
_MAX_TABLE_CELLS = 2**22
_CASES_PER_SPLIT = 30


class Urn:
    """The regions of a count model, as an urn that its cases are drawn from."""

    def __init__(self, model: CountModel) -> None:
        self.model, self.weights, self.depletion = model, model.weights, model.depletion
        self.total, self.total_weight = model.total, model.total_weight

    def draw(self, generator: np.random.Generator, replicates: int) -> Ints:
        """Counts under the null, as int32 (regions, replicates)."""
        cases = np.zeros((len(self.weights), replicates), np.int32)
        if self._tables is None:
            return self._draw_split(generator, cases.astype(bool), np.zeros(replicates, np.int64))
        state = random_state(generator)
        fill_to_total(state, *self._tables, self.weights, self.total, self.depletion, cases)
        return cases

    def draw_above(self, generator: np.random.Generator, inside: Bools, caps: Ints) -> Ints:
        """Counts under the null, given that the window `inside[:, r]` passes `caps[r]`."""
        first, weights = np.add(caps, 1, dtype=np.float64), self.weights @ inside
        sums, _ = self.walk(first, weights, np.full(len(caps), np.inf))
        _, counts = self.walk(first, weights, sums * generator.random(len(caps)))
        return self._draw_split(generator, inside, counts.astype(np.int64))

    def walk(self, first: Floats, weights: Floats, goal: Floats) -> tuple[Floats, Floats]:
        total = float(self.total)
        return walk_tails(first, weights, goal, total, self.total_weight, self.depletion)

    def _draw_split(self, generator: np.random.Generator, inside: Bools, counts: Ints) -> Ints:
        """Replicate r has `counts[r]` cases in the window `inside[:, r]`, and the rest outside."""
        lanes = np.arange(len(counts))
        left = np.array([self.total - counts, counts])
        # The weight of the earlier regions on each region's own side; exactly 0 for the first.
        earlier, sums = np.empty(inside.shape), np.zeros(left.shape)
        sides = inside.view(np.uint8)
        for region, side in enumerate(sides):
            earlier[region] = sums[side, lanes]
            sums[side, lanes] += self.weights[region]
        cases = np.zeros(inside.shape, np.int32)
        for region in np.flatnonzero(self.weights)[::-1]:
            side, weight = sides[region], self.weights[region]
            here = left[side, lanes]
            cases[region] = self.model.share_out(generator, here, weight, earlier[region])
            left[side, lanes] -= cases[region]
        return cases

    @cached_property
    def _tables(self) -> tuple[AliasTables, AliasTables] | None:
        """Each region's independent count, aimed a little short of the total, and the urn."""
        aim = max(self.total - 1.5 * math.sqrt(self.total), 0.0)
        means = aim * (self.weights / self.total_weight)
        # Less than 1e-18 of the mass lies further out, which no double could select.
        reach = 9.5 * np.sqrt(means) + 12
        least = np.maximum(means - reach, 0).astype(np.int64)
        sizes = (means + reach).astype(np.int64) - least + 1
        start = np.append(0, np.cumsum(sizes))
        # Drawing the shortfall case by case must not cost more than drawing region by region.
        is_slower = self.total - aim > _CASES_PER_SPLIT * len(self.weights)
        can_split = self.depletion * self.total_weight < MAX_PEOPLE
        if start[-1] > _MAX_TABLE_CELLS or (is_slower and can_split):
            return None
        counts = np.arange(start[-1]) - np.repeat(start[:-1] - least, sizes)
        masses = np.exp(self.model.independent_log_pmf(counts, np.repeat(self.weights, sizes), aim))
        peopled = np.flatnonzero(self.weights)
        urn = alias_tables(np.array([0, len(peopled)]), peopled, self.weights[peopled])
        return alias_tables(start, counts, masses), urn
