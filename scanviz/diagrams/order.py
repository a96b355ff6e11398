"""A variable order that keeps a graph's frontier small.

A spectral order is improved by seeded annealing. Only the four basic operations touch floats, so
every machine finds the same order.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.graphs import components
from scanviz.runtime.kernel import kernel

_SMOOTHING_ROUNDS = 300
_ANNEALING_WORK = 10_000_000
_RESTARTS = 4
_LONGEST_MOVE = 24


def frontier_order(neighbours: Sequence[Sequence[int]]) -> Ints:
    """Every vertex once, one connected component after another."""
    return np.array(_cached_order(tuple(tuple(entries) for entries in neighbours)), np.int32)


@lru_cache(maxsize=16)
def _cached_order(neighbours: tuple[tuple[int, ...], ...]) -> tuple[int, ...]:
    order: list[int] = []
    for members in components(neighbours):
        local = {vertex: index for index, vertex in enumerate(members)}
        graph = [[local[other] for other in neighbours[vertex]] for vertex in members]
        work = _ANNEALING_WORK * len(members) // len(neighbours)
        order += [members[index] for index in _component_order(graph, work)]
    return tuple(order)


def _component_order(graph: list[list[int]], work: int) -> list[int]:
    if len(graph) <= 2:
        return list(range(len(graph)))
    tails = np.repeat(np.arange(len(graph)), [len(entries) for entries in graph])
    heads = np.array([other for entries in graph for other in entries])
    start = np.argsort(_spectral_positions(graph, tails, heads), kind="stable")
    moves = min(work // (len(graph) + len(heads)), 20 * len(graph) ** 2)
    candidates = []
    for restart in range(_RESTARTS):
        order = start[:: -1 if restart % 2 else 1].copy()
        # The bit generator's raw output is the one stream that numpy promises never to change.
        draws = (np.random.PCG64(restart).random_raw(moves) >> 1).astype(np.int64)
        candidates.append((_anneal(order, tails, heads, draws), order.tolist()))
    return list(min(candidates)[1])


def _distances(neighbours: Sequence[Sequence[int]], source: int) -> dict[int, int]:
    """Steps from a vertex to each one that it reaches, nearest first."""
    distance, queue = {source: 0}, [source]
    for vertex in queue:
        for other in neighbours[vertex]:
            if other not in distance:
                distance[other] = distance[vertex] + 1
                queue.append(other)
    return distance


def _spectral_positions(graph: list[list[int]], tails: Ints, heads: Ints) -> Floats:
    """The Fiedler vector, roughly: distance from a far vertex, averaged with its neighbours'."""
    distance = _distances(graph, list(_distances(graph, 0))[-1])
    position = np.array([distance[vertex] for vertex in range(len(graph))], np.float64)
    degree = np.bincount(tails)
    for _ in range(_SMOOTHING_ROUNDS):
        position = position + np.bincount(tails, position[heads]) / degree
        position = (position - position.min()) / max(np.ptp(position), 1e-300)
    return position


@kernel
def _frontier_cost(order: Ints, tails: Ints, heads: Ints, scratch: Ints) -> float:
    """A stand-in for the diagram's size, from the decided vertices that border the rest."""
    level, last, change = scratch[0], scratch[1], scratch[2]
    for index in range(len(order)):
        level[order[index]] = last[order[index]] = index
        change[index] = 1
    for arc in range(len(tails)):
        last[tails[arc]] = max(last[tails[arc]], level[heads[arc]])
    # A vertex is on the frontier from its own level to its last neighbour's.
    for vertex in range(len(order)):
        change[last[vertex]] -= 1
    cost, width = 0.0, 0
    for index in range(len(order)):
        width += change[index]
        square = float(width * width)
        cost += square * square * square
    return cost


@kernel
def _anneal(order: Ints, tails: Ints, heads: Ints, draws: Ints) -> float:
    """Move one vertex at a time, accepting ever smaller losses. Leaves the best order seen."""
    scratch = np.empty((3, len(order)), np.int64)
    current, trial = order.copy(), order.copy()
    cost = best = _frontier_cost(order, tails, heads, scratch)
    for move in range(len(draws)):
        source = draws[move] % len(order)
        target = source + (draws[move] >> 32) % (2 * _LONGEST_MOVE + 1) - _LONGEST_MOVE
        if target < 0 or target >= len(order):
            continue
        for index in range(len(order)):
            trial[index] = current[index]
        step = 1 if target > source else -1
        for index in range(source, target, step):
            trial[index] = current[index + step]
        trial[target] = current[source]
        trial_cost = _frontier_cost(trial, tails, heads, scratch)
        if trial_cost <= cost * (1 + 5 * (1 - move / len(draws)) / len(order)):
            current, trial, cost = trial, current, trial_cost
            if cost < best:
                best = cost
                for index in range(len(order)):
                    order[index] = current[index]
    return best
