"""From what the user types, such as "circular:0.5", to a family of windows."""

import unicodedata
from dataclasses import replace

from scanviz.core.arrays import Floats
from scanviz.core.axis import Axis
from scanviz.core.errors import InputError
from scanviz.core.graphs import largest_first
from scanviz.core.messages import Message, say
from scanviz.core.settings import ScanSettings, WindowSpec
from scanviz.maps.region_map import RegionMap
from scanviz.observations import BinaryData, CountData, Observations, Periods
from scanviz.windows.family import WindowFamily
from scanviz.windows.refusals import check_data, check_needs, check_options
from scanviz.windows.registry import SHAPES
from scanviz.windows.restricted import RestrictedWindows
from scanviz.windows.shape import Numbers, Scope, WindowShape

# What a result calls windows that the user has listed.
LISTED = "list"
_DEFAULT_BINARY_SIZE = 5
_LONGEST_DEFAULT_INTERVAL = 100
# What a share is of, by the kind of baseline.
WHOLES = {
    "equal": "the regions",
    "population": "the population",
    "expected": "the expected cases",
    "controls": "the cases and controls",
}


def parse_spec(spec: str) -> tuple[WindowShape, Numbers]:
    """A family's shape and size."""
    name, _, size = unicodedata.normalize("NFKC", str(spec)).lower().partition(":")
    if name.strip() == "file":
        raise InputError("A file of windows cannot be named here. Give the list itself.")
    if (shape := SHAPES.get(name.strip())) is None:
        raise InputError(
            "--windows is {spec!r}. Give one such as {examples} or file:PATH.",
            spec=spec,
            examples=", ".join(shape.example for shape in SHAPES.values()),
        )
    return shape, shape.parse(size.strip())


def window_file(spec: str) -> str | None:
    """The PATH of "file:PATH"."""
    name, _, path = spec.partition(":")
    return path if name.strip().lower() == "file" else None


def shapes_for(sites: Axis) -> list[WindowShape]:
    """The shapes to offer. Periods have neighbours too, but their connected sets are intervals."""
    return [
        shape
        for shape in SHAPES.values()
        if not shape.unmet_needs(sites)
        and not (isinstance(sites, Periods) and "neighbours" in shape.needs)
    ]


def default_spec(regions: Axis, binary: bool) -> str:
    """The usual family for these regions and this kind of data."""
    half = max(len(regions) // 2, 1)
    longest = len(largest_first(regions.neighbours)[0])
    size = min(_DEFAULT_BINARY_SIZE, half, longest)
    if isinstance(regions, Periods):
        sizes = (size,) if binary else (1, min(half, longest, _LONGEST_DEFAULT_INTERVAL))
        return SHAPES["interval"].spec(sizes)
    if (
        isinstance(regions, RegionMap)
        and regions.centres is not None
        and len(regions) > 2
        and not (binary and regions.edges)
    ):
        # The most ones always lie in a largest disc, so yes/no data wants smaller ones.
        return "circular:0.1" if binary and len(regions) >= 20 else "circular:0.5"
    return SHAPES["connected"].spec((size,) if binary else (1, min(size, 3)))


def family_of(
    observations: Observations, settings: ScanSettings, weights: Floats | None = None
) -> WindowFamily:
    """The windows that a scan searches. `weights` replaces the baseline as what a share is of."""
    check_data(observations, settings)
    scope = _scope(observations, settings)
    if weights is not None:
        scope = replace(scope, weights=weights)
    spec = default_spec(scope.sites, scope.binary) if settings.windows is None else settings.windows
    return _build(spec, scope, observations.all_sites)


def make_family(
    spec: WindowSpec,
    regions: Axis,
    weights: Floats | None,
    whole_map: Axis | None = None,
    settings: ScanSettings | None = None,
    *,
    binary: bool = False,
) -> WindowFamily:
    """The family over `regions`, with no data.

    A share is of `weights`, or of the regions when that is None. Listed windows may name any
    region of `whole_map`. No file is opened here.
    """
    whole = WHOLES["equal" if weights is None else "population"]
    scope = Scope(regions, weights, settings or ScanSettings(), binary, whole)
    return _build(spec, scope, whole_map or regions)


def describe_windows(
    spec: str, observations: Observations, settings: ScanSettings
) -> list[Message]:
    """The methods paragraph's sentences about the windows of a result."""
    if spec == LISTED:
        return [say("The windows were given as a list.")]
    (shape, size), regions = parse_spec(spec), observations.regions
    sentences = shape.describe(size, _scope(observations, settings))
    sentences += describe_limits(settings, regions.geographic)
    if "centres" in shape.needs:
        sentences.append(
            say("Distances were great-circle distances between centres.")
            if regions.geographic
            else say("Distances were Euclidean distances between centres.")
        )
    if "neighbours" in shape.needs and regions.links:
        sentences.append(
            say(
                "Adjacency included links other than shared borders ({count} in all).",
                count=len(regions.links),
            )
        )
    return sentences


def describe_limits(settings: ScanSettings, geographic: bool) -> list[Message]:
    """What narrows the family, which its spec does not show."""
    sentences = []
    if settings.radius is not None:
        sentences.append(_describe_radius(settings, geographic))
    if settings.restrict is not None:
        sentences.append(
            say(
                "A window held only regions whose own one-sided mid-p value was under {alpha:g}, "
                "in the data and in each replicate (Tango 2008).",
                alpha=settings.restrict,
            )
        )
    return sentences


def _describe_radius(settings: ScanSettings, geographic: bool) -> Message:
    if not geographic:
        return say(
            "The radius was at most {radius:g}, in the coordinates' units.", radius=settings.radius
        )
    if settings.satscan_rules:
        return say(
            "The radius was at most {radius:g} km, measured as a chord, as in SaTScan.",
            radius=settings.radius,
        )
    return say("The radius was at most {radius:g} km.", radius=settings.radius)


def _scope(observations: Observations, settings: ScanSettings) -> Scope:
    data, sites = observations.data, observations.sites
    if isinstance(data, CountData):
        in_time = observations.is_space_time and data.baseline_kind != "controls"
        whole = WHOLES["expected" if in_time else data.baseline_kind]
        return Scope(sites, data.baseline, settings, whole=whole)
    return Scope(sites, None, settings, binary=isinstance(data, BinaryData))


def _build(spec: WindowSpec, scope: Scope, whole_map: Axis) -> WindowFamily:
    if isinstance(spec, tuple | list):
        from scanviz.windows.listed import listed_family

        check_options((), scope)
        return listed_family(spec, scope.sites, whole_map)
    shape, size = parse_spec(spec)
    check_needs(shape, size, scope.sites)
    check_options(shape.options, scope)
    family = shape.build(size, scope)
    alpha = scope.settings.restrict
    return family if alpha is None else RestrictedWindows(family, alpha)
