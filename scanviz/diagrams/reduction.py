"""From any ordered diagram of a family of sets to its reduced ZDD."""

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.diagrams.zdd import EMPTY_FAMILY, EMPTY_SET, Zdd


def reduced_zdd(order: Ints, level: Ints, low: Ints, high: Ints, root: int) -> Zdd:
    """Drop what the root cannot reach, skip nodes that take nothing, and merge equal nodes.

    Nodes 0 and 1 are the terminals, and a child is on a deeper level than its parent. The
    numbering of the result depends on the family and the order alone.
    """
    renamed = np.zeros(len(level), np.int64)
    renamed[EMPTY_SET] = EMPTY_SET
    levels = [np.full(2, len(order))]
    arcs = [np.array([0, EMPTY_SET << 32 | EMPTY_SET])]
    count = 2
    for nodes in reversed(_reachable_by_level(level, low, high, root)):
        renamed[nodes] = renamed[low[nodes]]
        nodes = nodes[renamed[high[nodes]] != EMPTY_FAMILY]
        if len(nodes):
            pairs = renamed[low[nodes]] << 32 | renamed[high[nodes]]
            distinct, which = np.unique(pairs, return_inverse=True)
            renamed[nodes] = count + which
            levels.append(np.full(len(distinct), level[nodes[0]]))
            arcs.append(distinct)
            count += len(distinct)
    packed = np.concatenate(arcs)
    return Zdd(
        order=np.asarray(order, np.int32),
        level=np.concatenate(levels).astype(np.int32),
        low=(packed >> 32).astype(np.int32),
        high=(packed & 0xFFFFFFFF).astype(np.int32),
        root=int(renamed[root]),
    )


def _reachable_by_level(level: Ints, low: Ints, high: Ints, root: int) -> list[Ints]:
    """The inner nodes that the root reaches, one array a level, from the top."""
    inner = 2 + np.argsort(level[2:], kind="stable")
    reached = np.zeros(len(level), bool)
    reached[root] = True
    groups: list[Ints] = []
    for nodes in np.split(inner, np.flatnonzero(np.diff(level[inner])) + 1):
        nodes = nodes[reached[nodes]]
        reached[low[nodes]] = reached[high[nodes]] = True
        groups.append(nodes)
    return groups
