"""How long the walks and simulations of a yes/no scan will take, from a short trial."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from scanviz.inference.binary.simulation import BLOCK
from scanviz.inference.forecast import busy_cores, is_worth_trial
from scanviz.models.bernoulli import BinaryNull
from scanviz.runtime.clock import trial_seconds
from scanviz.runtime.run import Run
from scanviz.search.binary.search import BinarySearch, DiagramSearch
from scanviz.search.binary.trees import TreeSearch
from scanviz.windows.family import WindowFamily
from scanviz.windows.sample import RepeatedTree, Sample, rough_nodes, sample_of

# Walks of the data: two for the ties, one for the first hotspot, and one for the next.
_WALKS = 4
_TRIAL_REPLICATES = 256
# Among so many, the trial can afford whole blocks.
_MANY_BLOCKS = 50


def walking_seconds(family: WindowFamily, run: Run) -> float:
    """The search of the data, window by window. It is 0 where that is plainly short."""
    if not is_worth_trial(run, 0, 0, rough_nodes(family)) or not (sample := sample_of(family)):
        return 0.0
    ones = np.arange(family.region_count) % 2
    walk = trial_seconds(partial(_search_of(family, sample, run).best, [ones, -np.ones_like(ones)]))
    return sample.making_seconds + _WALKS * (walk * sample.scale + sample.remaking_seconds)


def simulating_seconds(
    family: WindowFamily,
    search: BinarySearch | None,
    nulls: Sequence[BinaryNull],
    replicates: int,
    run: Run,
) -> float:
    """Under each null, by `search` if that has a diagram. It is 0 where that is plainly short."""
    steps = search.zdd.node_count if isinstance(search, DiagramSearch) else rough_nodes(family)
    if not is_worth_trial(run, replicates * len(nulls), family.region_count, steps):
        return 0.0
    scale, remade, blocks = 1.0, 0.0, math.ceil(replicates / BLOCK)
    if not isinstance(search, DiagramSearch):
        if (sample := sample_of(family)) is None:
            return 0.0
        search, scale = _search_of(family, sample, run), sample.scale
        remade = sample.remaking_seconds
    count = BLOCK if blocks > _MANY_BLOCKS else _TRIAL_REPLICATES
    draws = [partial(null.sample, np.random.default_rng(0), count) for null in nulls]
    searching = trial_seconds(partial(search.maxima, draws[0]())) * scale
    trial = sum(map(trial_seconds, draws)) + len(nulls) * searching
    seconds = trial * replicates / count + len(nulls) * blocks * remade
    return seconds / busy_cores(run, blocks)


def _search_of(family: WindowFamily, sample: Sample, run: Run) -> TreeSearch:
    return TreeSearch(RepeatedTree(sample.tree, 1, family.region_count), run.budget())
