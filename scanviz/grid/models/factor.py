"""The rule that makes a cell from its block of hidden cells."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.errors import InputError
from scanviz.grid.models.cells import CellLaw
from scanviz.grid.shapes import Shape, spanned

MAX_TABULATED_BLOCKS = 2**16
MAX_FUNCTION_VALUE = 10**9


@dataclass(frozen=True, eq=False)
class WeightFactor:
    """A weighted sum. The engine counts in whole steps of 1 / `scale`."""

    weights: Ints
    scale: int = 1

    # The time that a cell takes, in units of the time of the quickest.
    cost = 1

    @property
    def block(self) -> Shape:
        return self.weights.shape[0], self.weights.shape[1]

    def window_weights(self, window: Shape) -> Ints:
        """The weight of each hidden cell in a window's sum."""
        total = np.zeros(spanned(window, self.block), np.int64)
        for (row, column), weight in np.ndenumerate(self.weights):
            total[row : row + window[0], column : column + window[1]] += weight
        return total

    def limits(self, hidden: CellLaw, window: Shape) -> tuple[float, float]:
        """The least and the greatest sum of a window."""
        return weighted_limits(self.window_weights(window), hidden)


@dataclass(frozen=True, eq=False)
class FunctionFactor:
    """Any function. Where blocks are few, `table` holds its value on each.

    A block's index in the table is its cells, read by rows, as the digits of a number.
    """

    function: Callable[[Any], Any]
    block: Shape
    table: Ints | None

    scale = 1

    @classmethod
    def of(cls, function: Callable[[Any], Any], block: Shape, hidden: CellLaw) -> "FunctionFactor":
        cells = math.prod(block)
        if hidden.trials is None or cells * math.log2(hidden.trials + 1) > math.log2(
            MAX_TABULATED_BLOCKS
        ):
            return cls(function, block, None)
        blocks = every_outcome(hidden.trials + 1, cells).T.reshape(-1, *block)
        return cls(function, block, _evaluate(function, blocks))

    @property
    def cost(self) -> int:
        return 1000 if self.table is None else 10

    def limits(self, hidden: CellLaw, window: Shape) -> tuple[float, float]:
        """Values that a window's sum cannot pass."""
        if self.table is None:
            return -math.inf, math.inf
        cells = math.prod(window)
        return cells * int(self.table.min()), cells * int(self.table.max())

    def apply(self, hidden: Ints) -> Ints:
        """Cells from hidden cells, both by row, column and replicate. Equal blocks share a call."""
        views = np.lib.stride_tricks.sliding_window_view(hidden, self.block, axis=(0, 1))
        blocks = views.reshape(-1, math.prod(self.block))
        base = int(hidden.max()) + 1
        if base ** blocks.shape[1] < 2**63:
            keys = blocks @ digit_values(base, blocks.shape[1])
        else:
            keys = np.ascontiguousarray(blocks).view(f"V{blocks[0].nbytes}").ravel()
        _, examples, kinds = np.unique(keys, return_index=True, return_inverse=True)
        values = _evaluate(self.function, blocks[examples].reshape(-1, *self.block))
        return values[kinds].reshape(views.shape[:3])


Factor = WeightFactor | FunctionFactor


def weighted_limits(weights: Ints, hidden: CellLaw) -> tuple[float, float]:
    """The least and the greatest value of a weighted sum of hidden cells."""
    least, most = hidden.limits
    gain, loss = int(weights[weights > 0].sum()), int(weights[weights < 0].sum())
    return (
        gain * least + (loss * most if loss else 0),
        loss * least + (gain * most if gain else 0),
    )


def digit_values(base: int, digits: int) -> Ints:
    """What each digit of a number is worth, the first being worth most."""
    return base ** np.arange(digits - 1, -1, -1, dtype=np.int64)


def every_outcome(base: int, cells: int) -> Ints:
    """One column for each way to fill the cells: column i holds the digits of i."""
    return np.arange(base**cells) // digit_values(base, cells)[:, None] % base


def _evaluate(function: Callable[[Any], Any], blocks: Ints) -> Ints:
    values = np.empty(len(blocks), np.int64)
    for index, block in enumerate(blocks.astype(np.int64)):
        value = function(block)
        try:
            sound = (
                np.ndim(value) == 0
                and value == int(value)
                and abs(int(value)) <= MAX_FUNCTION_VALUE
            )
        except (TypeError, ValueError, OverflowError):
            sound = False
        if not sound:
            raise InputError(
                "The function gave {value!r} for the block {block}. It must give one whole "
                "number, of size at most {limit:,}.",
                value=value,
                block=block.tolist(),
                limit=MAX_FUNCTION_VALUE,
            )
        values[index] = value
    return values
