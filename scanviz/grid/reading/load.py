"""An observed grid from a file, an array or a DataFrame."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scanviz.core.arrays import Floats
from scanviz.core.errors import InputError
from scanviz.core.messages import flag, say
from scanviz.core.phrases import name_list
from scanviz.core.question import Question
from scanviz.files.cells import split_text
from scanviz.files.source import Upload, read_source
from scanviz.files.text import decode
from scanviz.files.workbook import is_workbook, read_sheet
from scanviz.grid.data import ObservedGrid, first_of
from scanviz.grid.reading.cell_list import (
    could_be_list,
    grid_from_list,
    grid_from_table,
    place_columns,
)
from scanviz.grid.reading.matrix_text import read_matrix
from scanviz.tables.table import read_table

GridSource: TypeAlias = str | Path | Upload | pd.DataFrame | ArrayLike
Layout = Literal["auto", "matrix", "labelled", "table"]
Missing = Literal["error", "zero"]

# A table's header is looked for in this many lines.
_TOP_LINES = 50


def read_grid(
    source: GridSource,
    *,
    layout: Layout = "auto",
    missing: Missing = "error",
    sheet: str | None = None,
    encoding: str | None = None,
) -> ObservedGrid:
    """Read a matrix, or a table of row, column and value. Every cell of the result has a value."""
    for option, value, kind in (("--layout", layout, Layout), ("--missing", missing, Missing)):
        if value not in get_args(kind):
            raise InputError(
                "{option} is {value!r}. Choose one of {choices}.",
                option=flag(option),
                value=value,
                choices=", ".join(get_args(kind)),
            )
    if isinstance(source, str | Path | Upload):
        grid = _from_file(read_source(source), layout, sheet, encoding)
    elif isinstance(source, pd.DataFrame) and _is_table([source.columns], layout):
        grid = grid_from_table(read_table(source))
    else:
        grid = ObservedGrid(say("the grid"), _as_matrix(source))
        if layout == "labelled":
            raise InputError("--layout=labelled is for files. Give the values alone.")
        if layout == "table" or (layout == "auto" and isinstance(source, pd.DataFrame)):
            grid = _matrix_or_list(grid, layout)
    return _filled(grid, missing)


def _from_file(
    upload: Upload, layout: Layout, sheet: str | None, encoding: str | None
) -> ObservedGrid:
    warnings: list[str] = []
    names: tuple[str, ...] = ()
    if is_workbook(upload):
        text, name, names = read_sheet(upload, sheet)
        if sheet is None and len(names) > 1:
            others = name_list(other for other in names if other != name)
            warnings.append(
                say(
                    "Read the sheet {name} of {file}. --sheet also takes: {others}",
                    name=name,
                    file=upload.name,
                    others=others,
                )
            )
    elif sheet is not None:
        raise InputError("{file} is text and has no sheets. Leave out --sheet.", file=upload.name)
    elif re.search(r"\d", content := decode(upload, encoding)):
        text = split_text(content, upload.name)
    else:
        raise InputError(
            "{file} holds no numbers. Give a matrix of counts, a row a line.", file=upload.name
        )
    if _is_table(text.cells.rows(slice(_TOP_LINES)), layout):
        grid = grid_from_table(read_table(upload, sheet=sheet, encoding=encoding))
    else:
        grid = read_matrix(text, upload.name, layout)
        grid = replace(grid, warnings=(*warnings, *grid.warnings))
        grid = _matrix_or_list(grid, layout) if layout in ("auto", "table") else grid
    return replace(grid, sheets=names)


def _is_table(lines: Iterable[Iterable[object]], layout: Layout) -> bool:
    return layout in ("auto", "table") and any(map(place_columns, lines))


def _matrix_or_list(grid: ObservedGrid, layout: Layout) -> ObservedGrid:
    """Three columns that are not named as a table's may still be one."""
    if layout == "table":
        if grid.size[1] != 3:
            raise InputError(
                "{name} has {columns} columns of numbers. A table needs three, or a header "
                "that names them: row, column and value.",
                name=grid.name,
                columns=grid.size[1],
            )
        return grid_from_list(grid)
    if could_be_list(grid.values):
        raise Question(
            say(
                "{name} could be a matrix of three columns, or a table of row, column and "
                "value. Give --layout=matrix or --layout=table.",
                name=grid.name,
            ),
            "layout",
            ("matrix", "table"),
        )
    return grid


def _as_matrix(source: Any) -> Floats:
    """A flat list is a single row."""
    try:
        if isinstance(source, pd.DataFrame | pd.Series):
            source = source.to_numpy(np.float64, na_value=np.nan)
        values = np.atleast_2d(np.ma.array(source, np.float64).filled(np.nan))
    except (TypeError, ValueError):
        rows = source if isinstance(source, list | tuple) else ()
        lengths = [np.size(row) if np.isscalar(row) else len(row) for row in rows]
        for row, length in enumerate(lengths):
            if length != lengths[0]:
                raise InputError(
                    "Row {row:,} of the grid has {length:,} cells, and the first has {first:,}. "
                    "Give every row the same number.",
                    row=row + 1,
                    length=length,
                    first=lengths[0],
                ) from None
        raise InputError("The grid holds something other than numbers. Give counts.") from None
    if values.ndim != 2 or values.size == 0 or np.ndim(source) == 0:
        raise InputError(
            "The grid has the shape {shape}. Give rows and columns.", shape=np.shape(source)
        )
    return np.asarray(values)


def _filled(grid: ObservedGrid, missing: Missing) -> ObservedGrid:
    absent = np.isnan(grid.values)
    if not absent.any():
        return grid
    if missing == "error":
        row, column, others = first_of(absent)
        raise Question(
            say(
                "Row {row:,}, column {column:,} of {name} has no value.{others} Fill in every "
                "cell, or give --missing=zero if no value means a count of 0.",
                row=row + 1,
                column=column + 1,
                name=grid.name,
                others=others,
            ),
            "missing",
            ("zero",),
        )
    rows, columns = grid.size
    warning = say(
        "Took 0 for {count:,} of the {rows}x{columns} cells, which had no value.",
        count=absent.sum(),
        rows=rows,
        columns=columns,
    )
    return replace(
        grid, values=np.where(absent, 0.0, grid.values), warnings=(*grid.warnings, warning)
    )
