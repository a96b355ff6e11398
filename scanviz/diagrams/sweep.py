"""The weight BDD, built from the top one level at a time.

A BDD node is the set of undominated automaton states that some prefix of bits leads to. Threads
expand a level in pieces, and take turns to merge the children into the next level. The pieces and
their turns depend on the level alone, so the numbering is the same at any thread count.

A piece's 0-children are numbered before its 1-children. Neighbours then share their latest bits,
and so most of their states, and a repeated set is usually found while it is still in the cache.
"""

import threading
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.errors import LimitError
from scanviz.core.messages import say
from scanviz.diagrams import sweep_kernels
from scanviz.diagrams.automaton import ACCEPT, REJECT, Automaton, Ranking
from scanviz.diagrams.hashing import HashTable
from scanviz.diagrams.sweep_kernels import BATCH, SPARE_KEYS
from scanviz.diagrams.vectors import MASK_WORDS, SET_LANES
from scanviz.runtime.budget import Budget
from scanviz.runtime.executor import ThreadExecutor
from scanviz.runtime.processor import line_aligned

_WORK = say("The exact p-value")
# Few pieces keep neighbours together, and many keep the threads busy.
_PIECES, _SMALLEST_PIECE, _LARGEST_PIECE = 8, 4096, 65536
# Arrays of sets are made this many times too large, so that they seldom move. Windows and
# `ulimit -v` count even the pages that are never written.
_SPARE = 4
# Nodes of a level are numbered in 32 bits, and each has two children.
_MAX_WIDTH = 2**30


@dataclass(frozen=True, eq=False)
class Level:
    """`children[node, bit]` is a node of the next level, which has `next_width` nodes."""

    children: Ints
    next_width: int
    # On the last level: which of the nodes below it accept.
    accepting: Bools | None


