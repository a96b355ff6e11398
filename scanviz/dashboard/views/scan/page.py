"""The Scan page: the finding in a sentence, the map, the figures, and what to take away."""

from dataclasses import dataclass, replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from scanviz.core.errors import ScanvizError
from scanviz.core.question import Question
from scanviz.core.results import ScanResult
from scanviz.dashboard.analysis_state import (
    is_built_in,
    open_request,
    set_current,
    starting_request,
)
from scanviz.dashboard.first_draw import map_had_its_turn
from scanviz.dashboard.running import drop_job
from scanviz.dashboard.views.scan.link import link_parameters, linked_request
from scanviz.dashboard.views.scan.problems import Problem, show_problem
from scanviz.dashboard.views.scan.result import play
from scanviz.dashboard.views.scan.result.data_check import show_data_check, show_near_misses
from scanviz.dashboard.views.scan.result.details import show_details, show_hotspots
from scanviz.dashboard.views.scan.result.picture import (
    VIEW,
    draw_bare_map,
    draw_picture,
    show_toolbar,
)
from scanviz.dashboard.views.scan.result.summary import show_estimate_notice, show_summary
from scanviz.dashboard.views.scan.result.take_away import OnScreen, show_take_away
from scanviz.dashboard.views.scan.scanning import SLOT, follow_scan, show_scan_state
from scanviz.dashboard.views.scan.sidebar.columns import DATE_TITLES, DECIMAL_TITLES
from scanviz.dashboard.views.scan.sidebar.maps import map_titles
from scanviz.dashboard.views.scan.sidebar.sections import Choices, show_sidebar
from scanviz.dashboard.views.scan.sidebar.sources import OWN_SOURCES, starting_map
from scanviz.dashboard.widgets import reset_on_change
from scanviz.dashboard.words import (
    in_page_words,
    language,
    literal,
    region_labels,
    show_error,
    show_warning,
    t,
)
from scanviz.dashboard.workspace import workspace
from scanviz.observations import CountData, Observations
from scanviz.present.exports import changes_since_saved
from scanviz.present.words import headline
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.request import ScanRequest
from scanviz.tables.roles import settle


@dataclass(frozen=True)
class Places:
    """The page's containers. They are always there, so that the map is never built again."""

    editor: DeltaGenerator
    head: DeltaGenerator
    check: DeltaGenerator
    toolbar: DeltaGenerator
    picture: DeltaGenerator
    side: DeltaGenerator
    below: DeltaGenerator


def show_scan_page() -> None:
    link_error = _follow_link()
    places = _lay_out()
    if link_error:
        with places.head:
            show_error(link_error)
    choices = show_sidebar(places.editor)
    whole = map_had_its_turn()
    if choices.problems or not (choices.request and choices.observations):
        _show_unscanned(places, choices, choices.problems[0])
    else:
        _show_scan(places, choices, choices.request, choices.observations, whole=whole)
    if choices.columns and whole:
        own = choices.source in OWN_SOURCES or choices.problems
        with places.check if own else places.below.container(key="controls-check"):
            if choices.report and choices.map:
                show_near_misses(choices.columns, choices.report, choices.map)
            show_data_check(choices.columns, choices.report, choices.map)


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
    editor, head = st.container(key="controls-editor"), st.container(key="head")
    check = st.container(key="controls-own-check")
    left, side = st.container(key="result").columns([2.15, 1], gap="medium")
    toolbar, picture = left.container(key="toolbar"), left.container(key="picture")
    return Places(editor, head, check, toolbar, picture, side, st.container(key="below"))


