"""From what the user types, such as "circular:0.5", to a family of windows."""

import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal

from scanviz.core.arrays import Floats
from scanviz.core.axis import Axis
from scanviz.core.errors import InputError
from scanviz.core.graphs import largest_first
from scanviz.core.settings import WindowSpec
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Periods
from scanviz.windows.concentric import CircularWindows
from scanviz.windows.connected import ConnectedWindows
from scanviz.windows.family import WindowFamily
from scanviz.windows.flexible import FlexibleWindows
from scanviz.windows.interval import IntervalWindows
from scanviz.windows.listed import listed_family

_DEFAULT_BINARY_SIZE = 5
_LONGEST_DEFAULT_INTERVAL = 100


def make_family(
    spec: WindowSpec,
    regions: Axis,
    weights: Floats | None,
    whole_map: Axis | None = None,
) -> WindowFamily:
    """The family over `regions`.

    A circular share is of `weights`, or of the regions when that is None. Listed windows may name
    any region of `whole_map`. No file is opened here.
    """
    if isinstance(spec, tuple | list):
        return listed_family(spec, regions, whole_map or regions)
    name, _, size = unicodedata.normalize("NFKC", str(spec)).lower().partition(":")
    if name.strip() == "file":
        raise InputError("A file of windows cannot be named here. Give the list itself.")
    if name.strip() not in _FAMILIES:
        raise InputError(
            f"--windows is {spec!r}. Give one such as connected:1-3, circular:0.5, flexible:15, "
            "interval:1-5 or file:PATH."
        )
    return _FAMILIES[name.strip()](size.strip(), regions, weights)


def default_spec(regions: Axis, binary: bool) -> str:
    """The usual family for these regions and this kind of data."""
    half = max(len(regions) // 2, 1)
    longest = len(largest_first(regions.neighbours)[0])
    size = min(_DEFAULT_BINARY_SIZE, half, longest)
    if isinstance(regions, Periods):
        if binary:
            return f"interval:{size}"
        return _up_to("interval", min(half, longest, _LONGEST_DEFAULT_INTERVAL))
    if (
        isinstance(regions, RegionMap)
        and regions.centres is not None
        and len(regions) > 2
        and not (binary and regions.edges)
    ):
        # The most ones always lie in a largest disc, so yes/no data wants smaller ones.
        return "circular:0.1" if binary and len(regions) >= 20 else "circular:0.5"
    return f"connected:{size}" if binary else _up_to("connected", min(size, 3))


def _up_to(name: str, largest: int) -> str:
    return f"{name}:1-{largest}" if largest > 1 else f"{name}:1"


def _connected(size: str, regions: Axis, weights: Floats | None) -> WindowFamily:
    return ConnectedWindows(regions, *_sizes("connected", size))


def _circular(size: str, regions: Axis, weights: Floats | None) -> WindowFamily:
    number = re.fullmatch(r"([0-9]{1,20}\.?[0-9]{0,20}(?:e-[0-9]{1,2})?|\.[0-9]{1,20}) *(%?)", size)
    share = float(Decimal(number[1]) / (100 if number[2] else 1)) if number else 0
    if not 0 < share <= 1:
        raise InputError(
            f"--windows circular:{size} needs the largest share that a disc may hold, above 0 and "
            "at most 1, such as circular:0.5."
        )
    return CircularWindows(_placed(f"circular:{size}", regions), share, weights)


def _flexible(size: str, regions: Axis, weights: Floats | None) -> WindowFamily:
    if not re.fullmatch("[0-9]{1,9}", size) or int(size) < 1:
        raise InputError(
            f"--windows flexible:{size} needs one whole number of nearest regions, such as "
            "flexible:15."
        )
    regions = _placed(f"flexible:{size}", regions)
    if regions.edges is None:
        raise InputError(
            f"--windows flexible:{size} needs to know which regions are neighbours. Give --map or "
            "--neighbours, or use circular windows."
        )
    return FlexibleWindows(regions, int(size))


def _interval(size: str, regions: Axis, weights: Floats | None) -> WindowFamily:
    shortest, longest = _sizes("interval", size)
    if not isinstance(regions, Periods):
        raise InputError(
            f"--windows interval:{size} needs periods of time. Name their column with --time, or "
            "use connected or circular windows."
        )
    return IntervalWindows(regions, shortest, longest)


def _sizes(name: str, size: str) -> tuple[int, int]:
    numbers = re.fullmatch("([0-9]{1,9})(?: *[-–−~] *([0-9]{1,9}))?", size)
    smallest, largest = (int(numbers[1]), int(numbers[2] or numbers[1])) if numbers else (0, 0)
    if not 1 <= smallest <= largest:
        raise InputError(
            f"--windows {name}:{size} needs a size of at least 1, or a range with the smaller "
            f"size first, such as {name}:3 or {name}:1-5."
        )
    return smallest, largest


def _placed(spec: str, regions: Axis) -> RegionMap:
    if not isinstance(regions, RegionMap) or regions.centres is None:
        remedy = (
            "Use interval windows for periods of time."
            if isinstance(regions, Periods)
            else "Give --map, --x and --y, or --lon and --lat; or use connected windows."
        )
        raise InputError(f"--windows {spec} needs each region's centre. {remedy}")
    return regions


_FAMILIES: dict[str, Callable[[str, Axis, Floats | None], WindowFamily]] = {
    "connected": _connected,
    "circular": _circular,
    "flexible": _flexible,
    "interval": _interval,
}
