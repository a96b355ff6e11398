"""The largest statistics of a family held as a ZDD, however many windows it has.

A low window is searched as the rest of the map: its sums start at the totals, and each region takes
its own away.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.errors import LimitError
from scanviz.core.results import Side
from scanviz.diagrams.zdd import EMPTY_FAMILY, EMPTY_SET, Zdd
from scanviz.models.base import tie_floor
from scanviz.models.sites import SiteModel
from scanviz.runtime.budget import MEGABYTE
from scanviz.search.hull.kernels import (
    COUNT,
    TALLY,
    WEIGHT,
    best_completions,
    furthest_points,
    upper_hulls,
)
from scanviz.search.protocol import Scored, ranked
from scanviz.windows.family import Window

_MOST_LANES = 32
_LANE_MEMORY = 128 * MEGABYTE
_MOST_NODES = 2**24
# A corner is (weight, count, slope): the slope of a line through it that no window lies above.
_SLOPE = 2

# A ZDD node, and the weight and count of the regions taken on the way to it.
State = tuple[int, float, float]


@dataclass(frozen=True, eq=False)
class HullSearch:
    """A `WindowSearch` whose cost is in proportion to the diagram's size."""

    model: SiteModel
    zdd: Zdd

    def best(self, cases: Ints, barred: Bools) -> Window | None:
        return next(iter(self._leaders(cases, barred, 1)), None)

    def top(self, cases: Ints, most: int) -> list[Window]:
        return self._leaders(cases, np.zeros(len(cases), np.bool_), most)

    def maxima(self, cases: Ints, floors: Floats | None = None) -> Floats:
        model, terms = self.model, self.model.terms(cases)
        scales = 1.0 if terms.scales is None else terms.scales
        maxima = np.zeros(cases.shape[1]) if floors is None else floors / scales
        weights = model.weights[:, None] if terms.weights is None else terms.weights
        stacked = np.empty((cases.shape[1], len(cases), 3))
        stacked.T[WEIGHT], stacked.T[COUNT], stacked.T[TALLY] = weights, terms.values, terms.tallies
        for side in model.sides:
            _Side(model, self.zdd, side).raise_maxima(stacked, maxima)
        return maxima * scales

    def with_model(self, model: SiteModel) -> "HullSearch":
        return replace(self, model=model)

    def parts(self) -> list["HullSearch"]:
        return [self]

    def _leaders(self, cases: Ints, barred: Bools, most: int) -> list[Window]:
        values, weights, tallies, _ = self.model.one_draw(cases)
        found: list[Scored] = []
        for side in self.model.sides:
            search = _Side(self.model, self.zdd, side).among_sufficient(tallies)
            found += search.leaders(weights, values, barred, most)
        return [window for _, window in ranked(found)[:most]]


