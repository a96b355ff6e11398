"""The sidebar, in the order of the work: map, data, windows, chance, method."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from scanviz.core.errors import ScanvizError
from scanviz.core.messages import say
from scanviz.core.options import DataOptions
from scanviz.core.question import Question
from scanviz.core.settings import ScanSettings
from scanviz.dashboard.analysis_state import starting_request
from scanviz.dashboard.form import Form
from scanviz.dashboard.views.scan.advice import Changes
from scanviz.dashboard.views.scan.problems import Problem, Waiting, noting
from scanviz.dashboard.views.scan.sidebar.columns import Columns, kind_of
from scanviz.dashboard.views.scan.sidebar.data import (
    POPULATION_READING,
    answer_about_file,
    choose_source,
    choose_table,
)
from scanviz.dashboard.views.scan.sidebar.maps import answer_about_map, choose_map
from scanviz.dashboard.views.scan.sidebar.method import (
    Limits,
    choose_chance,
    choose_limits,
    choose_method,
)
from scanviz.dashboard.views.scan.sidebar.sources import (
    MAP,
    MAP_PICKED,
    OWN_SOURCES,
    chosen_map,
    map_titles,
    scope_of,
    starting_map,
)
from scanviz.dashboard.views.scan.sidebar.windows import choose_windows, starting_windows
from scanviz.dashboard.widgets import remembered, reset_on_change
from scanviz.dashboard.words import t
from scanviz.dashboard.workspace import workspace
from scanviz.maps.builtin import BUILT_IN_MAPS
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Observations
from scanviz.studies.request import ScanRequest
from scanviz.tables.guess import guess_options
from scanviz.tables.joining.other_maps import suggest_map
from scanviz.tables.joining.report import MatchReport, match_report
from scanviz.tables.roles import settle
from scanviz.tables.table import Table

# The last table for which the map was chosen unasked.
_MAP_FOUND_FOR = "own.map_found_for"


@dataclass
class Choices:
    """As much as the sidebar could settle. It is all there unless there is a problem."""

    source: str = ""
    map: RegionMap | None = None
    columns: Columns | None = None
    report: MatchReport | None = None
    request: ScanRequest | None = None
    observations: Observations | None = None
    limits: Limits = field(default_factory=Limits)
    problems: list[Problem] = field(default_factory=list)
    # Whether the request is the opened example or analysis, with nothing changed.
    is_as_opened: bool = False

    def answer(self, changes: Changes) -> None:
        """Set the widgets that make these changes to the reading of the data."""
        if data := DataOptions.among(changes):
            assert self.columns is not None
            self.columns.answer(data)
        # The table itself has been read by now.
        reading = {name: changes[name] for name in ("sheet", "encoding") if name in changes}
        answer_about_file(reading, POPULATION_READING)
        answer_about_map({name: changes[name] for name in ("map_id", "map") if name in changes})


def show_sidebar(editor: DeltaGenerator) -> Choices:
    """Draw every widget that applies. A typed table goes in `editor`."""
    choices = Choices()
    place, data, windows, chance = (st.sidebar.container() for _ in range(4))
    chance_title = chance.empty()
    with _titled(place, t("Map")), noting(choices.problems, t("Map"), answer_about_map):
        choices.map = choose_map()
    with _titled(data, t("Data")):
        choices.source = choose_source()
        with noting(choices.problems, t("Data"), answer_about_file):
            table = choose_table(choices.source, choices.map, editor)
            if not choices.problems:
                _titled(chance_title, t("What chance means"))
                with noting(choices.problems, t("Data"), choices.answer):
                    _choose_data(choices, table, chance)
    if choices.request and choices.observations:
        _choose_search(choices, choices.request, choices.observations, windows, chance)
    return choices


def _titled(section: DeltaGenerator, title: str) -> DeltaGenerator:
    section.subheader(title, anchor=False)
    return section


def _choose_data(choices: Choices, table: Table, chance: DeltaGenerator) -> None:
    regions, own = choices.map, choices.source in OWN_SOURCES
    scope, start = scope_of(choices.source), starting_request()
    if own:
        workspace()[f"{scope}map"] = chosen_map()
        guess = remembered("guess", (table, regions), lambda: guess_options(table, regions))
        start = ScanRequest(table, regions, guess, ScanSettings())
    default = start.options
    # The command line and the API may name a column in another case or width.
    with suppress(ScanvizError):
        has_map, population = regions is not None, start.population_table
        default = settle(table, default, has_map=has_map, population_table=population)
    reset_on_change(f"{scope}columns.", table.columns)
    columns = choices.columns = Columns(table, default, f"{scope}columns.", start.population_table)
    options = columns.choose(expanded=own, chance=chance)
    population = columns.population_table
    request = replace(start, map=regions, options=options, population_table=population)
    choices.request, inputs = request, (table, regions, options, population)
    choices.is_as_opened = (options, population) == (default, start.population_table) and (
        regions is start.map or (chosen_map() == starting_map(start) and not _is_changed(regions))
    )
    if regions is not None:
        # What it stops at, the observations stop at too, once another map has been thought of.
        with suppress(ScanvizError):
            choices.report = remembered(
                "report", inputs, lambda: match_report(table, regions, options, population)
            )
    if own or not choices.is_as_opened:
        _offer_map(request, remembered("offer", inputs, lambda: _better_map(request, choices)))
    if columns.unchosen:
        raise Waiting("Choose “{label}” under Columns in the sidebar.", label=columns.unchosen[0])
    choices.observations = remembered("observations", inputs, request.observations)


def _is_changed(regions: RegionMap | None) -> bool:
    start = starting_request().map
    return not (regions and start) or (regions.ids, regions.edges) != (start.ids, start.edges)


def _offer_map(request: ScanRequest, better: str | None) -> None:
    """Ask before leaving a map that the visitor chose. Any other gives way to the table's."""
    table = request.table
    if better is None:
        return
    is_new = workspace().get(_MAP_FOUND_FOR) is not table and table is not starting_request().table
    # Rows that must be left out to make a time series are likely to be unknown regions.
    is_plain = better in BUILT_IN_MAPS or not guess_options(table, None).where
    if is_new and is_plain and not workspace().get(MAP_PICKED) and chosen_map() != "file":
        workspace().update({MAP: better, _MAP_FOUND_FOR: table})
        st.rerun()
    message = say(
        "{table} seems to go with another choice of map: “{map}”.",
        table=table.name,
        map=map_titles()[better],
    )
    raise Question(message, "map", [better])


