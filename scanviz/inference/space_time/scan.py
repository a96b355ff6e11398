"""A space-time scan, from observations to a result."""

from dataclasses import replace

import numpy as np

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.results import Hotspot, PValue, RegionSummary, ReplayRow, ScanResult
from scanviz.core.settings import ScanSettings
from scanviz.inference.space_time.findings import CylinderFindings, find_cylinders
from scanviz.inference.space_time.hotspots import describe_cylinder
from scanviz.models.registry import model_for
from scanviz.models.space_time.calendar import durations
from scanviz.models.space_time.expected import counts_of
from scanviz.models.space_time.models import SpaceTimeModel
from scanviz.observations import PERIOD, Observations
from scanviz.runtime.run import Run, without_progress
from scanviz.search.cylinders.sweep import Runs
from scanviz.windows.family import WindowFamily
from scanviz.windows.spec import family_of


def scan_space_time(observations: Observations, settings: ScanSettings, run: Run) -> ScanResult:
    """Find where and when rates stand out, with p-values that allow for the whole search."""
    periods = len(observations.periods)
    _check_lengths(settings, periods)
    replayed = settings.replay or 0
    settings = replace(settings, prospective=settings.prospective or replayed > 0, replay=None)
    scans = max(replayed, 1)
    scan = _Scan(observations, settings)
    findings, hotspots = scan.hotspots(_part_of(run, 0, scans))
    rows = [
        _replayed(observations, stop, settings, _part_of(run, done, scans))
        for done, stop in enumerate(range(periods - scans + 1, periods), start=1)
    ]
    rows.append(ReplayRow(observations.periods.ids[-1], next(iter(hotspots), None)))
    p = findings.p_values[0] if hotspots else PValue(1.0, "exact")
    return ScanResult(
        statistic=hotspots[0].statistic if hotspots else 0.0,
        p_value=p.value,
        method=p.method,
        standard_error=p.standard_error,
        upper_bound=p.upper_bound,
        window_count=scan.cylinder_count(run),
        hotspots=hotspots,
        warnings=(*scan.family.warnings, *scan.model.warnings),
        reason=say("A space-time scan is always tested by simulation."),
        model=scan.model.name,
        windows=scan.family.spec,
        replicates=settings.replicates if hotspots or replayed else None,
        seed=settings.seed if hotspots or replayed else None,
        looked_up=findings.looked_up,
        regions=_summarise_regions(scan.model),
        null_distribution=findings.distribution,
        replay=tuple(rows) if replayed else None,
    )


class _Scan:
    """The null, the windows and the runs of periods for one set of data."""

    def __init__(self, observations: Observations, settings: ScanSettings) -> None:
        model = model_for(observations, settings)
        assert isinstance(model, SpaceTimeModel)
        self.model, self._settings = model, settings
        self.family: WindowFamily = family_of(observations, settings, model.expected.sum(PERIOD))
        periods = len(observations.periods)
        shortest, longest = durations(settings.duration, periods)
        longest = min(longest, periods)
        self._runs = Runs(
            0, periods, shortest, longest, settings.prospective, settings.purely_spatial
        )

    def hotspots(self, run: Run) -> tuple[CylinderFindings, tuple[Hotspot, ...]]:
        model, family, runs = self.model, self.family, self._runs
        findings = find_cylinders(model, family, runs, self._settings, run)
        return findings, tuple(
            describe_cylinder(model, family, cylinder, p, runs.prospective)
            for cylinder, p in zip(findings.cylinders, findings.p_values, strict=True)
        )

    def cylinder_count(self, run: Run) -> int | None:
        if (windows := self.family.count(run.budget())) is None:
            return None
        runs = self._runs
        lengths = range(runs.shortest, runs.longest + 1)
        count = sum(1 if runs.prospective else runs.stop + 1 - length for length in lengths)
        whole = runs.whole and runs.stop not in lengths
        return windows * (count + whole) + count * self._settings.purely_temporal


def _check_lengths(settings: ScanSettings, periods: int) -> None:
    if durations(settings.duration, periods)[1] > periods:
        raise InputError(
            "--duration={duration} is longer than the study, which has {periods:,} periods. Give "
            "a shorter one, counted in periods.",
            duration=settings.duration,
            periods=periods,
        )
    if settings.replay is not None and settings.replay >= periods:
        raise InputError(
            "--replay={replay} goes back too far: the study has {periods:,} periods, and a scan "
            "needs two. Give at most {most:,}.",
            replay=settings.replay,
            periods=periods,
            most=periods - 1,
        )


def _replayed(observations: Observations, stop: int, settings: ScanSettings, run: Run) -> ReplayRow:
    """The prospective scan of the first `stop` periods. Nothing later enters it."""
    data, period = counts_of(observations), observations.periods.ids[stop - 1]
    known = np.arange(len(observations.regions))
    if observations.known_from is not None and data.baseline_kind in ("equal", "controls"):
        # The home of a later case must not serve as a centre. People at risk were there all along.
        known = known[observations.known_from < stop]
    data = replace(data, cases=data.cases[known, :stop], baseline=data.baseline[known, :stop])
    if not data.cases.any() or len(known) < 2 or durations(settings.duration, stop)[0] > stop:
        return ReplayRow(period, None)
    earlier = replace(
        observations,
        cells=data,
        regions=observations.regions.subset(known.tolist()),
        periods=observations.periods.subset(range(stop)),
    )
    try:
        _, hotspots = _Scan(earlier, replace(settings, hotspots=1)).hotspots(run)
    except InputError as error:
        raise InputError(
            "The data up to {period} cannot be scanned, so give a smaller --replay. {cause}",
            period=period,
            cause=error.message,
        ) from None
    return ReplayRow(period, next(iter(hotspots), None))


def _part_of(run: Run, done: int, scans: int) -> Run:
    """For one scan of several, whose progress is reported as one stage."""
    if scans == 1:
        return run

    def progress(stage: str, share: float) -> None:
        # Not "Simulating", whose pace may end the work: later scans may be in the cache.
        run.progress("Repeating the scan", (done + share * (stage == "Simulating")) / scans)

    part = replace(without_progress(run), progress=progress)
    return part if done else replace(part, found=run.found)


def _summarise_regions(model: SpaceTimeModel) -> tuple[RegionSummary, ...]:
    """Each region's own figures over the whole study."""
    regions, has_rate = model.observations.regions, model.data.baseline_kind != "expected"
    exposures = np.sum(model.data.baseline, axis=(1, 2)) * (has_rate and model.has_rates)
    columns = (model.cases.sum(PERIOD), model.expected.sum(PERIOD), exposures)
    return tuple(
        RegionSummary(
            id=region,
            name=name,
            observed=observed,
            expected=expected,
            ratio=observed / expected if expected else None,
            rate=observed / exposure if exposure else None,
        )
        for region, name, observed, expected, exposure in zip(
            regions.ids, regions.names, *(column.tolist() for column in columns), strict=True
        )
    )
