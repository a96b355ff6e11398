"""The sidebar's windows: their shape and size, and which of them are listed as hotspots."""

from contextlib import suppress
from typing import Any

import streamlit as st

from scanviz.core.errors import InputError
from scanviz.core.settings import ScanSettings, WindowSpec
from scanviz.dashboard.form import Form
from scanviz.dashboard.views.scan.problems import Waiting
from scanviz.dashboard.widgets import choose, kept, kept_uploads, remembered, reset_on_change
from scanviz.dashboard.words import md, t
from scanviz.observations import BinaryData, CountData, Observations
from scanviz.tables.window_list import read_window_list
from scanviz.windows.refusals import check_data
from scanviz.windows.registry import SHAPES
from scanviz.windows.shape import Numbers, WindowShape
from scanviz.windows.spec import LISTED, default_spec, parse_spec, shapes_for


def starting_windows(observations: Observations, start: WindowSpec | None) -> WindowSpec:
    """The windows as the widgets would write them, or else the usual ones for these data."""
    if start is None:
        return default_spec(observations.sites, isinstance(observations.data, BinaryData))
    if isinstance(start, tuple):
        return start
    shape, size = parse_spec(start)
    return shape.spec(size)


def choose_windows(form: Form[ScanSettings], observations: Observations) -> None:
    """`form` starts at `starting_windows`."""
    key, start = f"{form.key}windows.", form.start.windows
    binary = isinstance(observations.data, BinaryData)
    reset_on_change(key, (observations.all_sites.name, binary))
    first, size = parse_spec(start) if isinstance(start, str) else (None, ())
    shapes = shapes_for(observations.sites) + ([first] if first else [])
    name = choose(
        t("Shape"),
        {shape.name: t(shape.title) for shape in shapes} | {LISTED: t("My own list")},
        key=f"{key}shape",
        default=first.name if first else LISTED,
        help=t(
            "A window is a group of regions that could be a hotspot. Every window of this shape "
            "is searched, and the p-value allows for the whole search."
        ),
    )
    if (shape := SHAPES.get(name)) is None:
        form["windows"] = _choose_list(start if isinstance(start, tuple) else (), key + name)
    else:
        size = _choose_size(shape, size if shape is first else (), observations, key + name)
        form["windows"] = shape.spec(size)
    _choose_times(form, observations)
    with st.expander(t("More about windows and hotspots")):
        _choose_limits(form, observations, shape.options if shape else ())
        _choose_listing(form, observations)


def _choose_size(shape: WindowShape, size: Numbers, data: Observations, key: str) -> Numbers:
    binary, sites = isinstance(data.data, BinaryData), data.sites
    label, usual = shape.size.start(binary)
    size = size or usual
    if shape.size.kind == "share":
        ends: dict[str, Any] = {"min_value": min(size[0], 0.01), "max_value": 1.0, "step": 0.01}
        share = kept(st.slider, t(label), key=key, default=size[0], format="percent", **ends)
        return (share if share == size[0] else round(share, 10),)
    least, largest = int(min(size)), int(max(size))
    # Streamlit refuses a slider with one stop.
    most = max(2, largest, min(len(sites), shape.size.most or len(sites)))
    # The most yeses are always in a window of the largest size, so one size is enough for them.
    is_single = shape.size.kind == "count" or (binary and least == largest)
    chosen = kept(
        st.slider,
        md(label if is_single else shape.size.label, units=t(sites.unit[1])),
        key=f"{key}.size" if is_single else f"{key}.sizes",
        default=largest if is_single else (least, largest),
        min_value=1,
        max_value=most,
    )
    return (chosen,) if is_single else tuple(chosen)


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
        raise Waiting("Upload a list of windows: one a line, with commas between its regions.")
    st.caption(md("The {count} windows that came with this analysis.", count=len(start)))
    return start


def _choose_times(form: Form[ScanSettings], observations: Observations) -> None:
    in_time = observations.is_space_time
    form.ask(
        "prospective",
        in_time,
        help=t("A prospective scan: only hotspots that reach the last period are searched."),
    )
    form.ask(
        "duration",
        in_time,
        placeholder=t("1 to half of the periods"),
        help=t("How many periods a hotspot may last, such as 1-14."),
    )
    form.ask(
        "replay",
        in_time and form["prospective"],
        placeholder=t("No replay"),
        help=t("What would have been signalled at each of them, from the data up to then."),
    )
    if form.changed and not in_time:
        form.clear("purely_spatial", "purely_temporal")


def _choose_limits(form: Form[ScanSettings], data: Observations, taken: tuple[str, ...]) -> None:
    form.ask(
        "radius",
        "radius" in taken,
        placeholder=t("No limit"),
        help=t("In kilometres.") if data.regions.geographic else t("In the coordinates' units."),
    )
    form.ask(
        "penalty",
        "penalty" in taken and _is_offered(data, ScanSettings(penalty=1)),
        placeholder="0.5",
        step=0.5,
        help=t("0 for none, and 1 for a strong one."),
    )
    form.ask(
        "restrict",
        "restrict" in taken and _is_offered(data, ScanSettings(restrict=0.2)),
        placeholder=t("Such as: 0.2"),
        step=0.05,
        help=t(
            "Tango's restriction: a window holds only regions whose own mid-p value is under "
            "this, so that a hotspot does not swallow ordinary neighbours."
        ),
    )


def _choose_listing(form: Form[ScanSettings], data: Observations) -> None:
    is_counts = isinstance(data.data, CountData)
    form.ask(
        "report_size",
        _is_offered(data, ScanSettings(report_size=0.1)),
        among=None if is_counts else (None, float),
        usual=0.1,
        help=t(
            "Lists smaller hotspots, with p-values that still allow for the whole search. Trying "
            "several window sizes and keeping the best p-value is a misuse: each try is one more "
            "chance that the p-value does not allow for."
        ),
    )
    form.ask("hotspots")
    form.ask("overlap")
    form.ask(
        "edge_draws",
        _is_offered(data, ScanSettings(edge_draws=1)),
        placeholder=t("Draws, such as 200"),
        step=100,
        help=t(
            "Oliveira's F: the counts are drawn again this many times, and the map can be "
            "coloured by how often each region lies in a hotspot."
        ),
    )


def _is_offered(observations: Observations, trial: ScanSettings) -> bool:
    """For options that need a likelihood ratio, which yes/no data lack."""
    with suppress(InputError):
        check_data(observations, trial)
        return not isinstance(observations.data, BinaryData)
    return False
