"""From checked observations and settings to a result: the one way into the methods."""

from dataclasses import replace

from scanviz.core.axis import Axis
from scanviz.core.results import ScanResult, TailResult
from scanviz.core.settings import ScanSettings
from scanviz.maps.region_map import RegionMap
from scanviz.observations import BinaryData, CountData, Observations
from scanviz.runtime.run import Run
from scanviz.windows.family import WindowFamily
from scanviz.windows.spec import default_spec, make_family


def family_of(observations: Observations, settings: ScanSettings) -> WindowFamily:
    """The windows that a scan of these observations searches."""
    data, regions = observations.data, observations.sites
    binary = isinstance(data, BinaryData)
    spec = default_spec(regions, binary) if settings.windows is None else settings.windows
    weights = data.baseline if isinstance(data, CountData) else None
    return make_family(spec, regions, weights, observations.all_sites)


def analyse(observations: Observations, settings: ScanSettings, run: Run) -> ScanResult:
    """Find the hotspots and their p-values."""
    family = family_of(observations, settings)
    # Each kind of data loads its own methods only, which a short command notices.
    if isinstance(observations.data, BinaryData):
        from scanviz.inference.binary.scan import scan_binary

        result = scan_binary(observations, family, settings, run)
    else:
        from scanviz.inference.counts.scan import scan_counts

        result = scan_counts(observations, family, settings, run)
    warnings = (*observations.warnings, *family.warnings, *result.warnings)
    return replace(result, warnings=tuple(dict.fromkeys(warnings)))


def analyse_tail(regions: Axis, k: int, settings: ScanSettings, run: Run) -> TailResult:
    """P(some window holds at least k ones), when each region is 1 with probability settings.p."""
    from scanviz.inference.binary.scan import binary_tail

    spec = default_spec(regions, True) if settings.windows is None else settings.windows
    family = make_family(spec, regions, None)
    result = binary_tail(family, k, settings, run)
    about_map = regions.warnings if isinstance(regions, RegionMap) else ()
    return replace(result, warnings=(*about_map, *family.warnings))
