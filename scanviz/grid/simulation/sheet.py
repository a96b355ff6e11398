"""Window sums of many grids at once.

Arrays are indexed by row, column and replicate, and lie flat in one piece of memory. A step down or
across is then a fixed offset, and every pass is one long loop over narrow integers. A sum that
would run past the right edge wraps to the next row; such sums are computed and never read.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.grid.models.draws import draw_cells
from scanviz.grid.models.factor import WeightFactor, digit_values
from scanviz.grid.problem import GridProblem
from scanviz.grid.shapes import Shape
from scanviz.runtime.kernel import kernel
from scanviz.runtime.processor import CACHE_LINE, line_aligned

# Cells in a sheet that still fits the processor's cache.
SHEET_CELLS = 2**18
MAX_LANES = 256
_TILE = 8192
_LONGEST_PLAIN_RUN = 8


def lanes_for(problem: GridProblem) -> int:
    """How many replicates share a sheet: a power of two."""
    fitting = min(max(SHEET_CELLS // math.prod(problem.hidden_size), 1), MAX_LANES)
    return 1 << (fitting.bit_length() - 1)


def sheet_bytes(problem: GridProblem) -> int:
    """The most memory that a sheet holds while it works."""
    block_copy = math.prod(problem.model.factor.block) if problem.model.factor.cost > 1 else 0
    cells = math.prod(problem.hidden_size) * lanes_for(problem)
    return cells * (6 + block_copy) * _narrowest_type(problem).itemsize


class _Pass(NamedTuple):
    """memory[target + i] becomes the sum of weight * memory[source + i], for i below `length`."""

    target: int
    length: int
    # Pairs of source and weight.
    terms: list[tuple[int, int]]


class Sheet:
    """Working space for `lanes` grids. Fill `hidden`, then ask for cells or window sums."""

    def __init__(self, problem: GridProblem, lanes: int) -> None:
        self._problem = problem
        self._shape = (*problem.hidden_size, lanes)
        self._down, self._across = self._shape[1] * lanes, lanes
        self._length = math.prod(self._shape)
        room = -(-self._length // CACHE_LINE) * CACHE_LINE
        # Four arrays, and after them a tile that stays 0.
        self._memory = line_aligned(np.zeros, (4 * room + _TILE,), _narrowest_type(problem))
        cells, runs, spare = room, 2 * room, 3 * room
        self._hidden, self._cells = (
            self._memory[: self._length],
            self._memory[cells:][: self._length],
        )
        self.hidden = self._hidden.reshape(self._shape)

        height, width = problem.window
        blocks = self._block_pass(cells)
        windows = [
            *self._slide(cells, self._down, height, runs, spare),
            *self._slide(runs, self._across, width, cells, spare),
        ]
        self._filled = self._cells[: blocks.length]
        self._linear = isinstance(problem.model.factor, WeightFactor)
        self._block_plan = _plan([blocks])
        self._window_plan = _plan([blocks, *windows] if self._linear else windows)

    def draw(self, rng: np.random.Generator, first_row: int = 0) -> None:
        """Draw the hidden cells anew, from this row down."""
        draw_cells(self._problem.model.hidden, rng, self._hidden[first_row * self._down :])

    def cells(self) -> Ints:
        """The grids' cells. The next call overwrites them."""
        factor, cells = self._problem.model.factor, self._corner(self._problem.size)
        _run_passes(self._memory, *self._block_plan)
        if isinstance(factor, WeightFactor):
            return cells
        if factor.table is None:
            cells[:] = factor.apply(self.hidden)
        else:
            self._filled[:] = factor.table[self._filled]
        return cells

    def sum_windows(self) -> None:
        """Compute what `window_sums` and `maxima` read."""
        if not self._linear:
            self.cells()
        _run_passes(self._memory, *self._window_plan)

    @property
    def window_sums(self) -> Ints:
        """The sum of every window, by its top left cell."""
        return self._corner(self._problem.positions)

    def maxima(self, positions: Shape) -> Ints:
        """Each replicate's largest sum among this many positions from the top left."""
        return _fold_maxima(self._cells, *positions, self._down, self._across)

    def _corner(self, shape: Shape) -> Ints:
        return self._cells.reshape(self._shape)[: shape[0], : shape[1]]

    def _block_pass(self, target: int) -> _Pass:
        """The cells; for a tabulated function, each block's index in the table."""
        factor, (rows, columns) = self._problem.model.factor, self._problem.size
        weights: Ints = np.zeros(factor.block, np.int64)
        if isinstance(factor, WeightFactor):
            weights = factor.weights
        elif factor.table is not None:
            base = int(self._problem.model.hidden.trials or 0) + 1
            weights = digit_values(base, math.prod(factor.block)).reshape(factor.block)
        terms = [
            (row * self._down + column * self._across, int(weight))
            for (row, column), weight in np.ndenumerate(weights)
            if weight
        ]
        return _Pass(target, (rows - 1) * self._down + columns * self._across, terms)

    def _slide(self, source: int, step: int, count: int, target: int, spare: int) -> list[_Pass]:
        """The sums of `count` entries, `step` apart, wherever they all exist."""
        sources, earlier = [source + entry * step for entry in range(count)], []
        if count > _LONGEST_PLAIN_RUN:
            # A long run is four runs of a quarter of its length, and a few entries left over.
            quarter = count // 4
            earlier = self._slide(source, step, quarter, spare, target)
            sources[: 4 * quarter] = [spare + part * quarter * step for part in range(4)]
        length = self._length - (count - 1) * step
        return [*earlier, _Pass(target, length, [(start, 1) for start in sources])]


