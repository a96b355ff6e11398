"""Monte Carlo for yes/no data."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.inference.replicates import Block, run_blocks, seeded_blocks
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
        blocks = seeded_blocks(self.replicates, BLOCK, self.seed)
        return run_blocks(partial(self._summarise_block, summarise), blocks, run)

    def maximum_counts(self, search: BinarySearch, run: Run) -> Ints:
        """For each k from 0 to the number of regions, how many replicates had that maximum."""
        return np.asarray(sum(self.summaries(partial(_count_maxima, search), run)))

    def _summarise_block(self, summarise: Callable[[Bools], Summary], block: Block) -> Summary:
        return summarise(self.null.sample(block.generator(), block.replicates))


def _count_maxima(search: BinarySearch, outcomes: Bools) -> Ints:
    return np.bincount(search.maxima(outcomes), minlength=len(outcomes) + 1)
