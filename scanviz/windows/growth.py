"""Trees too large to hold, grown a piece at a time: from a graph, or from a ZDD."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.diagrams.zdd import EMPTY_SET, Zdd
from scanviz.runtime.clock import check_time
from scanviz.runtime.kernel import kernel
from scanviz.windows.family import WindowTree
from scanviz.windows.trees import TREE_NODES, trimmed


def connected_trees(
    neighbours: Sequence[Sequence[int]], smallest: int, largest: int
) -> Iterator[WindowTree]:
    """Every connected set of `smallest` to `largest` regions, once."""
    for region, depth, is_new in grow(neighbours, len(neighbours), largest):
        tree = trimmed(WindowTree(region, depth, is_new & (depth >= smallest - 1)))
        if len(tree.region):
            yield tree


def grow(
    neighbours: Sequence[Sequence[int]], roots: int, largest: int
) -> Iterator[tuple[Ints, Ints, Bools]]:
    """The connected sets of up to `largest` regions that hold a position below `roots`.

    Each piece is a tree's regions and depths, and which of its nodes are new: a piece starts by
    repeating the path on which the last one stopped.
    """
    count = len(neighbours)
    largest = min(largest, count)
    first = np.cumsum([0, *map(len, neighbours)])
    adjacent = np.fromiter(chain.from_iterable(neighbours), np.int64)
    queue, seen = np.zeros(count + 1, np.int64), np.zeros(count, np.bool_)
    cursor, end = np.zeros(largest + 1, np.int64), np.zeros(largest + 1, np.int64)
    root, size = 0, 0
    while root < roots:
        check_time()
        region, depth = np.empty((2, size + TREE_NODES), np.int32)
        region[:size], depth[:size] = queue[cursor[:size] - 1], np.arange(size)
        repeated = size
        nodes, root, size = _extend(
            first, adjacent, roots, queue, seen, cursor, end, root, size, region, depth
        )
        yield region[:nodes].copy(), depth[:nodes].copy(), np.arange(nodes) >= repeated


# Redelmeier's method. `queue[:end[s]]` is the set of size s and all that borders it, and those are
# `seen`, as are the finished roots. The set grows only by entries from `cursor[s]` on, which lie
# after its last member, so no set is reached in two orders.
@kernel
def _extend(
    first: Ints,
    adjacent: Ints,
    roots: int,
    queue: Ints,
    seen: Bools,
    cursor: Ints,
    end: Ints,
    root: int,
    size: int,
    region: Ints,
    depth: Ints,
) -> tuple[int, int, int]:
    nodes, largest = size, len(cursor) - 1
    while root < roots:
        if size == 0 and cursor[0] == 0:
            queue[0], seen[root], end[0] = root, True, 1
        if cursor[size] < end[size]:
            if nodes == len(region):
                break
            member = queue[cursor[size]]
            region[nodes], depth[nodes] = member, size
            nodes += 1
            cursor[size] += 1
            if size + 1 < largest:
                length = end[size]
                for edge in range(first[member], first[member + 1]):
                    queue[length] = adjacent[edge]
                    length += not seen[adjacent[edge]]
                    seen[adjacent[edge]] = True
                size += 1
                cursor[size], end[size] = cursor[size - 1], length
        elif size > 0:
            for entry in range(end[size - 1], end[size]):
                seen[queue[entry]] = False
            size -= 1
        else:
            root += 1
            cursor[0] = 0
    return nodes, root, size


def diagram_trees(diagram: Zdd) -> Iterator[WindowTree]:
    """Every set of a ZDD, once."""
    low, high = diagram.low.astype(np.int32), diagram.high.astype(np.int32)
    holds_empty = [False, True]
    for node in low[2:].tolist():
        holds_empty.append(holds_empty[node])
    ends_a_set = np.array(holds_empty)[high]
    pending, path = np.zeros((2, diagram.element_count + 1), np.int32)
    pending[0], size = diagram.root, 0
    while size >= 0:
        taken, depth = np.empty((2, size + TREE_NODES), np.int32)
        taken[:size], depth[:size] = path[:size], np.arange(size)
        repeated = size
        nodes, size = _unfold(low, high, pending, path, size, taken, depth)
        is_window = ends_a_set[taken[:nodes]] & (np.arange(nodes) >= repeated)
        if is_window.any():
            yield trimmed(WindowTree(diagram.element[taken[:nodes]], depth[:nodes], is_window))


# `path[:s]` are the ZDD nodes whose elements make the set of size s, and `pending[s]` holds the
# ways of extending that set which are still to come.
@kernel
def _unfold(
    low: Ints, high: Ints, pending: Ints, path: Ints, size: int, taken: Ints, depth: Ints
) -> tuple[int, int]:
    nodes = size
    while size >= 0:
        node = pending[size]
        if node <= EMPTY_SET:
            size -= 1
        elif nodes == len(taken):
            break
        else:
            taken[nodes], depth[nodes], path[size] = node, size, node
            pending[size], pending[size + 1] = low[node], high[node]
            nodes += 1
            size += 1
    return nodes, size
