"""The exact yes/no p-value beside Ishihata and Maehara's Algorithm 1 on OxiDD.

Both sides start from the same ZDD, and so the same order. Both end with the p-value at p = 1/2
and the size of the reduced BDD, and these must agree.
"""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.algorithm_one import weight_bdds
from benchmarks.harness import Bench, Case, Side
from scanviz.inference.exact_binary.tail import exact_tail
from scanviz.maps.loading import load_map
from scanviz.models.bernoulli import IndependentNull
from scanviz.windows.connected import ConnectedWindows

# OxiDD's node capacity, and the fastest of its operation caches from 2^18 to 2^28 entries.
OXIDD_NODES = 2**28
OXIDD_CACHE = 2**26


def _states(bench: Bench) -> ConnectedWindows:
    family = ConnectedWindows(load_map("us-states"), 20, 20)
    family.diagram(bench.run.budget())
    return family


def sweep(k: int, bench: Bench) -> tuple[Any, ...]:
    family, nulls = _states(bench), [IndependentNull(np.full(48, 0.5))]
    exact_tail(family, 20, nulls, bench.run)
    for _ in range(3):
        with bench.timed():
            tail = exact_tail(family, k, nulls, bench.run)
    return tail.probabilities[0], tail.bdd_nodes


def algorithm_one(k: int, bench: Bench) -> tuple[Any, ...]:
    manager = bench.module("oxidd.bdd").BDDManager(OXIDD_NODES, OXIDD_CACHE, bench.threads)
    zdd = _states(bench).diagram(bench.run.budget())
    with bench.timed():
        (bdd,) = weight_bdds(zdd, [k], manager)
        p = bdd.sat_count_float(48) / 2**48
    return p, bdd.node_count() - 2


CASES = [
    *(
        Case(
            name=f"binary-k{k}",
            title=f"Exact binary: US states, size 20, k = {k}",
            ours=Side("scanviz", partial(sweep, k)),
            peers=(Side("Algorithm 1 on OxiDD", partial(algorithm_one, k)),),
            min_ratio=ratio,
            max_megabytes=1000,
        )
        for k, ratio in [(19, 5), (18, 20), (16, 20)]
    ),
    Case(
        name="binary-threads",
        title="Exact binary: US states, size 20, k = 16, two threads against one",
        ours=Side("two threads", partial(sweep, 16), threads=2),
        peers=(Side("one thread", partial(sweep, 16), threads=1),),
        min_ratio=1.6,
    ),
]
