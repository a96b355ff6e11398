"""One realisation of a null model, to look at."""

import math
from dataclasses import replace

import numpy as np

from scanviz.core.messages import say
from scanviz.grid.data import ObservedGrid
from scanviz.grid.models.draws import draw_cells
from scanviz.grid.problem import GridProblem
from scanviz.grid.simulation.sheet import Sheet
from scanviz.inference.replicates import Block, Stream

MAX_DRAWN_CELLS = 4_000_000
# A planted cluster raises the mean of its hidden cells by this many standard errors.
_CLUSTER_STRENGTH = 7


def random_grid(problem: GridProblem, seed: int, *, cluster: bool = False) -> ObservedGrid:
    """One grid drawn from the model, or with a raised rate under one random window."""
    model, usual = problem.model, problem.model.hidden
    variance = usual.rate if usual.trials is None else usual.rate * (1 - usual.rate) / usual.trials
    rate = usual.rate + _CLUSTER_STRENGTH * math.sqrt(variance / math.prod(problem.footprint))
    raised = replace(usual, rate=min(rate, 1.0) if usual.trials else rate)
    # The sheet's integers must be wide enough for the raised cells.
    sheet = Sheet(GridProblem(problem.size, (1, 1), replace(model, hidden=raised)), 1)
    rng = Block(seed, Stream.EXAMPLE, 0, 1).generator()
    cells = sheet.hidden[:, :, 0]
    draw_cells(usual, rng, sheet.hidden.reshape(-1))
    if cluster:
        (top, left), (height, width) = rng.integers(problem.positions), problem.footprint
        planted = np.empty(height * width, cells.dtype)
        draw_cells(raised, rng, planted)
        cells[top : top + height, left : left + width] = planted.reshape(height, width)
    return ObservedGrid(say("the random grid"), sheet.cells()[:, :, 0] / model.factor.scale)
