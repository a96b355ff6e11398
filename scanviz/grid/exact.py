"""Exact probabilities for independent binary cells, through the decision diagrams."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from scanviz.core.errors import LimitError
from scanviz.core.messages import say
from scanviz.grid.problem import GridProblem
from scanviz.grid.results import GridRow
from scanviz.grid.shapes import Shape
from scanviz.grid.stored import by_level
from scanviz.runtime.run import Run

_WORK = say("The exact calculation")
# About what one cell of one listed window takes, as Python objects and as diagram nodes.
_BYTES_PER_MEMBER = 200
# The diagram's width is at most 2 to the power of a window's span.
_QUICK_SPAN = 16
_QUICK_CELLS = 2_000


def is_quick(problem: GridProblem) -> bool:
    """Whether the exact method applies and is sure to be small."""
    narrow = _span(*_upright(problem)) <= _QUICK_SPAN
    return problem.model.independent_binary and narrow and math.prod(problem.size) <= _QUICK_CELLS


def exact_rows(problem: GridProblem, levels: Sequence[int], run: Run) -> list[GridRow]:
    """One row for each level. All of them share one budget."""
    try:
        found = by_level(partial(_sweep, problem, run), problem, levels, ["exact"], run)
    except LimitError as error:
        raise LimitError(
            "{reason}. Use --method=simulate or --method=approximate, or raise --max-seconds and "
            "--max-memory.",
            reason=error.message,
        ) from None
    return [
        GridRow(n=level, cdf=cdf, error=0.0, tail=tail)
        for level, (tail, cdf) in zip(levels, found, strict=True)
    ]


def _sweep(problem: GridProblem, run: Run, levels: Sequence[int]) -> list[tuple[float, float]]:
    """P(S > level) and P(S <= level), each summed on its own so that neither loses digits."""
    from scanviz.diagrams.listed import zdd_from_sets
    from scanviz.diagrams.probability import tail_and_rest

    budget, cells = run.budget(), math.prod(problem.size)
    members = problem.window_count * math.prod(problem.window)
    budget.check(_WORK, memory=members * _BYTES_PER_MEMBER)
    size, window = _upright(problem)
    windows = np.lib.stride_tricks.sliding_window_view(np.arange(cells).reshape(size), window)
    zdd = zdd_from_sets(windows.reshape(-1, math.prod(window)).tolist(), np.arange(cells), budget)
    probabilities = np.full(cells, problem.model.hidden.rate)
    found = []
    for done, level in enumerate(levels):
        run.progress("Computing exactly", done / len(levels))
        found.append(tail_and_rest(zdd, level + 1, probabilities, budget, run.local))
    return found


def _upright(problem: GridProblem) -> tuple[Shape, Shape]:
    """The size and the window, turned so that numbering cells by rows gives the shorter span."""
    size, window = problem.size, problem.window
    return min((size, window), (size[::-1], window[::-1]), key=lambda pair: _span(*pair))


def _span(size: Shape, window: Shape) -> int:
    """How many cells lie from a window's first to its last, by rows."""
    return (window[0] - 1) * size[1] + window[1]
