"""Files, a link, and the code that repeats what is on screen."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from scanviz.core.results import ScanResult
from scanviz.dashboard.address import Parameters, link_to
from scanviz.dashboard.words import language, literal, t
from scanviz.observations import Observations
from scanviz.present import exports
from scanviz.present.words import methods_paragraph
from scanviz.studies.request import ScanRequest


@dataclass(frozen=True, kw_only=True)
class OnScreen:
    """A result, and how its map is drawn."""

    request: ScanRequest
    observations: Observations
    result: ScanResult
    view: str | None
    highlight: int | None
    graph: bool


def show_take_away(screen: OnScreen, link: Parameters | None) -> None:
    st.subheader(t("Take it away"), anchor=False)
    request = screen.request
    code = exports.reproduction(request)
    files, methods, command, python, url = st.tabs(
        [t("Files"), t("Methods paragraph"), t("Command line"), "Python", t("Link")]
    )
    with files:
        _show_downloads(screen)
    paragraph = methods_paragraph(screen.observations, screen.result, request.settings, language())
    methods.code(paragraph, language=None, wrap_lines=True)
    for tab, text in ((command, code.command), (python, code.python)):
        tab.code(text, language=None, wrap_lines=True)
        if code.needs_saved:
            tab.caption(t("Download the saved analysis first, and run this in its folder."))
    if link is None:
        url.caption(
            t(
                "Only a built-in example fits in a link. To share this one, send its saved "
                "analysis, which holds the data."
            )
        )
    else:
        url.code(link_to(link), language=None, wrap_lines=True)


def _show_downloads(screen: OnScreen) -> None:
    warnings: dict[str, None] = {}
    with st.container(horizontal=True):
        for key in exports.kinds_for(screen.observations):
            kind = exports.KINDS[key]
            st.download_button(
                t(kind.title),
                # Made only when it is asked for.
                partial(_content, screen, key, language()),
                exports.file_name(screen.request, key),
                kind.mime,
                key=f"download-{key}",
                on_click="ignore",
                type="primary" if key == "html" else "secondary",
                icon=":material/download:",
            )
            warnings |= dict.fromkeys(exports.export_warnings(screen.observations, key, language()))
    st.caption(
        t(
            "The report opens with no network. The saved analysis holds the data, map and "
            "settings: upload it under Data to reopen it."
        )
    )
    for warning in warnings:
        st.caption(f":material/warning: {literal(warning)}")


def _content(screen: OnScreen, kind: str, language: str) -> bytes:
    return exports.export(
        screen.request,
        screen.observations,
        screen.result,
        kind,
        language,
        view=screen.view,
        highlight=screen.highlight,
        graph=screen.graph,
    )
