"""From checked observations and settings to a result: the one way into the methods."""

from dataclasses import replace

from scanviz.core.axis import Axis
from scanviz.core.errors import InputError
from scanviz.core.messages import flag
from scanviz.core.results import ScanResult, TailResult
from scanviz.core.settings import ScanSettings, refuse_unused
from scanviz.maps.region_map import RegionMap
from scanviz.observations import BinaryData, CountData, Observations
from scanviz.runtime.run import Run
from scanviz.windows.spec import default_spec, family_of, make_family


def analyse(observations: Observations, settings: ScanSettings, run: Run) -> ScanResult:
    """Find the hotspots and their p-values."""
    result = _scan(observations, settings, run)
    if settings.satscan_rules and observations.is_temporal:
        periods = observations.periods
        runs = ([periods.position[id] for id in one.regions] for one in result.hotspots)
        spans = zip(result.hotspots, (periods.span(min(at), max(at)) for at in runs), strict=True)
        result = replace(result, hotspots=tuple(replace(h, start=a, end=b) for h, (a, b) in spans))
    warnings = (*observations.warnings, *result.warnings)
    return replace(result, warnings=tuple(dict.fromkeys(warnings)))


# Each kind of data loads its own methods only, which a short command notices.
def _scan(observations: Observations, settings: ScanSettings, run: Run) -> ScanResult:
    if observations.is_space_time:
        from scanviz.inference.space_time.scan import scan_space_time

        refuse_unused(settings, "space-time scans")
        return scan_space_time(observations, settings, run)
    if isinstance(observations.data, BinaryData):
        from scanviz.inference.binary.scan import scan_binary as scan

        refuse_unused(settings, "yes/no data")
    else:
        from scanviz.inference.counts.scan import scan_sites as scan

        is_counts = isinstance(observations.data, CountData)
        refuse_unused(settings, "counts" if is_counts else "measurements")
    family = family_of(observations, settings)
    result = scan(observations, family, settings, run)
    return replace(result, warnings=(*family.warnings, *result.warnings))


def analyse_tail(regions: Axis, k: int, settings: ScanSettings, run: Run) -> TailResult:
    """P(some window holds at least k ones), when each region is 1 with probability settings.p."""
    from scanviz.inference.binary.scan import binary_tail

    refuse_unused(settings, "yes/no data")
    if settings.side != "high":
        raise InputError(
            "A tail probability counts yeses, so it takes no {option}. For noes, give their "
            "probability as --p.",
            option=flag("side"),
        )
    spec = default_spec(regions, True) if settings.windows is None else settings.windows
    family = make_family(spec, regions, None, settings=settings, binary=True)
    result = binary_tail(family, k, settings, run)
    about_map = regions.warnings if isinstance(regions, RegionMap) else ()
    return replace(result, warnings=(*about_map, *family.warnings))
