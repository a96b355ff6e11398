"""A sheet of an xlsx, xls or ods workbook.

A workbook of a few kilobytes can describe billions of cells, and the reader would try to hold
them all. So it runs in a process of its own, which is stopped when it outgrows its file.
"""

import os
import pickle
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil

from scanviz.core.errors import InputError, LimitError, ScanvizError
from scanviz.files.archive import members, unpacked_size
from scanviz.files.cells import RawCells
from scanviz.files.columns import Cells
from scanviz.files.limits import MEGABYTE
from scanviz.files.signatures import format_of, unread_format
from scanviz.files.source import Upload

_OTHER_DOCUMENTS = {".doc": "Word", ".ppt": "PowerPoint", ".odt": "OpenDocument text"}
_MAX_SECONDS = 600
_BASE_MEMORY = 400 * MEGABYTE
_MEMORY_PER_BYTE = 8


class Worksheet(NamedTuple):
    """One sheet's cells, its name, and the names of every sheet."""

    raw: RawCells
    name: str
    names: tuple[str, ...]


def is_workbook(upload: Upload) -> bool:
    """Judged by content, since offices publish text files named .xls."""
    if format_of(upload) == "ZIP":
        return any(path.lower().startswith(("xl/", "content.xml")) for path in members(upload))
    return format_of(upload) == "Microsoft Office"


def read_sheet(upload: Upload, sheet: str | None = None) -> Worksheet:
    """The named sheet, or else the first that holds a table."""
    size = unpacked_size(upload) if format_of(upload) == "ZIP" else len(upload.content)
    answer = _ask_reader(upload, sheet, _BASE_MEMORY + _MEMORY_PER_BYTE * size)
    if isinstance(answer, ScanvizError):
        raise answer
    name, names, lines, columns, stored_numbers = answer
    raw = RawCells(
        cells=Cells.of(dict(enumerate(columns)), lines),
        lengths=np.full(len(lines), len(columns)),
        delimiter=None,
        stored_numbers=frozenset(stored_numbers),
    )
    return Worksheet(raw, name, tuple(names))


def _ask_reader(upload: Upload, sheet: str | None, max_memory: int) -> Any:
    paths = os.pathsep.join([str(Path(__file__).resolve().parents[2]), *filter(None, sys.path)])
    request = pickle.dumps((upload, sheet))
    deadline = time.monotonic() + _MAX_SECONDS
    too_large = LimitError(
        "{name} spans far more cells than it fills, and is past the limit of "
        "{limit:,} MB of memory for a workbook of its size. Delete stray cells "
        "far from the table, or save the sheet as CSV.",
        name=upload.name,
        limit=max_memory // MEGABYTE,
    )
    with (
        subprocess.Popen(
            [sys.executable, "-P", "-m", "scanviz.files.sheet_reader"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": paths},
        ) as reader,
        ThreadPoolExecutor(1) as pool,
    ):
        talk = pool.submit(reader.communicate, request)
        try:
            while not wait([talk], timeout=0.02).done:
                if _memory(reader.pid) > max_memory or time.monotonic() > deadline:
                    raise too_large
        finally:
            reader.kill()
    answer, complaint = talk.result()
    if reader.returncode == 0:
        return pickle.loads(answer)
    if b"memory allocation" in complaint or b"MemoryError" in complaint:
        raise too_large
    if upload.suffix in _OTHER_DOCUMENTS:
        raise unread_format(upload, _OTHER_DOCUMENTS[upload.suffix])
    raise InputError("{name} is damaged. Save it again, as xlsx or CSV.", name=upload.name)


def _memory(pid: int) -> int:
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        # On Windows, a virtual environment's python starts the real one as a child.
        family = [process, *process.children()] if os.name == "nt" else [process]
        return sum(member.memory_info().rss for member in family)
    return 0
