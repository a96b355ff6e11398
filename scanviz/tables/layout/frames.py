"""A DataFrame as columns of text, with no loss of precision."""

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from scanviz.core.errors import InputError
from scanviz.files.columns import Cells, Column
from scanviz.files.limits import check_table_size, check_text_size
from scanviz.files.stored import cell_text, column_texts
from scanviz.tables.layout.body import Layout
from scanviz.tables.layout.header import unique_names

if TYPE_CHECKING:
    import pandas as pd


def is_frame(source: object) -> bool:
    """Whether this is a DataFrame or a Series. Whoever has one has imported pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(source, pandas.DataFrame | pandas.Series)


def frame_layout(frame: "pd.DataFrame", name: str) -> Layout:
    """Every column but a geometry, and the index unless it only counts the rows."""
    import pandas as pd

    check_table_size(name, *frame.shape)
    columns = [
        (heading_parts(label), values)
        for label, values in frame.items()
        if values.dtype.name != "geometry"
    ]
    taken = {parts for parts, _ in columns}
    levels = []
    if frame.index.name is not None or not frame.index.equals(pd.RangeIndex(len(frame))):
        for depth, label in enumerate(frame.index.names):
            parts = heading_parts(label) or (f"level_{depth}" if depth else "index",)
            if parts not in taken:
                levels.append((parts, frame.index.get_level_values(depth).to_series()))
    columns = levels + columns
    headings = [parts for parts, _ in columns]
    return _layout(headings, (_texts(values) for _, values in columns), len(frame), name)


def text_layout(columns: dict[str, list[str]], name: str, stored_numbers: frozenset[str]) -> Layout:
    """Columns that are text already, such as a map's attributes."""
    rows = len(next(iter(columns.values()), ()))
    check_table_size(name, rows, len(columns))
    coded = (
        (Column.of(cells).mapped(cell_text), heading in stored_numbers)
        for heading, cells in columns.items()
    )
    return _layout(list(map(heading_parts, columns)), coded, rows, name)


def _layout(
    headings: list[tuple[str, ...]], columns: Iterable[tuple[Column, bool]], rows: int, name: str
) -> Layout:
    """Each column comes with whether its numbers were stored as numbers."""
    if not headings or not rows:
        raise InputError("{name} is empty. Give a row for each region.", name=name)
    names = unique_names(headings, range(len(headings)))
    texts, stored_numbers, size = {}, set(), 0
    for column, (cells, stored) in zip(names, columns, strict=True):
        texts[column] = cells
        size += int(np.strings.str_len(cells.texts)[cells.codes].sum())
        check_text_size(name, size)
        if stored:
            stored_numbers.add(column)
    return Layout(
        cells=Cells(texts, np.arange(1, rows + 1)),
        headings=dict(zip(names, headings, strict=True)),
        stored_numbers=frozenset(stored_numbers),
        warnings=(),
        notes=(),
    )


def heading_parts(label: object) -> tuple[str, ...]:
    """A column's label as text, a part for each level of a MultiIndex."""
    parts = label if isinstance(label, tuple) else (label,)
    return tuple(text for part in parts if (text := " ".join(_safe(cell_text(part)).split())))


def _texts(values: "pd.Series") -> tuple[Column, bool]:
    if values.dtype == object:
        # Not by distinct value: True equals 1, and a list has no hash.
        texts, stored = column_texts(values.where(values.notna(), None).tolist())
        return Column.of([_safe(text) for text in texts]), stored
    codes, distinct = values.factorize()
    texts, stored = column_texts(distinct.tolist())
    # A missing value has the code -1, which picks the blank at the end.
    return Column.of([*map(_safe, texts), ""]).take(codes), stored


def _safe(text: str) -> str:
    """Text with no lone surrogate, which cannot be stored or shown."""
    return text if text.isascii() else text.encode("utf-8", "replace").decode()
