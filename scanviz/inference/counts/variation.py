"""The second scan: whether some window stands out from the ordinary variation between regions."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.core.results import PValue, ScanResult, Variation
from scanviz.inference.counts.problem import ScanProblem
from scanviz.models.counts import CountModel
from scanviz.models.variation import VariationModel, estimate_cv, second_replicates
from scanviz.observations import Observations
from scanviz.runtime import cache

# `auto` asks the second question only when the first p-value is under this.
LEVEL = 0.05
# From here up, the most likely Gamma rate is 0.
_MASKING_CV = 1.0
# Raise this when a request would now give other numbers.
_FORMAT = 1


def refuse_periods(observations: Observations, problem: ScanProblem) -> None:
    if observations.is_temporal and not isinstance(problem.settings.variation, str):
        raise InputError(
            "--variation is for scans of regions: its level has not been checked for periods. "
            "Leave it out, or give --dispersion if the counts vary more than Poisson's."
        )


def second_scan(
    observations: Observations, problem: ScanProblem, first: ScanResult
) -> Variation | None:
    """None where it does not apply, or is not wanted."""
    settings, asked = problem.settings, problem.settings.variation
    if "variation" not in problem.model.abilities or observations.is_temporal or asked == "none":
        return None
    if asked == "auto" and first.p_value >= LEVEL:
        return None
    model = second_model(problem)
    cv = model.cv if model else 0.0
    if cv == 0 and settings.report_size is None:
        regions = first.hotspots[0].regions if first.hotspots else ()
        p = PValue(first.p_value, first.method, first.standard_error, first.upper_bound)
        return _variation(cv, first.statistic, regions, **asdict(p))
    found = _recalled_or_found(problem, model) if model else _find(problem)
    regions = tuple(observations.sites.ids[site] for site in found["window"])
    return _variation(cv, found["statistic"], regions, **found["p"])


def second_model(problem: ScanProblem) -> VariationModel | None:
    """The model of the second scan, should the first p-value call for one."""
    model, cv = problem.model, problem.settings.variation
    if "variation" not in model.abilities or cv == "none":
        return None
    assert isinstance(model, CountModel)
    if isinstance(cv, str):
        cv = estimate_cv(model.observed, model.expected(model.weights))
    return VariationModel(model, cv) if cv else None


def masking_warnings(problem: ScanProblem, second: Variation | None) -> list[Message]:
    """An outbreak on a nearly empty map inflates the estimate, and so can hide itself."""
    is_estimated = problem.settings.variation == "auto"
    if not (second and is_estimated and second.cv >= _MASKING_CV and second.p_value >= LEVEL):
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


def _recalled_or_found(first: ScanProblem, model: VariationModel) -> dict[str, Any]:
    replicates = second_replicates(first.settings.replicates, len(model.weights))
    second, run = first.second(model, replicates), first.run
    key = cache.content_key("second scan", _FORMAT, second.null_key())
    if (found := cache.recall(key) if run.cache else None) is None:
        found = _find(replace(second, run=replace(run, cache=False)))
        if run.cache:
            cache.store(key, found)
    return dict(found)


def _find(second: ScanProblem) -> dict[str, Any]:
    cases = second.model.observed
    window = second.search.best(cases, np.zeros(len(cases), np.bool_))
    if window is None:
        return {"window": (), "statistic": 0.0, "p": asdict(PValue(1.0, "exact"))}
    statistic = second.statistic(window)
    p = second.monte_carlo([statistic]).p_values[0]
    return {"window": window, "statistic": statistic, "p": asdict(p)}


def _variation(
    cv: float, statistic: float, regions: tuple[str, ...], value: float, **p: Any
) -> Variation:
    return Variation(cv=float(cv), statistic=statistic, regions=regions, p_value=value, **p)
