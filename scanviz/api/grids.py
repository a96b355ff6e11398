"""The grid scan's public functions."""

from typing import Unpack

from scanviz.api.calls import given_keywords, in_python_words, running
from scanviz.api.keywords import ResourceKeywords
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


@in_python_words
def grid_distribution(
    size: Shape | str,
    *,
    window: Shape | str,
    model: str | BlockFactor,
    n: Thresholds | None = None,
    method: MethodAsked = "auto",
    replicates: int | None = None,
    seed: int = DEFAULT_SEED,
    **options: Unpack[ResourceKeywords],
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
    with running(given_keywords(options, ResourceKeywords)) as run:
        return distribution(problem, n, settings, run)


@in_python_words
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
    **options: Unpack[ResourceKeywords],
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
    with running(given_keywords(options, ResourceKeywords)) as run:
        return scan_observed(grid, shape, model, settings, run)
