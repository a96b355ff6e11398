"""What the dashboard asks of the engine: a scan with its picture, and the methods side by side."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from scanviz.core.arrays import Floats
from scanviz.core.errors import LimitError
from scanviz.grid.data import ObservedGrid
from scanviz.grid.distribution import distribution
from scanviz.grid.exact import is_quick
from scanviz.grid.example import MAX_DRAWN_CELLS, random_grid
from scanviz.grid.levels import MAX_VALUES, parse_thresholds, suggest_thresholds
from scanviz.grid.methods import GridSettings
from scanviz.grid.models.names import independent_twin, resolve_model
from scanviz.grid.observed import scan_observed
from scanviz.grid.problem import GridProblem
from scanviz.grid.results import GridDistribution, GridMethod, GridRow, GridScan
from scanviz.grid.shapes import Shape
from scanviz.grid.simulation.replicates import (
    DEFAULT_WORK,
    MOST_DEFAULT_REPLICATES,
    default_replicates,
)
from scanviz.runtime.run import Run

MAX_PICTURE_CELLS = 250_000
_PICTURE_SIDE = 500
_COSTLY_WORK = 2 * DEFAULT_WORK
_COSTLY_REPLICATES = 5 * MOST_DEFAULT_REPLICATES


@dataclass(frozen=True, kw_only=True)
class StudyRequest:
    """A named model on an observed grid, or without one on random grid number `draw`."""

    size: Shape
    window: Shape
    model: str
    settings: GridSettings
    n: str | None = None
    grid: ObservedGrid | None = None
    draw: int = 1
    cluster: bool = False

    @property
    def problem(self) -> GridProblem:
        mean = None if self.grid is None else float(self.grid.values.mean())
        return GridProblem(self.size, self.window, resolve_model(self.model, mean=mean))

    @property
    def methods(self) -> list[GridMethod]:
        """The method that was asked for, and every other that is cheap. The quickest is first."""
        problem, asked = self.problem, self.settings.method
        wanted: dict[GridMethod, bool] = {
            "simulate": self._simulation_work <= _COSTLY_WORK,
            "exact": is_quick(problem),
            "approximate": True,
        }
        return [method for method, cheap in wanted.items() if cheap or method == asked]

    @property
    def costly(self) -> bool:
        """Whether the study may take much longer than a few seconds."""
        method = self.settings.method
        return (
            (self.settings.replicates or 0) > _COSTLY_REPLICATES
            or (method == "simulate" and self._simulation_work > _COSTLY_WORK)
            or (method == "exact" and not is_quick(self.problem))
        )

    @property
    def _simulation_work(self) -> int:
        cost = self.problem.cost
        return cost * (self.settings.replicates or default_replicates(cost))


@dataclass(frozen=True, eq=False)
class Picture:
    """Cells to draw, and the row and column of the first, counted from 1."""

    values: Floats
    top: int
    left: int


@dataclass(frozen=True, eq=False)
class Study:
    """The answers so far. A random grid too large to draw has no scan and no picture."""

    scan: GridScan | None = None
    picture: Picture | None = None
    results: tuple[GridDistribution, ...] = ()
    # For a dependent model: independent cells with the same distribution, by the same methods.
    twins: tuple[GridDistribution, ...] = ()
    # Why each method that is missing stopped.
    refusals: tuple[str, ...] = ()

    def first_unusual(self, level: float) -> GridRow | None:
        """The row of the least n for which P(S > n) is below `level`, error included."""
        rows = [row for result in self.results for row in result.rows if row.error is not None]
        below = [row for row in rows if row.tail + (row.error or 0) < level]
        return min(below, key=lambda row: (row.n, row.error), default=None)


def study(request: StudyRequest, run: Run) -> Iterator[Study]:
    """The study so far, after each of its parts."""
    problem, settings, grid = request.problem, request.settings, request.grid
    if grid is None and math.prod(request.size) <= MAX_DRAWN_CELLS:
        grid = random_grid(problem, request.draw, cluster=request.cluster)
    found = Study()
    if grid is not None:
        scan = scan_observed(grid, request.window, request.model, settings, run)
        found = Study(scan, _picture(grid, scan))
        yield found

    seed = settings.seed
    values = parse_thresholds(request.n) if request.n else suggest_thresholds(problem, seed)
    models = [(problem, values)]
    if twin_model := independent_twin(problem.model):
        twin = replace(problem, model=twin_model)
        models.append((twin, [*values, *suggest_thresholds(twin, seed)][:MAX_VALUES]))
    for method in request.methods:
        for part, thresholds in models:
            try:
                result = distribution(part, thresholds, replace(settings, method=method), run)
            except LimitError as error:
                found = replace(found, refusals=(*found.refusals, error.message))
                yield found
                break
            if part is problem:
                found = replace(found, results=(*found.results, result))
            else:
                found = replace(found, twins=(*found.twins, result))
            yield found


def _picture(grid: ObservedGrid, scan: GridScan) -> Picture:
    """The whole grid, or of a large one the part about its fullest window."""
    rows, columns = grid.size
    height = min(rows, max(_PICTURE_SIDE, MAX_PICTURE_CELLS // columns))
    width = min(columns, MAX_PICTURE_CELLS // height)
    top = min(max(scan.top + (scan.window[0] - height) // 2 - 1, 0), rows - height)
    left = min(max(scan.left + (scan.window[1] - width) // 2 - 1, 0), columns - width)
    return Picture(grid.values[top : top + height, left : left + width].copy(), top + 1, left + 1)
