"""The best windows of one set of data, in one pass over each tree."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.models.base import TIE_TOLERANCE, tie_floor
from scanviz.models.likelihood import Statistic
from scanviz.models.sites import NO_WEIGHT, SiteModel
from scanviz.runtime.kernel import kernel
from scanviz.search.protocol import Scored, ranked
from scanviz.windows.family import Window, WindowTree
from scanviz.windows.trees import members_at

_WEIGHT_STEPS = 2**12


@dataclass(frozen=True, eq=False)
class Contest:
    """A search of one set of data for its `most` best distinct windows."""

    model: SiteModel
    # (sites, 3): each one's value, weight and tally. A barred site's weight is endless.
    terms: Floats
    most: int

    @classmethod
    def of(cls, model: SiteModel, cases: Ints, barred: Bools, most: int) -> "Contest":
        values, weights, tallies, _ = model.one_draw(cases)
        return cls(
            model, np.column_stack([values, np.where(barred, np.inf, weights), tallies]), most
        )

    def leaders(self, trees: Iterator[WindowTree]) -> list[Scored]:
        model, leaders = self.model, list[Scored]()
        beaten = np.zeros((len(model.sides), _WEIGHT_STEPS + 2))
        totals = float(model.total), model.total_weight
        for tree in trees:
            floor = max(tie_floor(leaders[-1][0]), 0.0) if len(leaders) == self.most else 0.0
            walk = model.compiled_statistic, tree.region, tree.depth, tree.is_window, self.terms
            sides = [
                _contenders(*walk, *totals, side == "low", model.least(side), floor, self.most, row)
                for side, row in zip(model.sides, beaten, strict=True)
            ]
            nodes, scores = map(np.concatenate, zip(*sides, strict=True))
            leaders = ranked([*leaders, *self._best_of(tree, nodes, scores)])[: self.most]
        return leaders

    def _best_of(self, tree: WindowTree, nodes: Ints, scores: Floats) -> list[Scored]:
        found: dict[Window, float] = {}
        while len(nodes) and len(found) < self.most:
            sizes = tree.depth[nodes] + 1
            tied = scores >= tie_floor(scores.max())
            size = sizes[tied].min()
            is_next = tied & (sizes == size)
            members = np.sort(members_at(tree, nodes[is_next]).reshape(-1, size))
            order = np.lexsort(members.T[::-1])
            for window, score in zip(members[order], scores[is_next][order], strict=True):
                found.setdefault(tuple(window.tolist()), float(score))
                if len(found) == self.most:
                    break
            nodes, scores = nodes[~is_next], scores[~is_next]
        return [(score, window) for window, score in found.items()]


# A statistic rises with the value and falls with the weight. So a window under the floor rules out
# each heavier one of no greater value, and `beaten[s]` is the greatest value of such a window in
# the step of weight before s. Few windows then cost a logarithm, whatever the model.
@kernel
def _contenders(
    statistic: Statistic,
    region: Ints,
    depth: Ints,
    is_window: Bools,
    terms: Floats,
    total: float,
    total_weight: float,
    low: bool,
    least: int,
    floor: float,
    most: int,
    beaten: Floats,
) -> tuple[Ints, Floats]:
    """The nodes that reach `floor`, and their statistics. For one best, each raises the floor."""
    nodes, scores = np.empty(len(region), np.int64), np.empty(len(region))
    path = np.zeros((len(terms) + 1, 3))
    value, weight, tally, size, count = 0.0, 0.0, 0.0, 0, 0
    scale, no_weight = _WEIGHT_STEPS / total_weight, NO_WEIGHT * total_weight * low
    for node in range(len(region)):
        if depth[node] != size:
            size = depth[node]
            value, weight, tally = path[size, 0], path[size, 1], path[size, 2]
        site, size = np.uint32(region[node]), size + 1
        value, weight, tally = (
            value + terms[site, 0],
            weight + terms[site, 1],
            tally + terms[site, 2],
        )
        path[size, 0], path[size, 1], path[size, 2] = value, weight, tally
        if not is_window[node] or weight == np.inf:
            continue
        high_value, high_weight = (total - value, total_weight - weight) if low else (value, weight)
        step = np.uint32(max(high_weight, 0.0) * scale)
        if high_value <= beaten[step] or tally < least or high_weight <= no_weight:
            continue
        score = statistic(high_value, high_weight, total, total_weight)
        if score > 0 and score >= floor:
            nodes[count], scores[count], count = node, score, count + 1
            if most == 1:
                floor = max(floor, score - TIE_TOLERANCE * max(1.0, score))
        else:
            beaten[step + 1] = max(beaten[step + 1], high_value)
    return nodes[:count], scores[:count]
