"""The sidebar's data: an example, uploaded files, a typed table, or an opened analysis."""

import contextlib
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from scanviz.core.errors import InputError, ScanvizError
from scanviz.core.question import Question
from scanviz.dashboard.analysis_state import (
    OPENING_EXAMPLE,
    open_example,
    open_request,
    starting_request,
)
from scanviz.dashboard.views.scan.problems import Waiting
from scanviz.dashboard.views.scan.sidebar.sources import (
    SOURCE,
    after_source_change,
    chosen_map,
    starting_source,
)
from scanviz.dashboard.views.scan.sidebar.typed_table import edit_table
from scanviz.dashboard.widgets import choose, kept_uploads, remembered
from scanviz.dashboard.words import language, literal, t
from scanviz.dashboard.workspace import forget, workspace
from scanviz.files.source import Upload
from scanviz.files.workbook import is_workbook, read_sheet
from scanviz.maps.region_map import RegionMap
from scanviz.present.exports import open_analysis
from scanviz.studies.examples import EXAMPLES
from scanviz.tables.peers.file_set import is_peer_file
from scanviz.tables.table import Table, read_table
from scanviz.tables.template import template_csv

FILES = "own.upload.files"
READING = "own.upload.read."
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp932": "Shift_JIS (CP932)",
    "euc_jp": "EUC-JP",
    "cp1252": "Windows-1252",
}


def choose_source() -> str:
    titles = {"example": t("Example"), "upload": t("Upload"), "typed": t("Type")}
    default = starting_source(starting_request())
    if default == "opened":
        titles["opened"] = t("Opened")
    return choose(
        t("Data"),
        titles,
        key=SOURCE,
        default=default,
        widget=st.segmented_control,
        required=True,
        on_change=after_source_change,
        label_visibility="collapsed",
        width="stretch",
    )


def choose_table(source: str, regions: RegionMap | None, editor: DeltaGenerator) -> Table:
    """The source's table. A typed one is drawn in `editor`, since it needs the page's width."""
    start = starting_request()
    if source == "upload":
        return _choose_upload(regions)
    if source == "typed":
        st.caption(t("Type or paste into the table on the page."))
        with editor:
            return edit_table(regions, chosen_map())
    if source == "opened":
        st.caption(f":material/description: {literal(start.table.name)}")
    else:
        choose(
            t("Example"),
            {key: t(example.title) for key, example in EXAMPLES.items()},
            key="scan.example",
            default=start.example or OPENING_EXAMPLE,
            on_change=lambda: open_example(workspace()["scan.example"]),
            label_visibility="collapsed",
        )
    return start.table


def answer_about_file(question: Question, choice: str) -> None:
    workspace()[f"{READING}{question.option}"] = choice


def _choose_upload(regions: RegionMap | None) -> Table:
    files = kept_uploads(
        t("Table"),
        key=FILES,
        types=None,
        several=True,
        joins=is_peer_file,
        on_change=_after_upload,
        help=t(
            "CSV, TSV, text, xlsx, xls or ods, in any common encoding; SaTScan's or FleXScan's "
            "files, together; or a saved analysis (.json). Uploads stay in the server's memory, "
            "for you alone."
        ),
    )
    if regions is not None:
        st.download_button(
            t("Template for this map"),
            partial(template_csv, regions, language()),
            "template.csv",
            "text/csv",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
    if not files:
        raise Waiting(
            t(
                "Upload a table in the sidebar. It needs a row for each region or period, and a "
                "column of yes and no, or of counts."
            )
        )
    if any(upload.suffix == ".json" for upload in files):
        # A sound one has been opened already, and taken off the list.
        for upload in files:
            if upload.suffix == ".json":
                remembered("analysis", upload, partial(open_analysis, upload))
        raise InputError("A saved analysis holds its own table. Upload it alone.")
    return _read(files)


def _after_upload() -> None:
    forget(READING)
    files: tuple[Upload, ...] = workspace()[FILES]
    if [upload.suffix for upload in files] == [".json"]:
        with contextlib.suppress(ScanvizError):  # It is shown under the file's name.
            saved = open_analysis(files[0])
            open_request(saved.request, saved.result)
            workspace()[FILES] = ()


def _read(files: tuple[Upload, ...]) -> Table:
    def read(**options: str | None) -> Table:
        return remembered("table", (files, *options.items()), lambda: read_table(files, **options))

    if len(files) > 1 or not is_workbook(files[0]):
        titles = {"": t("Detect it")}
        if answered := workspace().get(f"{READING}encoding"):
            titles[answered] = answered
        encoding = choose(t("Encoding"), titles | ENCODINGS, key=f"{READING}encoding")
        return read(encoding=encoding or None)
    sheets, first = remembered("sheets", files, lambda: _sheets_of(files[0]))
    if len(sheets) < 2:
        return read()
    titles = {sheet: sheet for sheet in sheets}
    return read(sheet=choose(t("Sheet"), titles, key=f"{READING}sheet", default=first))


def _sheets_of(workbook: Upload) -> tuple[tuple[str, ...], str | None]:
    """Every sheet's name, and the first that holds a table."""
    try:
        sheet = read_sheet(workbook)
    except Question as question:
        return question.choices, None
    return sheet.names, sheet.name
