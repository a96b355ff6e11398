"""Direct simulation of whole grids."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.messages import say
from scanviz.grid.problem import GridProblem
from scanviz.grid.results import GridRow
from scanviz.grid.simulation.intervals import share_error, share_limits
from scanviz.grid.simulation.replicates import check_memory, check_work, sum_blocks
from scanviz.grid.simulation.sheet import SHEET_CELLS, Sheet, lanes_for
from scanviz.grid.stored import by_level
from scanviz.inference.replicates import Block, Stream
from scanviz.runtime.run import Run

_REMEDY = say("--method=approximate takes the same time on a grid of any size.")


def simulated_rows(
    problem: GridProblem, levels: Sequence[int], replicates: int, seed: int, run: Run
) -> list[GridRow]:
    """One row for each level, from the same random grids."""

    def count(missing: list[int]) -> list[int]:
        check_work(problem.cost, replicates, _REMEDY)
        check_memory(_band(problem), run, _REMEDY)
        work = partial(_count_block, problem, np.array(missing, np.int64))
        progress = partial(run.progress, "Simulating grids")
        counts = sum_blocks(work, problem, replicates, seed, Stream.GRIDS, run, progress)
        return list(counts.tolist())

    counts = by_level(count, problem, levels, ["simulate", replicates, int(seed)], run)
    return [
        GridRow(
            n=level,
            cdf=(replicates - hits) / replicates,
            error=share_error(hits / replicates, hits, replicates),
            tail=hits / replicates if hits else share_limits(hits, replicates)[1],
            upper_bound=not hits,
        )
        for level, hits in zip(levels, counts, strict=True)
    ]


def draw_maxima(problem: GridProblem, block: Block) -> Ints:
    """S for each of a block's grids. A large grid is drawn a band of rows at a time."""
    rng, lanes, band = block.generator(), lanes_for(problem), _band(problem)
    sheet = Sheet(band, lanes)
    rows, columns = problem.positions
    band_rows, shared_rows = band.positions[0], problem.footprint[0] - 1
    found = []
    for _ in range(0, block.replicates, lanes):
        sheet.draw(rng)
        sheet.sum_windows()
        best = sheet.maxima((band_rows, columns))
        for top in range(band_rows, rows, band_rows):
            sheet.hidden[:shared_rows] = sheet.hidden[band_rows:]
            sheet.draw(rng, first_row=shared_rows)
            sheet.sum_windows()
            best = np.maximum(best, sheet.maxima((min(band_rows, rows - top), columns)))
        found.append(best)
    return np.concatenate(found)[: block.replicates]


def count_above(values: Ints, levels: Ints) -> Ints:
    """For each level, how many values are above it."""
    return len(values) - np.searchsorted(np.sort(values), levels, "right")


def _count_block(problem: GridProblem, levels: Ints, block: Block) -> Ints:
    return count_above(draw_maxima(problem, block), levels)


def _band(problem: GridProblem) -> GridProblem:
    """As many rows as fit a sheet, but enough that the rows shared with the next band are few."""
    rows, columns = problem.positions
    fitting = max(SHEET_CELLS // problem.hidden_size[1], 4 * problem.footprint[0] - 3)
    return problem.with_positions((min(rows, fitting), columns))
