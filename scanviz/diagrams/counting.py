"""Exact counts of the outcomes that a weight BDD accepts.

Counts outgrow 64 bits, so each pass counts modulo one number, and the Chinese remainder theorem
puts the passes together.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.messages import say
from scanviz.diagrams.bdd import WeightBdd
from scanviz.runtime.budget import Budget
from scanviz.runtime.executor import ThreadExecutor
from scanviz.runtime.kernel import kernel

_WORK = say("The count of outcomes")


def outcome_counts(bdd: WeightBdd, budget: Budget, executor: ThreadExecutor) -> list[int]:
    """For each root, how many outcomes it accepts."""
    return [row[0] for row in _counts(bdd, 0, budget, executor)]


def counts_by_ones(bdd: WeightBdd, budget: Budget, executor: ThreadExecutor) -> list[list[int]]:
    """For each root, how many outcomes with 0, 1, ..., n ones it accepts."""
    return _counts(bdd, 1, budget, executor)


def _counts(
    bdd: WeightBdd, shift: int, budget: Budget, executor: ThreadExecutor
) -> list[list[int]]:
    # Two arrays serve every level in turn, because touching fresh memory costs more than adding.
    cells = [
        len(level.children) * (1 + shift * depth)
        for depth, level in enumerate(reversed(bdd.levels), start=1)
    ]
    rooms = (max(cells[::2]), max(cells[1::2], default=0))
    memory = bdd.memory + 8 * sum(rooms)
    budget.check(_WORK, memory=memory)
    buffers = [np.empty(room, np.int64) for room in rooms]
    counts, product = np.zeros(1, object), 1
    for modulus in _moduli(2 ** len(bdd.levels)):
        below: Ints = np.array([[0], [1]], np.int64)
        for depth, level in enumerate(reversed(bdd.levels)):
            budget.check(_WORK, memory=memory)
            above = buffers[depth % 2][: cells[depth]].reshape(len(level.children), -1)
            executor.in_shares(partial(_add_children, below, modulus), level.children, above)
            below = above
        remainders = below[bdd.roots].astype(object)
        counts = counts + (remainders - counts) * pow(product, -1, modulus) % modulus * product
        product *= modulus
    return list(counts.tolist())


def _moduli(most: int) -> Iterator[int]:
    """Coprime numbers below 2^62 whose product exceeds `most`."""
    product, candidate = 1, 2**62 - 1
    while product <= most:
        if math.gcd(product, candidate) == 1:
            product *= candidate
            yield candidate
        candidate -= 2


@kernel
def _add_children(below: Ints, modulus: int, children: Ints, above: Ints) -> None:
    """Each node's row is its 0-child's plus its 1-child's, moved right if `above` is wider."""
    width = below.shape[1]
    shift = above.shape[1] - width
    # With one column, taking the rows would cost several times as much as the addition.
    if above.shape[1] == 1:
        for node in range(len(children)):
            total = below[children[node, 0], 0] + below[children[node, 1], 0]
            above[node, 0] = total - modulus if total >= modulus else total
        return
    for node in range(len(children)):
        low, high, row = below[children[node, 0]], below[children[node, 1]], above[node]
        row[0] = 0
        for column in range(width):
            row[column + shift] = high[column]
        for column in range(width):
            total = row[column] + low[column]
            row[column] = total - modulus if total >= modulus else total
