"""The hash table in which the nodes of a level meet their equals."""

from typing import Any

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.runtime.executor import ThreadExecutor
from scanviz.runtime.kernel import bare_kernel

# How many look-ups pass while memory answers one prefetch.
AHEAD = np.uint64(16)

_SLOTS_FOR_THREADS = 2**21
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class HashTable:
    """Open addressing, from the slot that a hash's low bits name.

    An entry is zero, or a node's number plus one under the other bits of its hash. One array
    serves every level, because touching fresh memory costs more than clearing it.
    """

    def __init__(self) -> None:
        self._entries: Ints = np.empty(0, np.uint32)

    def memory_for(self, nodes: int) -> int:
        return 4 * max(len(self._entries), _slots(nodes))

    def cleared(self, nodes: int, executor: ThreadExecutor) -> Ints:
        """The entries of an empty table that has room for this many nodes."""
        if len(self._entries) < _slots(nodes):
            self._entries = np.empty(_slots(nodes), np.uint32)
        entries = self._entries[: _slots(nodes)]
        if len(entries) < _SLOTS_FOR_THREADS:
            entries.fill(0)
        else:
            executor.in_shares(lambda share: share.fill(0), entries)
        return entries


def _slots(nodes: int) -> int:
    return 1 << (3 * nodes // 2).bit_length()


@bare_kernel
def hashed(word: Any) -> Any:
    """32 bits, each of which depends on all 64."""
    half = np.uint64(32)
    word *= _MIXER
    return ((word ^ word >> half) * _MIXER) >> half


@bare_kernel
def likely_match(table: Ints, key: Any) -> Any:
    """The node in a hash's first slot if the other bits agree, and else node 0."""
    mask = np.uint64(len(table) - 1)
    number = (table[key & mask] ^ (key & ~mask)) - np.uint64(1)
    return number if number < mask else np.uint64(0)
