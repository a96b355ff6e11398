"""Why a shape, or an option about windows, cannot be used with these data."""

from scanviz.core.axis import Axis
from scanviz.core.errors import InputError
from scanviz.core.messages import flag
from scanviz.core.settings import ScanSettings
from scanviz.observations import BinaryData, CountData, MeasuredData, Observations, Periods
from scanviz.windows.registry import SHAPES
from scanviz.windows.shape import Numbers, Scope, WindowShape, no_neighbours

_SHAPE_OPTIONS = ("radius", "penalty", "restrict")


def check_needs(shape: WindowShape, size: Numbers, sites: Axis) -> None:
    """Refuse a shape that needs what is not known of the sites."""
    spec, unmet = shape.spec(size), shape.unmet_needs(sites)
    if "periods" in unmet:
        raise InputError(
            "--windows={spec} needs periods of time. Name their column with --time, or use "
            "connected or circular windows.",
            spec=spec,
        )
    if "centres" in unmet and isinstance(sites, Periods):
        raise InputError(
            "--windows={spec} needs each region's centre. Use interval windows for periods of "
            "time.",
            spec=spec,
        )
    if "centres" in unmet:
        raise InputError(
            "--windows={spec} needs each region's centre. Give --map, --x and --y, or --lon and "
            "--lat; or use connected windows.",
            spec=spec,
        )
    # Single regions have no use for neighbours.
    if unmet and not (shape.size.kind == "range" and max(size) == 1):
        raise no_neighbours(spec)


def check_options(taken: tuple[str, ...], scope: Scope) -> None:
    """Refuse an option that the shape does not take, or that needs a likelihood ratio."""
    settings = scope.settings
    for option in _SHAPE_OPTIONS:
        if getattr(settings, option) is None or option in taken:
            continue
        shapes = [shape for shape in SHAPES.values() if option in shape.options]
        if isinstance(scope.sites, Periods) and all("centres" in s.needs for s in shapes):
            raise InputError(
                "{option} is about distances on a map, so a scan of periods has no use for it.",
                option=flag(option),
            )
        raise InputError(
            "{option} does not apply to these windows. Leave it out, or choose --windows "
            "from: {examples}.",
            option=flag(option),
            examples=", ".join(shape.example for shape in shapes),
        )
    if not scope.binary:
        return
    for option in ("penalty", "restrict", "report_size", "edge_draws"):
        if getattr(settings, option):
            raise InputError(
                "{option} needs a likelihood ratio, and the statistic of yes/no data is a number "
                "of yeses. Leave it out.",
                option=flag(option),
            )


def check_data(observations: Observations, settings: ScanSettings) -> None:
    """Refuse an option that this kind of scan does not offer."""
    data = observations.data
    if isinstance(data, BinaryData):
        return
    for option in ("restrict", "report_size", "edge_draws"):
        if getattr(settings, option) is not None and observations.is_space_time:
            raise InputError(
                "{option} is not offered in space-time, where a region counts differently in each "
                "run of periods. Leave it out, and keep hotspots compact with --radius.",
                option=flag(option),
            )
    if isinstance(data, MeasuredData) and settings.restrict is not None:
        raise InputError(
            "--restrict needs each region's own p-value, and a single measurement has none. Leave "
            "it out."
        )
    if isinstance(data, MeasuredData) and settings.report_size == "gini":
        raise InputError(
            "--report-size=gini compares cases with expected cases, which measurements do not "
            "have. Give a share, such as --report-size=0.1."
        )
    is_poisson = isinstance(data, CountData) and data.baseline_kind != "controls"
    if settings.edge_draws is not None and not (is_poisson and settings.dispersion is None):
        raise InputError(
            "--edge-draws draws Poisson counts around the observed ones, so it cannot be used with "
            "--controls, --value or --dispersion. Leave it out."
        )
