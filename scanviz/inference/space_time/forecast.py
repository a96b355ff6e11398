"""How long a space-time scan will take, from its size and a short trial."""

import math
from functools import partial

from numpy.random import default_rng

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
_MOST_TIMES = 8


def forecast_cylinders(
    criterion: Criterion,
    family: WindowFamily,
    runs: Runs,
    sampler: Sampler,
    replicates: int,
    run: Run,
) -> None:
    """Tell the run's clock, before the windows are listed."""
    # Few cases are drawn one by one, and many cell by cell.
    drawn, periods = min(criterion.expected.size, int(criterion.expected.sum())), runs.stop
    if not is_worth_trial(run, replicates, drawn, rough_nodes(family) * periods):
        return
    if (sample := sample_of(family)) is None:
        return
    sample = sample.first(_TRIAL_STEPS // periods)
    # Only after a first sweep are the maxima as high as they are for most of a real one.
    times = 1 + min(math.ceil(_TRIAL_STEPS / (len(sample.tree.region) * periods)), _MOST_TIMES)
    lay_out = partial(CylinderSearch, criterion, [(1.0, sample.tree)] * times, runs)
    search, laying = lay_out(), trial_seconds(lay_out) / times * sample.scale

    def seconds(passes: int) -> float:
        return trial_seconds(lambda: search.maxima(sampler, [default_rng(0)], slice(passes)))

    first, whole = seconds(len(search.passes) // times), seconds(len(search.passes))
    sweeping = max(whole - first, 0.0) / (times - 1) * max(sample.scale - 1, 0.0)
    parts = math.ceil(search.steps / times * sample.scale / part_steps(criterion))
    tile, tiles = parts * first + sweeping, math.ceil(replicates / LANES)
    searching = sample.making_seconds + laying + tile / busy_cores(run, math.inf)
    Forecast(searching, tiles * tile / busy_cores(run, tiles * parts)).tell(run, replicates)
