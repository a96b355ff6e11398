"""Cache lines and bit scans, which kernels of several packages need."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from scanviz.runtime.kernel import ir, vector_operation

CACHE_LINE = 64


def line_aligned(
    make: Callable[..., NDArray[Any]], shape: tuple[int, ...], dtype: DTypeLike
) -> NDArray[Any]:
    """`np.zeros` or `np.empty`, started on a cache line so that no vector lies across two."""
    size = math.prod(map(int, shape)) * np.dtype(dtype).itemsize
    room = make(size + CACHE_LINE, np.uint8)
    return room[-room.ctypes.data % CACHE_LINE :][:size].view(dtype).reshape(shape)


@vector_operation
def lowest_bit(typing: Any, word: Any) -> Any:
    """The position of the lowest one in a word that is not zero."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.IntType(1)(1))

    return word(word), emit
