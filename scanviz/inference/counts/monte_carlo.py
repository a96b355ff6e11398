"""Monte Carlo p-values: each statistic against the largest statistic of every replicate."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.results import NullDistribution, PValue
from scanviz.inference.replicates import Block, Stream, run_blocks, seeded_blocks, simulated_p_value
from scanviz.models.base import tie_floor
from scanviz.models.sites import SiteModel
from scanviz.runtime.budget import MEGABYTE
from scanviz.runtime.run import Run
from scanviz.search.protocol import WindowSearch

# Replicates that share a seed. Changing this changes every seeded result.
BLOCK = 256
BIN_WIDTH = 0.25
_MOST_BINS = 200
_MOST_BLOCKS_IN_TASK = 16
_TASKS_PER_THREAD = 2


@dataclass(frozen=True)
class Simulation:
    """For each statistic, its p-value and how many replicates reached it; and the null maxima."""

    p_values: tuple[PValue, ...]
    reached: tuple[int, ...]
    distribution: NullDistribution


def summarise(maxima: Iterable[Floats], statistics: Sequence[float]) -> Simulation:
    """From the replicates' maxima, in any number of pieces. Ties reach a statistic."""
    floors = np.array([tie_floor(statistic) for statistic in statistics])
    reached = np.zeros(len(floors), np.int64)
    histogram: Counter[int] = Counter()
    for some in maxima:
        reached += np.count_nonzero(some >= floors[:, None], axis=1)
        histogram.update((some // BIN_WIDTH).astype(np.int64).tolist())
    replicates, fine = histogram.total(), np.array(list(histogram))
    merged = int(np.ptp(fine)) // _MOST_BINS + 1
    first = int(fine.min()) // merged
    masses = np.bincount(fine // merged - first, list(histogram.values())) / replicates
    centres = (np.arange(first, first + len(masses)) + 0.5) * (BIN_WIDTH * merged)
    return Simulation(
        tuple(simulated_p_value(count, replicates) for count in reached.tolist()),
        tuple(reached.tolist()),
        NullDistribution(tuple(centres.tolist()), tuple(masses.tolist()), exact=False),
    )


def null_maxima(
    model: SiteModel,
    search: WindowSearch,
    replicates: int,
    seed: int,
    run: Run,
    stream: Stream = Stream.NULL,
) -> Iterator[Floats]:
    """Each replicate's largest statistic, in order, a few blocks at a time."""
    parts, blocks = search.parts(), seeded_blocks(replicates, BLOCK, seed, stream)
    size = blocks_in_task(len(blocks), len(parts), model, run)
    groups = [blocks[first : first + size] for first in range(0, len(blocks), size)]
    tasks = list(product(groups, range(len(parts))))
    outcomes = run_blocks(_Scan(model, parts).maxima, tasks, run)
    for of_each_part in zip(*[outcomes] * len(parts), strict=True):
        yield np.max(of_each_part, axis=0)


def blocks_in_task(blocks: int, parts: int, model: SiteModel, run: Run) -> int:
    """Enough to repay a pass over the windows, and few enough to share out and to hold."""
    shared_out = math.ceil(blocks * parts / (_TASKS_PER_THREAD * run.threads))
    block_bytes = BLOCK * len(model.weights) * model.bytes_per_site
    held = int(run.max_memory_mb * MEGABYTE // (4 * run.threads * block_bytes))
    return max(min(shared_out, held, _MOST_BLOCKS_IN_TASK), 1)


@dataclass(frozen=True, eq=False)
class _Scan:
    model: SiteModel
    parts: Sequence[WindowSearch]

    def maxima(self, task: tuple[Sequence[Block], int]) -> Floats:
        """The maxima of some blocks' replicates, over one part of the family."""
        blocks, part = task
        # Whole blocks, so that more replicates only add to those of a shorter run.
        drawn = [self.model.draw(each.generator(), BLOCK)[:, : each.replicates] for each in blocks]
        cases = np.concatenate(drawn, axis=1)
        del drawn
        return self.parts[part].maxima(cases)
