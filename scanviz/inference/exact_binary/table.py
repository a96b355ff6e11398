"""A family's count table: every exact p-value for a common probability, and its diagrams' sizes."""

import math
import time
from dataclasses import asdict, dataclass
from functools import cache, partial
from itertools import pairwise

import numpy as np

from scanviz.diagrams.automaton import weight_automaton
from scanviz.diagrams.bdd import WeightBdd, whole_bdd
from scanviz.diagrams.counting import counts_by_ones
from scanviz.diagrams.listed import zdd_from_sets
from scanviz.diagrams.order import frontier_order
from scanviz.diagrams.zdd import Zdd
from scanviz.runtime.budget import Budget
from scanviz.runtime.run import Run
from scanviz.windows.connected import ConnectedWindows


@dataclass(frozen=True, kw_only=True)
class DiagramSizes:
    """Of a family's ZDD, and of the weight BDD that every k shares. All are JSON values."""

    window_count: int
    # The variable order, which the rest depends on.
    order: list[int]
    zdd_nodes_per_level: list[int]
    # Empty if the BDD was not built.
    bdd_nodes_per_level: list[int]
    # Processor time to build both.
    seconds: float | None

    @staticmethod
    def of(zdd: Zdd, bdd: WeightBdd | None = None, seconds: float | None = None) -> "DiagramSizes":
        return DiagramSizes(
            window_count=zdd.set_count,
            order=zdd.order.tolist(),
            zdd_nodes_per_level=zdd.nodes_per_level().tolist(),
            bdd_nodes_per_level=bdd.nodes_per_level() if bdd else [],
            seconds=seconds,
        )


@dataclass(frozen=True, kw_only=True)
class CountTable(DiagramSizes):
    # counts[k - 1][m]: the outcomes with m ones in which some window holds at least k.
    counts: list[list[int]]
    # The size of each k's own BDD.
    bdd_nodes: list[int]

    def exactly(self) -> list[list[int]]:
        """[k][m]: the outcomes with m ones whose best window holds exactly k, from k = 0."""
        regions = len(self.order)
        every = [math.comb(regions, ones) for ones in range(regions + 1)]
        return [
            [reaching - passing for reaching, passing in zip(row, following, strict=True)]
            for row, following in pairwise([every, *self.counts, [0] * len(every)])
        ]


def build_table(family: ConnectedWindows, run: Run) -> CountTable:
    """Raises LimitError past the budget."""
    sizes, bdd = measured_diagrams(family, run)
    return CountTable(
        **asdict(sizes),
        counts=counts_by_ones(bdd, run.budget(), run.local),
        bdd_nodes=[bdd.nodes_under(root) for root in bdd.roots.tolist()],
    )


def measured_diagrams(family: ConnectedWindows, run: Run) -> tuple[DiagramSizes, WeightBdd]:
    """Build both diagrams afresh. The BDD has a root for each k from 1 to the largest size."""
    _load_kernels()
    order = frontier_order(family.regions.neighbours).tolist()
    # One thread may have neighbours in its process, on a cluster's worker.
    clock = time.thread_time if run.threads == 1 else time.process_time
    budget, started = run.budget(), clock()
    zdd = family.build_diagram(budget, order)
    bdd = _shared_bdd(zdd, family.largest, budget, run)
    return DiagramSizes.of(zdd, bdd, float(f"{clock() - started:.3g}")), bdd


def _shared_bdd(zdd: Zdd, largest: int, budget: Budget, run: Run) -> WeightBdd:
    automaton = weight_automaton(zdd, range(1, largest + 1), budget)
    return whole_bdd(automaton, budget, run.local, partial(run.progress, "Sweeping the diagram"))


@cache
def _load_kernels() -> None:
    """Sweep a family of one set, so that no table's time includes the compiler's."""
    run = Run(threads=1)
    _shared_bdd(zdd_from_sets([(0,)], np.arange(1), run.budget()), 1, run.budget(), run)
