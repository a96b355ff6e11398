"""Replicates in seeded blocks, whose values no thread count or cluster changes."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import TypeVar

import numpy as np

from scanviz.core.results import PValue
from scanviz.runtime.run import Run

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


class Stream(IntEnum):
    """Each use of a seed has random numbers of its own."""

    GRIDS = 0
    PILOT = 1
    IMPORTANCE = 2
    EXAMPLE = 3
    NULL = 4
    COUNT_IMPORTANCE = 5
    VARIATION = 6
    EDGE = 7


# Saved analyses repeat only while these streams are seeded by (seed, block, *suffix).
_SUFFIXES = {Stream.NULL: (), Stream.COUNT_IMPORTANCE: (1,)}


@dataclass(frozen=True)
class Block:
    """Replicates that share a generator."""

    seed: int
    stream: Stream
    index: int
    replicates: int

    def generator(self) -> np.random.Generator:
        if self.stream in _SUFFIXES:
            return np.random.default_rng([self.seed, self.index, *_SUFFIXES[self.stream]])
        sequence = np.random.SeedSequence(self.seed, spawn_key=(int(self.stream), self.index))
        return np.random.default_rng(sequence)


def seeded_blocks(
    replicates: int, size: int, seed: int, stream: Stream = Stream.NULL
) -> list[Block]:
    """Blocks of `size` replicates, and a last one of the rest. The size is part of the seeding."""
    return [
        Block(seed, stream, index, min(size, replicates - first))
        for index, first in enumerate(range(0, replicates, size))
    ]


def run_blocks(
    work: Callable[[Task], Outcome], tasks: Sequence[Task], run: Run, stage: str = "Simulating"
) -> Iterator[Outcome]:
    """The outcome of each block, or group of blocks, in order. `work` may go to a cluster."""
    run.progress(stage, 0.0)
    for done, outcome in enumerate(run.executor.map(work, tasks), start=1):
        run.progress(stage, done / len(tasks))
        yield outcome


def simulated_p_value(reached: int, replicates: int) -> PValue:
    """The Monte Carlo p-value. The data count as one more replicate, so it is never 0."""
    # Nor is the error 0 when every replicate falls on one side.
    share = (reached + 1) / (replicates + 2)
    error = math.sqrt(share * (1 - share) / replicates)
    return PValue((reached + 1) / (replicates + 1), "monte-carlo", error, upper_bound=not reached)