def _plan(passes: Sequence[_Pass]) -> tuple[Ints, Ints]:
    """Rows of (target, length, first term, first weighted term, end), and the terms."""
    rows: list[tuple[int, ...]] = []
    terms: list[tuple[int, int]] = []
    for target, length, own in passes:
        first, plain = len(terms), sum(weight == 1 for _, weight in own)
        terms += sorted(own, key=lambda term: term[1] != 1)
        rows.append((target, length, first, first + plain, len(terms)))
    return np.array(rows, np.int64), np.array(terms, np.int64).reshape(-1, 2)


def _narrowest_type(problem: GridProblem) -> np.dtype[np.signedinteger]:
    return np.min_scalar_type(-problem.largest_magnitude - 1)


@kernel
def _add_four(a: Ints, b: Ints, c: Ints, d: Ints, out: Ints, fresh: bool) -> None:
    if fresh:
        for i in range(len(out)):
            out[i] = a[i] + b[i] + c[i] + d[i]
    else:
        for i in range(len(out)):
            out[i] += a[i] + b[i] + c[i] + d[i]


@kernel
def _add_multiple(source: Ints, weight: int, out: Ints) -> None:
    for i in range(len(out)):
        out[i] += weight * source[i]


# No pass reads the array that it writes. Memory is the bottleneck, so terms of weight 1 are taken
# four at a time, made up with the zeros at the end of `memory`.
@kernel
def _run_passes(memory: Ints, passes: Ints, terms: Ints) -> None:
    zeros = memory[len(memory) - _TILE :]
    for target, length, first, weighted, end in passes:
        for start in range(0, length, _TILE):
            tile = memory[target + start : target + min(start + _TILE, length)]
            for t in range(first, max(weighted, first + 1), 4):
                a = memory[start + terms[t, 0] :] if t < weighted else zeros
                b = memory[start + terms[t + 1, 0] :] if t + 1 < weighted else zeros
                c = memory[start + terms[t + 2, 0] :] if t + 2 < weighted else zeros
                d = memory[start + terms[t + 3, 0] :] if t + 3 < weighted else zeros
                _add_four(a, b, c, d, tile, t == first)
            for t in range(weighted, end):
                _add_multiple(memory[start + terms[t, 0] :], terms[t, 1], tile)


@kernel
def _raise_to(source: Ints, best: Ints) -> None:
    for i in range(len(best)):
        best[i] = max(best[i], source[i])


# Rows are folded first, because they are long and unbroken. Then the columns are folded in halves.
@kernel
def _fold_maxima(sums: Ints, rows: int, columns: int, down: int, lanes: int) -> Ints:
    best = sums[: columns * lanes].copy()
    for row in range(1, rows):
        _raise_to(sums[row * down :], best)
    while columns > 1:
        half = columns // 2
        columns -= half
        _raise_to(best[columns * lanes :], best[: half * lanes])
    return best[:lanes].astype(np.int64)
