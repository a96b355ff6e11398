"""Tail probabilities of the scan statistic on small patches: the approximation's Q values."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.messages import say
from scanviz.grid.approximation.importance import sample_tails, surroundings
from scanviz.grid.approximation.theorem import Tail
from scanviz.grid.exact import exact_rows, is_quick
from scanviz.grid.models.factor import every_outcome
from scanviz.grid.models.window_law import WindowLaw
from scanviz.grid.problem import GridProblem
from scanviz.grid.results import PatchMethod
from scanviz.grid.shapes import Shape
from scanviz.grid.simulation.direct import count_above
from scanviz.grid.simulation.intervals import RISK, Estimate, share_error
from scanviz.grid.simulation.replicates import check_memory, check_work, sum_blocks
from scanviz.grid.simulation.sheet import Sheet, lanes_for
from scanviz.grid.stored import by_level
from scanviz.inference.replicates import Block, Stream
from scanviz.runtime.run import Run

_MAX_ENUMERATED_BITS = 16
_PILOT_REPLICATES = 256
# Where a patch passes more often than this, plain draws are as accurate and much cheaper.
_COMMON_SHARE = 0.3
_STAGE = "Estimating the Q's"
_REMEDY = say(
    "The cost of the approximation grows with the window, so a smaller --window also helps."
)


@dataclass(frozen=True)
class PatchTails:
    """The tail of each patch at one level."""

    tails: dict[Shape, Tail]
    method: PatchMethod


def patch_tails(
    problem: GridProblem,
    law: WindowLaw | None,
    patches: Sequence[Shape],
    levels: Sequence[int],
    replicates: int,
    seed: int,
    run: Run,
) -> list[PatchTails]:
    """Tails at each level, by the most accurate way that is open. The patches nest."""
    largest = problem.with_positions(max(patches))
    if law is not None and largest.window_count == 1:
        return [PatchTails({(1, 1): Tail(law.total.tail(level))}, "exact") for level in levels]
    trials = problem.model.hidden.trials
    if trials and math.prod(largest.hidden_size) * math.log2(trials + 1) <= _MAX_ENUMERATED_BITS:
        return list(_enumerate(largest, trials + 1, patches, levels))
    if is_quick(largest):
        by_patch = [exact_rows(problem.with_positions(patch), levels, run) for patch in patches]
        return [
            PatchTails({p: Tail(row.tail) for p, row in zip(patches, rows, strict=True)}, "exact")
            for rows in zip(*by_patch, strict=True)
        ]

    # The Q's do not depend on the grid's size, so a stored entry serves every large grid.
    sample = partial(_sample, largest, law, patches, replicates, seed, run)
    stored = by_level(sample, largest, levels, ["patches", patches, replicates, int(seed)], run)
    return [
        PatchTails({p: Tail(*tail) for p, tail in zip(patches, tails, strict=True)}, method)
        for method, tails in stored
    ]


def _sample(
    largest: GridProblem,
    law: WindowLaw | None,
    patches: Sequence[Shape],
    replicates: int,
    seed: int,
    run: Run,
    levels: Sequence[int],
) -> list[tuple[PatchMethod, list[Estimate]]]:
    """Importance sampling at the levels that are rarely passed, and plain draws at the others."""
    around = surroundings(largest, max(patches))
    check_work(around.cost * len(levels) if law else largest.cost, replicates, _REMEDY)
    check_memory(around, run, _REMEDY)
    rare = _rare_levels(largest, min(patches), levels, seed) if law else []
    common = [level for level in levels if level not in rare]

    def progress(step: int, share: float) -> None:
        run.progress(_STAGE, (step + share) / (len(rare) + bool(common)))

    found: dict[int, tuple[PatchMethod, list[Estimate]]] = {}
    for step, level in enumerate(rare):
        assert law is not None
        report = partial(progress, step)
        tails = sample_tails(largest, law, patches, level, replicates, seed, run, report)
        found[level] = "importance", tails
    if common:
        report = partial(progress, len(rare))
        drawn = _simulate(largest, patches, common, replicates, seed, run, report)
        found |= {level: ("simulate", tails) for level, tails in zip(common, drawn, strict=True)}
    return [found[level] for level in levels]


def draw_patch_maxima(largest: GridProblem, patches: Sequence[Shape], block: Block) -> Ints:
    """The largest window sum in each patch (rows) for each replicate (columns)."""
    rng, lanes = block.generator(), lanes_for(largest)
    sheet = Sheet(largest, lanes)
    found = []
    for _ in range(0, block.replicates, lanes):
        sheet.draw(rng)
        sheet.sum_windows()
        found.append([sheet.maxima(patch) for patch in patches])
    return np.concatenate(found, axis=1)[:, : block.replicates]


def _rare_levels(problem: GridProblem, patch: Shape, levels: Sequence[int], seed: int) -> list[int]:
    """Judged on draws of its own, so that the choice does not bias the estimate."""
    pilot = Block(seed, Stream.PILOT, 0, _PILOT_REPLICATES)
    [drawn] = draw_patch_maxima(problem.with_positions(patch), [patch], pilot)
    return [level for level in levels if (drawn > level).mean() < _COMMON_SHARE]


def _enumerate(
    largest: GridProblem, base: int, patches: Sequence[Shape], levels: Sequence[int]
) -> Iterator[PatchTails]:
    outcomes = every_outcome(base, math.prod(largest.hidden_size))
    masses = largest.model.hidden.table.at(outcomes).prod(axis=0)
    sheet = Sheet(largest, len(masses))
    sheet.hidden[:] = outcomes.reshape(sheet.hidden.shape)
    sheet.sum_windows()
    best = {patch: sheet.maxima(patch) for patch in patches}
    for level in levels:
        tails = {
            patch: Tail(min(float(masses[best[patch] > level].sum()), 1.0)) for patch in patches
        }
        yield PatchTails(tails, "exact")


def _simulate(
    largest: GridProblem,
    patches: Sequence[Shape],
    levels: Sequence[int],
    replicates: int,
    seed: int,
    run: Run,
    progress: Callable[[float], None],
) -> Iterator[list[Estimate]]:
    work = partial(_count_block, largest, patches, np.array(levels, np.int64))
    counts = sum_blocks(work, largest, replicates, seed, Stream.GRIDS, run, progress)
    risk = RISK / len(patches)
    for level_counts in counts.T.tolist():
        yield [
            (hits / replicates, share_error(hits / replicates, hits, replicates, risk))
            for hits in level_counts
        ]


def _count_block(
    largest: GridProblem, patches: Sequence[Shape], levels: Ints, block: Block
) -> Ints:
    drawn = draw_patch_maxima(largest, patches, block)
    return np.array([count_above(values, levels) for values in drawn])
