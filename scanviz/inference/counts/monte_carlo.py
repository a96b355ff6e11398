"""Monte Carlo p-values for counts, in seeded blocks that no thread count or cluster changes."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.results import NullDistribution, PValue
from scanviz.inference.simulated import simulated_p_value
from scanviz.models.counts import CountModel, tie_floor
from scanviz.runtime.budget import MEGABYTE
from scanviz.runtime.run import Run
from scanviz.search.protocol import WindowSearch

# Replicates that share a seed. Changing this changes every seeded result.
BLOCK = 256
BIN_WIDTH = 0.25
_MOST_BLOCKS_IN_TASK = 16
_TASKS_PER_THREAD = 2
# A task holds its counts twice: as drawn, and as the search lays them out.
_BYTES_PER_COUNT = 8


@dataclass(frozen=True)
class Simulation:
    """For each statistic, its p-value and how many replicates reached it; and the null maxima."""

    p_values: tuple[PValue, ...]
    reached: tuple[int, ...]
    distribution: NullDistribution


def monte_carlo(
    model: CountModel,
    search: WindowSearch,
    statistics: Sequence[float],
    replicates: int,
    seed: int,
    run: Run,
) -> Simulation:
    """Compare each statistic with the largest statistic of every replicate. Ties reach it."""
    floors = np.array([tie_floor(statistic) for statistic in statistics])
    reached = np.zeros(len(floors), np.int64)
    histogram: Counter[int] = Counter()
    for maxima in null_maxima(model, search, replicates, seed, run):
        reached += np.count_nonzero(maxima >= floors[:, None], axis=1)
        histogram.update((maxima // BIN_WIDTH).astype(np.int64).tolist())
    bins = range(min(histogram), max(histogram) + 1)
    return Simulation(
        tuple(simulated_p_value(count, replicates) for count in reached.tolist()),
        tuple(reached.tolist()),
        NullDistribution(
            tuple((index + 0.5) * BIN_WIDTH for index in bins),
            tuple(histogram[index] / replicates for index in bins),
            exact=False,
        ),
    )


def null_maxima(
    model: CountModel, search: WindowSearch, replicates: int, seed: int, run: Run
) -> Iterator[Floats]:
    """Each replicate's largest statistic, in order, a few blocks at a time."""
    parts = search.parts()
    size = BLOCK * _blocks_in_task(math.ceil(replicates / BLOCK), len(parts), model, run)
    firsts = range(0, replicates, size)
    scan = _Scan(model, parts, replicates, size, seed)
    outcomes = run.executor.map(scan.maxima, product(firsts, range(len(parts))))
    gathered = []
    for done, maxima in enumerate(outcomes, start=1):
        run.progress("Simulating", done / (len(firsts) * len(parts)))
        gathered.append(maxima)
        if len(gathered) == len(parts):
            yield np.max(gathered, axis=0)
            gathered = []


def _blocks_in_task(blocks: int, parts: int, model: CountModel, run: Run) -> int:
    """Enough to repay a pass over the windows, and few enough to share out and to hold."""
    shared_out = math.ceil(blocks * parts / (_TASKS_PER_THREAD * run.threads))
    block_bytes = BLOCK * len(model.weights) * _BYTES_PER_COUNT
    held = run.max_memory_mb * MEGABYTE // (4 * run.threads * block_bytes)
    return max(min(shared_out, held, _MOST_BLOCKS_IN_TASK), 1)


@dataclass(frozen=True, eq=False)
class _Scan:
    model: CountModel
    parts: Sequence[WindowSearch]
    replicates: int
    task_size: int
    seed: int

    def maxima(self, task: tuple[int, int]) -> Floats:
        """The maxima over one part of the family, for the replicates from `first` on."""
        first, part = task
        size = min(self.task_size, self.replicates - first)
        cases = np.empty((len(self.model.weights), size), np.int32)
        for start in range(0, size, BLOCK):
            generator = np.random.default_rng([self.seed, (first + start) // BLOCK])
            # Whole blocks, so that more replicates only add to those of a shorter run.
            cases[:, start : start + BLOCK] = self.model.draw(generator, BLOCK)[:, : size - start]
        return self.parts[part].maxima(cases)
