"""The distribution of the scan statistic S, the largest sum of a window."""

from collections.abc import Sequence
from dataclasses import replace

from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.grid.levels import Thresholds, level_of, parse_thresholds, suggest_thresholds
from scanviz.grid.methods import GridSettings, measure
from scanviz.grid.problem import GridProblem
from scanviz.grid.results import GridDistribution, GridRow
from scanviz.runtime.run import Run


def distribution(
    problem: GridProblem, n: Thresholds | None, settings: GridSettings, run: Run
) -> GridDistribution:
    """P(S <= n) at each n; without any, over the range where it rises from 0 to 1."""
    values = suggest_thresholds(problem, settings.seed) if n is None else parse_thresholds(n)
    levels = [level_of(value, problem.model.factor.scale) for value in values]
    found = measure(problem, levels, settings, run)
    rows = tuple(replace(row, n=value) for row, value in zip(found.rows, values, strict=True))
    return GridDistribution(
        method=found.method,
        model=problem.model.name,
        size=problem.size,
        window=problem.window,
        replicates=found.replicates,
        seed=int(settings.seed) if found.replicates else None,
        warnings=(*found.warnings, *_warnings(rows)),
        rows=rows,
    )


def _warnings(rows: Sequence[GridRow]) -> list[str]:
    warnings: list[str] = []
    if unbounded := [row.n for row in rows if row.error is None]:
        warnings.append(
            say(
                "No error bound holds at n = {values}: the theorem needs a strip to pass n "
                "with a chance of at most 0.1. Use --method=simulate there.",
                values=name_list(unbounded),
            )
        )
    if loose := [row.n for row in rows if row.approximation and (row.error or 0) > row.tail]:
        warnings.append(
            say(
                "At n = {values} the error bound is larger than P(S > n) itself. More "
                "--replicates, or --method=simulate, may narrow it.",
                values=name_list(loose),
            )
        )
    return warnings
