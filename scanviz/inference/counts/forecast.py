"""How long a scan of counts or of measurements will take, from its size and a short trial."""

import contextlib
import math
from collections.abc import Callable
from functools import partial

import numpy as np

from scanviz.core.errors import LimitError
from scanviz.core.settings import DEFAULT_REPLICATES
from scanviz.inference.counts.methods import may_be_exact
from scanviz.inference.counts.monte_carlo import BLOCK, blocks_in_task
from scanviz.inference.counts.problem import ScanProblem
from scanviz.inference.extent.maxima import are_kept
from scanviz.inference.forecast import Forecast, busy_cores, is_worth_trial
from scanviz.inference.replicates import Block, Stream
from scanviz.models.sites import SiteModel
from scanviz.models.variation import second_replicates
from scanviz.runtime.clock import trial_seconds
from scanviz.runtime.run import Run
from scanviz.search.choice import LongWalk
from scanviz.search.protocol import WindowSearch
from scanviz.search.trees.counts import TreeSearch
from scanviz.search.trees.lanes import LANES
from scanviz.search.trees.passes import Tiles
from scanviz.windows.connected import ConnectedWindows
from scanviz.windows.enumerated import tree_sources
from scanviz.windows.family import WindowFamily
from scanviz.windows.sample import RepeatedTree, Sample, rough_nodes, sample_of
from scanviz.windows.trees import window_sums

# Roughly, in steps of a walk: a diagram's node, and a site from which windows are grown afresh.
_STEPS_PER_NODE = 100
_STEPS_PER_SITE = 3_000
_SITES_PER_HOTSPOT = 10
_TRIAL_REPLICATES = 32
_BLOCK_TRIAL_SECONDS = 0.2


def forecast_scan(
    problem: ScanProblem, second_model: Callable[[], SiteModel | None] = lambda: None
) -> None:
    """Tell the run's clock, before the windows are searched. A second scan may follow."""
    model, family, settings, run = problem.model, problem.family, problem.settings, problem.run
    if not run.clock.is_watched:
        return
    sites, search, steps = len(model.weights), None, rough_nodes(family)
    is_long_walk = False
    if family.restriction is not None:
        search, steps = problem.search, _STEPS_PER_SITE * sites
    elif isinstance(family, ConnectedWindows):
        from scanviz.search.hull.search import HullSearch

        # The choice of their search bounds its own time. Only a long walk is slow to count.
        is_long_walk = isinstance(problem.search, LongWalk)
        if isinstance(problem.search, HullSearch):
            search, steps = problem.search, _STEPS_PER_NODE * problem.search.zdd.node_count
        elif not is_long_walk:
            steps = problem.window_count or steps
    replicates = settings.replicates
    if not is_worth_trial(run, replicates, sites, steps):
        return
    searching = perhaps = 0.0
    if search is not None:
        simulating = partial(_searched_seconds, search, settings.seed, run)
    elif sample := sample_of(family):
        # The windows are counted once, and walked through once for each hotspot that there is.
        listing = 0.0 if is_long_walk else _listing_seconds(problem, sample)
        searching = listing + (0.0 if problem.first else sample.making_seconds)
        if not (settings.overlap or problem.first):
            perhaps = listing * min(settings.hotspots - 1, sites // _SITES_PER_HOTSPOT)
        simulating = partial(_walked_seconds, family, sample, run)
        members = sample.nodes * float(np.mean(sample.tree.depth + 1))
        if may_be_exact(problem, members) and not problem.first:
            replicates = min(replicates, DEFAULT_REPLICATES)
    else:
        return
    if are_kept(problem.null_key(), run):
        Forecast(searching, perhaps=perhaps).tell(run, 0)
        return
    first = simulating(model, replicates)
    # A limit that only the second scan meets must not stop a scan that needs none.
    with contextlib.suppress(LimitError):
        if second := second_model():
            perhaps += simulating(second, second_replicates(replicates, sites))
    Forecast(searching, first, perhaps).tell(run, replicates)


def _listing_seconds(problem: ScanProblem, sample: Sample) -> float:
    """One walk of the data."""
    model = problem.model
    search = TreeSearch(model, RepeatedTree(sample.tree, 1, len(model.weights)))
    walk = trial_seconds(partial(search.top, model.observed, 1)) * sample.scale
    return (walk + sample.remaking_seconds) / busy_cores(problem.run, _part_count(problem.family))


def _walked_seconds(
    family: WindowFamily, sample: Sample, run: Run, model: SiteModel, replicates: int
) -> float:
    """Each task draws its replicates, prepares each tree of its part, and sweeps it."""
    generator, tree = np.random.default_rng(0), sample.tree
    terms = model.terms(cases := model.draw(generator, BLOCK))
    drawing = trial_seconds(lambda: Tiles(model, model.terms(model.draw(generator, BLOCK))))

    def sweeping(count: int) -> float:
        some = terms if count == BLOCK else model.terms(cases[:, :count])
        # The maxima last from call to call, as they do from tree to tree.
        sides, maxima = [Tiles(model, some, side) for side in model.sides], np.zeros(count)

        def sweep() -> None:
            weights = window_sums(tree, model.weights)
            for tiles in sides:
                tiles.raise_maxima(tree, weights, maxima)

        return trial_seconds(sweep) * sample.scale

    few, many = sweeping(LANES), sweeping(BLOCK)
    # The difference of two trials is noisy, so it is held within what is plausible.
    per_block = float(np.clip((many - few) * BLOCK / (BLOCK - LANES), many / 8, many))
    per_pass = many - per_block + sample.remaking_seconds
    blocks, parts = math.ceil(replicates / BLOCK), _part_count(family)
    passes = math.ceil(blocks / blocks_in_task(blocks, parts, model, run))
    seconds = blocks * parts * drawing + replicates / BLOCK * per_block + passes * per_pass
    return seconds / busy_cores(run, passes * parts)


def _searched_seconds(
    search: WindowSearch, seed: int, run: Run, model: SiteModel, replicates: int
) -> float:
    """For a search with no trees, the trial is of the scan's own first replicates."""
    search, count = search.with_model(model), min(_TRIAL_REPLICATES, replicates // 16 + 1)
    draw = partial(model.draw, Block(seed, Stream.NULL, 0, BLOCK).generator(), BLOCK)
    cases = draw()
    each = trial_seconds(partial(search.maxima, np.ascontiguousarray(cases[:, :count]))) / count
    # A short call is mostly overhead, which a whole block shares out.
    if each * BLOCK < _BLOCK_TRIAL_SECONDS and replicates >= BLOCK:
        each = trial_seconds(partial(search.maxima, cases)) / BLOCK
    each += trial_seconds(draw) / BLOCK
    return each * replicates / busy_cores(run, math.ceil(replicates / BLOCK))


def _part_count(family: WindowFamily) -> int:
    """As many as the search has."""
    parts = [len(tree_sources(tier)) for _, tier in family.tiers()]
    return sum(parts) if max(parts) > 1 else 1
