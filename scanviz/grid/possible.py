"""Checks that a model could have produced an observed grid.

For dependent cells these are necessary conditions only: to decide the whole question is to solve
the minesweeper board.
"""

import math
from dataclasses import replace

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.grid.data import ObservedGrid, first_of
from scanviz.grid.models.cells import CellLaw
from scanviz.grid.models.factor import WeightFactor, weighted_limits
from scanviz.grid.models.names import GridModel
from scanviz.grid.models.window_law import window_law
from scanviz.grid.problem import GridProblem

# With the limit on a window's cells, this keeps every sum within 64 bits.
MAX_STEPS = 10**12
# Up to this many fair trials, no outcome's probability is too small to be told from 0.
_MOST_TRIALS = 900


def check_magnitude(grid: ObservedGrid, scale: int = 1) -> None:
    """Refuse cells too large to sum exactly."""
    limit = MAX_STEPS // scale
    fault = say("is past the limit of {limit:,}", limit=limit)
    _refuse(grid, np.abs(grid.values) > limit, fault)


def checked_cells(grid: ObservedGrid, model: GridModel) -> Ints:
    """The cells in the engine's whole steps, once each is known to be possible."""
    factor, scale = model.factor, model.factor.scale
    check_magnitude(grid, scale)
    name = model.name.rpartition(":")[0] if model.estimated else model.name
    cells = np.rint(grid.values * scale).astype(np.int64)
    step = say("whole numbers") if scale == 1 else say("multiples of 1/{scale}", scale=scale)
    fault = say("the model {model} cannot produce: its cells are {values}", model=name, values=step)
    _refuse(grid, np.abs(grid.values * scale - cells) > 1e-6, fault)

    # An estimate of 0 or 1 must not make ordinary cells look like the impossible ones.
    hidden = replace(model.hidden, rate=0.5) if model.estimated else model.hidden
    least, most = factor.limits(hidden, (1, 1))
    span = say("from {least:.15g} to {most:.15g}", least=least / scale, most=most / scale)
    if most == math.inf:
        span = say("at least {least:.15g}", least=least / scale)
    fault = say("the model {model} cannot produce: its cells are {values}", model=name, values=span)
    _refuse(grid, (cells < least) | (cells > most), fault)
    _refuse(grid, _in_gaps(cells, model), say("the model {model} cannot produce", model=name))
    if isinstance(factor, WeightFactor):
        faults = (
            say("the model {model} cannot produce next to the cell above it", model=name),
            say("the model {model} cannot produce next to the cell on its left", model=name),
        )
        for axis, fault in enumerate(faults):
            _refuse(grid, _too_far(cells, factor.weights, hidden, axis), fault)
    return cells


def _in_gaps(cells: Ints, model: GridModel) -> Bools:
    """Values that no block gives, such as 3 from the weights 2 and 5."""
    trials = model.hidden.trials
    if trials and trials * math.prod(model.factor.block) <= _MOST_TRIALS:
        fair = replace(model, hidden=CellLaw(trials, 0.5))
        if law := window_law(GridProblem((1, 1), (1, 1), fair)):
            return np.asarray(law.total.at(cells) == 0)
    weights = model.factor.weights if isinstance(model.factor, WeightFactor) else np.ones(1, int)
    return np.asarray(cells % np.gcd.reduce(weights.ravel()) != 0)


def _too_far(cells: Ints, weights: Ints, hidden: CellLaw, axis: int) -> Bools:
    """Neighbours share hidden cells, which limits how far they can differ."""
    low, high = weighted_limits(-np.diff(weights, axis=axis, prepend=0, append=0), hidden)
    rise = np.diff(cells, axis=axis, prepend=cells.take([0], axis))
    return (rise < low) | (rise > high)


def _refuse(grid: ObservedGrid, wrong: Bools, fault: str) -> None:
    if wrong.any():
        row, column, others = first_of(wrong)
        raise InputError(
            "Row {row:,}, column {column:,} of {name} holds {value:.15g}, which "
            "{fault}.{others} Correct the grid, or choose another --model.",
            row=row + 1,
            column=column + 1,
            name=grid.name,
            value=grid.values[row, column],
            fault=fault,
            others=others,
        )
