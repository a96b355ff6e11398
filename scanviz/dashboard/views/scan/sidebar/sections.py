"""The sidebar, in the order of the work: map, data, windows, method."""

from dataclasses import dataclass, field, replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from scanviz.core.options import DataOptions
from scanviz.core.question import Question
from scanviz.core.settings import ScanSettings
from scanviz.dashboard.analysis_state import starting_request
from scanviz.dashboard.views.scan.problems import Problem, Waiting, noting
from scanviz.dashboard.views.scan.sidebar.columns import Columns
from scanviz.dashboard.views.scan.sidebar.data import answer_about_file, choose_source, choose_table
from scanviz.dashboard.views.scan.sidebar.maps import answer_about_map, choose_map, map_titles
from scanviz.dashboard.views.scan.sidebar.method import Limits, choose_method
from scanviz.dashboard.views.scan.sidebar.sources import MAP, OWN_SOURCES, chosen_map, scope_of
from scanviz.dashboard.views.scan.sidebar.windows import choose_windows
from scanviz.dashboard.widgets import remembered, reset_on_change
from scanviz.dashboard.words import t
from scanviz.dashboard.workspace import workspace
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Observations
from scanviz.studies.request import ScanRequest
from scanviz.tables.guess import guess_options
from scanviz.tables.joining.other_maps import suggest_map
from scanviz.tables.joining.report import MatchReport, match_report
from scanviz.tables.roles import settle
from scanviz.tables.table import Table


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


def show_sidebar(editor: DeltaGenerator) -> Choices:
    """Draw every widget that applies. A typed table goes in `editor`."""
    choices = Choices()
    with st.sidebar:
        with _section(t("Map")), noting(choices.problems, t("Map"), answer_about_map):
            choices.map = choose_map()
        with _section(t("Data")):
            choices.source = choose_source()
            with noting(choices.problems, t("Data"), answer_about_file):
                table = choose_table(choices.source, choices.map, editor)
                if not choices.problems:
                    _choose_data(choices, table)
        if choices.request and choices.observations:
            _choose_search(choices, choices.request, choices.observations)
    return choices


def _section(title: str) -> DeltaGenerator:
    section = st.container()
    section.subheader(title, anchor=False)
    return section


def _choose_data(choices: Choices, table: Table) -> None:
    regions, own = choices.map, choices.source in OWN_SOURCES
    scope, start = scope_of(choices.source), starting_request()
    if own:
        workspace()[f"{scope}map"] = chosen_map()
        default = remembered("guess", (table, regions), lambda: guess_options(table, regions))
    else:
        # The command line and the API may name a column in another case or width.
        default = settle(table, start.options, has_map=regions is not None)
    reset_on_change(f"{scope}columns.", table.columns)
    columns = choices.columns = Columns(table, default, f"{scope}columns.")

    def answer(question: Question, choice: str) -> None:
        if question.option == "map":
            workspace()[MAP] = choice
        else:
            columns.answer(question, choice)

    with noting(choices.problems, t("Data"), answer):
        options, unchosen = columns.choose(chosen_map(), expanded=own)
        request = ScanRequest(table, regions, options, ScanSettings())
        if not own:
            request = replace(start, map=regions, options=options)
        choices.request, inputs = request, (table, regions, options)
        if regions is not None:
            choices.report = remembered(
                "report", inputs, lambda: match_report(table, regions, options)
            )
        if better := remembered("offer", inputs, lambda: _better_map(request, choices.report)):
            message = t(
                "{table} seems to go with another choice of map: “{map}”.",
                table=table.name,
                map=map_titles()[better],
            )
            raise Question(message, "map", [better])
        if unchosen:
            raise Waiting(t("Choose “{label}” under Columns in the sidebar.", label=unchosen[0]))
        choices.observations = remembered("observations", inputs, request.observations)


def _better_map(request: ScanRequest, report: MatchReport | None) -> str | None:
    """The choice of map that the table fits, if it does not fit the present one."""
    # A column of 0 and 1 matches one region on any map that is numbered.
    named = report is not None and len(report.matched) + len(report.ambiguous) > 1
    if report and named and not (report.better_map or report.is_serial):
        return None
    if report is None and (_own_regions(request.options) or request.table.neighbours):
        return None
    own = _own_regions(guess_options(request.table, None))
    if request.table.defaults.cases and (own or request.table.neighbours):
        better: str | None = "centres"
    else:
        better = (report.better_map if report else None) or suggest_map(request.table) or own
    return None if better == chosen_map() else better


def _own_regions(options: DataOptions) -> str | None:
    return "time" if options.time else "centres" if options.x or options.lon else None


def _choose_search(choices: Choices, request: ScanRequest, observations: Observations) -> None:
    scope, start = scope_of(choices.source), request.settings
    windows = start.windows
    with _section(t("Windows")), noting(choices.problems, t("Windows")):
        # Windows that suit yes/no data do not suit counts.
        same_kind = bool(request.options.binary) == bool(starting_request().options.binary)
        windows = choose_windows(observations, start.windows if same_kind else None, scope)
    with _section(t("Method")):
        settings, choices.limits = choose_method(observations, start, scope)
    choices.request = replace(request, settings=replace(settings, windows=windows))
