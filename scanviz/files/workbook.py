"""A sheet of an xlsx, xls or ods workbook.

A workbook of a few kilobytes can describe billions of cells, and the reader would try to hold
them all. So it runs in a process of its own, which is stopped when it outgrows its file.
"""

import io
import os
import pickle
import subprocess
import sys
import time
import zipfile
import zlib
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil

from scanviz.core.errors import InputError, LimitError, ScanvizError
from scanviz.files.cells import Grid, text_frame
from scanviz.files.limits import MAX_UNPACKED_BYTES, MEGABYTE
from scanviz.files.source import Upload

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_MAX_PARTS = 10_000
_MAX_SECONDS = 600
_BASE_MEMORY = 400 * MEGABYTE
_MEMORY_PER_BYTE = 8


class Sheet(NamedTuple):
    """One sheet's cells, its name, and the names of every sheet."""

    grid: Grid
    name: str
    names: tuple[str, ...]


def is_workbook(upload: Upload) -> bool:
    """Judged by content, since offices publish text files named .xls."""
    return upload.content.startswith((_ZIP, _OLE))


def read_sheet(upload: Upload, sheet: str | None = None) -> Sheet:
    """The named sheet, or else the first that holds a table."""
    size = _unpacked_size(upload) if upload.content.startswith(_ZIP) else len(upload.content)
    answer = _ask_reader(upload, sheet, _BASE_MEMORY + _MEMORY_PER_BYTE * size)
    if isinstance(answer, ScanvizError):
        raise answer
    name, names, lines, columns, stored_numbers = answer
    grid = Grid(
        cells=text_frame(columns, lines),
        lengths=np.full(len(lines), len(columns)),
        delimiter=None,
        stored_numbers=frozenset(stored_numbers),
    )
    return Sheet(grid, name, tuple(names))


def _unpacked_size(upload: Upload) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(upload.content)) as archive:
            parts = archive.infolist()
    except (zipfile.BadZipFile, zlib.error, ValueError, NotImplementedError, OSError):
        raise InputError(f"{upload.name} is damaged. Save it again, as xlsx or CSV.") from None
    size = sum(part.file_size for part in parts)
    if size > MAX_UNPACKED_BYTES or len(parts) > _MAX_PARTS:
        raise LimitError(
            f"{upload.name} unpacks past the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB or "
            f"{_MAX_PARTS:,} parts. Save only the sheet to scan, as CSV."
        )
    if not any(part.filename.lower().startswith(("xl/", "xl\\", "content.xml")) for part in parts):
        raise InputError(f"{upload.name} is a zip archive, not a table. Unpack it first.")
    return size


def _ask_reader(upload: Upload, sheet: str | None, max_memory: int) -> Any:
    paths = os.pathsep.join([str(Path(__file__).resolve().parents[2]), *filter(None, sys.path)])
    request = pickle.dumps((upload, sheet))
    deadline = time.monotonic() + _MAX_SECONDS
    too_large = LimitError(
        f"{upload.name} spans far more cells than it fills, and is past the limit of "
        f"{max_memory // MEGABYTE:,} MB of memory for a workbook of its size. Delete stray cells "
        "far from the table, or save the sheet as CSV."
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
    raise InputError(f"{upload.name} is damaged. Save it again, as xlsx or CSV.")


def _memory(pid: int) -> int:
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        # On Windows, a virtual environment's python starts the real one as a child.
        family = [process, *process.children()] if os.name == "nt" else [process]
        return sum(member.memory_info().rss for member in family)
    return 0