def _better_map(request: ScanRequest, choices: Choices) -> str | None:
    """The choice of map that the table fits, if it does not fit the present one."""
    table, report = request.table, choices.report
    # A column of 0 and 1 matches one region on any map that is numbered.
    named = report is not None and len(report.matched) + len(report.ambiguous) > 1
    if report and named and not (report.better_map or report.is_serial):
        return None
    if request.map is None and (_own_regions(request.options) or table.neighbours):
        return None
    # The error of a map that was uploaded says more than the offer of another would.
    if request.map is not None and not request.map.built_in and report is None:
        return None
    own = _own_regions(guess_options(table, None))
    if table.defaults.cases and (own or table.neighbours):
        better: str | None = "centres"
    else:
        better = (report.better_map if report else None) or suggest_map(table) or own
    return None if better == chosen_map() else better


def _own_regions(options: DataOptions) -> str | None:
    in_time = options.time or options.across == "periods"
    return "centres" if options.x or options.lon else "time" if in_time else None


def _choose_search(
    choices: Choices,
    request: ScanRequest,
    observations: Observations,
    windows: DeltaGenerator,
    chance: DeltaGenerator,
) -> None:
    start, key = request.settings, f"{scope_of(choices.source)}settings."
    # Windows that suit yes/no data do not suit counts.
    is_alike = kind_of(request.options) == kind_of(starting_request().options)
    with _titled(windows, t("Windows")), noting(choices.problems, t("Windows")):
        spec = starting_windows(observations, start.windows if is_alike else None)
        form = Form(replace(start, windows=spec), key, changed=not choices.is_as_opened)
        choose_windows(form, observations)
    if choices.problems:
        return
    with chance, noting(choices.problems, t("More settings")):
        model = choose_chance(form, observations)
        with st.expander(t("More settings")):
            choose_method(form, model)
            choices.limits = choose_limits(key)
        choices.request = replace(request, settings=form.record())
    choices.is_as_opened &= not form.changed
