"""Importance sampling for the chance that some window of a small patch passes a level.

With C the number of windows that pass, P(C > 0) is the sum over windows of
P(it passes) * E[1 / C | it passes]. All windows have one law, so a single draw, made given that the
central window passes, serves for every place of the patch about that window.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.grid.models.window_law import WindowLaw, pick
from scanviz.grid.problem import GridProblem
from scanviz.grid.shapes import Shape
from scanviz.grid.simulation.intervals import RISK, Estimate, mean_error
from scanviz.grid.simulation.replicates import sum_blocks
from scanviz.grid.simulation.sheet import Sheet, lanes_for
from scanviz.inference.replicates import Block, Stream
from scanviz.runtime.kernel import kernel
from scanviz.runtime.run import Run


def surroundings(problem: GridProblem, patch: Shape) -> GridProblem:
    """The grid that holds every place of a patch about its central window."""
    return problem.with_positions((2 * patch[0] - 1, 2 * patch[1] - 1))


def sample_tails(
    problem: GridProblem,
    law: WindowLaw,
    patches: Sequence[Shape],
    level: int,
    replicates: int,
    seed: int,
    run: Run,
    progress: Callable[[float], None],
) -> list[Estimate]:
    """Each patch's tail. The errors hold all together with 95% confidence."""
    around = surroundings(problem, max(patches))
    work = partial(_sum_block, around, law, np.array(patches, np.int64), level)
    moments = sum_blocks(work, around, replicates, seed, Stream.IMPORTANCE, run, progress)
    tails = []
    for patch, (total, squares) in zip(patches, moments.tolist(), strict=True):
        union_bound = math.prod(patch) * law.total.tail(level)
        error = mean_error(total, squares, replicates, RISK / len(patches))
        tails.append((min(union_bound * total / replicates, 1.0), union_bound * error))
    return tails


def _sum_block(
    around: GridProblem, law: WindowLaw, patches: Ints, level: int, block: Block
) -> Floats:
    """For each patch, the sum over draws of the mean of 1 / C, and the sum of its square."""
    rng, lanes = block.generator(), lanes_for(around)
    count = math.ceil(block.replicates / lanes) * lanes
    passing = law.total.above(level)
    totals = passing.first + pick(passing.masses[None], np.zeros(count, np.int64), rng)
    footprints = law.draw_given(totals, rng).reshape(*around.footprint, count)
    sheet = Sheet(around, lanes)
    (rows, columns), (height, width) = around.positions, around.footprint
    centre = sheet.hidden[rows // 2 : rows // 2 + height, columns // 2 : columns // 2 + width]
    corners = np.zeros((rows + 1, columns + 1, lanes), np.int32)
    shares = np.zeros((count // lanes, len(patches), lanes))
    for chunk, chunk_shares in enumerate(shares):
        sheet.draw(rng)
        centre[:] = footprints[:, :, chunk * lanes : (chunk + 1) * lanes]
        sheet.sum_windows()
        _count_corners(np.ascontiguousarray(sheet.window_sums > level), corners)
        _mean_reciprocals(corners, patches, chunk_shares)
    by_patch = shares.transpose(1, 0, 2).reshape(len(patches), count)[:, : block.replicates]
    return np.stack([by_patch.sum(axis=1), (by_patch**2).sum(axis=1)], axis=1)


# corners[r, c] counts the passing windows above row r and left of column c.
@kernel
def _count_corners(passes: Bools, corners: Ints) -> None:
    rows, columns, lanes = passes.shape
    in_row = np.empty(lanes, np.int32)
    for row in range(rows):
        in_row[:] = 0
        for column in range(columns):
            here, above, out = (
                passes[row, column],
                corners[row, column + 1],
                corners[row + 1, column + 1],
            )
            for lane in range(lanes):
                in_row[lane] += here[lane]
                out[lane] = above[lane] + in_row[lane]


# shares[p] gains the mean of 1 / C over the places of patch p that hold the central window. That
# window passes, so C is at least 1.
@kernel
def _mean_reciprocals(corners: Ints, patches: Ints, shares: Floats) -> None:
    centre_row, centre_column = corners.shape[0] // 2 - 1, corners.shape[1] // 2 - 1
    for patch in range(len(patches)):
        height, width, share = patches[patch, 0], patches[patch, 1], shares[patch]
        weight = 1 / (height * width)
        for top in range(centre_row - height + 1, centre_row + 1):
            for left in range(centre_column - width + 1, centre_column + 1):
                a, b = corners[top, left], corners[top, left + width]
                c, d = corners[top + height, left], corners[top + height, left + width]
                for lane in range(len(share)):
                    share[lane] += weight / np.int32(d[lane] - c[lane] - b[lane] + a[lane])
