"""Files, a link, and the code that repeats what is on subject."""

from functools import partial

import streamlit as st

from scanviz.dashboard.address import Parameters, link_to
from scanviz.dashboard.views.scan.result.picture import VIEW
from scanviz.dashboard.widgets import choose
from scanviz.dashboard.words import language, literal, t
from scanviz.present import exports
from scanviz.present.exports.subject import Subject
from scanviz.present.maps.scenes import views
from scanviz.present.words import methods_paragraph


def show_take_away(subject: Subject, link: Parameters | None) -> None:
    st.subheader(t("Take it away"), anchor=False)
    request = subject.request
    code = exports.reproduction(request)
    files, methods, command, python, url = st.tabs(
        [t("Files"), t("Methods paragraph"), t("Command line"), "Python", t("Link")]
    )
    with files:
        _show_downloads(subject)
    paragraph = methods_paragraph(
        subject.observations, subject.result, request.settings, language()
    )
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


def _show_downloads(subject: Subject) -> None:
    warnings: dict[str, None] = {}
    if not subject.observations.is_temporal:
        titles = views(subject.observations, subject.result, language())
        choose(t("Colours of the map in files and links"), titles, key=VIEW, width=320)
    with st.container(horizontal=True):
        for key in exports.kinds_for(subject.observations):
            kind = exports.KINDS[key]
            st.download_button(
                t(kind.title),
                # Made only when it is asked for.
                partial(_content, subject, key),
                exports.file_name(subject.request, key),
                kind.mime,
                key=f"download-{key}",
                on_click="ignore",
                type="primary" if key == "html" else "secondary",
                icon=":material/download:",
            )
            warnings |= dict.fromkeys(
                exports.export_warnings(subject.observations, key, language())
            )
    st.caption(
        t(
            "The report opens with no network. The saved analysis holds the data, map and "
            "settings: upload it under Data to reopen it."
        )
    )
    for warning in warnings:
        st.caption(f":material/warning: {literal(warning)}")


def _content(subject: Subject, kind: str) -> bytes:
    return exports.export(
        subject.request,
        subject.observations,
        subject.result,
        kind,
        subject.language,
        **subject.drawing,
    )
