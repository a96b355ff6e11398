"""One file's table, by the reader of its format."""

import re
from dataclasses import replace
from itertools import compress
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from scanviz.core.errors import InputError
from scanviz.core.messages import flag, say
from scanviz.core.phrases import name_list
from scanviz.core.question import Question
from scanviz.files.archive import members
from scanviz.files.cells import split_text
from scanviz.files.signatures import DATA_SET_FORMATS, format_of, unread_format
from scanviz.files.source import Upload, files_beside, read_source
from scanviz.files.text import decode, detect_encoding
from scanviz.files.workbook import is_workbook, read_sheet
from scanviz.maps.columns import find_heading, with_record_ids
from scanviz.tables.layout.body import Layout, find_layout
from scanviz.tables.layout.frames import frame_layout, text_layout

SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods"),
    *(".parquet", ".dta", ".sas7bdat", ".xpt", ".dbf"),
)

_MARKUP = re.compile(r"\s*(<[!?a-zA-Z][^\n,;]*>|\{\s*\"|\[\s*\{)")
_ABOUT = re.compile(r"read[ _-]?me|licen[cs]e|notes?$|(.*[_-])?meta[_-]?data|codebook", re.I)
# Zip archives that are documents, by a part that each has.
_DOCUMENTS = {"word/document.xml": "Word", "index/document.iwa": "Numbers", "doc.kml": "KMZ"}


class Reading(NamedTuple):
    """A table's name and cells, and the fields of `Table` that say how it was read."""

    name: str
    layout: Layout
    details: dict[str, Any]


def unpacked(upload: Upload) -> list[Upload]:
    """The files in an archive, or else the file itself."""
    if format_of(upload) not in ("ZIP", "gzip") or is_workbook(upload):
        return [upload]
    inside = members(upload)
    if kind := next((_DOCUMENTS[p.lower()] for p in inside if p.lower() in _DOCUMENTS), None):
        raise unread_format(upload, kind)
    if not inside:
        raise InputError("{name} is an empty archive. Check the file.", name=upload.name)
    files = [read() for read in inside.values()]
    return [file for file in files if not _ABOUT.match(PurePath(file.name).stem)] or files


def read_packed(
    name: str, files: list[Upload], beside: list[Upload], sheet: str | None, encoding: str | None
) -> Reading:
    """The one table among a source's unpacked files. Among several, `sheet` chooses."""
    tables = [file for file in files if file.suffix in SUFFIXES] or files
    if len(tables) > 1:
        names = [file.name for file in tables]
        if (chosen := find_heading(sheet or "", names)) is None or names.count(chosen) > 1:
            text = say(
                "{name} holds several tables. Give --sheet one of: {names}.",
                name=name,
                names=name_list(names, 20),
            )
            raise Question(text, "sheet", names)
        reading = _read_file(tables[names.index(chosen)], None, encoding, beside)
        return reading._replace(details=reading.details | {"sheet": chosen, "sheets": (*names,)})
    return _read_file(tables[0], sheet, encoding, beside)


def _read_file(
    upload: Upload, sheet: str | None, encoding: str | None, beside: list[Upload]
) -> Reading:
    """A workbook's sheet, a data set, a .dbf with any .cpg `beside` it, or else text."""
    if is_workbook(upload):
        return _read_workbook(upload, sheet)
    if sheet is not None:
        raise InputError("{name} has no sheets. Leave out --sheet.", name=upload.name)
    if format_of(upload) in DATA_SET_FORMATS:
        from scanviz.files.data_sets import read_data_set

        return Reading(upload.name, frame_layout(read_data_set(upload, encoding), upload.name), {})
    if upload.suffix == ".dbf":
        return _read_dbf(upload, encoding, beside)
    return _read_text(upload, encoding)


def read_attributes(source: Any, layer: str | None, **others: object) -> Reading:
    """A map's attributes, a row for each feature in the file's order."""
    from scanviz.maps.formats.opening import open_source

    name, _, _, features = open_source(source, layer, None)
    if unused := [option for option, value in others.items() if value is not None]:
        raise InputError(
            "{name} is a map, which takes no {option}. Leave it out.",
            name=name,
            option=flag(unused[0]),
        )
    columns = with_record_ids(features.columns, features.size)
    layout = text_layout(columns, name, features.stored_numbers)
    return Reading(name, layout, {"is_map_attributes": True})


def with_code_page(file: object) -> list[Upload]:
    """The .cpg beside a .dbf on disk."""
    if not isinstance(file, str | Path) or Path(file).suffix.lower() != ".dbf":
        return []
    return [read_source(path) for path in files_beside(file, [".cpg"])]


def _read_dbf(upload: Upload, encoding: str | None, beside: list[Upload]) -> Reading:
    from scanviz.maps.formats.dbf import read_dbf
    from scanviz.maps.formats.shapefile import side_text

    own = (file for file in beside if file.name.lower() == upload.name.lower()[:-4] + ".cpg")
    table = read_dbf(upload, encoding or next(map(side_text, own), None))
    kept = [not gone for gone in table.deleted]
    columns = {heading: list(compress(cells, kept)) for heading, cells in table.columns.items()}
    layout = text_layout(with_record_ids(columns, sum(kept)), upload.name, table.stored_numbers)
    return Reading(upload.name, replace(layout, warnings=table.warnings), {})


def _read_text(upload: Upload, encoding: str | None) -> Reading:
    text = decode(upload, encoding)
    if _MARKUP.match(text):
        raise InputError(
            "{name} is HTML, XML or JSON, not a table. Open it in a spreadsheet and save it as CSV "
            "or xlsx.",
            name=upload.name,
        )
    raw = split_text(text, upload.name)
    layout = find_layout(raw, upload.name)
    if not (used := encoding or detect_encoding(upload)).startswith("utf"):
        layout = replace(layout, notes=(say("Read as {encoding}.", encoding=used), *layout.notes))
    return Reading(upload.name, layout, {"delimiter": raw.delimiter})


def _read_workbook(upload: Upload, wanted: str | None) -> Reading:
    raw, sheet, sheets = read_sheet(upload, wanted)
    layout = find_layout(raw, upload.name)
    if wanted is None and len(sheets) > 1:
        warning = say(
            "Read the sheet {sheet} of {name}. --sheet also takes: {others}",
            sheet=sheet,
            name=upload.name,
            others=name_list(name for name in sheets if name != sheet),
        )
        layout = replace(layout, warnings=(warning, *layout.warnings))
    return Reading(upload.name, layout, {"sheet": sheet, "sheets": sheets})
