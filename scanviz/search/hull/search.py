"""The largest statistics of a family held as a ZDD, however many windows it has."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.diagrams.zdd import EMPTY_FAMILY, EMPTY_SET, Zdd
from scanviz.models.counts import CountModel, tie_floor
from scanviz.runtime.budget import MEGABYTE
from scanviz.search.hull.kernels import (
    COUNT,
    WEIGHT,
    best_completions,
    furthest_points,
    upper_hulls,
)
from scanviz.search.protocol import ranked
from scanviz.windows.family import Window

_MOST_LANES = 32
_LANE_MEMORY = 128 * MEGABYTE
# A corner is (weight, count, slope): the slope of a line through it that no window lies above.
_SLOPE = 2

# A ZDD node, and the weight and count of the regions taken on the way to it.
State = tuple[int, float, float]


@dataclass(frozen=True, eq=False)
class HullSearch:
    """A `WindowSearch` whose cost is in proportion to the diagram's size."""

    model: CountModel
    zdd: Zdd

    def best(self, cases: Ints, barred: Bools) -> Window | None:
        return next(iter(self._leaders(cases, barred, 1)), None)

    def top(self, cases: Ints, most: int) -> list[Window]:
        return self._leaders(cases, np.zeros(len(cases), np.bool_), most)

    def parts(self) -> list["HullSearch"]:
        return [self]

    def maxima(self, cases: Ints) -> Floats:
        """Find each replicate's hull one corner at a time, but only where a better one may lie.

        One pass over the diagram finds the window furthest above the chord between two corners.
        The empty set and the whole map, whose statistics are 0, serve as the first two.
        """
        model, zdd = self.model, self.zdd
        cases = np.ascontiguousarray(cases, np.int32)
        lanes = min(max(_LANE_MEMORY // (8 * len(zdd.low)), 1), _MOST_LANES)
        reach = np.zeros((len(zdd.low), lanes))
        reach[EMPTY_FAMILY] = -np.inf
        maxima, owners = np.zeros(cases.shape[1]), np.arange(cases.shape[1])
        left, right = self._first_corners(cases)
        while len(owners):
            chords = right - left
            slopes = chords[:, COUNT] / chords[:, WEIGHT]
            points = furthest_points(
                zdd.low, zdd.high, zdd.element, model.weights, cases, owners, slopes, reach
            )
            np.maximum.at(maxima, owners, self._statistic(points))
            middle = np.column_stack([points, slopes])
            run, rise, _ = (middle - left).T
            new = (rise > slopes * run) & (run > 0) & (middle[:, WEIGHT] < right[:, WEIGHT])
            left = np.concatenate([left[new], middle[new]])
            right = np.concatenate([middle[new], right[new]])
            owners = np.tile(owners[new], 2)
            promising = self._statistic(_apexes(left, right)) > maxima[owners]
            left, right, owners = left[promising], right[promising], owners[promising]
        return maxima

    def _first_corners(self, cases: Ints) -> tuple[Floats, Floats]:
        """No window has a higher rate inside than the highest region's, or a lower one outside."""
        weights = self.model.weights
        rates = cases[weights > 0] / weights[weights > 0, None]
        empty, whole = np.zeros((2, cases.shape[1], 3))
        empty[:, _SLOPE] = rates.max(axis=0)
        whole[:, WEIGHT], whole[:, COUNT] = self.model.total_weight, self.model.total
        whole[:, _SLOPE] = rates.min(axis=0)
        return empty, whole

    def _statistic(self, points: Floats) -> Floats:
        return self.model.statistic(points[:, COUNT], points[:, WEIGHT])

    def _leaders(self, cases: Ints, barred: Bools, most: int) -> list[Window]:
        """Go down the diagram, keeping the states that lead to the `most` best windows.

        Each node's hull gives a state's best completion exactly, so none is kept in vain.
        """
        model, zdd, counts = self.model, self.zdd, np.asarray(cases, np.float64)
        hulls = upper_hulls(zdd.low, zdd.high, zdd.element, model.weights, counts, barred)
        whole = float(model.total), model.total_weight
        # The smallest ways to reach each state; the others tie with them and rank lower.
        ways: dict[State, list[Window]] = {(zdd.root, 0.0, 0.0): [()]}
        while True:
            states = list(ways)
            scores = best_completions(model.compiled_statistic, *hulls, np.array(states), *whole)
            floor = tie_floor(np.sort(scores)[-most:][0])
            kept = np.flatnonzero((scores >= floor) & (scores > 0)).tolist()
            if all(states[index][0] == EMPTY_SET for index in kept):
                found = [(scores[index], way) for index in kept for way in ways[states[index]]]
                return [window for _, window in ranked(found)[:most]]
            level = min(zdd.level[states[index][0]] for index in kept)
            onward: dict[State, list[Window]] = {}
            for state in (states[index] for index in kept):
                for target, taken in self._moves(state, level, counts, barred):
                    longer = (tuple(sorted(way + taken)) for way in ways[state])
                    onward.setdefault(target, []).extend(longer)
            ways = {
                state: sorted(found, key=lambda way: (len(way), way))[:most]
                for state, found in onward.items()
            }

    def _moves(
        self, state: State, level: int, counts: Floats, barred: Bools
    ) -> Iterator[tuple[State, Window]]:
        """Where a state can go once this level is decided, and the region that it takes."""
        zdd, (node, weight, count) = self.zdd, state
        if zdd.level[node] > level:
            yield state, ()
            return
        yield (int(zdd.low[node]), weight, count), ()
        if not barred[region := int(zdd.element[node])]:
            weight, count = weight + self.model.weights[region], count + counts[region]
            yield (int(zdd.high[node]), weight, count), (region,)


def _apexes(left: Floats, right: Floats) -> Floats:
    """Where the lines through two corners cross. Any corner between them is in that triangle."""
    run, rise, turn = (right - left).T
    with np.errstate(divide="ignore", invalid="ignore"):
        along = np.where(turn < 0, (right[:, _SLOPE] * run - rise) / turn, 0.0).clip(0, run)
    return np.column_stack([left[:, WEIGHT] + along, left[:, COUNT] + along * left[:, _SLOPE]])
