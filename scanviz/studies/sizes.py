"""The p-value at each window size, and one p-value that allows for having tried them all."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.axis import Axis
from scanviz.core.errors import InputError
from scanviz.core.results import PValue, ScanResult, TailResult
from scanviz.core.settings import ScanSettings
from scanviz.inference.analysis import analyse, analyse_tail
from scanviz.inference.binary.methods import Inference
from scanviz.inference.binary.scan import binary_nulls, scanned_ones
from scanviz.inference.binary.simulation import Simulation
from scanviz.inference.exact_binary.precision import SMALLEST
from scanviz.inference.replicates import simulated_p_value
from scanviz.models.bernoulli import BinaryNull
from scanviz.models.registry import model_for
from scanviz.observations import BinaryData, Observations, Periods
from scanviz.runtime.run import Run, without_progress
from scanviz.windows.spec import make_family

# P-values this close are one value, reached by two routes.
_TIE = 1 + 1e-9
_STAGE = "Trying each size"


@dataclass(frozen=True)
class SizePoint:
    size: int
    statistic: float
    p: PValue
    window_count: int | None
    looked_up: bool


@dataclass(frozen=True)
class SizeProfile:
    """The sizes done so far. `adjusted` comes with the last of them."""

    points: tuple[SizePoint, ...]
    adjusted: PValue | None = None

    @property
    def best(self) -> SizePoint:
        """The size with the smallest p-value: the one that it is tempting to report alone."""
        return min(self.points, key=lambda point: point.p.value)


def size_spec(regions: Axis, size: int | str) -> str:
    """The family of one size: runs of periods, or connected regions."""
    return f"{'interval' if isinstance(regions, Periods) else 'connected'}:{size}"


def size_profile(
    observations: Observations, sizes: range, settings: ScanSettings, run: Run
) -> Iterator[SizeProfile]:
    """A longer profile after each size. The budget is each size's own."""
    if not sizes or sizes.step != 1:
        raise InputError("Give a range of sizes, with the smaller first.")
    if observations.is_space_time:
        raise InputError("Sizes are compared in space or in time, not in both. Leave out --time.")
    settings = replace(
        settings, selective=False, overlap=False, hotspots=1, report_size=None, edge_draws=None
    )
    if isinstance(observations.data, BinaryData):
        return _binary_profile(observations, sizes, settings, run)
    return _count_profile(observations, sizes, replace(settings, variation="none"), run)


def all_connected_profile(
    regions: Axis, sizes: range, settings: ScanSettings, run: Run
) -> Iterator[SizeProfile]:
    """Ishihata and Maehara's Figure 2: all the ones are connected, and p is their share.

    Each size is a different data set, so there is nothing to adjust for.
    """
    points: tuple[SizePoint, ...] = ()
    for size in sizes:
        run.progress(_STAGE, len(points) / len(sizes))
        each = replace(settings, windows=size_spec(regions, size), p=size / len(regions))
        points += (_point(size, size, analyse_tail(regions, size, each, without_progress(run))),)
        yield SizeProfile(points)


def _binary_profile(
    observations: Observations, sizes: range, settings: ScanSettings, run: Run
) -> Iterator[SizeProfile]:
    """Adjusts by how often a replicate's smallest p-value is as small (Westfall and Young)."""
    data, regions, model = observations.data, observations.sites, model_for(observations, settings)
    assert isinstance(data, BinaryData)
    assert isinstance(model, BinaryNull)
    null, ones = binary_nulls(data, settings, model)[model.name], scanned_ones(data, settings)
    simulation, quiet = Simulation(null, settings.replicates, settings.seed), without_progress(run)
    # For the observed outcome and then each replicate, the smallest p-value so far.
    smallest = np.ones(settings.replicates + 1)
    points: tuple[SizePoint, ...] = ()
    for size in sizes:
        run.progress(_STAGE, len(points) / len(sizes))
        family = make_family(
            size_spec(regions, size), regions, None, settings=settings, binary=True
        )
        inference = Inference(family, [null], settings, quiet)
        k = inference.most(ones)
        tail = inference.tail(k)
        points += (SizePoint(size, k, tail.p_values[0], inference.window_count, tail.looked_up),)
        maxima = np.concatenate([[k], *simulation.summaries(inference.search.maxima, quiet)])
        tails = _pooled_tails(maxima) if inference.exact_tails is None else inference.exact_tails
        smallest = np.minimum(smallest, tails[maxima])
        yield SizeProfile(points, _adjusted(points, smallest) if size == sizes[-1] else None)


def _pooled_tails(maxima: Ints) -> Floats:
    """With no table, an outcome's p-value is its rank among all, the observed one included."""
    return np.asarray(np.cumsum(np.bincount(maxima)[::-1])[::-1] / len(maxima))


def _adjusted(points: tuple[SizePoint, ...], smallest: Floats) -> PValue:
    best = SizeProfile(points).best.p
    if len(points) == 1:
        return best
    reached = int(np.count_nonzero(smallest[1:] <= smallest[0] * _TIE))
    simulated = simulated_p_value(reached, len(smallest) - 1)
    # Bonferroni's bound reaches below what a simulation can resolve.
    bound = max(len(points) * best.value, SMALLEST)
    if best.method != "monte-carlo" and bound < simulated.value:
        return PValue(bound, "bound", upper_bound=True)
    return replace(simulated, value=max(simulated.value, best.value))


def _count_profile(
    observations: Observations, sizes: range, settings: ScanSettings, run: Run
) -> Iterator[SizeProfile]:
    """Likelihood ratios compare across sizes, so one scan of them all is the adjustment."""

    def scanned(size: int | str) -> ScanResult:
        each = replace(settings, windows=size_spec(observations.sites, size))
        return analyse(observations, each, without_progress(run))

    points: tuple[SizePoint, ...] = ()
    for size in sizes:
        run.progress(_STAGE, len(points) / (len(sizes) + 1))
        result = scanned(size)
        points += (_point(size, result.statistic, result),)
        yield SizeProfile(points)
    yield SizeProfile(points, _p_of(scanned(f"{sizes[0]}-{sizes[-1]}")))


def _point(size: int, statistic: float, result: ScanResult | TailResult) -> SizePoint:
    return SizePoint(size, statistic, _p_of(result), result.window_count, result.looked_up)


def _p_of(result: ScanResult | TailResult) -> PValue:
    return PValue(result.p_value, result.method, result.standard_error, result.upper_bound)
