"""A user's own windows: one a line, with commas between the regions."""

from pathlib import Path

from scanviz.core.errors import InputError
from scanviz.files.rows import SPACES, find_list_delimiter, read_rows
from scanviz.files.source import Upload, read_source
from scanviz.files.text import decode


def read_window_list(source: str | Path | Upload) -> tuple[tuple[str, ...], ...]:
    """Each window's regions as written. Empty lines and those that start with # are skipped."""
    upload = read_source(source)
    delimiter = find_list_delimiter(decode(upload))
    # A line such as "New York" is one region.
    rows = read_rows(upload, delimiter="," if delimiter == SPACES else delimiter)
    windows = tuple(
        tuple(dict.fromkeys(cell for cell in row.cells if cell))
        for row in rows
        if not row.cells[0].startswith("#")
    )
    if not windows:
        raise InputError(
            "{name} lists no windows. Write one a line, with commas between its regions.",
            name=upload.name,
        )
    return windows
