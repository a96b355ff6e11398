"""The rows of a text file of centres or neighbours."""

import re

from scanviz.files.rows import Row, read_aligned_rows, read_rows
from scanviz.files.source import Upload

# How many lines may come before the first region.
MOST_TITLES = 10

_NOTE = re.compile(
    r"#(\s|#|$)|//|[※*]|(sources?|notes?|注|出典|資料|出所)\s*\d*[:：)）]", re.IGNORECASE
)


def data_rows(upload: Upload, *, aligned: bool = False) -> list[Row]:
    """The rows that are not comments or notes. If `aligned`, any run of white space is a gap."""
    rows = (
        read_aligned_rows(upload, lambda _, rest: len(rest) > 1) if aligned else read_rows(upload)
    )
    return [row for row in rows if not _NOTE.match(row.cells[0])]


def cell_at(cells: list[str], at: int | None) -> str:
    """A row's cell, or a blank where the row or the file has no such column."""
    return cells[at] if at is not None and at < len(cells) else ""
