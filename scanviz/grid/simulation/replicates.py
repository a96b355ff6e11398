"""Seeded blocks of replicates, and the limits on how many are drawn."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scanviz.core.errors import LimitError
from scanviz.grid.problem import GridProblem
from scanviz.grid.simulation.sheet import lanes_for, sheet_bytes
from scanviz.runtime.budget import MEGABYTE
from scanviz.runtime.run import Run

MOST_DEFAULT_REPLICATES = 100_000
FEWEST_DEFAULT_REPLICATES = 1_000
# Work is counted as GridProblem.cost counts it.
DEFAULT_WORK = 2 * 10**9
MAX_WORK = 2 * 10**12
_BLOCK_WORK = 2**24
_MAX_BLOCK_REPLICATES = 2**13


class Stream(IntEnum):
    """Each use of a seed has random numbers of its own."""

    GRIDS = 0
    PILOT = 1
    IMPORTANCE = 2
    EXAMPLE = 3


@dataclass(frozen=True)
class Block:
    """Replicates whose values depend on neither the thread nor the machine that draws them."""

    seed: int
    stream: Stream
    index: int
    replicates: int

    def generator(self) -> np.random.Generator:
        sequence = np.random.SeedSequence(self.seed, spawn_key=(int(self.stream), self.index))
        return np.random.default_rng(sequence)


def default_replicates(cost: int, work: int = DEFAULT_WORK) -> int:
    """A round number of replicates, fewer where each costs much."""
    affordable = min(max(work // cost, FEWEST_DEFAULT_REPLICATES), MOST_DEFAULT_REPLICATES)
    return affordable // 1000 * 1000


def check_work(cost: int, replicates: int, remedy: str) -> None:
    """Refuse a simulation that would run for hours."""
    if cost * replicates > MAX_WORK:
        fitting = MAX_WORK // cost
        fewer = f"Give --replicates {fitting} or fewer. " if fitting >= 100 else ""
        raise LimitError(
            f"{replicates:,} replicates of this size are past the limit on simulation. "
            f"{fewer}{remedy}"
        )


def check_memory(problem: GridProblem, run: Run, remedy: str) -> None:
    """Refuse sheets that would not fit in memory."""
    needed = sheet_bytes(problem) * run.threads
    if needed > run.budget().memory:
        raise LimitError(
            f"The simulation needs {needed // MEGABYTE:,} MB, which is past the memory limit. "
            f"Raise --max-memory or lower --threads. {remedy}"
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
    starts = range(0, replicates, size)
    blocks = (
        Block(seed, stream, index, min(size, replicates - start))
        for index, start in enumerate(starts)
    )
    total = np.zeros((), np.int64)
    progress(0.0)
    for done, outcome in enumerate(run.executor.map(work, blocks), 1):
        progress(done / len(starts))
        total = total + outcome
    return total
