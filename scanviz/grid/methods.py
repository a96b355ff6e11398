"""Exact, simulated and approximate distributions behind one call, and the choice among them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, get_args

from scanviz.core.errors import InputError, LimitError
from scanviz.core.messages import say
from scanviz.core.settings import DEFAULT_SEED, MAX_REPLICATES, check_whole
from scanviz.grid.approximation.two_step import approximate_replicates, approximate_rows
from scanviz.grid.exact import exact_rows, is_quick
from scanviz.grid.models.window_law import WindowLaw, window_law
from scanviz.grid.problem import GridProblem
from scanviz.grid.results import GridMethod, GridRow
from scanviz.grid.simulation.direct import simulated_rows
from scanviz.grid.simulation.replicates import DEFAULT_WORK, default_replicates
from scanviz.runtime.run import Run

MethodAsked = Literal["auto", "simulate", "approximate", "exact"]

# Floating point cannot follow a tail much further, so a smaller one is reported as below this.
SMALLEST_TAIL = 1e-250
# `auto` simulates whole grids while the default work buys this many of them. Without a window's
# law there is no importance sampling, so it settles for fewer.
_ENOUGH_REPLICATES = 10_000
_ENOUGH_WITHOUT_LAW = 100


@dataclass(frozen=True)
class GridSettings:
    """The statistical choices. With the problem, they fix every number."""

    method: MethodAsked = "auto"
    # None: 100,000, or fewer where each is costly.
    replicates: int | None = None
    seed: int = DEFAULT_SEED

    def __post_init__(self) -> None:
        if self.method not in get_args(MethodAsked):
            choices = ", ".join(get_args(MethodAsked))
            raise InputError(
                "--method is {method!r}. Choose one of {choices}.",
                method=self.method,
                choices=choices,
            )
        check_whole("--seed", self.seed, least=0)
        if self.replicates is not None:
            check_whole("--replicates", self.replicates, least=1)
            if self.replicates > MAX_REPLICATES:
                raise LimitError(
                    "--replicates is past the limit of {limit:,}. Ask for fewer; "
                    "--method=approximate reaches small probabilities with 100,000.",
                    limit=MAX_REPLICATES,
                )


@dataclass(frozen=True)
class Measured:
    """A row for each level. `replicates` is None when nothing was drawn."""

    rows: list[GridRow]
    method: GridMethod
    replicates: int | None
    warnings: tuple[str, ...] = ()


def measure(
    problem: GridProblem, levels: Sequence[int], settings: GridSettings, run: Run
) -> Measured:
    """P(S <= level). `auto` is exact where that is quick, then simulates while it can afford to."""
    if settings.method != "auto":
        return _by_method(problem, levels, settings.method, settings, run)
    warnings: tuple[str, ...] = ()
    if is_quick(problem):
        try:
            return _by_method(problem, levels, "exact", settings, run)
        except LimitError:
            warnings = (
                say("The exact calculation did not fit within --max-seconds and --max-memory."),
            )
    enough = _ENOUGH_REPLICATES if window_law(problem) else _ENOUGH_WITHOUT_LAW
    method: GridMethod = "simulate" if problem.cost * enough <= DEFAULT_WORK else "approximate"
    return replace(_by_method(problem, levels, method, settings, run), warnings=warnings)


def _by_method(
    problem: GridProblem,
    levels: Sequence[int],
    method: GridMethod,
    settings: GridSettings,
    run: Run,
) -> Measured:
    if method == "exact" and not problem.model.independent_binary:
        raise InputError(
            "--method=exact needs independent cells of 0 or 1, and the model is {name}. "
            "Use --method=simulate or --method=approximate.",
            name=problem.model.name,
        )
    law = None if method == "simulate" else window_law(problem)
    rows = {level: row for level in levels if (row := _foregone_row(problem, law, level))}
    left = sorted(set(levels) - set(rows))
    found: list[GridRow] = []
    replicates = None
    if left and method == "exact":
        found = exact_rows(problem, left, run)
    elif left and method == "simulate":
        replicates = int(settings.replicates or default_replicates(problem.cost))
        found = simulated_rows(problem, left, replicates, settings.seed, run)
    elif left:
        replicates = int(settings.replicates or approximate_replicates(problem))
        found = approximate_rows(problem, law, left, replicates, settings.seed, run)
        if all(row.approximation and row.approximation.q_method == "exact" for row in found):
            replicates = None
    rows |= zip(left, found, strict=True)
    return Measured([rows[level] for level in levels], method, replicates)


def _foregone_row(problem: GridProblem, law: WindowLaw | None, level: int) -> GridRow | None:
    """The row for a level that every window passes, or that none can, or next to none."""
    least, most = problem.limits
    if level < least:
        return GridRow(n=level, cdf=0.0, error=0.0, tail=1.0)
    if level >= most:
        return GridRow(n=level, cdf=1.0, error=0.0, tail=0.0)
    if law is not None and law.total.tail(level) * problem.window_count < SMALLEST_TAIL / 2:
        return GridRow(n=level, cdf=1.0, error=SMALLEST_TAIL, tail=SMALLEST_TAIL, upper_bound=True)
    return None
