"""A DataFrame as columns of text, with no loss of precision."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from scanviz.core.errors import InputError
from scanviz.files.limits import check_table_size, check_text_size
from scanviz.files.stored import cell_text, column_texts
from scanviz.tables.layout.body import Layout
from scanviz.tables.layout.header import unique_names


def frame_layout(frame: pd.DataFrame, name: str) -> Layout:
    """Every column but a geometry, and the index unless it only counts the rows."""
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
    if not columns or len(frame) == 0:
        raise InputError("{name} is empty. Give a row for each region.", name=name)

    names = unique_names([parts for parts, _ in columns], range(len(columns)))
    texts, stored_numbers, size = {}, set(), 0
    for column, (_, values) in zip(names, columns, strict=True):
        texts[column], stored = _texts(values)
        size += sum(map(len, texts[column]))
        check_text_size(name, size)
        if stored:
            stored_numbers.add(column)
    cells = pd.DataFrame(texts, dtype=str)
    cells.index = pd.RangeIndex(1, len(cells) + 1)
    return Layout(
        frame=cells,
        headings={column: parts for column, (parts, _) in zip(names, columns, strict=True)},
        stored_numbers=frozenset(stored_numbers),
        warnings=(),
        notes=(),
    )


def text_layout(columns: dict[str, list[str]], name: str, stored_numbers: frozenset[str]) -> Layout:
    """Columns that are text already, such as a map's attributes."""
    layout = frame_layout(pd.DataFrame(columns, dtype=str), name)
    pairs = zip(layout.frame.columns, columns, strict=True)
    stored = frozenset(column for column, heading in pairs if heading in stored_numbers)
    return replace(layout, stored_numbers=stored)


def heading_parts(label: object) -> tuple[str, ...]:
    """A column's label as text, a part for each level of a MultiIndex."""
    parts = label if isinstance(label, tuple) else (label,)
    return tuple(text for part in parts if (text := " ".join(_safe(cell_text(part)).split())))


def _texts(values: pd.Series) -> tuple[Any, bool]:
    if values.dtype == object:
        # Not by distinct value: True equals 1, and a list has no hash.
        texts, stored = column_texts(values.where(values.notna(), None).tolist())
        return [_safe(text) for text in texts], stored
    codes, distinct = pd.factorize(values)
    texts, stored = column_texts(distinct.tolist())
    # A missing value has the code -1, which picks the blank at the end.
    return np.array([*texts, ""], dtype=object)[codes], stored


def _safe(text: str) -> str:
    """Text with no lone surrogate, which cannot be stored or shown."""
    return text if text.isascii() else text.encode("utf-8", "replace").decode()
