"""A grid's size, its window and its model, checked against each other."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from scanviz.core.errors import InputError, LimitError
from scanviz.grid.models.factor import MAX_FUNCTION_VALUE, WeightFactor
from scanviz.grid.models.names import GridModel
from scanviz.grid.shapes import Shape, places, shape_text, spanned

MAX_FOOTPRINT_CELLS = 1_000_000


@dataclass(frozen=True, eq=False)
class GridProblem:
    """S is the largest sum of a window. A level is a sum in the engine's whole steps."""

    size: Shape
    window: Shape
    model: GridModel

    def __post_init__(self) -> None:
        if min(self.positions) < 1:
            raise InputError(
                "The {window} window does not fit in the {size} grid. Give a smaller "
                "--window: rows first, then columns.",
                window=shape_text(self.window),
                size=shape_text(self.size),
            )
        if math.prod(self.footprint) > MAX_FOOTPRINT_CELLS:
            raise LimitError(
                "The window is past the limit of {limit:,} cells. Merge neighbouring cells, "
                "or give a smaller --window.",
                limit=MAX_FOOTPRINT_CELLS,
            )
        if self.largest_magnitude >= 2**62:
            raise LimitError("A window's sum can pass the limit of 2^62. Use smaller weights.")

    @property
    def positions(self) -> Shape:
        """How many places the window has, down and across."""
        return places(self.size, self.window)

    @property
    def window_count(self) -> int:
        return math.prod(self.positions)

    @property
    def footprint(self) -> Shape:
        """The hidden cells that one window depends on."""
        return spanned(self.window, self.model.factor.block)

    @property
    def hidden_size(self) -> Shape:
        return spanned(self.size, self.model.factor.block)

    @property
    def cost(self) -> int:
        """The work of drawing and scanning one grid, in units of the quickest cell."""
        return math.prod(self.hidden_size) * self.model.factor.cost

    @cached_property
    def limits(self) -> tuple[float, float]:
        """Levels that no window's sum can pass."""
        return self.model.factor.limits(self.model.hidden, self.window)

    @cached_property
    def largest_magnitude(self) -> int:
        """No number met while summing windows is further from 0."""
        factor, top = self.model.factor, self.model.hidden.table.last
        if isinstance(factor, WeightFactor):
            cell = int(abs(factor.weights).sum()) * max(top, 1)
        elif factor.table is None:
            cell = MAX_FUNCTION_VALUE
        else:
            return max(int(abs(factor.table).max()) * math.prod(self.window), len(factor.table))
        return cell * math.prod(self.window)

    def with_positions(self, positions: Shape) -> "GridProblem":
        """The same window and model, on a grid where the window has this many places."""
        return replace(self, size=spanned(positions, self.window))
