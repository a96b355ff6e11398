"""What the Sizes and Diagrams pages both ask for: maps to compare, and the time for each size."""

import contextlib
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import streamlit as st

from scanviz.core.errors import ScanvizError
from scanviz.dashboard.analysis_state import current_attempt, is_built_in
from scanviz.dashboard.jobs.job import Task
from scanviz.dashboard.running import follow_job, run_again, show_job
from scanviz.dashboard.widgets import kept
from scanviz.dashboard.words import t
from scanviz.maps.builtin import BUILT_IN_MAPS, built_in_map
from scanviz.maps.region_map import RegionMap
from scanviz.studies.growth import GrowthPoint, stored_growth
from scanviz.windows.connected import every_size

STORED_MAPS = ("us-states", "jp-prefectures", "yamagata", "yamagata-2000")
OWN_MAP = "scan"
MOST_MAPS = 4
MOST_SIZES = 200
SECONDS_EACH = 10


@dataclass(frozen=True)
class ChosenMap:
    title: str
    regions: RegionMap
    sizes: range
    # Whether its tables come with scanviz.
    stored: bool


def choose_maps(page: str) -> dict[str, ChosenMap]:
    """The maps to set side by side, each with the sizes to try on it."""
    titles = {name: t(BUILT_IN_MAPS[name]) for name in (*STORED_MAPS, "nc-counties")}
    own = _own_map()
    if own:
        titles[OWN_MAP] = t("From the Scan page: {name}", name=own.name)
    names = kept(
        st.multiselect,
        t("Maps"),
        key=f"{page}.maps",
        default=list(STORED_MAPS[:2]),
        options=list(titles),
        format_func=lambda name: titles.get(name, name),
        max_selections=MOST_MAPS,
        placeholder=t("Choose a map"),
        help=t("A map of your own appears here once it is chosen on the Scan page."),
    )
    largest = MOST_SIZES
    if any(name not in STORED_MAPS for name in names):
        largest = kept(
            st.number_input,
            t("Largest size to compute"),
            key=f"{page}.largest",
            default=12,
            min_value=2,
            max_value=MOST_SIZES,
        )
    chosen = {}
    for name in names:
        regions = own if own and name == OWN_MAP else built_in_map(name)
        sizes, stored = every_size(regions), name in STORED_MAPS
        chosen[name] = ChosenMap(
            titles[name], regions, sizes if stored else sizes[:largest], stored
        )
    return chosen


def choose_seconds(page: str) -> int:
    seconds: int = kept(
        st.number_input,
        t("Time limit for each size, in seconds"),
        key=f"{page}.seconds",
        default=SECONDS_EACH,
        min_value=1,
        max_value=600,
    )
    return seconds


@cache
def stored_points(name: str) -> list[GrowthPoint]:
    """Every size of one of the `STORED_MAPS`."""
    regions = built_in_map(name)
    return stored_growth(regions, every_size(regions))


def bare(regions: RegionMap) -> RegionMap:
    """Without the outlines, which are most of what would cross the pipe to a worker."""
    return replace(regions, outlines=None)


def latest(slot: str, task: Task, *arguments: Any, quick: bool, **options: Any) -> Any:
    """The job's result, or as much of it as there is. Unless `quick`, it waits to be started."""
    status = follow_job(slot, task, *arguments, start=quick, **options)
    with st.container():
        if status is None:
            st.info(t("This may take minutes. The chart fills in as it goes, and you can cancel."))
            st.button(t("Run"), key=f"{slot}.run", type="primary", on_click=run_again, args=(slot,))
            return None
        show_job(slot)
    return status.result or status.partial


def _own_map() -> RegionMap | None:
    with contextlib.suppress(ScanvizError):
        regions = current_attempt().map
        listed = regions and is_built_in(regions) and regions.name != "us-counties"
        if regions and regions.edges and not listed:
            return regions
    return None
