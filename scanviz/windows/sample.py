"""A family's size and a typical piece of it, found without walking through it."""

import random
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, chain, islice, repeat

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.runtime.clock import trial_seconds
from scanviz.windows.enumerated import EnumeratedFamily
from scanviz.windows.family import ConnectedSets, WindowFamily, WindowTree
from scanviz.windows.growth import connected_trees
from scanviz.windows.held import MAX_HELD_NODES
from scanviz.windows.trees import joined, trimmed

_PROBES = 512
_RUNS_OF_ROOTS = 8
_NODES_IN_RUN = 2**15
# A connected set of a planar map can grow in about this many new ways.
_BRANCHING = 5

# A set's members, the regions that may join it, those that may not join again, and its weight.
_Probe = tuple[tuple[int, ...], tuple[int, ...], frozenset[int], float]


class RepeatedTree(EnumeratedFamily):
    """One tree so many times over, for a search to be timed on."""

    def __init__(self, tree: WindowTree, times: int, region_count: int) -> None:
        self._tree, self._times = tree, times
        self.region_count, self.spec, self.nodes_per_root = region_count, "sample", 1

    def key(self) -> str:
        raise NotImplementedError("Nothing about a sample is stored.")

    def trees_from(self, roots: range) -> Iterator[WindowTree]:
        return repeat(self._tree, self._times * (0 in roots))

    def variable_order(self) -> Ints:
        return np.arange(self.region_count)


@dataclass(frozen=True, eq=False)
class Sample:
    tree: WindowTree
    # Estimated, for the whole family: its trees' nodes, and the processor time to make them.
    nodes: float
    making_seconds: float

    @property
    def scale(self) -> float:
        return self.nodes / len(self.tree.region)

    @property
    def remaking_seconds(self) -> float:
        """At each later pass, if the trees are too many to hold. Near that limit, either may be."""
        return self.making_seconds * min(max(self.nodes / MAX_HELD_NODES - 0.5, 0.0), 1.0)

    def first(self, nodes: int) -> "Sample":
        """With a smaller tree, which still ends in a window."""
        tree, windows = self.tree, np.flatnonzero(self.tree.is_window)
        stop = windows[min(int(np.searchsorted(windows, nodes)), len(windows) - 1)] + 1
        head = trimmed(WindowTree(tree.region[:stop], tree.depth[:stop], tree.is_window[:stop]))
        return Sample(head, self.nodes, self.making_seconds)


def rough_nodes(family: WindowFamily) -> float:
    """The size's order of magnitude, at no cost."""
    if isinstance(family, EnumeratedFamily):
        return family.region_count * family.nodes_per_root
    rule = family.as_rule()
    return family.region_count * float(_BRANCHING) ** min(rule.largest - 1 if rule else 0, 100)


def sample_of(family: WindowFamily) -> Sample | None:
    """None if the sample happens to hold no window."""
    rule = family.as_rule()
    if isinstance(family, EnumeratedFamily) and (not rule or family.nodes_per_root < _NODES_IN_RUN):
        return _from_roots(family)
    assert rule is not None

    def first_tree() -> WindowTree:
        if isinstance(family, EnumeratedFamily):
            return next(family.trees())
        return next(connected_trees(rule.neighbours, 1, rule.largest))

    tree, (grown, kept) = first_tree(), estimated_sets(rule)
    return Sample(tree, kept, trial_seconds(first_tree) * grown / len(tree.region))


def _from_roots(family: EnumeratedFamily) -> Sample | None:
    count, run_count = family.region_count, min(_RUNS_OF_ROOTS, family.region_count)
    length = max(min(_NODES_IN_RUN // max(family.nodes_per_root, 1), count // (8 * run_count)), 1)
    starts = [(2 * run + 1) * count // (2 * run_count) for run in range(run_count)]
    runs = [range(start, start + length) for start in starts]
    trees: list[WindowTree] = []

    def make() -> None:
        trees[:] = chain.from_iterable(map(family.trees_from, runs))

    seconds, scale = trial_seconds(make), count / (length * run_count)
    if not any(tree.is_window.any() for tree in trees):
        return None
    nodes = sum(len(tree.region) for tree in trees)
    return Sample(next(joined(trees)), nodes * scale, seconds * scale)


def estimated_sets(rule: ConnectedSets) -> tuple[float, float]:
    """Unbiased estimates of the sets of the rule's sizes that are grown, and of the distinct ones.

    This is Knuth's random probing of the tree that `grow` walks, with many probes abreast: at each
    size a few hundred sets stand for all, each with a weight.
    """
    chance = random.Random(0)
    near = None if rule.near is None else [frozenset(row) for row in rule.near.tolist()]
    probes: list[_Probe] = [((), (at,), frozenset([at]), 1.0) for at in range(len(rule.neighbours))]
    grown = distinct = 0.0
    for size in range(1, rule.largest + 1):
        steps = [(probe, place) for probe in probes for place in range(len(probe[1]))]
        if not steps:
            break
        # A set with more candidates left has more descendants, so it is picked more often.
        promise = [1.5 ** min(len(probe[1]) - place, 40) for probe, place in steps]
        odds = list(accumulate(p * step[0][3] for p, step in zip(promise, steps, strict=True)))
        # Evenly spaced picks vary less than independent ones.
        probes, spacing, offset = [], odds[-1] / _PROBES, chance.random()
        for pick in (bisect_left(odds, (at + offset) * spacing) for at in range(_PROBES)):
            (members, candidates, seen, _), place = steps[pick]
            members += (candidates[place],)
            root, weight = members[0], spacing / promise[pick]
            new = [
                other
                for other in rule.neighbours[members[-1]]
                if other not in seen and (other in near[root] if near else other > root)
            ]
            probes.append((members, (*candidates[place + 1 :], *new), seen.union(new), weight))
            if size >= rule.smallest:
                grown += weight
                others = islice(members, 1, None)
                centres = 1 + sum(near[at].issuperset(members) for at in others) if near else 1
                distinct += weight / centres
    return grown, distinct
