"""The reduced weight BDD: a sweep's levels with equal nodes merged from the bottom."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.messages import say
from scanviz.diagrams.automaton import Automaton
from scanviz.diagrams.hashing import AHEAD, HashTable, hashed
from scanviz.diagrams.sweep import Level, sweep
from scanviz.diagrams.vectors import prefetch
from scanviz.runtime.budget import Budget
from scanviz.runtime.executor import ThreadExecutor
from scanviz.runtime.kernel import bare_kernel, kernel

_WORK = say("The weight BDD")
_WORKING_BYTES_PER_NODE = 16


@dataclass(frozen=True, eq=False)
class WeightBdd:
    """No two nodes of a level have the same children. Below the last level, node 1 accepts.

    Every path meets every level. A node whose two children are equal only passes a path on, and
    is not counted in any size: without those, this is the usual reduced BDD.
    """

    levels: list[Level]
    # For each threshold, a node of the first level.
    roots: Ints

    @property
    def memory(self) -> int:
        return sum(level.children.nbytes for level in self.levels)

    def nodes_per_level(self) -> list[int]:
        """Of the diagram that all the roots share."""
        return [
            int(np.count_nonzero(level.children[:, 0] != level.children[:, 1]))
            for level in self.levels
        ]

    def nodes_under(self, root: int) -> int:
        """The size of one root's own diagram."""
        reached, count = np.arange(len(self.levels[0].children)) == root, 0
        for level in self.levels:
            below = np.zeros(level.next_width, np.bool_)
            count += _visit(level.children, reached, below)
            reached = below
        return count


def whole_bdd(
    automaton: Automaton,
    budget: Budget,
    executor: ThreadExecutor,
    progress: Callable[[float], None],
) -> WeightBdd:
    """Sweep and reduce. The kept arcs may take half of the memory, and the sweep the rest."""
    half = replace(budget, reserved=budget.memory // 2)
    levels, held = [], 0
    for level in sweep(automaton, half, executor):
        levels.append(level)
        held += level.children.nbytes
        half.check(_WORK, memory=held)
        progress(len(levels) / len(automaton.moves))
    return reduced_bdd(levels, budget, executor)


def reduced_bdd(levels: list[Level], budget: Budget, executor: ThreadExecutor) -> WeightBdd:
    """Merge a whole sweep, emptying `levels` on the way so that its memory is used again."""
    accepting = levels[-1].accepting
    assert accepting is not None
    renamed: Ints = accepting.astype(np.uint32)
    next_width, table = 2, HashTable()
    held = sum(level.children.nbytes for level in levels)
    reduced: list[Level] = []
    while levels:
        children = levels.pop().children
        working = table.memory_for(len(children)) + _WORKING_BYTES_PER_NODE * len(children)
        budget.check(_WORK, memory=held + working)
        distinct, renamed = _merge_equal(children, renamed, table, executor)
        reduced.append(Level(distinct, next_width, None if reduced else np.array([False, True])))
        next_width = len(distinct)
        held += distinct.nbytes - children.nbytes
    return WeightBdd(reduced[::-1], renamed)


def _merge_equal(
    children: Ints, renamed: Ints, table: HashTable, executor: ThreadExecutor
) -> tuple[Ints, Ints]:
    """One level's distinct nodes, in order of first appearance, and each node's place there."""
    pairs, numbers = children.view(np.uint64).reshape(-1), np.empty(len(children), np.uint32)
    executor.in_shares(partial(_rename, renamed), children, numbers)
    count = _pack(pairs, table.cleared(len(pairs), executor), numbers)
    return children[:count].copy(), numbers


@kernel
def _rename(renamed: Ints, children: Ints, hashes: Ints) -> None:
    for node in range(len(children)):
        low, high = renamed[children[node, 0]], renamed[children[node, 1]]
        children[node, 0], children[node, 1] = low, high
        hashes[node] = hashed(np.uint64(high) << np.uint64(32) | low)


@bare_kernel
def _pack(pairs: Ints, table: Ints, numbers: Ints) -> int:
    """Move the first of each kind to the front, turning `numbers` from hashes into places."""
    one, mask, last = np.uint64(1), np.uint64(len(table) - 1), np.uint64(len(pairs) - 1)
    count = np.uint64(0)
    for node in range(last + one):
        prefetch(table, numbers[min(node + AHEAD + AHEAD, last)] & mask)
        slot, tag = numbers[node] & mask, numbers[node] & ~mask
        while table[slot]:
            number = (table[slot] ^ tag) - one
            if number < mask and pairs[number] == pairs[node]:
                break
            slot = (slot + one) & mask
        else:
            number, count = count, count + one
            table[slot], pairs[number] = tag | count, pairs[node]
        numbers[node] = number
    return int(count)


@kernel
def _visit(children: Ints, reached: Bools, below: Bools) -> int:
    """Mark the children of the reached nodes, and count those nodes that decide something."""
    count = 0
    for node in range(len(children)):
        if reached[node]:
            below[children[node, 0]] = below[children[node, 1]] = True
            count += children[node, 0] != children[node, 1]
    return count
