"""Small made-up studies."""

import numpy as np

from scanviz.core.settings import ScanSettings
from scanviz.inference.analysis import analyse
from scanviz.maps.region_map import RegionMap
from scanviz.observations import CountData, Observations, Periods, Strata
from scanviz.runtime.run import Run

REGIONS = 12


def study(cases, baseline=None, kind="population", cycle=1):
    """Regions at random on a plane, each bordering the next."""
    ids = tuple(f"r{at:02}" for at in range(len(cases)))
    regions = RegionMap(
        name="made",
        ids=ids,
        names=ids,
        edges=tuple((at, at + 1) for at in range(len(ids) - 1)),
        centres=np.random.default_rng(0).random((len(ids), 2)),
    )
    periods = Periods.of(str(at) for at in range(cases.shape[1]))
    baseline = np.ones(cases.shape) if baseline is None else baseline
    cells = CountData(cases[:, :, None], 1.0 * baseline[:, :, None], kind, cycle)
    axes = {"map": regions, "regions": regions, "calendar": periods, "periods": periods}
    return Observations(cells=cells, label="cases", strata=Strata(weekday=cycle > 1), **axes)


def outbreak(periods=16):
    """Cases and populations, with five times the risk in two regions in the last three periods."""
    random = np.random.default_rng(1)
    people = random.integers(50, 200, (REGIONS, periods))
    risks = np.full(people.shape, 0.015)
    risks[3:5, -3:] *= 5
    return random.binomial(people, risks), people


def scanned(observations, run=None, **settings):
    run = run or Run(threads=1, cache=False)
    return analyse(observations, ScanSettings(**{"replicates": 99} | settings), run)
