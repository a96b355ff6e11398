"""A tidy table, from any file that people bring or from a DataFrame."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.options import DataOptions
from scanviz.core.phrases import name_list
from scanviz.files.columns import Cells, Distinct
from scanviz.files.limits import check_table_size
from scanviz.files.source import Upload, read_source
from scanviz.maps.columns import RECORD_ID, with_record_ids
from scanviz.maps.formats.kinds import holds_map
from scanviz.maps.sources import as_files
from scanviz.tables.layout import sources
from scanviz.tables.layout.column_names import find_column
from scanviz.tables.layout.frames import frame_layout, heading_parts, is_frame
from scanviz.tables.layout.sources import Reading
from scanviz.tables.peers.file_set import is_peer_file, kind_of, with_siblings

if TYPE_CHECKING:
    import pandas as pd

File = str | Path | Upload
FORMAT_VERSION = 1

_SAMPLE = 2_000
_UNNAMED = say("the table")
_INNER_TABLES = ("detail", "population")
_MARKS = ("is_map_attributes", "is_peer_set")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Table:
    """Cells as trimmed text, under unique names, with each row's line in the file."""

    name: str
    cells: Cells[str]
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
    is_peer_set: bool = False
    # A SaTScan set has a row for each region. With times or covariates, `detail` has one for each
    # line of its files of counts, and the `population` of that has one for each census.
    detail: "Table | None" = None
    population: "Table | None" = None
    # The rows are the features of a map, in its file's order.
    is_map_attributes: bool = False

    def __len__(self) -> int:
        return len(self.cells)

    def __repr__(self) -> str:
        return f"Table({self.name!r}, {len(self)} rows, columns: {name_list(self.columns)})"

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """The columns' names, from left to right."""
        return tuple(self.cells.columns)

    @property
    def frame(self) -> "pd.DataFrame":
        """The cells as a DataFrame, indexed by line."""
        return self.cells.to_frame()

    def column(self, name: object, option: str = "") -> str:
        """The column that `name` means, in any case, width or spacing."""
        headings = {column: self.headings.get(column, ()) for column in self.columns}
        return find_column(" ".join(heading_parts(name)), headings, self.name, option)

    def distinct(self, column: str, rows: Ints | None = None) -> Distinct:
        """A column's distinct texts, in all rows or in those at these positions."""
        return (self.cells[column] if rows is None else self.cells[column].take(rows)).distinct()

    def sample(self, column: str) -> list[str]:
        """A column's distinct texts, thinned evenly if there are many, whatever the row order."""
        if column not in self._samples:
            texts = sorted(self.distinct(column).texts)
            self._samples[column] = texts[:: len(texts) // _SAMPLE + 1]
        return self._samples[column]

    @cached_property
    def _samples(self) -> dict[str, list[str]]:
        return {}

    def lines(self, rows: Ints) -> Ints:
        """Where the rows at these positions are in the file."""
        return self.cells.lines[rows]


def read_table(
    source: "File | Sequence[File] | pd.DataFrame | Table",
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    layer: str | None = None,
) -> Table:
    """Read a table's file, a DataFrame, a map's attributes, or a set of SaTScan or FleXScan files.

    `sheet` is a sheet's name or its number from 1, or one of the tables in a zip. `layer` is a
    map's. A case file (.cas) on disk brings along the files of the same name beside it; a list of
    files is taken as it is.
    """
    if isinstance(source, Table):
        return source
    if is_frame(source):
        import pandas as pd

        layout = frame_layout(frame := pd.DataFrame(source), _UNNAMED)
        texts = ((key, one.tolist()) for key, one in layout.cells.columns.items())
        if holds_map(source) and RECORD_ID in with_record_ids(dict(texts)):
            layout = frame_layout(frame.assign(**{RECORD_ID: range(1, len(frame) + 1)}), _UNNAMED)
        return table_of(Reading(_UNNAMED, layout, {"is_map_attributes": holds_map(source)}))
    files = as_files(source)
    if holds_map(source):
        reading = sources.read_attributes(source, layer, sheet=sheet, encoding=encoding)
        names = [file.name if isinstance(file, Upload) else Path(file).name for file in files]
        return replace(table_of(reading), files=tuple(names))
    if not files:
        raise InputError(
            "The table is a {kind}. Give a pandas DataFrame or a file's path.",
            kind=type(source).__name__,
        )
    uploads = [read_source(file) for file in with_siblings(files)]
    beside = sources.with_code_page(files[0])
    table = table_of(_read_files(uploads, beside, None if sheet is None else str(sheet), encoding))
    return replace(table, files=tuple(upload.name for upload in uploads), encoding=encoding)


def _read_files(
    uploads: list[Upload], beside: list[Upload], sheet: str | None, encoding: str | None
) -> Reading:
    files = [file for upload in uploads for file in sources.unpacked(upload)]
    if parameters := [file.name for file in files if file.suffix == ".prm"]:
        raise InputError(
            "{name} is a SaTScan parameter file, not a table. Scan it by itself, or give its case "
            "file here.",
            name=parameters[0],
        )
    beside = beside + [file for file in files if file.suffix == ".cpg"]
    files = [file for file in files if file.suffix != ".cpg"] or files
    are_several = len(uploads) > 1 and len(files) > 1
    if (
        are_several
        or any(map(is_peer_file, files))
        or (len(files) > 1 and all(map(kind_of, files)))
    ):
        from scanviz.tables.peers.summary import read_peer_files

        return read_peer_files([file for file in files if are_several or kind_of(file)], encoding)
    return sources.read_packed(uploads[0].name, files, beside, sheet, encoding)


def table_of(reading: Reading) -> Table:
    """The table that a reader found, within the limits."""
    name, layout, details = reading
    check_table_size(name, len(layout.cells), layout.cells.width)
    details = details | {key: table_of(details[key]) for key in _INNER_TABLES if key in details}
    return Table(name=name, **vars(layout), **details)


def table_to_json(table: Table) -> dict[str, Any]:
    """A table as JSON values, for a saved analysis."""
    return {
        "version": FORMAT_VERSION,
        "name": table.name,
        "files": list(table.files),
        "encoding": table.encoding,
        "lines": table.cells.lines.tolist(),
        "columns": [
            {
                "name": column,
                "headings": list(table.headings.get(column, ())),
                "stored_numbers": column in table.stored_numbers,
                "cells": table.cells[column].tolist(),
            }
            for column in table.columns
        ],
        "warnings": list(table.warnings),
        "place_warnings": list(table.place_warnings),
        "notes": list(table.notes),
        "sheet": table.sheet,
        "sheets": list(table.sheets),
        "delimiter": table.delimiter,
        "defaults": table.defaults.chosen(),
        "neighbours": None if table.neighbours is None else [list(p) for p in table.neighbours],
        **{key: True for key in _MARKS if getattr(table, key)},
        **{key: table_to_json(inner) for key in _INNER_TABLES if (inner := getattr(table, key))},
    }


def table_from_json(saved: Mapping[str, Any]) -> Table:
    """The table that `table_to_json` wrote."""
    try:
        if saved["version"] != FORMAT_VERSION:
            raise InputError("The saved table is from a newer scanviz. Upgrade to open it.")
        return _restore(saved)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
        raise InputError("The saved table is damaged. Save the analysis again.") from None


def _restore(saved: Mapping[str, Any]) -> Table:
    (name,) = _texts([saved["name"]])
    columns = dict(
        zip(_texts([c["name"] for c in saved["columns"]]), saved["columns"], strict=True)
    )
    check_table_size(name, len(saved["lines"]), len(columns))
    lines = np.array(saved["lines"], dtype=np.int64)
    cells = Cells.of({key: _texts(c["cells"]) for key, c in columns.items()}, lines)
    if {len(column) for column in cells.columns.values()} != {len(lines)}:
        raise ValueError("columns of different lengths")
    _texts([value for value in saved["defaults"].values() if value is not True])
    _texts([saved[key] for key in ("encoding", "sheet", "delimiter") if saved[key] is not None])
    pairs = saved["neighbours"]
    others: dict[str, Any] = {key: saved.get(key) is True for key in _MARKS}
    others |= {key: _restore(saved[key]) for key in _INNER_TABLES if key in saved}
    return Table(
        name=name,
        cells=cells,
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
        **others,
    )


def _texts(values: object) -> tuple[str, ...]:
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise TypeError("not a list of text")
    return tuple(values)