class _Nodes:
    """A level's sets: node i is sets[starts[i] : starts[i + 1]], with its closing zero.

    The arrays serve every second level, because touching fresh memory costs as much as merging.
    """

    def __init__(self, sets: list[list[int]], memory: int) -> None:
        self.most_words = memory // 2 + SET_LANES
        place = np.uint32 if self.most_words < 2**32 else np.uint64
        self.sets: Ints = np.array([state for members in sets for state in members], np.uint16)
        self.starts: Ints = np.cumsum([0, *map(len, sets)], dtype=place)
        self.count, self.longest = len(sets), 1
        # Only the pages that are written count as memory.
        self.touched = 0

    @property
    def words(self) -> int:
        return int(self.starts[self.count])

    def size(self, more_nodes: int = 0, more_words: int = 0) -> int:
        """The bytes in use, had it this much more."""
        return self.starts.itemsize * (self.count + more_nodes) + 2 * (self.words + more_words)

    def clear(self, nodes: int, words: int) -> None:
        """Make room for this much and plenty more, though for no more than memory could hold."""
        if len(self.starts) <= nodes or len(self.sets) < min(words, self.most_words):
            room = max(nodes + 1, min(_SPARE * nodes, self.most_words // 2))
            self.starts = np.empty(room, self.starts.dtype)
            self.sets, self.touched = np.empty(min(_SPARE * words, self.most_words), np.uint16), 0
        self.starts[0] = self.count = self.longest = 0


def sweep(automaton: Automaton, budget: Budget, executor: ThreadExecutor) -> Iterator[Level]:
    """Yield the levels from the top. Node i of the first is the automaton's start i."""
    firsts = [[0] if start == REJECT else [start, 0] for start in automaton.starts]
    nodes, below, table = _Nodes(firsts, budget.memory), _Nodes([], budget.memory), HashTable()
    budget = replace(budget, reserved=budget.reserved + automaton.memory)
    for moves, ranking in zip(automaton.moves, automaton.rankings, strict=True):
        children = _Step(nodes, below, table, moves, ranking, budget, executor).run()
        nodes, below = below, nodes
        # Past the last level a set is empty, or holds the accepting state alone.
        is_last = moves is automaton.moves[-1]
        accepting = nodes.sets[nodes.starts[: nodes.count]] == ACCEPT if is_last else None
        yield Level(children, nodes.count, accepting)


class _Step:
    """From one level's nodes to its arcs and the nodes below."""

    def __init__(
        self,
        nodes: _Nodes,
        below: _Nodes,
        table: HashTable,
        moves: Ints,
        ranking: Ranking,
        budget: Budget,
        executor: ThreadExecutor,
    ) -> None:
        width = nodes.count
        if width > _MAX_WIDTH:
            raise LimitError(
                "{work} needs more than the limit of {limit:,} nodes a level",
                work=_WORK,
                limit=_MAX_WIDTH,
            )
        self.nodes, self.below, self.moves, self.ranking = nodes, below, moves, ranking
        self.budget, self.executor = budget, executor
        # Beside the sets: the table, the arcs, and the caller's two levels of probabilities.
        self.other_bytes = nodes.touched + table.memory_for(2 * width) + 24 * width
        budget.check(_WORK, memory=self.other_bytes + below.touched)
        below.clear(2 * width, 4 * nodes.words + SET_LANES)
        self.table = table.cleared(2 * width, executor)
        self.children = np.empty((width, 2), np.uint32)
        self.piece = min(max(width // _PIECES, _SMALLEST_PIECE), _LARGEST_PIECE)
        self.waiting: dict[int, tuple[Ints, Ints, int]] = {}
        self.merged, self.turn = 0, threading.Lock()

    def run(self) -> Ints:
        firsts = range(0, self.nodes.count, self.piece)
        list(ThreadExecutor(min(self._threads(), len(firsts))).map(self._work, firsts))
        return self.children

    def _threads(self) -> int:
        """Each may hold two pieces' children, and those must fit beside the level below."""
        nodes, budget = self.nodes, self.budget
        held = self.other_bytes + max(self.below.touched, 2 * nodes.size())
        piece_bytes = self.piece * (16 + 8 * nodes.words / nodes.count)
        affordable = int((budget.memory - budget.reserved - held) / (2 * piece_bytes))
        return max(1, min(self.executor.threads, affordable))

    def _work(self, first: int) -> None:
        """No thread waits: whichever finds the turn free merges the pieces that are due."""
        self.waiting[first] = self._expand(first)
        while self.merged in self.waiting and self.turn.acquire(blocking=False):
            try:
                if self.merged in self.waiting:
                    self._merge(*self.waiting.pop(self.merged))
            finally:
                self.turn.release()

    def _expand(self, first: int) -> tuple[Ints, Ints, int]:
        nodes = self.nodes
        starts = nodes.starts[first : min(first + self.piece, nodes.count) + 1]
        states = max(len(self.moves), len(self.ranking.states) + 1)
        rows = line_aligned(np.zeros, (3, 2 * MASK_WORDS * states), np.uint64)
        # A member has two successors. An odd number of vectors spreads the rows over the cache.
        vectors = (2 * nodes.longest // SET_LANES + 1) | 1
        lists = np.empty((2 * BATCH, SET_LANES * vectors), np.uint16)
        children = np.empty((2, 2 * int(starts[-1] - starts[0]) + SET_LANES), np.uint16)
        keys = np.zeros((2, len(starts) - 1 + SPARE_KEYS), np.uint64)
        longest = sweep_kernels.expand(
            nodes.sets, starts, self.moves, tuple(self.ranking), rows, lists, children, keys
        )
        return children, keys, longest

    def _merge(self, children: Ints, keys: Ints, longest: int) -> None:
        below, count = self.below, keys.shape[1] - SPARE_KEYS
        below.longest = max(below.longest, longest)
        most_bytes = below.size(2 * count, children.size)
        self.budget.check(_WORK, memory=self.other_bytes + max(below.touched, most_bytes))
        arcs = self.children[self.merged : self.merged + count]
        for bit, numbers in enumerate(arcs.T):
            below.count = sweep_kernels.merge(
                children[bit], keys[bit], self.table, below.sets, below.starts, below.count, numbers
            )
        below.touched = max(below.touched, below.size())
        self.merged += count
