"""The automaton that accepts an outcome when some set of a ZDD holds at least k of its ones.

A state is (ZDD node, ones still needed). It reads one element's bit a level and may move to two
states: the element is left out of the set, or taken. On every level, state 0 accepts nothing and
state 1 accepts everything. With a rival set, each of the rival's ones adds to the need, so the
automaton accepts when some set holds at least k more ones than the rival does.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.errors import LimitError
from scanviz.core.messages import say
from scanviz.diagrams.heaviest import best_weights
from scanviz.diagrams.zdd import EMPTY_FAMILY, Zdd
from scanviz.runtime.budget import Budget
from scanviz.runtime.kernel import kernel
from scanviz.runtime.processor import lowest_bit

REJECT = 0
ACCEPT = 1
# The sweep numbers states in 16 bits.
MAX_STATES = 2**16 - 1

_WORK = say("The exact p-value")


class Ranking(NamedTuple):
    """One level's dominance, as its Hasse diagram. The state that accepts nothing is left out."""

    # Each comes after all that dominate it.
    states: Ints
    # above[bounds[i] : bounds[i + 1]] dominate states[i], with no other state in between.
    bounds: Ints
    above: Ints


@dataclass(frozen=True, eq=False)
class Automaton:
    """States that dominate each other have been merged."""

    # One state of level 0 for each k that was asked for.
    starts: Ints
    # For each level, [state, bit] -> two states of the next level.
    moves: list[Ints]
    # For each level, the ranking of the NEXT level's states.
    rankings: list[Ranking]

    @property
    def memory(self) -> int:
        return sum(table.nbytes for table in chain(self.moves, *self.rankings))


def weight_automaton(
    zdd: Zdd, thresholds: Sequence[int], budget: Budget, rival: Sequence[int] = ()
) -> Automaton:
    """The automaton for every k in `thresholds` at once."""
    in_rival = np.isin(np.arange(zdd.element_count), rival)
    starts, moves = _reachable_moves(zdd, thresholds, in_rival, budget)
    rankings = []
    merged = np.array([REJECT, ACCEPT])
    below: Ints = np.array([[0b01], [0b11]], np.uint64)
    above: Ints = np.array([[0b11], [0b10]], np.uint64)
    held = sum(table.nbytes for table in moves)
    for level in reversed(range(len(moves))):
        rankings.append(_ranking(above))
        held += sum(table.nbytes for table in rankings[-1])
        distinct, which = _distinct_moves(merged[moves[level]])
        if len(distinct) > MAX_STATES:
            raise LimitError(
                "{work} needs more than the limit of {limit:,} states a level",
                work=_WORK,
                limit=MAX_STATES,
            )
        budget.check(_WORK, memory=held + len(distinct) * (len(distinct) + len(below)) / 2)
        kept, equal = np.unique(_first_equals(*_dominance(distinct, below)), return_inverse=True)
        moves[level], merged = distinct[kept].astype(np.uint16), equal[which]
        below, above = _dominance(distinct[kept], below)
    return Automaton(merged[starts], moves, rankings[::-1])


def _reachable_moves(
    zdd: Zdd, thresholds: Sequence[int], in_rival: Bools, budget: Budget
) -> tuple[Ints, list[Ints]]:
    """Number the states that the starts reach, level by level, and table their moves."""
    most_gain = best_weights(zdd, (~in_rival).astype(np.int64))
    rival_size = most_loss = int(in_rival.sum())
    hopeless = int(most_gain[zdd.root]) + 1
    span = rival_size + hopeless + 1

    def codes(node: Ints, need: Ints) -> Ints:
        undecided = np.where(need + most_loss <= 0, ACCEPT, node * span + need + rival_size)
        return np.where(need > most_gain[node], REJECT, undecided)

    def numbered(targets: Ints) -> tuple[Ints, Ints]:
        states, which = np.unique(np.append([REJECT, ACCEPT], targets), return_inverse=True)
        return states, which[2:].reshape(targets.shape).astype(np.int32)

    needs = np.array([min(max(k, -rival_size), hopeless) for k in thresholds])
    states, starts = numbered(codes(np.full(len(needs), zdd.root), needs))
    low, high = zdd.low.astype(np.int64), zdd.high.astype(np.int64)
    moves, held = [], 0
    for level, loss in enumerate(in_rival[zdd.order].tolist()):
        most_loss -= loss
        node, need = states[2:] // span, states[2:] % span - rival_size
        # A node of a later level waits: its sets leave this element out.
        asked = zdd.level[node] == level
        left, taken = np.where(asked, low[node], node), np.where(asked, high[node], EMPTY_FAMILY)
        targets = np.repeat(states, 4).reshape(-1, 2, 2)
        for bit in (0, 1):
            targets[2:, bit, 0] = codes(left, need + bit * loss)
            targets[2:, bit, 1] = codes(taken, need + bit * loss - bit)
        states, table = numbered(targets)
        moves.append(table)
        held += table.nbytes
        budget.check(_WORK, memory=held + 400 * len(states))
    return starts, moves


