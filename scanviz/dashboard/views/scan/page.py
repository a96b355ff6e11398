"""The Scan page: the finding in a sentence, the map, the figures, and what to take away."""

from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from scanviz.core.errors import ScanvizError
from scanviz.core.results import ScanResult
from scanviz.dashboard.analysis_state import open_request, set_current
from scanviz.dashboard.first_draw import map_had_its_turn
from scanviz.dashboard.running import drop_job, show_job
from scanviz.dashboard.views.scan.link import link_parameters, linked_request
from scanviz.dashboard.views.scan.problems import Problem, show_problem
from scanviz.dashboard.views.scan.result import growth, play
from scanviz.dashboard.views.scan.result.charts import show_charts
from scanviz.dashboard.views.scan.result.data_check import show_data_check, show_near_misses
from scanviz.dashboard.views.scan.result.details import show_details, show_hotspots
from scanviz.dashboard.views.scan.result.head import show_head, show_other_readings, show_warnings
from scanviz.dashboard.views.scan.result.picture import (
    VIEW,
    choose_drawing,
    draw_bare_map,
    draw_picture,
)
from scanviz.dashboard.views.scan.result.summary import show_summary
from scanviz.dashboard.views.scan.result.take_away import show_take_away
from scanviz.dashboard.views.scan.scanning import SLOT, follow_scan
from scanviz.dashboard.views.scan.sidebar.sections import Choices, show_sidebar
from scanviz.dashboard.views.scan.sidebar.sources import OWN_SOURCES
from scanviz.dashboard.widgets import reset_on_change
from scanviz.dashboard.words import language, literal, show_error, show_warning, t
from scanviz.dashboard.workspace import workspace
from scanviz.observations import Observations
from scanviz.present.exports import changes_since_saved
from scanviz.present.exports.subject import Subject
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.request import ScanRequest


@dataclass(frozen=True)
class Places:
    """The page's containers. They are always there, so that the map is never built again."""

    editor: DeltaGenerator
    # These four fill the window: see style.css.
    head: DeltaGenerator
    picture: DeltaGenerator
    side: DeltaGenerator
    toolbar: DeltaGenerator
    check: DeltaGenerator
    below: DeltaGenerator


def show_scan_page() -> None:
    link_error = _follow_link()
    places = _lay_out()
    if link_error:
        with places.head:
            show_error(link_error)
    choices = show_sidebar(places.editor)
    with places.below:
        whole = map_had_its_turn()
    if choices.problems or not (choices.request and choices.observations):
        _show_unscanned(places, choices, choices.problems[0])
    else:
        _show_scan(places, choices, choices.request, choices.observations, whole=whole)
    if choices.columns and whole:
        if choices.report and (choices.source in OWN_SOURCES or choices.problems):
            with places.head:
                show_near_misses(choices.columns, choices.report)
        with places.check:
            show_data_check(choices.columns, choices.report)


def _follow_link() -> ScanvizError | None:
    parameters = workspace().pop("address.arrived", {})
    if "example" not in parameters:
        return None
    try:
        request = linked_request(parameters)
        open_request(request)
    except ScanvizError as error:
        return error
    workspace()[VIEW] = parameters.get("view")
    workspace()[play.MOVES] = tuple(filter(None, parameters.get("flip", "").split(",")))
    workspace()[play.PLAYING] = "flip" in parameters
    return None


def _lay_out() -> Places:
    editor, screen = st.container(key="controls-editor"), st.container(key="screen")
    head, picture, side, toolbar = (
        screen.container(key=key) for key in ("head", "picture", "side", "toolbar")
    )
    check, below = st.container(key="controls-check"), st.container(key="below")
    return Places(editor, head, picture, side, toolbar, check, below)


def _show_unscanned(places: Places, choices: Choices, problem: Problem) -> None:
    drop_job(SLOT)
    drop_job(growth.SLOT)
    request, regions = choices.request, choices.report.map if choices.report else choices.map
    set_current(problem.error, request)
    with places.head:
        offered = show_problem(problem, request.options if request else None, regions)
        show_other_readings(choices, offered)
    with places.picture:
        if choices.observations and request:
            draw_picture(choices.observations, request.settings)
        elif regions:
            draw_bare_map(regions)


def _show_scan(
    places: Places, choices: Choices, unflipped: ScanRequest, original: Observations, *, whole: bool
) -> None:
    reset_on_change("scan.play.", (unflipped.table, original.label, unflipped.options.where))
    flips = play.flipped_regions(original)
    request, observations, status = unflipped, original, None
    try:
        if flips:
            request, observations = play.flipped(unflipped, original, flips)
        status = follow_scan(request, observations, choices.limits)
    except ScanvizError as error:
        drop_job(SLOT)
        with places.head:
            show_error(error)
        set_current(error, unflipped)
    else:
        set_current(request, request)
        # A refusal needs more room than progress does.
        with places.head if status and status.error else places.side:
            show_job(SLOT)
    final: ScanResult | None = status.result if status else None
    partial = status.partial if status and not status.finished else None
    result = final or (partial if isinstance(partial, ScanResult) else None)
    untested = partial if isinstance(partial, list) else []

    with places.head:
        show_head(request, observations, result, is_estimate=final is None)
        if flips:
            st.warning(play.flips_notice(original, flips), icon=":material/edit:")
        if final and choices.is_as_opened and not flips and choices.source not in OWN_SOURCES:
            saved = workspace().get("scan.saved")
            for change in changes_since_saved(saved, final, language()) if saved else ():
                show_warning(change)
    toolbar = places.toolbar.container(horizontal=True, vertical_alignment="center")
    with toolbar.container(key="controls-view", horizontal=True, vertical_alignment="center"):
        drawing, playing = choose_drawing(original, result)
    with places.head:
        offered = show_warnings(choices, observations, result, fold=toolbar)
        show_other_readings(choices, offered)
    with places.side:
        if result:
            show_summary(observations, result, is_estimate=final is None)
    with places.below:
        if example := EXAMPLES.get(request.example or ""):
            st.caption(literal(t(example.credit)))
        drawing["highlight"] = show_hotspots(observations, final) if final and whole else None
    with places.picture:
        draw_picture(observations, request.settings, result, untested, playing=playing, **drawing)
    # After the map, which would otherwise wait for this chart and its job.
    with places.side:
        growth.show_growth(observations, final, with_chart=whole)

    link = link_parameters(unflipped) if choices.source == "example" else None
    if link is not None:
        extras = {"flip": ",".join(flips), "view": drawing["view"]}
        link |= {name: value for name, value in extras.items() if value}
    workspace()["address.page"] = link or {}
    if final and whole:
        subject = Subject(request, observations, final, language(), drawing)
        with places.below:
            show_charts(subject, choices.limits)
            show_details(subject)
            with st.container(key="controls-take-away"):
                show_take_away(subject, link)
