"""Numbers kept in the cache, one entry for each level."""

from collections.abc import Callable, Sequence
from typing import Any

from scanviz.grid.models.factor import WeightFactor
from scanviz.grid.problem import GridProblem
from scanviz.runtime.cache import content_key, recall, store
from scanviz.runtime.run import Run

# Raise this when an entry's shape changes, or when a seed would give other draws.
GRID_FORMAT = 1


def by_level(
    compute: Callable[[list[int]], Sequence[Any]],
    problem: GridProblem,
    levels: Sequence[int],
    choices: Sequence[object],
    run: Run,
) -> list[Any]:
    """`compute`'s JSON value for each level, asking it only for those that are not stored.

    A level's value must depend on the problem and `choices` alone, and not on the other levels.
    A model made by a function is never stored, since nothing identifies the function.
    """
    factor, hidden = problem.model.factor, problem.model.hidden
    if not (run.cache and isinstance(factor, WeightFactor)):
        return list(compute(list(levels)))
    parts = [GRID_FORMAT, problem.size, problem.window, hidden.trials, hidden.rate, *choices]
    keys = {level: content_key("grid", factor.weights, parts, level) for level in levels}
    values = {level: recall(key) for level, key in keys.items()}
    if missing := [level for level in levels if values[level] is None]:
        for level, value in zip(missing, compute(missing), strict=True):
            values[level] = value
            store(keys[level], value)
    return [values[level] for level in levels]
