"""How many grids are drawn at a time, and in all."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scanviz.core.errors import LimitError
from scanviz.grid.problem import GridProblem
from scanviz.grid.simulation.sheet import lanes_for, sheet_bytes
from scanviz.inference.replicates import Block, Stream, run_blocks, seeded_blocks
from scanviz.runtime.budget import MEGABYTE
from scanviz.runtime.run import Run

MOST_DEFAULT_REPLICATES = 100_000
FEWEST_DEFAULT_REPLICATES = 1_000
# Work is counted as GridProblem.cost counts it.
DEFAULT_WORK = 2 * 10**9
MAX_WORK = 2 * 10**12
_BLOCK_WORK = 2**24
_MAX_BLOCK_REPLICATES = 2**13


def default_replicates(cost: int, work: int = DEFAULT_WORK) -> int:
    """A round number of replicates, fewer where each costs much."""
    affordable = min(max(work // cost, FEWEST_DEFAULT_REPLICATES), MOST_DEFAULT_REPLICATES)
    return affordable // 1000 * 1000


def check_work(cost: int, replicates: int, remedy: str) -> None:
    """Refuse a simulation that would run for hours."""
    if cost * replicates > MAX_WORK:
        fitting = MAX_WORK // cost
        raise LimitError(
            "{replicates:,} replicates of this size are past the limit on simulation. Give "
            "--replicates={fitting} or fewer. {remedy}"
            if fitting >= 100
            else "{replicates:,} replicates of this size are past the limit on simulation. "
            "{remedy}",
            replicates=replicates,
            fitting=fitting,
            remedy=remedy,
        )


def check_memory(problem: GridProblem, run: Run, remedy: str) -> None:
    """Refuse sheets that would not fit in memory."""
    needed = sheet_bytes(problem) * run.threads
    if needed > run.budget().memory:
        raise LimitError(
            "The simulation needs {needed:,} MB, which is past the memory limit. Raise "
            "--max-memory or lower --threads. {remedy}",
            needed=needed // MEGABYTE,
            remedy=remedy,
        )


def sum_blocks(
    work: Callable[[Block], NDArray[Any]],
    problem: GridProblem,
    replicates: int,
    seed: int,
    stream: Stream,
    run: Run,
    progress: Callable[[float], None],
) -> NDArray[Any]:
    """The sum of `work` over blocks of replicates, added in one order whatever the threads."""
    lanes = lanes_for(problem)
    size = max(min(_BLOCK_WORK // problem.cost, _MAX_BLOCK_REPLICATES) // lanes, 1) * lanes
    blocks = seeded_blocks(replicates, size, seed, stream)
    reporting = replace(run, progress=lambda stage, done: progress(done))
    return sum(run_blocks(work, blocks, reporting), np.zeros((), np.int64))
