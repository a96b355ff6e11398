"""The weight BDD, built from the top one level at a time.

A BDD node is the set of undominated automaton states that some prefix of bits leads to. A level
is held in pieces small enough for the processor's cache. Threads expand the pieces, group the
children by hash, and merge each group into a piece of the next level. The pieces depend on the
level alone, so the numbering is the same at any thread count.
"""

import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.errors import LimitError
from scanviz.core.messages import say
from scanviz.diagrams import sweep_kernels
from scanviz.diagrams.automaton import ACCEPT, REJECT, Automaton
from scanviz.diagrams.sweep_kernels import SPARE_WORDS
from scanviz.runtime.budget import Budget
from scanviz.runtime.executor import ThreadExecutor

Outcome = TypeVar("Outcome")

_WORK = say("The exact p-value")
_STATES_PER_PIECE = 12_000
_MAX_PIECES = 1024
# Nodes of a level are numbered in 32 bits, and each has two children.
_MAX_WIDTH = 2**30


@dataclass(frozen=True, eq=False)
class Level:
    """`children[node, bit]` is a node of the next level, which has `next_width` nodes."""

    children: Ints
    next_width: int
    # On the last level: which of the nodes below it accept.
    accepting: Bools | None


@dataclass(frozen=True, eq=False)
class _Piece:
    count: int
    sets: Ints


def sweep(automaton: Automaton, budget: Budget, executor: ThreadExecutor) -> Iterator[Level]:
    """Yield the levels from the top. Node i of the first is the automaton's start i."""
    starts = [[0] if start == REJECT else [1, start] for start in automaton.starts]
    pieces = [_Piece(len(starts), np.concatenate(starts).astype(np.uint16))]
    pool = _Pool(budget, automaton.memory)
    for level, moves in enumerate(automaton.moves):
        step = _Step(pieces, moves, automaton.dominated[level], pool, executor)
        children, pieces = step.run()
        last = level == len(automaton.moves) - 1
        width = sum(piece.count for piece in pieces)
        yield Level(children, width, _accepting(pieces) if last else None)


def _accepting(pieces: list[_Piece]) -> Bools:
    """Past the last level a set is empty, or holds the accepting state alone."""
    words, flags = np.concatenate([piece.sets for piece in pieces]).tolist(), []
    while words:
        flags.append(words[:2] == [1, ACCEPT])
        del words[: 1 + words[0]]
    return np.array(flags)


