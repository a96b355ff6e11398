"""The fullest window of an observed grid, and its p-value."""

import math
from dataclasses import replace

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.errors import LimitError
from scanviz.core.messages import say
from scanviz.grid.data import ObservedGrid
from scanviz.grid.levels import plain_number
from scanviz.grid.methods import GridSettings, Measured, measure
from scanviz.grid.models.names import BlockFactor, GridModel, resolve_model
from scanviz.grid.possible import check_magnitude, checked_cells
from scanviz.grid.problem import GridProblem
from scanviz.grid.results import GridMethod, GridScan
from scanviz.grid.shapes import Shape
from scanviz.grid.simulation.intervals import share_error
from scanviz.runtime.run import Run

# `auto` tries a second method when the first one's error is above this share of its p-value.
_TOLERABLE_ERROR = 0.1
# Simulation is the better method above this p-value, and the approximation below it.
_LARGE_P = 0.1


def scan_observed(
    grid: ObservedGrid, window: Shape, model: str | BlockFactor, settings: GridSettings, run: Run
) -> GridScan:
    """The fullest window, and the chance of one as full."""
    check_magnitude(grid)
    problem = GridProblem(grid.size, window, resolve_model(model, mean=float(grid.values.mean())))
    sums = window_sums(checked_cells(grid, problem.model), window)
    best = int(sums.max())
    top, left = divmod(int(sums.argmax()), sums.shape[1])
    found = _p_value(problem, best, settings, run)
    [row] = found.rows
    return GridScan(
        method=found.method,
        model=problem.model.name,
        size=problem.size,
        window=window,
        replicates=found.replicates,
        seed=int(settings.seed) if found.replicates else None,
        warnings=(*grid.warnings, *found.warnings, *_warnings(problem.model, found)),
        statistic=plain_number(best, problem.model.factor.scale),
        p_value=row.tail,
        error=row.error,
        upper_bound=row.upper_bound,
        approximation=row.approximation,
        top=top + 1,
        left=left + 1,
        tie_count=int((sums == best).sum()),
        estimated=problem.model.estimated,
    )


def window_sums(cells: Ints, window: Shape) -> Ints:
    """The sum of every window, by its top left cell."""
    corners = np.pad(cells, ((1, 0), (1, 0))).cumsum(axis=0).cumsum(axis=1)
    bands = corners[window[0] :] - corners[: -window[0]]
    return np.asarray(bands[:, window[1] :] - bands[:, : -window[1]])


def _p_value(problem: GridProblem, best: int, settings: GridSettings, run: Run) -> Measured:
    """One row, whose tail is the p-value."""
    first = _by_one_method(problem, best, settings, run)
    [row] = first.rows
    if settings.method != "auto" or row.upper_bound or _error(first) <= _TOLERABLE_ERROR * row.tail:
        return first
    other: GridMethod = "approximate" if first.method == "simulate" else "simulate"
    if other == "simulate" and row.error is not None and row.tail < _LARGE_P:
        return first
    try:
        second = _by_one_method(problem, best, replace(settings, method=other), run)
    except LimitError:
        return first
    return min(first, second, key=_error)


def _by_one_method(problem: GridProblem, best: int, settings: GridSettings, run: Run) -> Measured:
    found = measure(problem, [best - 1], settings, run)
    if found.method != "simulate" or found.replicates is None:
        return found
    # The observed grid counts as one more replicate, so the p-value is never 0.
    [row], replicates = found.rows, found.replicates
    hits = 0 if row.upper_bound else round(row.tail * replicates)
    p_value = (1 + hits) / (1 + replicates)
    error = share_error(p_value, hits, replicates)
    unreached = say(
        "No simulated grid had a window as full, so the p-value is the smallest that this many "
        "replicates can give. --method=approximate reaches smaller ones."
    )
    return replace(
        found,
        rows=[replace(row, tail=p_value, error=error, upper_bound=False)],
        warnings=found.warnings if hits else (*found.warnings, unreached),
    )


def _error(found: Measured) -> float:
    error = found.rows[0].error
    return math.inf if error is None else error


def _warnings(model: GridModel, found: Measured) -> list[str]:
    [row] = found.rows
    warnings: list[str] = []
    if model.estimated:
        warnings.append(
            say(
                "The model's parameter was estimated from this grid's mean. "
                "The p-value and its error treat it as known."
            )
        )
    if row.error is None:
        warnings.append(
            say(
                "No error bound holds for this p-value: the theorem needs a strip to reach the "
                "observed sum with a chance of at most 0.1. Use --method=simulate."
            )
        )
    elif row.approximation and row.error >= row.tail:
        warnings.append(
            say(
                "The error bound is as large as the p-value itself. More --replicates, or "
                "--method=simulate, may narrow it."
            )
        )
    return warnings
