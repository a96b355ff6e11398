"""Beside a scan of yes/no data: how many windows its diagrams hold, and how they grow."""

import streamlit as st

from scanviz.core.results import ScanResult
from scanviz.dashboard.analysis_state import is_built_in
from scanviz.dashboard.drawing import draw_chart
from scanviz.dashboard.running import drop_job, follow_job, watch_job
from scanviz.dashboard.shell import script_of
from scanviz.dashboard.words import language, literal, t
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Observations
from scanviz.present.words import diagram_line
from scanviz.windows.spec import LISTED, parse_spec

SLOT = "growth"
# The chart comes unasked, so a size that would take longer is left off it.
SECONDS_EACH = 1


def show_growth(observations: Observations, result: ScanResult | None, *, with_chart: bool) -> None:
    line = diagram_line(result, language()) if result else ""
    size = _connected_size(result) if result and line and not observations.is_temporal else None
    if size is None:
        drop_job(SLOT)
    if not line:
        return
    with st.container(border=True, key="growth", gap="xsmall"):
        about = t(
            "ZDDs and BDDs are decision diagrams: they hold a vast number of sets in few nodes, "
            "which is what makes the p-value exact. The chart's weight BDD serves every number of "
            "yeses at once, so it is larger than the BDD of this one result."
        )
        st.caption(literal(line), help=about)
        if with_chart and size:
            _draw_growth(observations.regions, size)
        st.page_link(script_of("diagrams"), label=t("More on the Diagrams page"))


def _connected_size(result: ScanResult) -> int | None:
    if result.windows == LISTED:
        return None
    shape, size = parse_spec(result.windows)
    return int(max(size)) if shape.name == "connected" else None


def _draw_growth(regions: RegionMap, size: int) -> None:
    # Slow to import, and the first drawing of the page does without them.
    from scanviz.dashboard.studies.choices import STORED_MAPS, bare, stored_points
    from scanviz.dashboard.studies.tasks import growth_task
    from scanviz.present.charts.growth import small_growth_chart

    if regions.name in STORED_MAPS and is_built_in(regions):
        points = stored_points(regions.name)
    else:
        wanted = {"": (bare(regions), range(1, size + 1))}
        key = (regions.ids, regions.edges, size)
        status = follow_job(SLOT, growth_task, wanted, key=key, max_seconds=SECONDS_EACH)
        watch_job(SLOT)
        points = status.result[""] if status and status.result else []
    if points:
        draw_chart(small_growth_chart(points, size, language()), key="growth-chart")
