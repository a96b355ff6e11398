"""Which windows are reported, and the figures that describe them."""

import math

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.results import Hotspot, PValue, RegionSummary
from scanviz.models.counts import CountModel
from scanviz.observations import CountData, Observations
from scanviz.search.protocol import WindowSearch
from scanviz.windows.family import Window


def hotspot_windows(search: WindowSearch, cases: Ints, most: int, overlap: bool) -> list[Window]:
    """Up to `most` windows with an excess, best first.

    Without `overlap`, each is the best window that shares no region with an earlier one.
    """
    if overlap:
        return search.top(cases, most)
    windows: list[Window] = []
    barred = np.zeros(len(cases), np.bool_)
    while len(windows) < most and (window := search.best(cases, barred)) is not None:
        windows.append(window)
        barred[list(window)] = True
    return windows


def window_statistic(model: CountModel, cases: Ints, window: Window) -> float:
    """Kulldorff's statistic of one window."""
    return float(model.statistic(*_sums(model, cases, window)))


def describe_hotspot(
    model: CountModel, observations: Observations, window: Window, p: PValue
) -> Hotspot:
    """A window that has an excess, with its p-value."""
    regions, cases = observations.sites, _counts(observations).cases
    observed, weight = _sums(model, cases, window)
    expected = float(model.expected(weight))
    ratio, outside = observed / expected, model.total - observed
    return Hotspot(
        regions=tuple(regions.ids[region] for region in window),
        names=tuple(regions.names[region] for region in window),
        observed=observed,
        expected=expected,
        ratio=ratio,
        relative_risk=ratio * (model.total - expected) / outside if outside else None,
        statistic=window_statistic(model, cases, window),
        p_value=p.value,
        method=p.method,
        standard_error=p.standard_error,
        upper_bound=p.upper_bound,
    )


def summarise_regions(model: CountModel, observations: Observations) -> tuple[RegionSummary, ...]:
    """Each scanned region's own figures."""
    regions, data = observations.sites, _counts(observations)
    has_rate = data.baseline_kind in ("population", "controls")
    columns = (
        data.cases,
        model.weights,
        model.expected(model.weights),
        model.statistic(data.cases, model.weights),
    )
    return tuple(
        RegionSummary(
            id=region,
            name=name,
            observed=observed,
            expected=expected,
            ratio=observed / expected if expected else None,
            rate=observed / weight if has_rate and weight else None,
            statistic=statistic,
        )
        for region, name, observed, weight, expected, statistic in zip(
            regions.ids, regions.names, *(column.tolist() for column in columns), strict=True
        )
    )


def _sums(model: CountModel, cases: Ints, window: Window) -> tuple[int, float]:
    members = list(window)
    return int(cases[members].sum()), math.fsum(model.weights[members])


def _counts(observations: Observations) -> CountData:
    assert isinstance(observations.data, CountData)
    return observations.data