def _distinct_moves(moves: Ints) -> tuple[Ints, Ints]:
    """The distinct rows, with the two constant states still first, and each row's place."""
    packed = np.sort(moves, axis=2).astype(np.uint16).reshape(-1, 4).view(np.uint64).ravel()
    _, first, which = np.unique(packed, return_index=True, return_inverse=True)
    kept, place = np.unique(first, return_inverse=True)
    return moves[kept], place[which]


def _dominance(moves: Ints, below: Ints) -> tuple[Ints, Ints]:
    """Bit rows of the states that each state dominates, and of those that dominate it.

    b dominates a when, for both bits, each successor of a is dominated by a successor of b. Then
    b accepts all that a does. `below` is the next level's first result.
    """
    above = None
    for bit in (0, 1):
        one, other = moves[:, bit, 0], moves[:, bit, 1]
        covering = _transposed(below[one] | below[other])
        both = covering[one] & covering[other]
        above = both if above is None else above & both
    assert above is not None
    return _transposed(above)[: len(moves)], above


def _ranking(above: Ints) -> Ranking:
    """A state has more dominators than any of them has, so their number sorts the states."""
    counts = np.bitwise_count(above).sum(axis=1)
    states = (1 + np.argsort(counts[1:], kind="stable")).astype(np.uint16)
    bounds, nearest = np.zeros(len(above), np.uint64), np.empty(counts.sum(), np.uint16)
    _nearest_above(above, states, bounds, nearest)
    return Ranking(states, bounds, nearest[: bounds[-1]].copy())


def _first_equals(below: Ints, above: Ints) -> Ints:
    """For each state, the first state that both dominates it and is dominated by it."""
    equal = below & above
    word = (equal != 0).argmax(axis=1)
    bits = equal[np.arange(len(equal)), word]
    return np.asarray(64 * word + np.bitwise_count((bits - 1) & ~bits))


@kernel
def _nearest_above(above: Ints, states: Ints, bounds: Ints, nearest: Ints) -> None:
    """List each state's dominators, less those that dominate another of them.

    One that is struck out need not be visited: whatever it would strike out has gone with it.
    """
    one, words, count = np.uint64(1), above.shape[1], 0
    row = np.empty(words, np.uint64)
    for rank, state in enumerate(states):
        for word in range(words):
            row[word] = above[state, word]
        row[state >> 6] ^= one << np.uint64(state & 63)
        for word in range(words):
            unvisited = row[word]
            while unvisited:
                bit = lowest_bit(unvisited)
                other = 64 * word + np.int64(bit)
                for column in range(words):
                    row[column] &= ~above[other, column]
                unvisited &= row[word]
                row[word] |= one << bit
        for word in range(words):
            while row[word]:
                nearest[count] = 64 * word + np.int64(lowest_bit(row[word]))
                row[word] &= row[word] - one
                count += 1
        bounds[rank + 1] = count


@kernel
def _transposed(bits: Ints) -> Ints:
    """Transpose a bit matrix in blocks of 64 x 64, by swapping ever smaller corners."""
    rows, words = bits.shape
    flipped = np.empty((64 * words, (rows + 63) // 64), np.uint64)
    block = np.empty(64, np.uint64)
    for row_block in range(flipped.shape[1]):
        for word in range(words):
            for row in range(64):
                block[row] = 0
                if 64 * row_block + row < rows:
                    block[row] = bits[64 * row_block + row, word]
            mask = np.uint64(0xFFFFFFFF)
            for half in (32, 16, 8, 4, 2, 1):
                shift = np.uint64(half)
                for pair in range(32):
                    row = pair + (pair & -half)
                    swapped = ((block[row] >> shift) ^ block[row + half]) & mask
                    block[row] ^= swapped << shift
                    block[row + half] ^= swapped
                mask ^= mask << np.uint64(half >> 1)
            for row in range(64):
                flipped[64 * word + row, row_block] = block[row]
    return flipped
