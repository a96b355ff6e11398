"""The scan of yes/no data, from observations to a result."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.axis import Axis
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.core.results import (
    BinaryDetails,
    Hotspot,
    NullDistribution,
    PValue,
    RegionSummary,
    ScanResult,
    Side,
    TailResult,
)
from scanviz.core.settings import ScanSettings, check_whole
from scanviz.inference.binary.hotspots import disjoint_windows, runners_up
from scanviz.inference.binary.methods import Inference
from scanviz.models.bernoulli import BinaryNull, ConditionalNull, IndependentNull
from scanviz.models.registry import model_for
from scanviz.observations import BinaryData, Observations
from scanviz.runtime.run import Run
from scanviz.windows.family import Window, WindowFamily

# A weaker hotspot is listed if its p-value is below this. It is not computed where the null
# distribution already shows it to be over twice as much.
_LISTING_LEVEL = 0.05


def scanned_ones(data: BinaryData, settings: ScanSettings) -> Ints:
    """What a window counts: the yeses, or on the low side the noes."""
    ones = data.ones.astype(np.int64)
    return 1 - ones if settings.side == "low" else ones


def binary_nulls(
    data: BinaryData, settings: ScanSettings, asked: BinaryNull | None = None
) -> dict[str, BinaryNull]:
    """Of what is scanned: the null that was asked for, and then the others where they apply."""
    kinds: list[type[BinaryNull]] = [IndependentNull]
    if data.probabilities is None or settings.null == ConditionalNull.name:
        kinds.append(ConditionalNull)
    nulls = {kind.name: kind.of_outcome(data, settings) for kind in kinds}
    asked = asked or nulls[settings.null]
    nulls = {asked.name: asked} | nulls
    return {
        name: null.negated() if settings.side == "low" else null for name, null in nulls.items()
    }


def scan_binary(
    observations: Observations, family: WindowFamily, settings: ScanSettings, run: Run
) -> ScanResult:
    """A low hotspot's statistic counts its noes. Every other figure counts yeses."""
    data, regions, model = observations.data, observations.sites, model_for(observations, settings)
    assert isinstance(data, BinaryData)
    assert isinstance(model, BinaryNull)
    ones, nulls = scanned_ones(data, settings), binary_nulls(data, settings, model)
    inference = Inference(family, list(nulls.values()), settings, run)
    ties = inference.search.ties(ones)
    windows = disjoint_windows(inference.search, ones, ties)
    best = next(windows, ())
    k = int(ones[list(best)].sum())

    run.found([best] if best else [])
    tail = inference.tail(k)
    p_values, p = dict(zip(nulls, tail.p_values, strict=True)), tail.p_values[0]
    distribution = inference.distribution(simulated=p.method == "monte-carlo")
    listed = [(best, p)] if best else []
    if best and settings.hotspots > 1:
        more = settings.hotspots - 1
        if settings.overlap:
            windows = iter(runners_up(inference.search, ones, best, more))
        listed += islice(_further(windows, ones, {k: p}, inference, distribution), more)
    selective, notes = inference.selective(best, k) if best and settings.selective else (None, [])

    yeses, means = data.ones.astype(np.int64), model.means
    side: Side = "low" if settings.side == "low" else "high"
    hotspots = tuple(
        replace(_hotspot(window, each, yeses, means, regions, side), ellipse=family.ellipse(window))
        for window, each in listed
    )
    common = IndependentNull.of_outcome(data, settings).means[0]
    every_p = [*tail.p_values, *(each for _, each in listed), selective]
    simulated = any(each and each.method == "monte-carlo" for each in every_p)
    return ScanResult(
        statistic=k,
        p_value=p.value,
        method=p.method,
        standard_error=p.standard_error,
        upper_bound=p.upper_bound,
        p_value_selective=selective.value if selective else None,
        window_count=inference.window_count,
        hotspots=hotspots,
        warnings=(*_contradictions(yeses, means, regions), *notes),
        reason=tail.reason,
        model="bernoulli",
        windows=family.spec,
        replicates=settings.replicates if simulated else None,
        seed=settings.seed if simulated else None,
        looked_up=tail.looked_up,
        regions=tuple(
            RegionSummary(
                id=id, name=name, observed=one, expected=mean, tie_share=holding / ties.count
            )
            for id, name, one, mean, holding in zip(
                regions.ids,
                regions.names,
                yeses.tolist(),
                means.tolist(),
                ties.holding,
                strict=True,
            )
        ),
        null_distribution=distribution,
        binary=BinaryDetails(
            null=model.name,
            ones=int(yeses.sum()),
            p=float(common) if data.probabilities is None else None,
            independent=p_values["independent"],
            conditional=p_values.get("conditional"),
            selective=selective,
            tie_count=ties.count,
            outcome_count=tail.outcome_count,
            zdd_nodes=inference.zdd_nodes(tail),
            bdd_nodes=tail.bdd_nodes,
        ),
    )


