"""Results made to order, so that words, figures and files can be tried on any outcome."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from scanviz.core.options import DataOptions
from scanviz.core.results import (
    BinaryDetails,
    Hotspot,
    NullDistribution,
    PValue,
    RegionSummary,
    ScanResult,
    Variation,
)
from scanviz.core.settings import ScanSettings
from scanviz.inference.analysis import analyse
from scanviz.maps.region_map import RegionMap
from scanviz.observations import BinaryData, CountData, Observations, Periods
from scanviz.runtime.run import Run
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.request import ScanRequest
from scanviz.tables.table import read_table

# Live in a Jinja template, a script element, HTML, Markdown, Plotly, TeX or a spreadsheet.
LIVE_TEXTS = (
    "{{7*7}}{% raw %}",
    "</script><img src=x onerror=window.ran=1>",
    "<b>bold</b> &amp; $x^2$ %{y}",
    "![a](a.png) map_div `1`",
    "=1+1",
    "山形市",
)


class Made(NamedTuple):
    request: ScanRequest
    observations: Observations
    result: ScanResult


def exact(value):
    return PValue(value, "exact")


def made(request, *spots, **changes):
    """The request with a result whose hotspots are these (ids, p-value) pairs."""
    observations = request.observations()
    regions, data = observations.sites, observations.data
    binary = isinstance(data, BinaryData)
    counts = data.ones if binary else data.cases
    weights = np.ones(len(regions)) if binary else data.baseline
    expected = weights * counts.sum() / weights.sum()

    def hotspot(ids, p):
        at = [regions.position[region] for region in ids]
        observed, mean = int(counts[at].sum()), float(expected[at].sum())
        return Hotspot(
            regions=tuple(ids),
            names=tuple(regions.names[position] for position in at),
            observed=observed,
            expected=mean,
            ratio=observed / mean,
            relative_risk=None,
            statistic=observed if binary else 5.25,
            side="high" if binary or observed >= mean else "low",
            p_value=p.value,
            method=p.method,
            standard_error=p.standard_error,
            upper_bound=p.upper_bound,
        )

    hotspots = tuple(hotspot(*spot) for spot in spots)
    p = spots[0][1] if spots else exact(1.0)
    own = "tie_share" if binary else "statistic"
    result = ScanResult(
        statistic=hotspots[0].statistic if spots else 0.0,
        p_value=p.value,
        method=p.method,
        standard_error=p.standard_error,
        upper_bound=p.upper_bound,
        window_count=20,
        hotspots=hotspots,
        reason="It was asked for.",
        model="poisson" if isinstance(data, CountData) else "bernoulli",
        windows="connected:1-2",
        replicates=None if p.method in ("exact", "bound") else 999,
        seed=None if p.method in ("exact", "bound") else 7,
        regions=tuple(
            RegionSummary(
                id=region,
                name=regions.names[at],
                observed=int(counts[at]),
                expected=float(expected[at]),
                **{own: float(counts[at] / counts.max())},
            )
            for at, region in enumerate(regions.ids)
        ),
        null_distribution=NullDistribution(
            (1, 2, 3, 6), (0.5, 0.3, 0.15, 0.05), p.method == "exact"
        ),
        binary=BinaryDetails(
            null="independent",
            ones=int(counts.sum()),
            p=float(counts.mean()),
            independent=p,
            conditional=exact(0.2),
            tie_count=3,
        )
        if binary
        else None,
    )
    return Made(request, observations, replace(result, **changes))


def made_example(key, *spots, **changes):
    return made(EXAMPLES[key].request(), *spots, **changes)


def squares(names=tuple("ABCDEF"), crs="EPSG:6677", **changes):
    """A row of kilometre squares with ids r0, r1 and so on."""
    left = 1000.0 * np.arange(len(names))
    regions = RegionMap(
        name="squares",
        ids=tuple(f"r{at}" for at in range(len(names))),
        names=tuple(names),
        edges=tuple((at, at + 1) for at in range(len(names) - 1)),
        centres=np.column_stack((left + 500, np.full(len(names), 500.0))),
        outlines=shapely.box(left, 0, left + 1000, 1000),
        crs=crs,
    )
    return replace(regions, **changes)


def counts_on(regions, cases=(9, 8, 1, 0, 2, None), label="flu", **settings):
    """A request for these cases, out of 1,000 people a region."""
    frame = pd.DataFrame({"id": regions.ids, label: cases, "people": 1000})
    options = DataOptions(id="id", cases=label, population="people")
    return ScanRequest(read_table(frame), regions, options, ScanSettings(**settings))


def second(regions, p, cv=0.5):
    """The answer of a second scan."""
    return Variation(cv=cv, statistic=3.0, regions=regions, p_value=p, method="exact")


def scanned(request):
    observations = request.observations()
    return Made(request, observations, analyse(observations, request.settings, Run(cache=False)))


def table_on_squares(frame, options, names=tuple("ABCDEF"), **settings):
    return ScanRequest(read_table(frame), squares(names), options, ScanSettings(**settings))


DAYS = pd.date_range("2024-03-01", periods=10).strftime("%Y-%m-%d")


@cache
def outbreak(first=4, names=tuple("ABCDEF"), **settings):
    """One case a day everywhere, but ten in r0 and r1 for three days from day `first`."""
    cases = np.ones((6, len(DAYS)), int)
    cases[:2, first : first + 3] = 10
    frame = pd.DataFrame(
        {"id": np.repeat(squares().ids, len(DAYS)), "day": [*DAYS] * 6, "flu": cases.ravel()}
    )
    options = DataOptions(id="id", time="day", cases="flu", population="people")
    settings |= {"windows": "circular:0.5", "replicates": 99}
    return scanned(table_on_squares(frame.assign(people=1000), options, names, **settings))


def in_time(scan):
    """The same made scan, with its regions taken as periods."""
    seen = scan.observations
    whole, used = (Periods(ids=part.ids, names=part.names) for part in (seen.map, seen.regions))
    return scan._replace(
        observations=Observations.of_sites(whole, used, seen.data, label=seen.label)
    )
