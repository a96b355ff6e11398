"""Oliveira's F: how often each region lies in a hotspot when the counts are drawn again."""

from dataclasses import replace
from functools import partial

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.inference.counts.problem import ScanProblem
from scanviz.inference.extent.lister import Lister
from scanviz.inference.extent.significance import Significance
from scanviz.inference.replicates import Block, Stream, run_blocks, seeded_blocks

# Draws that share a seed. Changing this changes every seeded result.
_BLOCK = 16


def edge_shares(problem: ScanProblem, lister: Lister, significance: Significance) -> Floats:
    """For each site, the share of draws in which it lies in a listed hotspot with p under 0.05."""
    settings, draws = problem.settings, problem.settings.edge_draws or 0
    blocks = seeded_blocks(draws, _BLOCK, settings.seed, Stream.EDGE)
    work = partial(_times_inside, problem.model.observed, lister, significance)
    # The windows that are held in this process serve every draw.
    counts = run_blocks(work, blocks, replace(problem.run, cluster=None), "Redrawing the counts")
    return np.asarray(sum(counts) / draws)


def redrawn(observed: Ints, block: Block) -> Ints:
    """(draws, sites): the observed total, shared out in proportion to the observed counts."""
    draws, has_cases = np.zeros((block.replicates, len(observed)), np.int64), observed > 0
    total = int(observed.sum())
    chances = observed[has_cases] / total
    draws[:, has_cases] = block.generator().multinomial(total, chances, block.replicates)
    return draws


def _times_inside(observed: Ints, lister: Lister, significance: Significance, block: Block) -> Ints:
    times = np.zeros(len(observed), np.int64)
    for cases in redrawn(observed, block):
        windows = significance.significant(cases, lister.listed(cases))
        times[list({site for window in windows for site in window})] += 1
    return times
