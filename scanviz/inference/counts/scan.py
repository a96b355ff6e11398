"""A scan of counts or of measurements, from observations to a result."""

import math
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

from scanviz.core.messages import Message, say
from scanviz.core.phrases import name_list
from scanviz.core.results import NullDistribution, PValue, ScanResult
from scanviz.core.settings import ScanSettings
from scanviz.inference.counts.forecast import forecast_scan
from scanviz.inference.counts.hotspots import describe_hotspot, summarise_regions
from scanviz.inference.counts.methods import (
    REASONS,
    Tester,
    cost_limit,
    log_bonferroni_bound,
    refuse_unfit_method,
)
from scanviz.inference.counts.problem import ScanProblem
from scanviz.inference.counts.variation import refuse_periods, second_model, with_second_scan
from scanviz.inference.extent.listing import Extent, list_hotspots
from scanviz.models.base import LARGE_MAP
from scanviz.models.registry import model_for
from scanviz.models.sites import SiteModel
from scanviz.observations import Observations
from scanviz.runtime import cache
from scanviz.runtime.run import Run
from scanviz.windows.family import Window, WindowFamily

# Raise this when `StoredScan` changes, or when a request would now give other numbers.
FINDINGS_FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class StoredScan:
    """All that is costly in a scan. It knows regions by position alone, so it may be stored."""

    window_count: int | None
    hotspots: list[Window]
    p_values: list[PValue]
    reason: str
    distribution: NullDistribution
    # The recursion behind the first p-value, if it ran.
    order: list[int] | None
    cells: int
    extent: Extent

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "StoredScan":
        null = stored["distribution"]
        return cls(
            **{name: stored[name] for name in ("window_count", "reason", "order", "cells")},
            hotspots=[tuple(window) for window in stored["hotspots"]],
            p_values=[PValue(**p) for p in stored["p_values"]],
            distribution=NullDistribution(
                tuple(null["values"]), tuple(null["probabilities"]), null["exact"]
            ),
            extent=Extent.from_json(stored.get("extent", {})),
        )


def scan_sites(
    observations: Observations, family: WindowFamily, settings: ScanSettings, run: Run
) -> ScanResult:
    """Find the hotspots, and give each a p-value that allows for the whole search."""
    model = model_for(observations, settings)
    assert isinstance(model, SiteModel)
    problem = ScanProblem(model, family, settings, run)
    refuse_periods(observations, problem)
    key = _key(problem)
    stored = cache.recall(key) if run.cache else None
    if stored is not None:
        found = StoredScan.from_json(stored)
    else:
        found, repeatable = _find(problem, len(observations.regions) > LARGE_MAP)
        if run.cache and repeatable:
            cache.store(key, asdict(found))
    result = _describe(problem, observations, found)
    return replace(with_second_scan(observations, problem, result), looked_up=stored is not None)


def _key(problem: ScanProblem) -> str:
    """Four settings and the method keep the places that they have in entries already stored."""
    model, settings = problem.model, problem.settings
    placed = ("replicates", "seed", "hotspots", "overlap")
    others = problem.identity("method", *placed)
    return cache.content_key(
        ["count scan", FINDINGS_FORMAT, model.name, problem.family.key(), settings.method],
        [int(getattr(settings, name)) for name in placed],
        asdict(cost_limit(settings.method, problem.run)),
        *model.content(),
        *([others] if others else []),
    )


def _find(problem: ScanProblem, is_large_map: bool) -> tuple[StoredScan, bool]:
    """What is found, and whether the same request would always find it."""
    refuse_unfit_method(problem.family, problem.settings.method)
    forecast_scan(problem, partial(second_model, problem))
    hotspots, extent = list_hotspots(problem)
    inference = Tester(problem, is_large_map).infer(list(map(problem.statistic, hotspots)))
    found = StoredScan(
        window_count=problem.window_count,
        hotspots=hotspots,
        p_values=inference.p_values,
        reason=inference.reason,
        distribution=inference.distribution,
        order=inference.exact.order if inference.exact else None,
        cells=inference.exact.cells if inference.exact else 0,
        extent=extent,
    )
    return found, inference.repeatable


def _describe(problem: ScanProblem, observations: Observations, found: StoredScan) -> ScanResult:
    model, settings, sites = problem.model, problem.settings, observations.sites
    hotspots = tuple(
        describe_hotspot(problem, sites, window, p)
        for window, p in zip(found.hotspots, found.p_values, strict=True)
    )
    p = found.p_values[0] if hotspots else PValue(1.0, "exact")
    simulated = any(spot.method in ("monte-carlo", "importance") for spot in hotspots)
    simulated |= bool(settings.edge_draws) or settings.report_size == "gini"
    recursion = None
    if found.order is not None and found.window_count is not None:
        from scanviz.inference.exact_counts.recursion import recursion_details

        windows, total = problem.family.listed(found.window_count), int(model.total)
        recursion = recursion_details(windows, found.order, found.cells, total, sites.ids)
    return ScanResult(
        statistic=hotspots[0].statistic if hotspots else 0.0,
        p_value=p.value,
        method=p.method,
        standard_error=p.standard_error,
        upper_bound=p.upper_bound,
        window_count=found.window_count,
        hotspots=hotspots,
        warnings=tuple(_warnings(problem, found)),
        reason=say(REASONS[found.reason]),
        model=model.name,
        windows=problem.family.spec,
        replicates=settings.replicates if simulated else None,
        seed=settings.seed if simulated else None,
        regions=summarise_regions(model, sites, found.extent.edge_shares),
        report_size=found.extent.report_size,
        parts=tuple(describe_hotspot(problem, sites, *part) for part in found.extent.parts),
        null_distribution=found.distribution,
        recursion=recursion,
    )


def _warnings(problem: ScanProblem, found: StoredScan) -> list[Message]:
    settings, warnings = problem.settings, found.extent.warnings(problem)
    simulated = [
        number
        for number, p in enumerate(found.p_values, start=1)
        if p.method in ("monte-carlo", "importance")
    ]
    if settings.method == "exact" and simulated:
        warnings.append(
            say(
                "Exact p-values for these further hotspots were past the limits, so theirs are "
                "simulated: {numbers}. Raise --max-seconds or --max-memory to change that.",
                numbers=name_list(simulated),
            )
        )
    if found.reason == "out of reach" and found.window_count is not None:
        statistic = problem.statistic(found.hotspots[0])
        log_bound = log_bonferroni_bound(problem.model, found.window_count, statistic)
        if 10.0 ** (power := math.ceil(log_bound / math.log(10))) < found.p_values[0].value:
            warnings.append(
                say(
                    "The first hotspot's p-value is too small for this simulation to measure. "
                    "Bonferroni's inequality over all {count:,} windows shows that it is below "
                    "1e{power}.",
                    count=found.window_count,
                    power=power,
                )
            )
    if settings.side == "low" and settings.min_cases > 1 and not settings.satscan_rules:
        warnings.append(say("--min-cases is for high windows, so with --side=low it does nothing."))
    return warnings
