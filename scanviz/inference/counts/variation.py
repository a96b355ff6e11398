"""The second scan: whether some window stands out from the ordinary variation between regions."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.core.results import PValue, ScanResult, Side, Variation
from scanviz.inference.counts.forecast import forecast_scan
from scanviz.inference.counts.problem import ScanProblem
from scanviz.models.counts import CountModel
from scanviz.models.variation import VariationModel, estimate_cv, second_replicates
from scanviz.observations import Observations
from scanviz.runtime import cache
from scanviz.windows.family import Window

# `auto` asks the second question only when the first p-value is under this.
LEVEL = 0.05
# From here up, the most likely Gamma rate is 0.
_MASKING_CV = 1.0
# Raise this when a request would now give other numbers.
_FORMAT = 2

Listed = list[tuple[Side, Window]]


def refuse_periods(observations: Observations, problem: ScanProblem) -> None:
    if observations.is_temporal and not isinstance(problem.settings.variation, str):
        raise InputError(
            "--variation is for scans of regions: its level has not been checked for periods. "
            "Leave it out, or give --dispersion if the counts vary more than Poisson's."
        )


def with_second_scan(
    observations: Observations, problem: ScanProblem, first: ScanResult
) -> ScanResult:
    """The result with the second scan's answers, where that applies and is wanted."""
    settings, asked = problem.settings, problem.settings.variation
    if "variation" not in problem.model.abilities or observations.is_temporal or asked == "none":
        return first
    if asked == "auto" and first.p_value >= LEVEL:
        return first
    model, sites = second_model(problem), observations.sites
    if model is None and settings.report_size is None:
        regions = first.hotspots[0].regions if first.hotspots else ()
        p = PValue(first.p_value, first.method, first.standard_error, first.upper_bound)
        return replace(first, variation=_variation(0, first.statistic, regions, **asdict(p)))
    if model is None:
        found = _find(problem, [])
    else:
        spots = [*first.hotspots, *first.parts]
        listed = [(spot.side, tuple(sites.position[id] for id in spot.regions)) for spot in spots]
        found = _recalled_or_found(problem, model, listed)
        own = zip(spots, found["listed"], strict=True)
        spots, count = [replace(s, variation=PValue(**p)) for s, p in own], len(first.hotspots)
        first = replace(first, hotspots=tuple(spots[:count]), parts=tuple(spots[count:]))
    regions = tuple(sites.ids[site] for site in found["window"])
    second = _variation(model.cv if model else 0, found["statistic"], regions, **found["p"])
    warnings = (*first.warnings, *_masking_warnings(problem, second))
    return replace(first, variation=second, warnings=warnings)


def second_model(problem: ScanProblem) -> VariationModel | None:
    """The model of the second scan, should the first p-value call for one."""
    model, cv = problem.model, problem.settings.variation
    if "variation" not in model.abilities or cv == "none":
        return None
    assert isinstance(model, CountModel)
    if isinstance(cv, str):
        cv = estimate_cv(model.observed, model.expected(model.weights))
    return VariationModel(model, cv) if cv else None


def _masking_warnings(problem: ScanProblem, second: Variation) -> list[Message]:
    """An outbreak on a nearly empty map inflates the estimate, and so can hide itself."""
    is_estimated = problem.settings.variation == "auto"
    if not (is_estimated and second.cv >= _MASKING_CV and second.p_value >= LEVEL):
        return []
    return [
        say(
            "The rates differ so widely (a coefficient of variation of {cv:.3g}) that the second "
            "scan can detect little. If most cases lie in a few regions, those may themselves be "
            "what it takes for ordinary variation. Look at the rates, or give --variation a value "
            "from comparable data.",
            cv=second.cv,
        )
    ]


def _recalled_or_found(first: ScanProblem, model: VariationModel, listed: Listed) -> dict[str, Any]:
    replicates = second_replicates(first.settings.replicates, len(model.weights))
    second, run = first.second(model, replicates), first.run
    key = cache.content_key("second scan", _FORMAT, second.null_key(), listed)
    if (found := cache.recall(key) if run.cache else None) is None:
        forecast_scan(second)
        found = _find(second, listed)
        if run.cache:
            cache.store(key, found)
    return dict(found)


def _find(second: ScanProblem, listed: Listed) -> dict[str, Any]:
    """The best window, and p-values from the null maxima: its own, and each listed window's."""
    model, cases = second.model, second.model.observed
    window = second.search.best(cases, np.zeros(len(cases), np.bool_))
    statistic = second.statistic(window) if window else 0.0
    others = [
        model.on_side(side).window_statistic(cases, each) * second.family.factor(each)
        for side, each in listed
    ]
    p_values = [PValue(1.0, "exact")] * (1 + len(listed))
    if window:
        p_values = list(second.monte_carlo([statistic, *others]).p_values)
    p, *rest = map(asdict, p_values)
    return {"window": window or (), "statistic": statistic, "p": p, "listed": rest}


def _variation(
    cv: float, statistic: float, regions: tuple[str, ...], value: float, **p: Any
) -> Variation:
    return Variation(cv=float(cv), statistic=statistic, regions=regions, p_value=value, **p)
