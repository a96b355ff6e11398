"""The map that a table fits: taken for an upload, or offered in place of the visitor's choice."""

import numpy as np
import streamlit as st

from scanviz.core.messages import say
from scanviz.core.options import DataOptions
from scanviz.core.question import Question
from scanviz.dashboard.views.scan.sidebar.sources import MAP, MAP_PICKED, chosen_map, map_titles
from scanviz.dashboard.widgets import remembered
from scanviz.dashboard.workspace import workspace
from scanviz.maps.builtin import BUILT_IN_MAPS, built_in_map
from scanviz.studies.request import ScanRequest
from scanviz.tables.across import region_columns
from scanviz.tables.guess import guess_options
from scanviz.tables.joining.other_maps import best_map, suggest_map
from scanviz.tables.joining.report import MatchReport
from scanviz.tables.table import Table

# The last table whose map was settled.
_SETTLED = "own.map_settled_for"


def find_map(table: Table) -> None:
    """A map that only came with an example is no choice, and a table may match it by accident."""
    is_chosen = workspace().get(MAP_PICKED) or chosen_map() in ("file", "neighbours")
    if is_chosen or workspace().get(_SETTLED) is table:
        workspace()[_SETTLED] = table
        return
    found = remembered("found map", table, lambda: _fitting_map(table))
    # Rows that must be left out to make a time series are likely to be of unknown regions.
    if found is None or (found == "time" and guess_options(table, None).where):
        message = say("No built-in map clearly fits {table}. Choose its map.", table=table.name)
        raise Question(message, "map", dict.fromkeys(["file", found or "file", chosen_map()]))
    workspace()[_SETTLED] = table
    if found != chosen_map():
        workspace()[MAP] = found
        st.rerun()


def offer_map(request: ScanRequest, report: MatchReport | None) -> None:
    """Ask, if the table does not fit the present map and fits another."""
    table = request.table
    # A column of 0 and 1 matches one region on any map that is numbered.
    named = report is not None and len(report.matched) + len(report.ambiguous) > 1
    if report and named and not (report.better_map or report.is_serial):
        return
    if request.map is None and (_own_regions(request.options) or table.neighbours):
        return
    # The error about a map that was uploaded says more than the offer of another would.
    if request.map is not None and not request.map.built_in and report is None:
        return
    better = (report.better_map if report else None) or _fitting_map(table)
    if better and better != chosen_map():
        message = say(
            "{table} seems to go with another choice of map: “{map}”.",
            table=table.name,
            map=map_titles()[better],
        )
        raise Question(message, "map", [better])


def _fitting_map(table: Table) -> str | None:
    own = _own_regions(guess_options(table, None))
    if table.defaults.cases and (own or table.neighbours):
        return "centres"
    if own == "centres":
        # Beside centres, short numbers are the places' own and no map's codes.
        return best_map(table, table.columns, np.arange(len(table)), by_numbers=False) or own
    return suggest_map(table) or _map_of_headings(table) or own


def _map_of_headings(table: Table) -> str | None:
    """The smallest map of those that have the most of a wide table's columns."""
    if len(table.columns) < 4:
        return None
    maps = sorted(map(built_in_map, BUILT_IN_MAPS), key=len)
    best = max(maps, key=lambda regions: len(region_columns(table, regions)))
    named = [name for name in region_columns(table, best) if not name.isdigit() or len(name) > 4]
    return best.name if 2 * len(named) > len(table.columns) else None


def _own_regions(options: DataOptions) -> str | None:
    in_time = options.time or options.across == "periods"
    return "centres" if options.x or options.lon else "time" if in_time else None
