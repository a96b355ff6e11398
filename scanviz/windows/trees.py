"""Passes over a window tree."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scanviz.core.arrays import Bools, Ints
from scanviz.runtime.kernel import kernel
from scanviz.windows.family import Window, WindowTree

# Families hand out trees of about this many nodes.
TREE_NODES = 2**18


def window_sums(tree: WindowTree, values: NDArray[Any]) -> NDArray[Any]:
    """The sum of its regions' values, for the set of each node."""
    return _path_sums(tree.region, tree.depth, values)


def windows_at(tree: WindowTree, nodes: Ints) -> list[Window]:
    """The sets of these nodes, in the order given."""
    members, ends = members_at(tree, nodes).tolist(), np.cumsum(tree.depth[nodes] + 1).tolist()
    return [tuple(sorted(members[start:end])) for start, end in pairwise([0, *ends])]


def members_at(tree: WindowTree, nodes: Ints) -> Ints:
    """The members of these nodes' sets, one set after another."""
    return _paths(tree.region, tree.depth, nodes, np.cumsum(tree.depth[nodes] + 1, dtype=np.int64))


def trimmed(tree: WindowTree) -> WindowTree:
    """The tree without the branches that lead to no window."""
    if tree.is_window.all():
        return tree
    needed = _leads_to_window(tree.depth, tree.is_window)
    return WindowTree(tree.region[needed], tree.depth[needed], tree.is_window[needed])


def joined(trees: Iterable[WindowTree]) -> Iterator[WindowTree]:
    """Small trees put side by side, so that each piece is worth a pass."""
    waiting: list[WindowTree] = []
    nodes = 0
    for tree in trees:
        waiting.append(tree)
        nodes += len(tree.region)
        if nodes >= TREE_NODES:
            yield _side_by_side(waiting)
            waiting, nodes = [], 0
    if nodes:
        yield _side_by_side(waiting)


def _side_by_side(trees: list[WindowTree]) -> WindowTree:
    return WindowTree(
        np.concatenate([tree.region for tree in trees], dtype=np.int32),
        np.concatenate([tree.depth for tree in trees], dtype=np.int32),
        np.concatenate([tree.is_window for tree in trees]),
    )


# `path[d]` is the sum over the first d regions of the current set.
@kernel
def _path_sums(region: Ints, depth: Ints, values: NDArray[Any]) -> NDArray[Any]:
    path = np.zeros(len(values) + 1, values.dtype)
    sums = np.empty(len(region), values.dtype)
    running, size = path[0], 0
    for node in range(len(region)):
        if depth[node] != size:
            size = depth[node]
            running = path[size]
        running += values[np.uint32(region[node])]
        size += 1
        path[size] = sums[node] = running
    return sums


# A node's parent is the latest earlier node of one less depth.
@kernel
def _paths(region: Ints, depth: Ints, nodes: Ints, ends: Ints) -> Ints:
    parent = np.empty(len(region), np.int64)
    latest = np.full(len(region) + 1, -1)
    for node in range(len(region)):
        parent[node] = latest[depth[node]]
        latest[depth[node] + 1] = node
    members = np.empty(ends[-1] if len(ends) else 0, np.int32)
    for index in range(len(nodes)):
        node, place = nodes[index], ends[index]
        while node >= 0:
            place -= 1
            members[place] = region[node]
            node = parent[node]
    return members


# Going backwards, a node is an ancestor of the next needed node exactly if it is less deep.
@kernel
def _leads_to_window(depth: Ints, is_window: Bools) -> Bools:
    needed = np.empty(len(depth), np.bool_)
    next_depth = 0
    for node in range(len(depth) - 1, -1, -1):
        needed[node] = is_window[node] | (depth[node] < next_depth)
        if needed[node]:
            next_depth = depth[node]
    return needed