def _show_unscanned(places: Places, choices: Choices, problem: Problem) -> None:
    drop_job(SLOT)
    set_current(problem.error, choices.request)
    titles = {}
    if isinstance(problem.error, Question):
        titles = {
            "map": {name: t("Switch to: {map}", map=title) for name, title in map_titles().items()},
            "match": region_labels(choices.map) if choices.map else {},
            "decimal": {mark: t(title) for mark, title in DECIMAL_TITLES.items()},
            "date_order": {order: t(title) for order, title in DATE_TITLES.items()},
        }.get(problem.error.option, {})
    with places.head:
        show_problem(problem, titles)
    with places.picture:
        if choices.observations:
            draw_picture(choices.observations, None)
        elif choices.map:
            draw_bare_map(choices.map)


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
        with places.side:
            show_scan_state(observations, request.settings, status)
    final: ScanResult | None = status.result if status else None
    result = final or (status.partial if status and not status.finished else None)

    with places.head:
        _show_head(request, observations, result, is_estimate=final is None)
        if flips:
            st.warning(play.flips_notice(original, flips), icon=":material/edit:")
        if choices.source != "example" and _expects_equal_counts(observations):
            show_warning(
                t(
                    "Every region is expected to have the same count, so a populous one will "
                    "stand out. If they differ in size, choose a population under Columns."
                )
            )
        saved = workspace().get("scan.saved")
        if final and saved and _same_choices(request, starting_request()):
            for change in changes_since_saved(saved, final, language()):
                show_warning(change)
    with places.side:
        if result:
            if not final:
                show_estimate_notice(result)
            show_summary(observations, result)
    # An example's warnings are known and harmless; a visitor's own may change the reading.
    with places.below if choices.source == "example" else places.head:
        _show_warnings((result or observations).warnings)
    with places.below:
        highlight = show_hotspots(observations, final) if final and whole else None
    with places.toolbar:
        view, graph, playing = show_toolbar(original, result)
    with places.picture:
        draw_picture(observations, result, view, highlight, graph, playing=playing)

    link = link_parameters(unflipped) if choices.source == "example" else None
    if link is not None:
        link |= ({"flip": ",".join(flips)} if flips else {}) | ({"view": view} if view else {})
    workspace()["address.page"] = link or {}
    if final and whole:
        with places.below:
            show_details(observations, final)
            screen = OnScreen(
                request=request,
                observations=observations,
                result=final,
                view=view,
                highlight=highlight,
                graph=graph,
            )
            with st.container(key="controls-take-away"):
                show_take_away(screen, link)


def _expects_equal_counts(observations: Observations) -> bool:
    data = observations.data
    is_equal = isinstance(data, CountData) and data.baseline_kind == "equal"
    return is_equal and not observations.is_temporal


def _show_warnings(warnings: tuple[str, ...]) -> None:
    for warning in warnings:
        # A near miss is asked about in place.
        if not warning.startswith("Did you mean"):
            st.caption(f":orange[:material/warning:] {literal(in_page_words(warning))}")


def _same_choices(request: ScanRequest, start: ScanRequest) -> bool:
    windows = start.settings.windows or request.settings.windows
    return (
        request.table is start.table
        and request.settings == replace(start.settings, windows=windows)
        and request.options == settle(start.table, start.options, has_map=start.map is not None)
        and (
            request.map is start.map
            or (
                request.map is not None
                and is_built_in(request.map)
                and request.map.name == starting_map(start)
            )
        )
    )


def _show_head(
    request: ScanRequest,
    observations: Observations,
    result: ScanResult | None,
    *,
    is_estimate: bool,
) -> None:
    example = EXAMPLES.get(request.example or "")
    kept_rows = ", ".join(f"{column} = {value}" for column, value in request.options.where)
    about = (t(example.title) if example else request.table.name, kept_rows)
    st.caption(literal(" · ".join(filter(None, (*about, t(example.credit) if example else "")))))
    if result is None:
        sentence = t("“{label}”: no result yet.", label=observations.label)
    else:
        sentence = headline(observations, result, language())
        sentence = t("Quick estimate. {sentence}", sentence=sentence) if is_estimate else sentence
    with st.container(key="headline"):
        st.text(sentence, width="stretch")
    if example and example.caveat:
        st.caption(f":orange[:material/info:] {literal(t(example.caveat))}")
