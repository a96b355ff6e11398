"""Small p-values for counts, by drawing only data in which some window reaches the statistic.

Window Z passes its cap with probability q(Z). Give it any mark g(Z) > 0, and pick it with any
probability r(Z) that is above 0 where q(Z) is. Draw data given that Z passes, and add up the marks
of all the windows that pass, G. Then q(Z) g(Z) / (r(Z) G) has the p-value as its mean, since the
shares g(Z) / G of any one outcome add up to 1. A window that the trees repeat counts each time.
A low window passes when the rest of the map does, and a window has an entry for each scanned side.
"""

import math
import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.errors import LimitError
from scanviz.core.results import PValue, Side
from scanviz.inference.replicates import Block, Stream, run_blocks, seeded_blocks
from scanviz.models.base import tie_floor
from scanviz.models.counts import CountModel
from scanviz.models.sites import Singles
from scanviz.runtime.run import Run
from scanviz.search.trees.counts import TreeSearch
from scanviz.search.trees.lanes import LANES
from scanviz.search.trees.passes import Tiles
from scanviz.windows.family import WindowTree
from scanviz.windows.held import BYTES_PER_NODE, MAX_HELD_NODES
from scanviz.windows.trees import joined, members_at, window_sums

SMALLEST_P = 1e-300
_STAGE = "Importance sampling"
_LARGEST_BLOCK = 1024
_COUNTS_IN_BLOCK = 2**22


def importance(search: TreeSearch, statistic: float, draws: int, seed: int, run: Run) -> PValue:
    """An unbiased estimate of P(some window reaches `statistic`), and its standard error.

    Raises LimitError if the family is too large to hold.
    """
    if tie_floor(statistic) <= 0:
        return PValue(1.0, "importance")
    trees = search.trees.all()
    if trees is None:
        raise LimitError(
            "Importance sampling takes about {most:,} windows at most, and {windows} has more. Use "
            "--method=monte-carlo, or smaller windows.",
            most=MAX_HELD_NODES,
            windows=search.spec,
        )
    nodes = sum(len(tree.region) for tree in trees) * len(search.model.sides)
    if nodes * (2 * BYTES_PER_NODE + 12) > run.budget().memory:
        raise LimitError(
            "Importance sampling over {windows} needs more than the memory limit. Raise "
            "--max-memory, or use --method=monte-carlo.",
            windows=search.spec,
        )
    # By Chernoff's bound no window passes more often than e^-statistic, times a factor that is
    # below the total for cases among people.
    if math.log(nodes * (search.model.total + 1)) - statistic < math.log(SMALLEST_P):
        return PValue(SMALLEST_P, "importance", upper_bound=True)
    lanes = _COUNTS_IN_BLOCK // len(search.model.weights) // LANES * LANES
    size = min(max(lanes, LANES), _LARGEST_BLOCK)
    blocks = seeded_blocks(draws, size, seed, Stream.COUNT_IMPORTANCE)
    sums = sum(run_blocks(_Sampler(search, statistic).block_sums, blocks, run, _STAGE), np.zeros(2))
    return _estimate(float(sums[0]), float(sums[1]), draws, statistic)


def _estimate(total: float, squares: float, draws: int, statistic: float) -> PValue:
    """From the sums of the draws' values and of their squares, in units of e^-statistic."""
    mean = total / draws
    value = math.exp(math.log(mean) - statistic) if mean else 0.0
    if value < SMALLEST_P:
        return PValue(SMALLEST_P, "importance", upper_bound=True)
    spread = max(squares / draws / mean**2 - 1, 0.0) / max(draws - 1, 1)
    # Draws that all agree say nothing of outcomes too rare to have been drawn, so the error is
    # never less than one draw's share of the estimate.
    error = value * max(math.sqrt(spread), 1 / draws)
    return PValue(min(value, 1.0), "importance", error)


@dataclass(frozen=True, eq=False)
class _CappedTree:
    tree: WindowTree
    side: Side
    # A node that is no window, or that cannot pass, has a cap that no count passes.
    caps: Ints
    # The running sum of the nodes' odds of being picked.
    odds: Floats


class _Sampler:
    """Draws blocks of data. It pickles without its tables, which each machine makes once."""

    def __init__(self, search: TreeSearch, statistic: float) -> None:
        assert isinstance(search.model, CountModel)
        self._search, self._model, self._statistic = search, search.model, statistic
        self._lock = threading.Lock()
        self._capped: list[_CappedTree] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Sampler, (self._search, self._statistic)

    def block_sums(self, block: Block) -> Floats:
        """The sum of one block's values and of their squares, in units of e^-statistic."""
        with self._lock:
            if self._capped is None:
                trees, sides = joined(self._search.trees.all() or ()), self._model.sides
                self._capped = [self._with_caps(tree, side) for tree in trees for side in sides]
        tree_odds = np.cumsum([capped.odds[-1] for capped in self._capped])
        if not tree_odds[-1]:
            return np.zeros(2)
        generator, size = block.generator(), block.replicates
        inside, caps = self._pick_windows(
            self._capped, _pick(tree_odds, generator, size), generator
        )
        terms = self._model.terms(self._model.draw_above(generator, inside, caps))
        tiles = {side: Tiles(self._model, terms, side) for side in self._model.sides}
        marks = np.zeros(size)
        for capped in self._capped:
            marks += tiles[capped.side].passing_marks(capped.tree, capped.caps, _marks(capped.tree))
        weights = self._model.weights @ inside
        log_ratio = self._model.log_tail(caps, weights) + self._model.statistic(caps + 1, weights)
        values = tree_odds[-1] * np.exp(log_ratio) / marks
        return np.array([values.sum(), np.square(values).sum()])

    def _with_caps(self, tree: WindowTree, side: Side) -> _CappedTree:
        """A window's odds are its mark times Chernoff's stand-in for q, which is far cheaper."""
        model = self._model
        weights, caps = model.sided_caps(side, window_sums(tree, model.weights), self._statistic)
        can_pass = tree.is_window & (caps < model.most(weights))
        odds = np.zeros(len(caps))
        least_passing = model.statistic(caps[can_pass] + 1, weights[can_pass])
        odds[can_pass] = _marks(tree)[can_pass] * np.exp(self._statistic - least_passing)
        caps = np.where(odds > 0, caps, model.total).astype(np.int32)
        return _CappedTree(tree, side, caps, np.cumsum(odds))

    def _pick_windows(
        self, trees: list[_CappedTree], chosen: Ints, generator: np.random.Generator
    ) -> tuple[Bools, Ints]:
        """A window from each chosen tree: the high part of the map as a column, and its cap."""
        inside = np.zeros((len(self._model.weights), len(chosen)), np.bool_)
        caps = np.empty(len(chosen), np.int64)
        for index in np.unique(chosen):
            capped, lanes = trees[index], np.flatnonzero(chosen == index)
            nodes = _pick(capped.odds, generator, len(lanes))
            sizes = capped.tree.depth[nodes] + 1
            inside[members_at(capped.tree, nodes), np.repeat(lanes, sizes)] = True
            inside[:, lanes] ^= capped.side == "low"
            caps[lanes] = capped.caps[nodes]
        return inside, caps


def _marks(tree: WindowTree) -> Singles:
    """A large window passes in a crowd of near copies, so it is worth fewer picks."""
    return np.reciprocal(tree.depth + 1, dtype=np.float32)


def _pick(running_odds: Floats, generator: np.random.Generator, size: int) -> Ints:
    """Places in proportion to their odds; never one whose odds are 0."""
    return np.searchsorted(running_odds, (1 - generator.random(size)) * running_odds[-1])
