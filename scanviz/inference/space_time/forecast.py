"""How long a space-time scan will take, from its size and a short trial."""

import math
from functools import partial

import numpy as np

from scanviz.inference.forecast import Forecast, busy_cores, is_worth_trial
from scanviz.models.space_time.draws import Sampler
from scanviz.runtime.clock import trial_seconds
from scanviz.runtime.run import Run
from scanviz.search.cylinders.search import Criterion, CylinderSearch, part_steps
from scanviz.search.cylinders.sweep import Runs
from scanviz.search.trees.lanes import LANES
from scanviz.windows.family import WindowFamily
from scanviz.windows.sample import rough_nodes, sample_of

_TRIAL_STEPS = 2**21
# The trial's windows are swept twice. Only the second time are their maxima as high as they are
# for most of a real sweep.
_TIMES = 2


def forecast_cylinders(
    criterion: Criterion,
    family: WindowFamily,
    runs: Runs,
    sampler: Sampler,
    replicates: int,
    run: Run,
) -> None:
    """Tell the run's clock, before the windows are listed."""
    cells, periods = criterion.expected.size, runs.stop
    if not is_worth_trial(run, replicates, cells, rough_nodes(family) * periods):
        return
    if (sample := sample_of(family)) is None:
        return
    sample = sample.first(_TRIAL_STEPS // periods)
    lay_out = partial(CylinderSearch, criterion, [(1.0, sample.tree)] * _TIMES, runs)
    search, generator = lay_out(), np.random.default_rng(0)
    laying = trial_seconds(lay_out) / _TIMES * sample.scale
    drawing, once, twice = (
        trial_seconds(partial(search.maxima, sampler, [generator], slice(stop)))
        for stop in (0, len(search.passes) // _TIMES, None)
    )
    sweeping = max(twice - once, (once - drawing) / 8, 0.0) * max(sample.scale - 1, 0.0)
    parts = math.ceil(search.steps / _TIMES * sample.scale / part_steps(criterion))
    tile, tiles = parts * once + sweeping, math.ceil(replicates / LANES)
    searching = sample.making_seconds + laying + tile / busy_cores(run, math.inf)
    Forecast(searching, tiles * tile / busy_cores(run, tiles * parts)).tell(run, replicates)
