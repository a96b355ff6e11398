"""How often a space-time scan has p <= 0.05 with no outbreak, for each model and trend.

Run it as `python -m benchmarks.space_time_level [runs]`. Each run makes up a new study.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.settings import ScanSettings
from scanviz.inference.analysis import analyse
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Baseline, CountData, Observations, Periods, Strata
from scanviz.runtime.run import Run

REGIONS, DAYS, TOTAL, REPLICATES = 12, 42, 600, 59
_DAY = np.arange(DAYS)
_FLAT, _RISE, _WAVE = np.ones(DAYS), np.exp(0.03 * _DAY), np.exp(np.sin(_DAY / 5))
_WEEKEND = np.where(_DAY % 7 < 2, 3.0, 1.0)


class Null(NamedTuple):
    """What the scan is told, and the true relative risks, given the regions' x."""

    baseline: Baseline
    risks: Callable[[Floats], Floats]
    trend: Literal["none", "linear", "each-period"] | float = "none"
    cycle: int = 1


NULLS = {
    "Poisson": Null("population", lambda x: _FLAT),
    "Poisson, linear trend": Null("population", lambda x: _RISE, "linear"),
    "Poisson, stated trend": Null("population", lambda x: 3 ** (_DAY / 52), 200.0),
    "Poisson, each period": Null("population", lambda x: _WAVE, "each-period"),
    "Poisson, weekday": Null("population", lambda x: _WEEKEND, cycle=7),
    "Case-control": Null("controls", lambda x: _FLAT),
    "Permutation": Null("equal", lambda x: np.exp(x) * _WAVE),
    "Permutation, weekday": Null("equal", lambda x: _WEEKEND**x * _WAVE, cycle=7),
}


def rejections(name: str, prospective: bool, runs: int) -> float:
    """The share of runs with p <= 0.05."""
    null, random = NULLS[name], np.random.default_rng([list(NULLS).index(name), prospective])
    ids = tuple(map(str, range(REGIONS)))
    periods = Periods.of(map(str, _DAY), years=1 / 52)
    significant = 0
    for seed in range(runs):
        centres = random.random((REGIONS, 2))
        regions = RegionMap(name="made up", ids=ids, names=ids, centres=centres)
        people = np.repeat(np.ceil(random.lognormal(2, 0.6, (REGIONS, 1))), DAYS, axis=1)
        means = people * null.risks(centres[:, :1])
        means *= TOTAL / means.sum()
        if null.baseline == "controls":
            cases = random.binomial(people.astype(np.int64), means / people)
        else:
            cases = random.poisson(means)
        baseline = np.ones(people.shape) if null.baseline == "equal" else people
        observations = Observations(
            map=regions,
            regions=regions,
            calendar=periods,
            periods=periods,
            strata=Strata(weekday=null.cycle > 1),
            cells=CountData(cases[:, :, None], baseline[:, :, None], null.baseline, null.cycle),
            label="cases",
        )
        settings = ScanSettings(replicates=REPLICATES, seed=seed, hotspots=1, duration="1-10")
        settings = replace(settings, prospective=prospective, trend=null.trend)
        significant += analyse(observations, settings, Run(threads=1, cache=False)).p_value <= 0.05
    return significant / runs


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 1000
    print("| Null | Retrospective | Prospective |\n|---|---|---|")
    for each in NULLS:
        shares = (f"{rejections(each, is_now, count):.3f}" for is_now in (False, True))
        print(f"| {each} | {' | '.join(shares)} |", flush=True)
