"""The costly part of a space-time scan: the best cylinders, and their Monte Carlo p-values."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import LimitError
from scanviz.core.results import NullDistribution, PValue
from scanviz.core.settings import ScanSettings, cache_identity
from scanviz.inference.counts.monte_carlo import summarise
from scanviz.inference.replicates import Block, run_blocks, seeded_blocks
from scanviz.inference.space_time.forecast import forecast_cylinders
from scanviz.inference.space_time.hotspots import NO_CENTRE, reported_cylinders
from scanviz.models.space_time.draws import Sampler
from scanviz.models.space_time.models import SpaceTimeModel
from scanviz.runtime import cache
from scanviz.runtime.budget import MEGABYTE
from scanviz.runtime.clock import check_time
from scanviz.runtime.run import Run
from scanviz.search.cylinders.centres import CentreSearch, Cylinder
from scanviz.search.cylinders.search import Criterion, CylinderSearch, tile_bytes
from scanviz.search.cylinders.sweep import Runs
from scanviz.search.trees.lanes import LANES
from scanviz.windows.family import WindowFamily, WindowTree

# Raise this when `CylinderFindings` changes, or when a request would now give other numbers.
FINDINGS_FORMAT = 1
_SIGNS = {"high": (1,), "low": (-1,), "both": (1, -1)}
# A node is held in the family's tree, and again as the sweep reads it.
_BYTES_PER_NODE = 25
# Windows times periods in a task: enough to repay sending it, and few enough to share out.
_STEPS_IN_TASK = 2**22
_MOST_BLOCKS_IN_TASK = 16


@dataclass(frozen=True)
class CylinderFindings:
    """It knows regions and periods by position alone, so it may be stored."""

    cylinders: list[Cylinder]
    p_values: list[PValue]
    distribution: NullDistribution
    looked_up: bool = False

    def to_json(self) -> dict[str, Any]:
        rows = [(c.statistic, c.window, c.periods.start, c.periods.stop) for c in self.cylinders]
        p_values = [asdict(p) for p in self.p_values]
        return {"cylinders": rows, "p_values": p_values, "null": asdict(self.distribution)}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "CylinderFindings":
        rows, null = stored["cylinders"], stored["null"]
        return cls(
            [Cylinder(value, tuple(window), range(*ends)) for value, window, *ends in rows],
            [PValue(**p) for p in stored["p_values"]],
            NullDistribution(tuple(null["values"]), tuple(null["probabilities"]), exact=False),
            looked_up=True,
        )


def find_cylinders(
    model: SpaceTimeModel, family: WindowFamily, runs: Runs, settings: ScanSettings, run: Run
) -> CylinderFindings:
    """From the cache if they are there."""
    if not run.cache:
        return _find(model, family, runs, settings, run)
    question = ["space-time scan", FINDINGS_FORMAT, model.name, family.key(), runs]
    key = cache.content_key(question, cache_identity(settings), *model.identity)
    if (stored := cache.recall(key)) is not None:
        return CylinderFindings.from_json(stored)
    findings = _find(model, family, runs, settings, run)
    cache.store(key, findings.to_json())
    return findings


def _find(
    model: SpaceTimeModel, family: WindowFamily, runs: Runs, settings: ScanSettings, run: Run
) -> CylinderFindings:
    # A prospective scan needs no period before its longest run.
    first = runs.stop - runs.longest if runs.prospective and not runs.whole else 0
    runs, totals = runs._replace(stop=runs.stop - first), model.period_totals
    criterion = Criterion(
        np.ascontiguousarray(model.expected[:, first:]),
        model.total,
        model.people,
        None if totals is None else totals[first:].astype(np.float64),
        _SIGNS[settings.side],
        settings.min_cases,
    )
    memory = run.budget().memory
    threads = min(run.threads, _tiles_held(criterion, memory))
    run.progress("Searching the windows", 0.0)
    sampler, simulating = model.sampler(first), replace(run, threads=threads)
    forecast_cylinders(criterion, family, runs, sampler, settings.replicates, simulating)
    trees, centres = _trees(family, settings.purely_temporal, memory)
    data = CentreSearch(criterion, trees, centres, model.cases[:, first:])
    cylinders = [
        Cylinder(statistic, window, range(first + periods.start, first + periods.stop))
        for statistic, window, periods in reported_cylinders(data, runs, settings, run)
    ]
    run.found([cylinder.window for cylinder in cylinders])
    search = CylinderSearch(criterion, trees, runs)
    del data, trees
    blocks = seeded_blocks(settings.replicates, LANES, settings.seed)
    size = min(math.ceil(_STEPS_IN_TASK / max(search.steps, 1)), _MOST_BLOCKS_IN_TASK)
    groups = [blocks[start : start + size] for start in range(0, len(blocks), size)]
    parts = search.parts()
    work = _Replicates(search, sampler).maxima
    outcomes = run_blocks(work, list(product(groups, parts)), simulating)
    maxima = (np.max(each, axis=0) for each in zip(*[outcomes] * len(parts), strict=True))
    simulation = summarise(maxima, [cylinder.statistic for cylinder in cylinders])
    return CylinderFindings(cylinders, list(simulation.p_values), simulation.distribution)


@dataclass(frozen=True, eq=False)
class _Replicates:
    search: CylinderSearch
    sampler: Sampler

    def maxima(self, task: tuple[Sequence[Block], slice]) -> Floats:
        blocks, part = task
        # Whole blocks are drawn, so that more replicates only add to those of a shorter run.
        maxima = self.search.maxima(self.sampler, (block.generator() for block in blocks), part)
        return maxima[: sum(block.replicates for block in blocks)]


def _tiles_held(criterion: Criterion, memory: int) -> int:
    """How many threads can hold their replicates at once."""
    if (needed := tile_bytes(criterion)) > memory:
        raise LimitError(
            "Simulating {regions:,} regions over {periods:,} periods needs {needed:,} MB, and "
            "{memory:,} MB may be used. Gather the dates with --period, shorten the study with "
            "--from, use --prospective with a short --duration, or raise --max-memory.",
            regions=len(criterion.expected),
            periods=criterion.expected.shape[1],
            needed=math.ceil(needed / MEGABYTE),
            memory=memory // MEGABYTE,
        )
    return memory // needed


def _trees(
    family: WindowFamily, with_whole_map: bool, memory: int
) -> tuple[list[tuple[float, WindowTree]], list[Ints]]:
    """Each tree with the factor on its statistics, and the centres of its roots."""
    trees, nodes = [], 0
    for factor, tier in family.tiers():
        for tree in tier.trees():
            check_time()
            trees.append((factor, tree))
            if (nodes := nodes + len(tree.region)) * _BYTES_PER_NODE > memory:
                raise LimitError(
                    "A space-time scan lists its windows, and those of {spec} do not fit in "
                    "{memory:,} MB. Use smaller windows or --radius, or raise --max-memory.",
                    spec=family.spec,
                    memory=memory // MEGABYTE,
                )
    centres = [tree.region[tree.depth == 0] for _, tree in trees]
    if with_whole_map:
        everyone = np.arange(family.region_count, dtype=np.int32)
        trees.append((1.0, WindowTree(everyone, everyone, everyone == everyone[-1])))
        centres.append(np.array([NO_CENTRE]))
    return trees, centres
