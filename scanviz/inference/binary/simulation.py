"""Monte Carlo for yes/no data, in seeded blocks that no thread count or cluster changes."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.models.bernoulli import BinaryNull
from scanviz.runtime.run import Run
from scanviz.search.binary.search import BinarySearch

Summary = TypeVar("Summary")

BLOCK = 2048


@dataclass(frozen=True)
class Simulation:
    """The same seed gives the same outcomes, whatever is measured on them."""

    null: BinaryNull
    replicates: int
    seed: int

    def summaries(self, summarise: Callable[[Bools], Summary], run: Run) -> Iterator[Summary]:
        """What `summarise` makes of each block of outcomes. It may be sent to a cluster."""
        blocks = math.ceil(self.replicates / BLOCK)
        work = partial(self._summarise_block, summarise)
        for done, summary in enumerate(run.executor.map(work, range(blocks)), start=1):
            run.progress("Simulating", done / blocks)
            yield summary

    def maximum_counts(self, search: BinarySearch, run: Run) -> Ints:
        """For each k from 0 to the number of regions, how many replicates had that maximum."""
        return np.asarray(sum(self.summaries(partial(_count_maxima, search), run)))

    def _summarise_block(self, summarise: Callable[[Bools], Summary], block: int) -> Summary:
        generator = np.random.default_rng([self.seed, block])
        return summarise(self.null.sample(generator, min(BLOCK, self.replicates - block * BLOCK)))


def _count_maxima(search: BinarySearch, outcomes: Bools) -> Ints:
    return np.bincount(search.maxima(outcomes), minlength=len(outcomes) + 1)
