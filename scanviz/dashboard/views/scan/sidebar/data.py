"""The sidebar's data: an example, uploaded files, a typed table, or an opened analysis."""

import contextlib
from dataclasses import replace
from functools import partial
from pathlib import PurePath

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from scanviz.core.errors import InputError, ScanvizError
from scanviz.core.question import Question
from scanviz.dashboard.analysis_state import (
    open_example,
    open_request,
    starting_request,
)
from scanviz.dashboard.views.scan.advice import Changes
from scanviz.dashboard.views.scan.problems import Waiting
from scanviz.dashboard.views.scan.sidebar.maps import (
    MAP_FILES,
    SHAPEFILE_PARTS,
    chosen_layer,
    use_map_files,
)
from scanviz.dashboard.views.scan.sidebar.sources import (
    SOURCE,
    after_source_change,
    chosen_map,
    starting_source,
)
from scanviz.dashboard.views.scan.sidebar.typed_table import edit_table
from scanviz.dashboard.widgets import choose, kept_uploads, remembered
from scanviz.dashboard.words import language, literal, option_label, t
from scanviz.dashboard.workspace import forget, workspace
from scanviz.files.source import Upload
from scanviz.files.workbook import is_workbook, read_sheet
from scanviz.maps.formats.kinds import holds_map, is_saved_analysis
from scanviz.maps.region_map import RegionMap
from scanviz.present.exports import SavedResult, open_analysis
from scanviz.studies.examples import DEFAULT_EXAMPLE, EXAMPLES
from scanviz.studies.request import ScanRequest
from scanviz.tables.peers.file_set import is_peer_file
from scanviz.tables.peers.parameters import is_parameter_set, read_parameters
from scanviz.tables.table import Table, read_table
from scanviz.tables.template import template_csv

FILES = "own.upload.files"
READING = "own.upload.read."
POPULATION_READING = "own.population.read."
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
            default=start.example or DEFAULT_EXAMPLE,
            on_change=lambda: open_example(workspace()["scan.example"]),
            label_visibility="collapsed",
        )
    return start.table


def choose_population_table(key: str) -> Table | None:
    """A second table, if one is uploaded. Its widgets' keys start with `key`."""
    files = kept_uploads(
        option_label("population_table"),
        key=f"{key}population",
        types=None,
        on_change=lambda: forget(POPULATION_READING),
        help=t("Only if the population or the expected cases are in a table of their own."),
    )
    return _read(files, POPULATION_READING) if files else None


def answer_about_file(changes: Changes, key: str = READING) -> None:
    workspace().update({key + name: value for name, value in changes.items()})


def _choose_upload(regions: RegionMap | None) -> Table:
    files = kept_uploads(
        t("Table"),
        key=FILES,
        types=None,
        several=True,
        joins=_belong_together,
        on_change=_after_upload,
        help=t(
            "CSV, text, Excel, ods, dbf, Parquet, Stata or SAS, also in a zip or gz; a map file "
            "that holds the data; SaTScan's or FleXScan's files, with a .prm or without; or a "
            "saved analysis. Uploads stay in the server's memory, for you alone."
        ),
    )
    if not files:
        _offer_other_tables(regions)
        raise Waiting(
            "Upload a table in the sidebar. It needs a column of regions or dates, and yes and "
            "no, counts or measurements; or a row for each case."
        )
    # A sound analysis has been opened already, and taken off the list.
    remembered("analysis", files, lambda: _analysis_in(files))
    if not remembered("holds map", files, lambda: holds_map(list(files))):
        return _read(files, READING)
    layer = chosen_layer()
    return remembered("attributes", (files, layer), lambda: read_table(list(files), layer=layer))


def _offer_other_tables(regions: RegionMap | None) -> None:
    if regions is None:
        return
    if chosen_map() == "file" and regions.attributes is not None:
        st.button(
            t("The data are in the map file"),
            on_click=lambda: workspace().update({FILES: workspace()[MAP_FILES]}),
        )
    st.download_button(
        t("Template for this map"),
        partial(template_csv, regions, language()),
        "template.csv",
        "text/csv",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def _belong_together(files: list[Upload]) -> bool:
    is_shapefile = all(upload.suffix in SHAPEFILE_PARTS for upload in files)
    is_shapefile &= len({PurePath(upload.name).stem for upload in files}) == 1
    has_parameters = any(upload.suffix == ".prm" for upload in files)
    return is_shapefile or has_parameters or all(map(is_peer_file, files))


def _analysis_in(files: tuple[Upload, ...]) -> tuple[ScanRequest, SavedResult | None] | None:
    """What the files hold, if they say how to scan their data as well."""
    if is_parameter_set(list(files)):
        study = read_parameters(list(files))
        request = ScanRequest(study.table, None, study.options, study.settings)
        return replace(request, population_table=study.population_table), None
    if not is_saved_analysis(list(files)):
        return None
    if len(files) > 1:
        raise InputError("A saved analysis holds its own table. Upload it alone.")
    saved = open_analysis(files[0])
    return saved.request, saved.result


def _after_upload() -> None:
    forget(READING)
    files: tuple[Upload, ...] = workspace()[FILES]
    with contextlib.suppress(ScanvizError):  # It is shown under the file's name.
        if files and (analysis := remembered("analysis", files, lambda: _analysis_in(files))):
            open_request(*analysis)
            workspace()[FILES] = ()
        elif files and holds_map(list(files)):
            use_map_files(files)


def _read(files: tuple[Upload, ...], key: str) -> Table:
    """The table, with widgets for the sheet and the encoding where there is a choice of them."""
    sheet, encoding = (workspace().get(key + name) or None for name in ("sheet", "encoding"))
    sheets: tuple[str, ...] = ()
    is_text = True
    try:
        table = remembered(
            key, (files, sheet, encoding), lambda: read_table(files, sheet=sheet, encoding=encoding)
        )
        sheets, sheet, is_text = table.sheets, table.sheet, bool(encoding) or _is_in_doubt(files)
        return table
    except ScanvizError:
        # The first sheet may hold only notes.
        with contextlib.suppress(ScanvizError):
            sheets = remembered(f"{key}sheets", files, lambda: _sheets_of(files))
        raise
    finally:
        if len(sheets) > 1:
            titles = {name: name for name in sheets}
            choose(option_label("sheet"), titles, key=f"{key}sheet", default=sheet)
        if is_text:
            titles = {"": t("Detect it"), encoding or "": encoding or t("Detect it")} | ENCODINGS
            choose(option_label("encoding"), titles, key=f"{key}encoding")


def _is_in_doubt(files: tuple[Upload, ...]) -> bool:
    """Whether the encoding was a guess. Text is hardly ever valid UTF-8 by accident."""
    try:
        for upload in files:
            upload.content.decode()
    except UnicodeDecodeError:
        return not is_workbook(files[0]) and files[0].suffix != ".parquet"
    return False


def _sheets_of(files: tuple[Upload, ...]) -> tuple[str, ...]:
    try:
        return read_sheet(files[0]).names if is_workbook(files[0]) else read_table(files).sheets
    except Question as question:
        return question.choices if question.option == "sheet" else ()
