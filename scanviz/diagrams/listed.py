"""The ZDD of sets that are written out."""

from array import array
from collections.abc import Iterable, Sequence

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.messages import say
from scanviz.diagrams.reduction import reduced_zdd
from scanviz.diagrams.zdd import EMPTY_FAMILY, EMPTY_SET, Zdd
from scanviz.runtime.budget import Budget

_WORK = say("The diagram of the windows")
_BYTES_PER_MEMBER = 64
_SETS_PER_CHECK = 1024


def zdd_from_sets(sets: Iterable[Sequence[int]], order: Ints, budget: Budget) -> Zdd:
    """The ZDD of these non-empty sets, which may repeat. `order` lists every element once."""
    level_of = np.argsort(order).tolist()
    paths, members = set(), 0
    for index, elements in enumerate(sets):
        paths.add(tuple(sorted({level_of[element] for element in elements})))
        members += len(elements)
        if index % _SETS_PER_CHECK == 0:
            budget.check(_WORK, memory=members * _BYTES_PER_MEMBER)
    level, low, high = _trie(sorted(paths), len(order), budget)
    return reduced_zdd(order, level, low, high, root=2 if paths else EMPTY_FAMILY)


def _trie(paths: list[tuple[int, ...]], depth: int, budget: Budget) -> tuple[Ints, Ints, Ints]:
    """A trie of sorted paths: `high` is a node's first child and `low` its next sibling.

    The last sibling's `low` says whether the path that leads to the siblings is itself a set.
    """
    level, low, high = array("i", [depth] * 2), array("i", [0, 1]), array("i", [0, 1])
    branch: list[int] = []
    for index, path in enumerate(paths):
        if index % _SETS_PER_CHECK == 0:
            budget.check(_WORK)
        shared = 0
        while shared < len(branch) and level[branch[shared]] == path[shared]:
            shared += 1
        # The first new node goes at the end of a list of siblings, and inherits that end.
        arcs, node = (low, branch[shared]) if shared < len(branch) else (high, len(level) - 1)
        end = arcs[node] if branch else EMPTY_FAMILY
        if branch:
            arcs[node] = len(level)
        first, added = len(level), len(path) - shared
        level.extend(path[shared:])
        low.extend([end] + [EMPTY_FAMILY] * (added - 1))
        high.extend([*range(first + 1, first + added), EMPTY_SET])
        branch[shared:] = range(first, first + added)
    return np.array(level), np.array(low), np.array(high)
