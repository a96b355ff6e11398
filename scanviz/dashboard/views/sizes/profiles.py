"""P-values against size, for the visitor's data and for the paper's artificial setting."""

from dataclasses import replace

import streamlit as st

from scanviz.dashboard.analysis_state import current_request, is_built_in, open_request
from scanviz.dashboard.drawing import draw_chart, draw_table
from scanviz.dashboard.shell import go_to
from scanviz.dashboard.studies.choices import (
    MOST_SIZES,
    STORED_MAPS,
    bare,
    choose_maps,
    choose_seconds,
    latest,
)
from scanviz.dashboard.studies.tasks import all_connected_task, sizes_task
from scanviz.dashboard.views.scan.problems import Waiting
from scanviz.dashboard.views.scan.task import without_outlines
from scanviz.dashboard.widgets import kept, remembered, reset_on_change
from scanviz.dashboard.words import language, literal, md, t
from scanviz.observations import BinaryData, CountData, Observations
from scanviz.present.charts.sizes import size_chart
from scanviz.present.words import format_number, format_p, label_of, p_kind, p_number
from scanviz.present.words.sizes import adjusted_headline, unusual_sizes_line
from scanviz.present.words.table import Columns
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.request import ScanRequest
from scanviz.studies.sizes import SizePoint, SizeProfile, size_spec
from scanviz.windows.connected import every_size

SLOT = "sizes"
# Without stored tables, this many sizes are offered first, on a map of up to so many regions.
FEW_SIZES = 6
SMALL_MAP = 60


def show_own_data() -> None:
    try:
        request = current_request()
    except Waiting:
        st.info(t("Choose a map and data on the Scan page first."))
        return
    observations = remembered("sizes.observations", request, request.observations)
    regions = observations.sites
    possible = every_size(regions)[:MOST_SIZES]
    if len(possible) < 2:
        st.info(
            t("This page needs regions with neighbours, or periods. Add them on the Scan page.")
        )
        return
    stored = _has_tables(observations)
    with st.sidebar:
        reset_on_change("sizes.range", (regions.ids, stored))
        first, last = kept(
            st.slider,
            t("Window sizes"),
            key="sizes.range",
            default=(1, len(possible) if stored else min(FEW_SIZES, len(possible))),
            min_value=1,
            max_value=len(possible),
        )
        options = {} if stored else {"max_seconds": choose_seconds("sizes")}
    sizes = range(first, last + 1)
    # The Scan page's method suits its own size. Here each size gets what it can afford.
    settings = replace(request.settings, windows=None, method="auto")
    _show_origin(request, observations)
    profile: SizeProfile | None = latest(
        SLOT,
        sizes_task,
        without_outlines(observations),
        sizes,
        settings,
        key=(
            request.table,
            request.population_table,
            request.map,
            request.options,
            settings,
            sizes,
            *options.values(),
        ),
        quick=stored or (last <= FEW_SIZES and len(regions) <= SMALL_MAP),
        **options,
    )
    if profile:
        _show_profile(request, observations, profile)


def show_all_connected() -> None:
    with st.sidebar:
        maps = choose_maps("sizes")
        stored = all(chosen.stored for chosen in maps.values())
        options = {} if stored else {"max_seconds": choose_seconds("sizes")}
    # One region, or all of them, is always connected.
    wanted = {
        name: (chosen.regions, sizes)
        for name, chosen in maps.items()
        if (sizes := chosen.sizes[1 : len(chosen.regions) - 1])
    }
    if not wanted:
        st.info(t("Choose a map in the sidebar."), icon=":material/arrow_back:")
        return
    with st.container(key="headline"):
        st.text(t("If every yes lay in one connected group, would it be chance?"), width="stretch")
    st.caption(
        t(
            "No data are used here. At each size, that many regions are yes and all of them are "
            "connected; by chance, each region is yes with that share. This is Figure 2 of "
            "Ishihata and Maehara."
        )
    )
    sent = {name: (bare(regions), sizes) for name, (regions, sizes) in wanted.items()}
    key = (*wanted.items(), *options.values())
    found = latest(SLOT, all_connected_task, sent, key=key, quick=True, **options)
    if found:
        lines = {maps[name].title: profile.points for name, profile in found.items()}
        draw_chart(size_chart(lines, language()), key="sizes.paper")
        for title, points in lines.items():
            st.markdown(literal(unusual_sizes_line(title, points, language())))
        st.caption(_marks([point for points in lines.values() for point in points]))


def _has_tables(observations: Observations) -> bool:
    regions, data = observations.sites, observations.data
    common_p = isinstance(data, BinaryData) and data.probabilities is None
    return common_p and regions.name in STORED_MAPS and is_built_in(observations.regions)


def _show_origin(request: ScanRequest, observations: Observations) -> None:
    example = EXAMPLES.get(request.example or "")
    about = [
        t(example.title) if example else request.table.name,
        label_of(observations, language()),
    ]
    st.caption(literal(" · ".join([*about, *([t("Edited data")] if request.edited else [])])))
    if example and example.caveat:
        st.caption(f":orange[:material/info:] {literal(t(example.caveat))}")


def _show_profile(request: ScanRequest, observations: Observations, profile: SizeProfile) -> None:
    with st.container(key="headline"):
        st.text(adjusted_headline(profile, language()), width="stretch")
    if isinstance(observations.cells, CountData) and not observations.is_temporal:
        st.caption(
            t("Chance here means equal rates. Only the Scan page allows for ordinary variation.")
        )
    best = profile.best
    st.warning(
        md(
            "Trying several sizes and reporting the best is a known misuse of scan statistics. "
            "Size {size} alone gives {p}, which holds only if that size was chosen before seeing "
            "the data. Otherwise report the p-value that allows for all the sizes.",
            size=best.size,
            p=format_p(best.p, language()),
        ),
        icon=":material/warning:",
    )
    chart, table = st.columns([1.3, 1], gap="medium")
    with chart:
        draw_chart(
            size_chart({label_of(observations, language()): profile.points}, language()),
            key="sizes.data",
        )
        st.caption(_marks(list(profile.points)))
    with table:
        draw_table(_table(profile), height="content" if len(profile.points) < 11 else 400)
        button = md("Open size {size} on the Scan page", size=best.size)
        if st.container(key="controls-sizes-open").button(button):
            windows = size_spec(observations.sites, best.size)
            open_request(replace(request, settings=replace(request.settings, windows=windows)))
            go_to("scan")


def _table(profile: SizeProfile) -> Columns:
    points = profile.points
    return {
        t("Size"): [point.size for point in points],
        t("Statistic"): [format_number(point.statistic) for point in points],
        t("p-value"): [p_number(point.p) for point in points],
        t("The p-value is"): [p_kind(point.p, language(), short=True) for point in points],
    }


def _marks(points: list[SizePoint]) -> str:
    notes = [t("The dashed line is 0.05. Filled marks are exact.")]
    if any(point.p.method != "exact" for point in points):
        notes.append(t("Hollow marks are simulated, ± 2 standard errors; triangles are bounds."))
    if any(point.looked_up for point in points):
        notes.append(t("Stored results were looked up."))
    return " ".join(notes)
