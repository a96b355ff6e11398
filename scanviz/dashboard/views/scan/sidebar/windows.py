"""The sidebar's windows: their shape and size."""

import re
from typing import TypeVar

import streamlit as st

from scanviz.core.axis import Axis
from scanviz.core.settings import WindowSpec
from scanviz.dashboard.views.scan.problems import Waiting
from scanviz.dashboard.widgets import choose, kept, kept_uploads, remembered, reset_on_change
from scanviz.dashboard.words import later, md, t
from scanviz.maps.region_map import RegionMap
from scanviz.observations import BinaryData, Observations, Periods
from scanviz.tables.window_list import read_window_list

Size = TypeVar("Size", int, tuple[int, int])

# Sliders stop here on large maps, unless an opened analysis asks for more.
LARGEST_CONNECTED = 60
LARGEST_FLEXIBLE = 30

SHAPES = {
    "interval": later("Runs of consecutive periods"),
    "connected": later("Connected: any shape"),
    "circular": later("Circles"),
    "flexible": later("Flexible: connected and near a centre"),
    "list": later("My own list"),
}
_SPEC = re.compile(r"(connected|interval):(\d+)(?:-(\d+))?|(flexible):(\d+)|(circular):([\d.e-]+)")


def choose_windows(observations: Observations, start: WindowSpec | None, scope: str) -> WindowSpec:
    """The windows to search. `start` is the default, where these regions allow it."""
    regions, binary = observations.sites, isinstance(observations.data, BinaryData)
    key = f"{scope}windows."
    reset_on_change(key, (observations.all_sites.name, binary))
    shapes = _shapes_for(regions)
    shape, sizes = ("list", ()) if isinstance(start, tuple) else parse_spec(start or "")
    if shape not in shapes:
        # It brings in numba, which the opening page does without.
        from scanviz.windows.spec import default_spec

        shape, sizes = parse_spec(default_spec(regions, binary))
    chosen = choose(
        t("Shape"),
        {name: t(SHAPES[name]) for name in shapes},
        key=f"{key}shape",
        default=shape,
        help=t(
            "A window is a group of regions that could be a hotspot. Every window of this shape "
            "is searched, and the p-value allows for the whole search."
        ),
    )
    sizes, key = sizes if chosen == shape else (), f"{key}{chosen}"
    if chosen == "list":
        return _choose_list(start if isinstance(start, tuple) else (), key)
    if chosen == "circular":
        return f"circular:{_choose_share(sizes, binary, key)!r}"
    if chosen == "flexible":
        default = int(sizes[0]) if sizes else 10
        most = max(default, min(len(regions), LARGEST_FLEXIBLE))
        label = t("Within this many nearest regions")
        return f"flexible:{_slider(label, key, default, most)}"
    return f"{chosen}:{_choose_sizes(regions, sizes, binary, key)}"


def parse_spec(spec: str) -> tuple[str, tuple[float, ...]]:
    """A family's name and its numbers; an empty name for anything that the widgets cannot show."""
    found = _SPEC.fullmatch(spec.replace(" ", "").lower())
    shape, *numbers = [group for group in found.groups() if group] if found else [""]
    try:
        sizes = tuple(map(float, numbers))
    except ValueError:
        return "", ()
    most = 1 if shape == "circular" else 1e6
    return (shape, sizes) if all(0 < size <= most for size in sizes) else ("", ())


def _shapes_for(regions: Axis) -> list[str]:
    if not isinstance(regions, RegionMap):
        return ["interval", "list"]
    bordered, placed = regions.edges is not None, regions.centres is not None
    allowed = {"connected": bordered, "circular": placed, "flexible": bordered and placed}
    return [*(shape for shape, possible in allowed.items() if possible), "list"]


def _choose_sizes(regions: Axis, sizes: tuple[float, ...], binary: bool, key: str) -> str:
    sizes = sizes or ((5,) if binary else (1, 3))
    least, largest = int(min(sizes)), int(max(sizes))
    most = (
        len(regions)
        if isinstance(regions, Periods)
        else min(len(regions), max(largest, LARGEST_CONNECTED))
    )
    units = t(regions.unit[1])
    # The most yeses are always in a window of the largest size, so one size is enough for them.
    if binary and least == largest:
        return str(_slider(md("Size, in {units}", units=units), f"{key}.size", largest, most))
    label = md("Smallest and largest size, in {units}", units=units)
    least, largest = _slider(label, f"{key}.sizes", (least, largest), most)
    return str(least) if least == largest else f"{least}-{largest}"


def _slider(label: str, key: str, default: Size, most: int) -> Size:
    # Streamlit refuses a slider with one stop.
    size: Size = kept(
        st.slider, label, key=key, default=default, min_value=1, max_value=max(2, most)
    )
    return size


def _choose_share(sizes: tuple[float, ...], binary: bool, key: str) -> float:
    default = sizes[0] if sizes else 0.5
    share = kept(
        st.slider,
        t("Largest share of the regions") if binary else t("Largest share of the population"),
        key=key,
        default=default,
        min_value=min(default, 0.01),
        max_value=1.0,
        step=0.01,
        format="percent",
    )
    return float(share if share == default else round(share, 10))


def _choose_list(start: tuple[tuple[str, ...], ...], key: str) -> WindowSpec:
    files = kept_uploads(
        t("List of windows"),
        key=key,
        types=("csv", "txt"),
        help=t("One window a line, with commas between its regions."),
    )
    if files:
        return remembered(key, files, lambda: read_window_list(files[0]))
    if not start:
        raise Waiting(t("Upload a list of windows: one a line, with commas between its regions."))
    st.caption(md("The {count} windows that came with this analysis.", count=len(start)))
    return start
