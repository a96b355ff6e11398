"""A tidy table, from any file that people bring or from a DataFrame."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from scanviz.core.arrays import Ints
from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.core.phrases import name_list
from scanviz.files.cells import grid_from_text
from scanviz.files.limits import check_table_size
from scanviz.files.source import Upload, read_source
from scanviz.files.text import decode, detect_encoding
from scanviz.files.workbook import is_workbook, read_sheet
from scanviz.tables.layout.body import Layout, find_layout
from scanviz.tables.layout.column_names import find_column
from scanviz.tables.layout.frames import frame_layout, heading_parts
from scanviz.tables.peers.file_set import is_peer_file, read_peer_files, with_siblings

File = str | Path | Upload
FORMAT_VERSION = 1

_SAMPLE = 2_000
_MARKUP = re.compile(r"\s*(<[!?a-zA-Z][^\n,;]*>|\{\s*\"|\[\s*\{)")


class Distinct(NamedTuple):
    """A column as its distinct texts, and for each row the place of its text among them."""

    codes: Ints
    texts: list[str]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Table:
    """Cells as trimmed text, under unique names, indexed by their line in the file."""

    name: str
    frame: pd.DataFrame
    # The names of the files read, and their encoding if the user gave one.
    files: tuple[str, ...] = ()
    encoding: str | None = None
    warnings: tuple[str, ...] = ()
    # How the file was read, such as which lines were skipped.
    notes: tuple[str, ...] = ()
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    # What separated the cells, when the file was text.
    delimiter: str | None = None
    # The cells above each column. Any one of them that is unique names the column too.
    headings: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # Columns whose numbers were stored as numbers, so that their decimal mark is a point.
    stored_numbers: frozenset[str] = frozenset()
    # What SaTScan's and FleXScan's formats say: each column's role, and the adjacency.
    defaults: DataOptions = field(default_factory=DataOptions)
    neighbours: tuple[tuple[str, str], ...] | None = None
    # About those centres and neighbours, so of no concern when a map replaces them.
    place_warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.frame)

    def __repr__(self) -> str:
        return f"Table({self.name!r}, {len(self)} rows, columns: {name_list(self.columns)})"

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """The columns' names, from left to right."""
        return tuple(self.frame.columns)

    def column(self, name: object, option: str = "") -> str:
        """The column that `name` means, in any case, width or spacing."""
        headings = {column: self.headings.get(column, ()) for column in self.columns}
        return find_column(" ".join(heading_parts(name)), headings, self.name, option)

    def distinct(self, column: str, rows: Ints | None = None) -> Distinct:
        """A column's distinct texts, in all rows or in those at these positions."""
        cells = self.frame[column] if rows is None else self.frame[column].take(rows)
        codes, texts = pd.factorize(cells)
        return Distinct(codes, texts.tolist())

    def sample(self, column: str) -> list[str]:
        """A column's distinct texts, thinned evenly if there are many, whatever the row order."""
        if column not in self._samples:
            texts = self.frame[column].drop_duplicates().sort_values()
            self._samples[column] = texts.iloc[:: len(texts) // _SAMPLE + 1].tolist()
        return self._samples[column]

    @cached_property
    def _samples(self) -> dict[str, list[str]]:
        return {}

    def lines(self, rows: Ints) -> Ints:
        """Where the rows at these positions are in the file."""
        return np.asarray(self.frame.index)[rows]


def read_table(
    source: File | Sequence[File] | pd.DataFrame | Table,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> Table:
    """Read CSV, text, xlsx, xls or ods, a DataFrame, or a set of SaTScan or FleXScan files.

    `sheet` is a sheet's name, or its number from 1. A case file (.cas) on disk brings along the
    files of the same name beside it; a list of files is taken as it is.
    """
    if isinstance(source, Table):
        return source
    if isinstance(source, pd.DataFrame | pd.Series):
        return _table("the table", frame_layout(pd.DataFrame(source), "the table"))
    files: list[Any] = list(source) if isinstance(source, list | tuple) else [source]
    if not files or not all(isinstance(file, File) for file in files):
        raise InputError(
            f"The table is a {type(source).__name__}. Give a pandas DataFrame or a file's path."
        )
    uploads = [read_source(file) for file in with_siblings(files)]
    table = _read_files(uploads, sheet, encoding)
    return replace(table, files=tuple(upload.name for upload in uploads), encoding=encoding)


def _read_files(uploads: list[Upload], sheet: str | int | None, encoding: str | None) -> Table:
    if len(uploads) > 1 or is_peer_file(uploads[0]):
        peers = read_peer_files(uploads, encoding)
        return _table(
            peers.name,
            peers.layout,
            defaults=peers.defaults,
            neighbours=peers.neighbours,
            place_warnings=peers.place_warnings,
        )
    if is_workbook(uploads[0]):
        return _read_workbook(uploads[0], None if sheet is None else str(sheet))
    if sheet is not None:
        raise InputError(f"{uploads[0].name} is text and has no sheets. Leave out --sheet.")
    return _read_text(uploads[0], encoding)


def _read_text(upload: Upload, encoding: str | None) -> Table:
    text = decode(upload, encoding)
    if _MARKUP.match(text):
        raise InputError(
            f"{upload.name} is HTML, XML or JSON, not a table. Open it in a spreadsheet and save "
            "it as CSV or xlsx. A map goes in --map."
        )
    grid = grid_from_text(text, upload.name)
    used = encoding or detect_encoding(upload)
    notes = () if used.startswith("utf") else (f"Read as {used}.",)
    layout = find_layout(grid, upload.name)
    return _table(upload.name, layout, notes=notes, delimiter=grid.delimiter)


def _read_workbook(upload: Upload, wanted: str | None) -> Table:
    grid, sheet, sheets = read_sheet(upload, wanted)
    warnings = []
    if wanted is None and len(sheets) > 1:
        others = name_list(name for name in sheets if name != sheet)
        warnings.append(f"Read the sheet {sheet} of {upload.name}. --sheet also takes: {others}")
    layout = find_layout(grid, upload.name)
    return _table(upload.name, layout, warnings=warnings, sheet=sheet, sheets=sheets)


def _table(
    name: str,
    layout: Layout,
    *,
    warnings: Sequence[str] = (),
    notes: Sequence[str] = (),
    **details: Any,
) -> Table:
    check_table_size(name, *layout.frame.shape)
    return Table(
        name=name,
        frame=layout.frame,
        headings=layout.headings,
        stored_numbers=layout.stored_numbers,
        warnings=(*warnings, *layout.warnings),
        notes=(*notes, *layout.notes),
        **details,
    )


def table_to_json(table: Table) -> dict[str, Any]:
    """A table as JSON values, for a saved analysis."""
    return {
        "version": FORMAT_VERSION,
        "name": table.name,
        "files": list(table.files),
        "encoding": table.encoding,
        "lines": table.frame.index.tolist(),
        "columns": [
            {
                "name": column,
                "headings": list(table.headings.get(column, ())),
                "stored_numbers": column in table.stored_numbers,
                "cells": table.frame[column].tolist(),
            }
            for column in table.columns
        ],
        "warnings": list(table.warnings),
        "place_warnings": list(table.place_warnings),
        "notes": list(table.notes),
        "sheet": table.sheet,
        "sheets": list(table.sheets),
        "delimiter": table.delimiter,
        "defaults": {key: value for key, value in asdict(table.defaults).items() if value},
        "neighbours": None if table.neighbours is None else [list(p) for p in table.neighbours],
    }


def table_from_json(saved: Mapping[str, Any]) -> Table:
    """The table that `table_to_json` wrote."""
    try:
        if saved["version"] != FORMAT_VERSION:
            raise InputError("The saved table is from a newer scanviz. Upgrade to open it.")
        return _restore(saved)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError("The saved table is damaged. Save the analysis again.") from None


def _restore(saved: Mapping[str, Any]) -> Table:
    (name,) = _texts([saved["name"]])
    columns = dict(
        zip(_texts([c["name"] for c in saved["columns"]]), saved["columns"], strict=True)
    )
    check_table_size(name, len(saved["lines"]), len(columns))
    frame = pd.DataFrame({key: _texts(c["cells"]) for key, c in columns.items()}, dtype=str)
    frame.index = pd.Index(np.array(saved["lines"], dtype=np.int64))
    _texts(list(saved["defaults"].values()))
    _texts([saved[key] for key in ("encoding", "sheet", "delimiter") if saved[key] is not None])
    pairs = saved["neighbours"]
    return Table(
        name=name,
        frame=frame,
        files=_texts(saved["files"]),
        encoding=saved["encoding"],
        headings={key: _texts(column["headings"]) for key, column in columns.items()},
        stored_numbers=frozenset(key for key, c in columns.items() if c["stored_numbers"]),
        warnings=_texts(saved["warnings"]),
        place_warnings=_texts(saved["place_warnings"]),
        notes=_texts(saved["notes"]),
        sheet=saved["sheet"],
        sheets=_texts(saved["sheets"]),
        delimiter=saved["delimiter"],
        defaults=DataOptions(**saved["defaults"]),
        neighbours=None if pairs is None else tuple((a, b) for a, b in map(_texts, pairs)),
    )


def _texts(values: object) -> tuple[str, ...]:
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise TypeError("not a list of text")
    return tuple(values)
