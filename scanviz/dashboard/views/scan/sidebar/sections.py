"""The sidebar, in the order of the work: map, data, windows, chance, method."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from scanviz.core.errors import ScanvizError
from scanviz.core.options import DataOptions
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
from scanviz.dashboard.views.scan.sidebar.map_offers import find_map, offer_map
from scanviz.dashboard.views.scan.sidebar.maps import answer_about_map, choose_map
from scanviz.dashboard.views.scan.sidebar.method import (
    Limits,
    choose_chance,
    choose_limits,
    choose_method,
)
from scanviz.dashboard.views.scan.sidebar.sources import (
    OWN_SOURCES,
    chosen_map,
    scope_of,
    starting_map,
)
from scanviz.dashboard.views.scan.sidebar.windows import choose_windows, starting_windows
from scanviz.dashboard.widgets import remembered, reset_on_change
from scanviz.dashboard.words import t
from scanviz.dashboard.workspace import workspace
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Observations
from scanviz.studies.request import ScanRequest
from scanviz.tables.guess import guess_options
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
    # Whether the request is the opened example or analysis, with nothing changed.
    is_as_opened: bool = False

    def answer(self, changes: Changes) -> None:
        """Set the widgets that make these changes to the reading of the data."""
        if data := DataOptions.among(changes):
            assert self.columns is not None
            self.columns.answer(data)
        # The table itself has been read by now.
        reading: Changes = {
            name: changes[name] for name in ("sheet", "encoding") if name in changes
        }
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
                with noting(choices.problems, t("Data"), choices.answer):
                    _choose_data(choices, table, chance)
    if choices.observations or (choices.columns and choices.columns.asks_chance):
        _titled(chance_title, t("What chance means"))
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
        find_map(table)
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
        remembered("offer", inputs, lambda: offer_map(request, choices.report))
    if columns.unchosen:
        raise Waiting("Choose “{label}” under Columns in the sidebar.", label=columns.unchosen[0])
    choices.observations = remembered("observations", inputs, request.observations)


def _is_changed(regions: RegionMap | None) -> bool:
    start = starting_request().map
    return not (regions and start) or (regions.ids, regions.edges) != (start.ids, start.edges)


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
        # A replay is prospective, whether or not that was said.
        start = replace(start, prospective=start.prospective or start.replay is not None)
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
