"""The rows of a text file of centres or neighbours."""

import re

from scanviz.files.rows import Row, read_rows
from scanviz.files.source import Upload

# How many lines may come before the first region.
MOST_TITLES = 10

_NOTE = re.compile(
    r"#(\s|#|$)|//|[※*]|(sources?|notes?|注|出典|資料|出所)\s*\d*[:：)）]", re.IGNORECASE
)


def data_rows(upload: Upload) -> list[Row]:
    """The rows that are not comments or notes."""
    return [row for row in read_rows(upload) if not _NOTE.match(row.cells[0])]


def cell_at(cells: list[str], at: int | None) -> str:
    """A row's cell, or a blank where the row or the file has no such column."""
    return cells[at] if at is not None and at < len(cells) else ""
