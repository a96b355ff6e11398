"""The grid scan's public functions."""

from scanviz.core.settings import DEFAULT_SEED
from scanviz.grid.distribution import distribution
from scanviz.grid.levels import Thresholds
from scanviz.grid.methods import GridSettings, MethodAsked
from scanviz.grid.models.names import BlockFactor, resolve_model
from scanviz.grid.observed import scan_observed
from scanviz.grid.problem import GridProblem
from scanviz.grid.reading.load import GridSource, Layout, Missing, read_grid
from scanviz.grid.results import GridDistribution, GridScan
from scanviz.grid.shapes import Shape, as_shape
from scanviz.runtime.resources import resources
from scanviz.runtime.run import DEFAULT_MAX_MEMORY_MB, DEFAULT_MAX_SECONDS


def grid_distribution(
    size: Shape | str,
    *,
    window: Shape | str,
    model: str | BlockFactor,
    n: Thresholds | None = None,
    method: MethodAsked = "auto",
    replicates: int | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    cache: bool = True,
    max_seconds: float = DEFAULT_MAX_SECONDS,
    max_memory: int = DEFAULT_MAX_MEMORY_MB,
    scheduler: str | None = None,
) -> GridDistribution:
    """P(S <= n), where S is the largest sum of a window on a random grid.

    `size` and `window` are (rows, columns). `model` is "bernoulli:P", "binomial:M,P",
    "poisson:MEAN", "minesweeper:P" or a BlockFactor. Without `n`, the rows cover the range where
    the probability rises from near 0 to near 1.

    "simulate" costs in proportion to the grid, and "approximate" to the window. "exact" takes
    independent cells of 0 or 1, and raises LimitError past `max_seconds` or `max_memory` (in MB).

    >>> result = grid_distribution((3, 3), window=(2, 2), model="bernoulli:0.5", n=1)
    >>> result.method, result.rows[0].cdf * 2**9
    ('exact', 35.0)
    """
    settings = GridSettings(method=method, replicates=replicates, seed=seed)
    problem = GridProblem(as_shape("size", size), as_shape("window", window), resolve_model(model))
    with resources(
        threads=threads,
        cache=cache,
        max_seconds=max_seconds,
        max_memory=max_memory,
        scheduler=scheduler,
    ) as run:
        return distribution(problem, n, settings, run)


def scan_grid(
    data: GridSource,
    *,
    window: Shape | str,
    model: str | BlockFactor,
    method: MethodAsked = "auto",
    replicates: int | None = None,
    seed: int = DEFAULT_SEED,
    layout: Layout = "auto",
    missing: Missing = "error",
    sheet: str | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    cache: bool = True,
    max_seconds: float = DEFAULT_MAX_SECONDS,
    max_memory: int = DEFAULT_MAX_MEMORY_MB,
    scheduler: str | None = None,
) -> GridScan:
    """The fullest window of an observed grid, and the chance of one as full under a model.

    `data` is an array, a DataFrame or a file, holding a matrix or a table of row, column and
    value. A model given without its parameter, such as "poisson", has it estimated from the grid.
    The other options are those of `grid_distribution`.

    >>> result = scan_grid([[0, 1, 1], [0, 1, 1]], window=(2, 2), model="bernoulli:0.5")
    >>> result.statistic, result.top, result.left, result.p_value * 2**6
    (4, 1, 2, 7.0)
    """
    settings = GridSettings(method=method, replicates=replicates, seed=seed)
    shape = as_shape("window", window)
    grid = read_grid(data, layout=layout, missing=missing, sheet=sheet, encoding=encoding)
    with resources(
        threads=threads,
        cache=cache,
        max_seconds=max_seconds,
        max_memory=max_memory,
        scheduler=scheduler,
    ) as run:
        return scan_observed(grid, shape, model, settings, run)
