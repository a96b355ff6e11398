"""The sweep's inner loops.

A node is a set of automaton states, none of which dominates another. Sets lie end to end in a
16-bit array, each as its members in the level's ranking and then a zero, so equal sets are equal
words. Indices are unsigned throughout, which spares numba a test for negative ones.
"""

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.diagrams.hashing import AHEAD, hashed, likely_match
from scanviz.diagrams.vectors import (
    MASK_WORDS,
    SET_LANES,
    copy_set,
    drop_covered,
    pass_mask,
    prefetch,
    same_set,
)
from scanviz.runtime.kernel import bare_kernel, kernel
from scanviz.runtime.processor import lowest_bit

BATCH = 64 * MASK_WORDS
# `merge` looks this far past the last key.
SPARE_KEYS = 3 * int(AHEAD)

_ZERO, _ONE, _TWO, _BITS = (np.uint64(number) for number in (0, 1, 2, 64))
_HALF, _HASH = np.uint64(32), np.uint64(2**32 - 1)
_SPARE_KEYS, _LAST_LANE = np.uint64(SPARE_KEYS), np.uint64(SET_LANES - 1)
_BATCH, _WORDS = np.uint64(BATCH), np.uint64(MASK_WORDS)


@kernel
def expand(
    sets: Ints,
    starts: Ints,
    moves: Ints,
    ranking: tuple[Ints, ...],
    rows: Ints,
    lists: Ints,
    children: Ints,
    keys: Ints,
) -> int:
    """Write the child of each set sets[starts[i]:starts[i + 1]] to `children[bit]`.

    `keys[bit, i]` becomes its length and hash. Returns the greatest length.

    Sets go a batch at a time, turned on their side: a state has a mask of the sets that hold it,
    so one OR moves it or covers it in all of them. `rows` comes zeroed, and `masks` and `reached`
    are zero again after each batch, but for the unread rows of the state that accepts nothing.
    `lists` has a row for each child of a batch.
    """
    masks, reached, covered = rows[0], rows[1], rows[2]
    ranked, bounds, above = ranking
    count, stride = np.uint64(len(starts) - 1), np.uint64(lists.shape[1])
    listed, ends = lists.reshape(-1), np.empty(2 * BATCH, np.uint32)
    left = np.empty((len(ranked) + 1, 2), np.uint32)
    written = np.zeros(2, np.uint64)
    written[1], longest = children.shape[1], _ZERO
    for first in range(_ZERO, count, _BATCH):
        size = min(_BATCH, count - first)
        for node in range(_ZERO, size, _BITS):
            word, lane = node // _BITS, _ONE
            for read in range(starts[first + node], starts[min(first + node + _BITS, count)]):
                state = np.uint64(sets[read])
                masks[state * _WORDS + word] |= lane
                lane += lane if state == _ZERO else _ZERO
        for source in range(_ONE, np.uint64(len(moves))):
            pass_mask(masks, source, moves, reached)

        # Whatever dominates a state is ranked before it, so its row of `covered` is ready.
        live = _ZERO
        for rank in range(np.uint64(len(ranked))):
            state = np.uint64(ranked[rank])
            words = drop_covered(reached, covered, state, above, bounds[rank], bounds[rank + _ONE])
            left[live, 0], left[live, 1] = state, words
            live += np.uint64(words != _ZERO)

        # Turn the masks back into lists, which so come out in the ranking's order.
        for child in range(_TWO * _BATCH):
            ends[child] = child * stride
        for index in range(live):
            state, words = np.uint64(left[index, 0]), np.uint64(left[index, 1])
            while words:
                word, words = lowest_bit(words), words & (words - _ONE)
                lanes = reached[state * _TWO * _WORDS + word]
                reached[state * _TWO * _WORDS + word] = 0
                while lanes:
                    child, lanes = word * _BITS + lowest_bit(lanes), lanes & (lanes - _ONE)
                    end = ends[child]
                    listed[end], ends[child] = state, end + _ONE

        for bit in range(_TWO):
            write = written[bit]
            for node in range(size):
                start = (bit * _BATCH + node) * stride
                length = ends[bit * _BATCH + node] - start
                digest = copy_set(children, write, listed, start, length)
                keys[bit, first + node] = length << _HALF | hashed(digest)
                write, longest = write + length + _ONE, max(longest, length)
            written[bit] = write
    return int(longest)


@bare_kernel
def merge(
    children: Ints, keys: Ints, table: Ints, sets: Ints, starts: Ints, count: int, numbers: Ints
) -> int:
    """Number each child, adding it to the `count` sets if it is new. Returns the new count.

    `table` is a `HashTable` of those sets. Sets whose hashes agree are compared in full.
    """
    mask, total = np.uint64(len(table) - 1), np.uint64(len(numbers))
    known, read = np.uint64(count), _ZERO
    for child in range(total):
        # A match takes three reads, each of which needs the last, so each has its own lead.
        prefetch(table, keys[child + _SPARE_KEYS] & mask)
        prefetch(starts, likely_match(table, keys[child + _TWO * AHEAD] & _HASH))
        start = starts[likely_match(table, keys[child + AHEAD] & _HASH)]
        prefetch(sets, start)
        prefetch(sets, start + _LAST_LANE)
        slot, tag, length = keys[child] & mask, keys[child] & _HASH & ~mask, keys[child] >> _HALF
        while table[slot]:
            number = (table[slot] ^ tag) - _ONE
            if number < mask and same_set(children, read, sets, starts[number], length):
                break
            slot = (slot + _ONE) & mask
        else:
            number, known = known, known + _ONE
            write = starts[number]
            copy_set(sets, write, children, read, length)
            table[slot], starts[known] = tag | known, write + length + _ONE
        numbers[child] = number
        read += length + _ONE
    return int(known)