@dataclass(frozen=True, eq=False)
class _Side:
    """The search for high windows, or for low ones."""

    model: SiteModel
    zdd: Zdd
    side: Side

    @property
    def _sign(self) -> float:
        return 1.0 if self.side == "high" else -1.0

    @property
    def _start(self) -> State:
        if self.side == "high":
            return self.zdd.root, 0.0, 0.0
        return self.zdd.root, self.model.total_weight, float(self.model.total)

    def raise_maxima(self, terms: Floats, maxima: Floats) -> None:
        """Find each replicate's hull one corner at a time, but only where a better one may lie.

        One pass over the diagram finds the window furthest above the chord between two corners.
        The empty set and the whole map, whose statistics are 0, serve as the first two.
        """
        zdd, least = self.zdd, self.model.least(self.side)
        lanes = min(max(_LANE_MEMORY // (8 * len(zdd.low)), 1), _MOST_LANES)
        reach = np.zeros((len(zdd.low), lanes))
        reach[EMPTY_FAMILY] = -np.inf
        owners, unqualified = np.arange(len(terms)), np.zeros(len(terms))
        left, right = self._first_corners(terms)
        signed = terms * [self._sign, self._sign, 1]
        while len(owners):
            chords = right - left
            slopes = chords[:, COUNT] / chords[:, WEIGHT]
            middle = furthest_points(zdd.low, zdd.high, zdd.element, signed, owners, slopes, reach)
            middle[:, :TALLY] += self._start[1:]
            scores = self._statistic(middle)
            np.maximum.at(maxima, owners, scores * (middle[:, TALLY] >= least))
            np.maximum.at(unqualified, owners, scores)
            middle[:, _SLOPE] = slopes
            run, rise, _ = (middle - left).T
            new = (rise > slopes * run) & (run > 0) & (middle[:, WEIGHT] < right[:, WEIGHT])
            left = np.concatenate([left[new], middle[new]])
            right = np.concatenate([middle[new], right[new]])
            owners = np.tile(owners[new], 2)
            promising = self._statistic(_apexes(left, right)) > maxima[owners]
            left, right, owners = left[promising], right[promising], owners[promising]
        # A corner with too small a tally may hide the best window that has enough.
        for replicate in np.flatnonzero(unqualified > maxima):
            weights, values, tallies = terms[replicate].T
            search = self.among_sufficient(tallies.astype(np.int64))
            hulls = search._hulls(weights, values, np.zeros(len(values), np.bool_))
            maxima[replicate] = max(maxima[replicate], *search._best(hulls, [search._start]))

    def among_sufficient(self, tallies: Ints) -> "_Side":
        """The search of those windows whose tallies add up to the least that the model asks.

        Each node is copied once for each amount that may still be lacking there.
        """
        zdd, copies = self.zdd, min(self.model.least(self.side), int(tallies.sum()) + 1) + 1
        if copies == 1:
            return self
        if zdd.node_count * copies > _MOST_NODES:
            raise LimitError(
                "These windows are too many to search with so large a --min-cases. Lower it, or "
                "use smaller windows."
            )
        lacking = np.arange(copies)

        def copy_of(node: Ints, lack: Ints) -> Ints:
            terminal = np.where(lack > 0, EMPTY_FAMILY, node[:, None])
            inner = 2 + (node[:, None] - 2) * copies + lack
            return np.append([0, 1], np.where(node[:, None] > EMPTY_SET, inner, terminal))

        after = np.maximum(lacking - tallies[zdd.element[2:], None], 0)
        low, high = copy_of(zdd.low[2:], lacking), copy_of(zdd.high[2:], after)
        level = np.append(zdd.level[:2], np.repeat(zdd.level[2:], copies))
        arcs = low.astype(zdd.low.dtype), high.astype(zdd.low.dtype)
        return replace(self, zdd=Zdd(zdd.order, level, *arcs, len(level) - 1))

    def leaders(self, weights: Floats, values: Floats, barred: Bools, most: int) -> list[Scored]:
        """Go down the diagram, keeping the states that lead to the `most` best windows.

        Each node's hull gives a state's best completion exactly, so none is kept in vain.
        """
        hulls = self._hulls(weights, values, barred)
        steps = (self._sign * np.column_stack([weights, values])).tolist()
        # The smallest ways to reach each state; the others tie with them and rank lower.
        ways: dict[State, list[Window]] = {self._start: [()]}
        while True:
            states = list(ways)
            scores = self._best(hulls, states)
            floor = tie_floor(np.sort(scores)[-most:][0])
            kept = np.flatnonzero((scores >= floor) & (scores > 0)).tolist()
            if all(states[index][0] == EMPTY_SET for index in kept):
                return [(scores[index], way) for index in kept for way in ways[states[index]]]
            level = min(self.zdd.level[states[index][0]] for index in kept)
            onward: dict[State, list[Window]] = {}
            for state in (states[index] for index in kept):
                for target, taken in self._moves(state, level, steps, barred):
                    longer = (tuple(sorted(way + taken)) for way in ways[state])
                    onward.setdefault(target, []).extend(longer)
            ways = {
                state: sorted(found, key=lambda way: (len(way), way))[:most]
                for state, found in onward.items()
            }

    def _hulls(self, weights: Floats, values: Floats, barred: Bools) -> tuple[Ints, Floats]:
        zdd, sign = self.zdd, self._sign
        return upper_hulls(zdd.low, zdd.high, zdd.element, sign * weights, sign * values, barred)

    def _best(self, hulls: tuple[Ints, Floats], states: list[State]) -> Floats:
        whole = float(self.model.total), self.model.total_weight
        return best_completions(self.model.compiled_statistic, *hulls, np.array(states), *whole)

    def _first_corners(self, terms: Floats) -> tuple[Floats, Floats]:
        """No window has a higher rate inside than the highest region's, or a lower one outside."""
        peopled = terms[:, self.model.weights > 0]
        rates = peopled[..., COUNT] / peopled[..., WEIGHT]
        empty, whole = np.zeros((2, len(terms), 3))
        empty[:, _SLOPE] = rates.max(axis=1)
        whole[:, WEIGHT], whole[:, COUNT] = self.model.total_weight, self.model.total
        whole[:, _SLOPE] = rates.min(axis=1)
        return empty, whole

    def _statistic(self, points: Floats) -> Floats:
        return self.model.statistic(points[:, COUNT], points[:, WEIGHT])

    def _moves(
        self, state: State, level: int, steps: list[list[float]], barred: Bools
    ) -> Iterator[tuple[State, Window]]:
        """Where a state can go once this level is decided, and the region that it takes."""
        zdd, (node, weight, count) = self.zdd, state
        if zdd.level[node] > level:
            yield state, ()
            return
        yield (int(zdd.low[node]), weight, count), ()
        if not barred[region := int(zdd.element[node])]:
            step = steps[region]
            yield (int(zdd.high[node]), weight + step[WEIGHT], count + step[COUNT]), (region,)


def _apexes(left: Floats, right: Floats) -> Floats:
    """Where the lines through two corners cross. Any corner between them is in that triangle."""
    run, rise, turn = (right - left).T
    with np.errstate(divide="ignore", invalid="ignore"):
        along = np.where(turn < 0, (right[:, _SLOPE] * run - rise) / turn, 0.0).clip(0, run)
    return np.column_stack([left[:, WEIGHT] + along, left[:, COUNT] + along * left[:, _SLOPE]])
