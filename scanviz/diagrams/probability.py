"""Probability carried through a weight BDD, two levels at a time.

Only positive terms are added, so a tiny result keeps its relative precision.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.diagrams.automaton import weight_automaton
from scanviz.diagrams.sweep import Level, sweep
from scanviz.diagrams.zdd import Zdd
from scanviz.runtime.budget import Budget
from scanviz.runtime.executor import ThreadExecutor
from scanviz.runtime.kernel import kernel


@dataclass(frozen=True, eq=False)
class Draw:
    """How one level's bit is drawn. A lane is all that is remembered of the earlier bits."""

    # [lane, bit] -> that bit's probability, and the lane that follows it.
    chance: Floats
    successor: Ints
    next_lanes: int

    @staticmethod
    def independent(p: float) -> "Draw":
        return Draw(np.array([[1 - p, p]], np.float64), np.zeros((1, 2), np.uint32), 1)


def carry(mass: Floats, level: Level, draw: Draw) -> Floats:
    """From the probability of each [node, lane] to the next level's.

    Past the last level there are two rows: the rejected mass and the accepted.
    """
    carried = np.zeros((level.next_width, draw.next_lanes))
    _spread(mass, level.children, draw.chance, draw.successor, carried)
    if level.accepting is None:
        return carried
    return np.array([carried[~level.accepting].sum(axis=0), carried[level.accepting].sum(axis=0)])


def accepted_mass(levels: Sequence[Level], chances: Floats, executor: ThreadExecutor) -> float:
    """The first node's chance to accept, when each level's bit is 1 with its own chance.

    From the bottom each node is written once, so unlike `carry` this splits across threads.
    """
    assert levels[-1].accepting is not None
    below = levels[-1].accepting.astype(np.float64)
    for level, p in zip(reversed(levels), chances[::-1].tolist(), strict=True):
        above = np.empty(len(level.children))
        executor.in_shares(partial(_gather, below, p), level.children, above)
        below = above
    return float(below[0])


def tail_and_rest(
    zdd: Zdd, k: int, probabilities: Floats, budget: Budget, executor: ThreadExecutor
) -> tuple[float, float]:
    """P(some set holds >= k ones) and P(none does), when element i is 1 with `probabilities[i]`."""
    mass = np.ones((1, 1))
    levels = sweep(weight_automaton(zdd, [k], budget), budget, executor)
    for level, p in zip(levels, probabilities[zdd.order], strict=True):
        mass = carry(mass, level, Draw.independent(p))
    rest, tail = np.minimum(mass[:, 0], 1.0).tolist()
    return tail, rest


@kernel
def _spread(mass: Floats, children: Ints, chance: Floats, successor: Ints, carried: Floats) -> None:
    for node in range(len(mass)):
        low, high = children[node, 0], children[node, 1]
        for lane in range(len(chance)):
            carried[low, successor[lane, 0]] += chance[lane, 0] * mass[node, lane]
            carried[high, successor[lane, 1]] += chance[lane, 1] * mass[node, lane]


@kernel
def _gather(below: Floats, p: float, children: Ints, above: Floats) -> None:
    for node in range(len(children)):
        above[node] = (1 - p) * below[children[node, 0]] + p * below[children[node, 1]]