def _line_aligned(shape: tuple[int, ...]) -> Ints:
    """Unfilled words that start on a cache line, so that no vector load straddles two."""
    size = math.prod(shape)
    room = np.empty(size + 8, np.uint64)
    return room[-room.ctypes.data % 64 // 8 :][:size].reshape(shape)


class _Pool:
    """The array that a level's children are gathered in, and the account of memory in use.

    It is kept from level to level, because touching fresh memory costs as much as the merging.
    """

    def __init__(self, budget: Budget, fixed_bytes: int) -> None:
        self.words: Ints = np.empty(0, np.uint16)
        self._budget = budget
        self._fixed_bytes = fixed_bytes
        self._lock = threading.Lock()
        self._used = self._touched = self._other_bytes = 0

    def open_level(self, most_words: int, other_bytes: int) -> None:
        self._used, self._other_bytes = 0, other_bytes
        self.spend(0)
        # Only the pages that are written count as memory, and `claim` answers for those.
        ceiling = self._budget.memory // 2 + 1
        if len(self.words) < min(most_words, ceiling):
            self.words, self._touched = np.empty(min(2 * most_words, ceiling), np.uint16), 0

    def claim(self, words: int) -> int:
        """Reserve room for this many words, and return where it starts."""
        with self._lock:
            start = self._used
            self._used += words
            self._touched = max(self._touched, self._used)
        self.spend(0)
        return start

    def spend(self, other_bytes: int) -> None:
        with self._lock:
            self._other_bytes += other_bytes
            memory = self._fixed_bytes + self._other_bytes + 2 * self._touched
        self._budget.check(_WORK, memory=memory)


class _Step:
    """From one level's pieces to its arcs and the next level's pieces."""

    def __init__(
        self,
        pieces: list[_Piece],
        moves: Ints,
        dominated: Ints,
        pool: _Pool,
        executor: ThreadExecutor,
    ) -> None:
        self.pieces, self.moves, self.pool, self.executor = pieces, moves, pool, executor
        self.next_states = len(dominated)
        self.first_arcs = 2 * np.cumsum([0] + [piece.count for piece in pieces])
        width = int(self.first_arcs[-1]) // 2
        if width > _MAX_WIDTH:
            raise LimitError(
                "{work} needs more than the limit of {limit:,} nodes a level",
                work=_WORK,
                limit=_MAX_WIDTH,
            )
        self.groups = min(1 << (width // _STATES_PER_PIECE).bit_length(), _MAX_PIECES)

        padding = -dominated.shape[1] % (sweep_kernels.BLOCK_WORDS // 2)
        rows = np.pad(dominated, ((0, 0), (0, padding)))
        words = sum(len(piece.sets) for piece in pieces)
        # Beside the sets: three arrays of arcs, and the caller's two levels of probabilities.
        spare = SPARE_WORDS * self.groups * len(pieces)
        pool.open_level(4 * words + spare, 2 * words + 48 * width + 4 * len(moves) * rows[0].nbytes)
        self.covers = _line_aligned((len(moves), 2, rows.shape[1]))
        np.bitwise_or(rows[moves[:, :, 0]], rows[moves[:, :, 1]], out=self.covers)
        self.arcs = np.empty(2 * width, np.uint32)
        self.keys = np.empty(2 * width, np.uint32)
        self.bounds = np.zeros((len(pieces), self.groups + 1, 2), np.uint64)

    def run(self) -> tuple[Ints, list[_Piece]]:
        piece_count = len(self.pieces)
        self._each(self._expand, piece_count)
        self.pool.spend(-sum(piece.sets.nbytes for piece in self.pieces))
        self.pieces.clear()
        merged = self._each(self._merge, self.groups)
        firsts = np.cumsum([0] + [piece.count for piece in merged])
        children = np.empty(len(self.arcs), np.uint32)

        def link(index: int) -> None:
            own = children[self.first_arcs[index] :]
            sweep_kernels.link(self.arcs, self.keys, self.bounds[index], firsts, own)

        self._each(link, piece_count)
        return children.reshape(-1, 2), merged

    def _each(self, work: Callable[[int], Outcome], count: int) -> list[Outcome]:
        return list((self.executor.map if count > 1 else map)(work, range(count)))

    def _expand(self, index: int) -> None:
        piece = self.pieces[index]
        children = np.empty(4 * len(piece.sets) + SPARE_WORDS, np.uint16)
        words = sweep_kernels.expand(piece.sets, piece.count, self.moves, self.covers, children)
        bounds = self.bounds[index]
        bounds[0] = self.first_arcs[index], self.pool.claim(words + SPARE_WORDS * self.groups)
        shift = 33 - self.groups.bit_length()
        sweep_kernels.scatter(
            children, 2 * piece.count, shift, self.pool.words, self.arcs, self.keys, bounds
        )

    def _merge(self, group: int) -> _Piece:
        starts, ends = self.bounds[:, group].copy(), self.bounds[:, group + 1].copy()
        arcs, words = (ends - starts).sum(axis=0).tolist()
        table = np.zeros((1 << (3 * arcs // 2).bit_length(), 3), np.uint32)
        sets = np.empty(words, np.uint16)
        count, words = sweep_kernels.merge(
            self.pool.words, self.keys, starts, ends, self.next_states, table, sets
        )
        self.pool.spend(2 * words)
        ordered = np.empty(words + SPARE_WORDS, np.uint16)
        sweep_kernels.sort_by_length(
            sets, count, self.next_states, self.keys, starts, ends, ordered
        )
        return _Piece(count, ordered[:words])