def binary_tail(family: WindowFamily, k: int, settings: ScanSettings, run: Run) -> TailResult:
    """P(K >= k) when every region is 1 with probability `settings.p`."""
    check_whole("--k", k, least=0)
    if settings.p is None:
        raise InputError("A tail probability needs --p, each region's probability of yes.")
    IndependentNull.refuse_unable(settings)
    null = IndependentNull(np.full(family.region_count, float(settings.p)))
    inference = Inference(family, [null], settings, run)
    tail = inference.tail(int(k))
    p = tail.p_values[0]
    return TailResult(
        k=int(k),
        p_value=p.value,
        method=p.method,
        standard_error=p.standard_error,
        upper_bound=p.upper_bound,
        window_count=inference.window_count,
        reason=tail.reason,
        windows=family.spec,
        looked_up=tail.looked_up,
        outcome_count=tail.outcome_count,
        zdd_nodes=inference.zdd_nodes(tail),
        bdd_nodes=tail.bdd_nodes,
    )


def _further(
    windows: Iterator[Window],
    ones: Ints,
    known: dict[int, PValue],
    inference: Inference,
    distribution: NullDistribution,
) -> Iterator[tuple[Window, PValue]]:
    """With --overlap, every window given. Without, those that tie or are unusual themselves."""
    best, every = max(known), inference.settings.overlap
    values, masses = np.array(distribution.values), np.array(distribution.probabilities)
    for window in windows:
        k = int(ones[list(window)].sum())
        if k not in known:
            if not every and masses[values >= k].sum() > 2 * _LISTING_LEVEL:
                return
            known[k] = inference.tail(k, strict=False).p_values[0]
        if not (every or k == best or known[k].value < _LISTING_LEVEL):
            return
        yield window, known[k]


def _hotspot(
    window: Window, p: PValue, ones: Ints, means: Floats, regions: Axis, side: Side
) -> Hotspot:
    inside = np.isin(np.arange(len(ones)), window)
    observed, expected = int(ones[inside].sum()), float(means[inside].sum())
    observed_outside, expected_outside = int(ones[~inside].sum()), float(means[~inside].sum())
    ratio = observed / expected if expected else None
    ratio_outside = observed_outside / expected_outside if expected_outside else None
    return Hotspot(
        regions=tuple(regions.ids[position] for position in window),
        names=tuple(regions.names[position] for position in window),
        observed=observed,
        expected=expected,
        ratio=ratio,
        relative_risk=ratio / ratio_outside if ratio is not None and ratio_outside else None,
        statistic=observed if side == "high" else len(window) - observed,
        side=side,
        p_value=p.value,
        method=p.method,
        standard_error=p.standard_error,
        upper_bound=p.upper_bound,
    )


def _contradictions(ones: Ints, means: Floats, regions: Axis) -> list[str]:
    impossible = np.flatnonzero(means == 1 - ones)
    if not len(impossible):
        return []
    return [
        say(
            "The data cannot happen under the null hypothesis. These are yes with probability 0, "
            "or no with probability 1: {names}. Check the probabilities.",
            names=name_list(regions.names[position] for position in impossible),
        )
    ]
