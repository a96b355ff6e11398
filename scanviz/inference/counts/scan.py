"""A scan of counts, from observations to a result."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

from scanviz.core.errors import InputError
from scanviz.core.results import NullDistribution, PValue, ScanResult
from scanviz.core.settings import ScanSettings
from scanviz.inference.counts.hotspots import (
    describe_hotspot,
    hotspot_windows,
    summarise_regions,
    window_statistic,
)
from scanviz.inference.counts.methods import REASONS, Tester, cost_limit, refuse_unlistable
from scanviz.inference.exact_counts.recursion import recursion_details
from scanviz.models.counts import CountModel, count_model, tie_floor
from scanviz.observations import CountData, Observations
from scanviz.runtime import cache
from scanviz.runtime.run import Run
from scanviz.search.choice import choose_search
from scanviz.windows.family import Window, WindowFamily

# Raise this when `Findings` changes, or when a request would now give other numbers.
FINDINGS_FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class Findings:
    """All that is costly in a scan. It knows regions by position alone, so it may be stored."""

    window_count: int | None
    hotspots: list[Window]
    p_values: list[PValue]
    reason: str
    warnings: list[str]
    distribution: NullDistribution
    # The recursion behind the first p-value, if it ran.
    order: list[int] | None
    cells: int

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Findings":
        plain, null = cls(**stored), stored["distribution"]
        return replace(
            plain,
            hotspots=[tuple(window) for window in plain.hotspots],
            p_values=[PValue(**p) for p in stored["p_values"]],
            distribution=NullDistribution(
                tuple(null["values"]), tuple(null["probabilities"]), null["exact"]
            ),
        )


def scan_counts(
    observations: Observations, family: WindowFamily, settings: ScanSettings, run: Run
) -> ScanResult:
    """Find the hotspots, and give each a p-value that allows for the whole search."""
    data = observations.data
    assert isinstance(data, CountData)
    _refuse_binary_options(settings)
    model = count_model(data)
    key = _findings_key(model, data, family, settings, run)
    stored = cache.recall(key) if run.cache else None
    if stored is not None:
        findings = Findings.from_json(stored)
    else:
        findings, repeatable = _find(model, data, family, settings, run)
        if run.cache and repeatable:
            cache.store(key, asdict(findings))
    result = _describe(model, observations, family, settings, findings)
    return replace(result, looked_up=stored is not None)


def _refuse_binary_options(settings: ScanSettings) -> None:
    given = {
        "--selective": settings.selective,
        "--p": settings.p is not None,
        f"--null {settings.null}": settings.null != "independent",
    }
    if options := [option for option, is_given in given.items() if is_given]:
        raise InputError(
            f"{' and '.join(options)} can be used only with yes/no data (--binary). Counts are "
            f"always tested given their total. Leave {'them' if options[1:] else 'it'} out."
        )


def _findings_key(
    model: CountModel, data: CountData, family: WindowFamily, settings: ScanSettings, run: Run
) -> str:
    choices = [settings.replicates, settings.seed, settings.hotspots, settings.overlap]
    return cache.content_key(
        ["count scan", FINDINGS_FORMAT, model.name, family.key(), settings.method],
        [int(choice) for choice in choices],
        asdict(cost_limit(settings.method, run)),
        model.weights,
        data.cases,
    )


def _find(
    model: CountModel, data: CountData, family: WindowFamily, settings: ScanSettings, run: Run
) -> tuple[Findings, bool]:
    """The findings, and whether the same request would always give them."""
    refuse_unlistable(family, settings.method)
    run.progress("Searching the windows", 0.0)
    search, window_count = choose_search(model, family, run)
    hotspots = hotspot_windows(search, data.cases, settings.hotspots, settings.overlap)
    statistics = [window_statistic(model, data.cases, window) for window in hotspots]
    inference = Tester(model, family, search, window_count, settings, run).infer(statistics)
    findings = Findings(
        window_count=window_count,
        hotspots=hotspots,
        p_values=inference.p_values,
        reason=inference.reason,
        warnings=inference.warnings,
        distribution=inference.distribution,
        order=inference.exact.order if inference.exact else None,
        cells=inference.exact.cells if inference.exact else 0,
    )
    return findings, inference.repeatable


def _describe(
    model: CountModel,
    observations: Observations,
    family: WindowFamily,
    settings: ScanSettings,
    findings: Findings,
) -> ScanResult:
    hotspots = tuple(
        describe_hotspot(model, observations, window, p)
        for window, p in zip(findings.hotspots, findings.p_values, strict=True)
    )
    p = findings.p_values[0] if hotspots else PValue(1.0, "exact")
    statistic = hotspots[0].statistic if hotspots else 0.0
    simulated = any(spot.method in ("monte-carlo", "importance") for spot in hotspots)
    recursion = None
    if findings.order is not None and findings.window_count is not None:
        windows, ids = family.listed(findings.window_count), observations.sites.ids
        recursion = recursion_details(windows, findings.order, findings.cells, model.total, ids)
    notes = list(findings.warnings)
    if findings.reason == "out of reach" and findings.window_count is not None:
        notes += _bonferroni_note(model, statistic, findings.window_count, p)
    return ScanResult(
        statistic=statistic,
        p_value=p.value,
        method=p.method,
        standard_error=p.standard_error,
        upper_bound=p.upper_bound,
        window_count=findings.window_count,
        hotspots=hotspots,
        warnings=tuple(notes),
        reason=REASONS[findings.reason],
        model=model.name,
        windows=family.spec,
        replicates=int(settings.replicates) if simulated else None,
        seed=int(settings.seed) if simulated else None,
        regions=summarise_regions(model, observations),
        null_distribution=findings.distribution,
        recursion=recursion,
    )


def log_chernoff_bound(model: CountModel, statistic: float) -> float:
    """The log of a chance that no single window's chance of reaching `statistic` exceeds."""
    if not model.depletion:
        return -tie_floor(statistic)
    # Among people it holds for independent counts, of which those with this total are a part.
    return -tie_floor(statistic) - float(model.independent_log_pmf(model.total, model.total_weight))


def _bonferroni_note(model: CountModel, statistic: float, count: int, p: PValue) -> list[str]:
    """What is certain of a p-value that simulation could not reach, if that says more."""
    power = math.ceil((math.log(count) + log_chernoff_bound(model, statistic)) / math.log(10))
    if 10.0 ** min(power, 0) >= p.value:
        return []
    return [
        "The first hotspot's p-value is too small for this simulation to measure. Bonferroni's "
        f"inequality over all {count:,} windows shows that it is below 1e{power}."
    ]
