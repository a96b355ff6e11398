"""The reduced weight BDD: a sweep's levels with equal nodes merged from the bottom."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.messages import say
from scanviz.diagrams.automaton import Automaton
from scanviz.diagrams.sweep import Level, sweep
from scanviz.runtime.budget import Budget
from scanviz.runtime.executor import ThreadExecutor
from scanviz.runtime.kernel import kernel

_WORK = say("The weight BDD")
_NODES_PER_THREAD = 50_000
_WORKING_BYTES_PER_NODE = 40
_MIXER = np.uint64(0x9E3779B97F4A7C15)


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
    next_width = 2
    held = sum(level.children.nbytes for level in levels)
    reduced: list[Level] = []
    while levels:
        children = levels.pop().children
        budget.check(_WORK, memory=held + _WORKING_BYTES_PER_NODE * len(children))
        distinct, renamed = _merge_equal(children, renamed, executor)
        reduced.append(Level(distinct, next_width, None if reduced else np.array([False, True])))
        next_width = len(distinct)
        held += distinct.nbytes - children.nbytes
    return WeightBdd(reduced[::-1], renamed)


def _merge_equal(children: Ints, renamed: Ints, executor: ThreadExecutor) -> tuple[Ints, Ints]:
    """One level's distinct nodes, in order of first appearance, and each node's place there."""
    parts = min(executor.threads, 1 + len(children) // _NODES_PER_THREAD)
    each = executor.map if parts > 1 else map
    executor.in_shares(lambda arcs: _rename(arcs, renamed), children.reshape(-1))
    pairs = children.view(np.uint64).reshape(-1)
    firsts = list(each(lambda part: _first_equals(pairs, part, parts), range(parts)))
    number = np.empty(len(pairs), np.uint32)
    for nodes, first in firsts:
        _place(nodes, first, number)
    return children[: _pack(pairs, number)].copy(), number


@kernel
def _rename(arcs: Ints, renamed: Ints) -> None:
    for arc in range(len(arcs)):
        arcs[arc] = renamed[arcs[arc]]


@kernel
def _first_equals(pairs: Ints, part: int, parts: int) -> tuple[Ints, Ints]:
    """The nodes whose hash falls in this part, and for each the first node with its children."""
    nodes, count = np.empty(len(pairs) + 1, np.uint32), 0
    for node in range(len(pairs)):
        nodes[count] = node
        middle = (pairs[node] * _MIXER) >> np.uint64(16) & np.uint64(0xFFFF)
        count += np.int64(middle) * parts >> 16 == part
    bits = 1
    while 1 << bits < 2 * count:
        bits += 1
    # An entry is a node's number plus one.
    table, mask = np.zeros(1 << bits, np.uint32), np.uint64((1 << bits) - 1)
    first = np.empty(count, np.uint32)
    for index in range(count):
        pair = pairs[nodes[index]]
        slot = (pair * _MIXER) >> np.uint64(64 - bits)
        while table[slot] and pairs[table[slot] - np.uint32(1)] != pair:
            slot = (slot + np.uint64(1)) & mask
        if not table[slot]:
            table[slot] = nodes[index] + 1
        first[index] = table[slot] - 1
    return nodes[:count], first


@kernel
def _place(nodes: Ints, first: Ints, number: Ints) -> None:
    for index in range(len(nodes)):
        number[nodes[index]] = first[index]


@kernel
def _pack(pairs: Ints, number: Ints) -> int:
    """Move the first of each kind to the front, turning `number` from first nodes into places."""
    count = 0
    for node in range(len(pairs)):
        first = number[node]
        number[node], pairs[count] = count, pairs[node]
        number[node] = number[first]
        count += first == node
    return count


@kernel
def _visit(children: Ints, reached: Bools, below: Bools) -> int:
    """Mark the children of the reached nodes, and count those nodes that decide something."""
    count = 0
    for node in range(len(children)):
        if reached[node]:
            below[children[node, 0]] = below[children[node, 1]] = True
            count += children[node, 0] != children[node, 1]
    return count
