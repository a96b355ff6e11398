"""Independent cells, drawn at about 16 random bits each.

A cell is the inverse distribution function of a uniform number. The number's first 16 bits nearly
always settle the cell, and the rest are drawn only when they do not, so nothing is rounded.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scanviz.core.arrays import Floats, Ints
from scanviz.grid.models.cells import CellLaw
from scanviz.runtime.kernel import inline_kernel, kernel

BUCKETS = 2**16
_UNSETTLED = -1
# Cells drawn at a time: their random bits stay in the fastest cache.
_BATCH = 2048
# A batch in doubt is looked at again in pieces, so that few cells take the slow way.
_PIECE = 128
# Generators that run side by side in vector registers.
_STREAMS = 128


def draw_cells(law: CellLaw, rng: np.random.Generator, cells: Ints) -> None:
    """Fill a flat array with independent cells."""
    cuts, settled = _inverse(law, cells.dtype)
    _fill_cells(rng.bit_generator.random_raw(2), law.table.first, cuts, settled, cells)


@lru_cache(maxsize=16)
def _inverse(law: CellLaw, dtype: np.dtype[Any]) -> tuple[Floats, Ints]:
    """Where the value steps up, counted in buckets, and each bucket's value if it has just one."""
    cuts = np.cumsum(law.table.masses)[:-1] * BUCKETS
    starts = np.arange(BUCKETS)
    low, high = np.searchsorted(cuts, starts, "right"), np.searchsorted(cuts, starts + 1, "left")
    return cuts, np.where(low == high, law.table.first + low, _UNSETTLED).astype(dtype)


# Word `index` of the SplitMix64 sequence that starts at `key`.
@inline_kernel
def _random_word(key: np.uint64, index: int) -> np.uint64:
    word = key + np.uint64(index) * np.uint64(0x9E3779B97F4A7C15)
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


# One word from each of several SFC64 generators, which share their counter. Unlike SplitMix64 it
# needs no 64-bit product, which most vector units lack.
@kernel
def _next_words(state: NDArray[np.uint64], counter: int, words: NDArray[np.uint64]) -> None:
    for stream in range(_STREAMS):
        a, b, c = state[stream], state[_STREAMS + stream], state[2 * _STREAMS + stream]
        word = a + b + np.uint64(counter)
        state[stream] = b ^ b >> np.uint64(11)
        state[_STREAMS + stream] = c + (c << np.uint64(3))
        state[2 * _STREAMS + stream] = (c << np.uint64(24) | c >> np.uint64(40)) + word
        words[stream] = word


# Gives each cell its bucket's value, or else says that the batch needs a second look. With two
# values a comparison replaces the look-up, which cannot run in vector registers.
@kernel
def _settle(
    buckets: NDArray[np.uint16], first: int, cuts: Floats, settled: Ints, cells: Ints
) -> bool:
    if len(cuts) == 1:
        split, nearest = np.uint16(min(cuts[0], BUCKETS - 1)), np.uint16(BUCKETS - 1)
        for i in range(len(cells)):
            cells[i] = first + (buckets[i] > split)
            nearest = min(nearest, np.uint16(buckets[i] ^ split))
        return bool(nearest == 0)
    doubt = False
    for i in range(len(cells)):
        cells[i] = settled[buckets[i]]
    for i in range(len(cells)):
        doubt |= cells[i] == _UNSETTLED
    return doubt


# Cell i is `first` plus the number of cuts at or below bucket + fraction, where the bucket is the
# i-th 16 bits from generators that the first key seeds, and the fraction is word i of the second's.
@kernel
def _fill_cells(
    keys: NDArray[np.uint64], first: int, cuts: Floats, settled: Ints, cells: Ints
) -> None:
    words = np.empty(_BATCH // 4, np.uint64)
    buckets = words.view(np.uint16)
    coarse, fine = keys[0], keys[1]
    state = np.empty(3 * _STREAMS, np.uint64)
    for i in range(len(state)):
        state[i] = _random_word(coarse, i)
    for start in range(0, len(cells), _BATCH):
        batch = cells[start : start + _BATCH]
        for i in range(0, len(words), _STREAMS):
            _next_words(state, (start // 4 + i) // _STREAMS, words[i:])
        if not _settle(buckets, first, cuts, settled, batch):
            continue
        for piece in range(0, len(batch), _PIECE):
            if _settle(buckets[piece:], first, cuts, settled, batch[piece : piece + _PIECE]):
                for i in range(piece, min(piece + _PIECE, len(batch))):
                    batch[i] = settled[buckets[i]]
                    if batch[i] == _UNSETTLED:
                        fraction = (_random_word(fine, start + i) >> np.uint64(28)) / 2.0**36
                        batch[i] = first + np.searchsorted(cuts, buckets[i] + fraction, "right")
