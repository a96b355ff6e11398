"""The files in a zip archive. They are unpacked into memory, and their names are only labels."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from scanviz.core.errors import InputError, LimitError
from scanviz.files.limits import MAX_UNPACKED_BYTES, MEGABYTE
from scanviz.files.source import Upload

_MOST_MEMBERS = 10_000
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800


def members(upload: Upload) -> dict[str, Callable[[], Upload]]:
    """The archive's files by their path inside it. Each is unpacked when called."""
    with _checked(upload):
        archive = zipfile.ZipFile(io.BytesIO(upload.content))
    entries = archive.infolist()
    if len(entries) > _MOST_MEMBERS or sum(e.file_size for e in entries) > MAX_UNPACKED_BYTES:
        raise LimitError(
            f"{upload.name} unpacks past the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB or "
            f"{_MOST_MEMBERS:,} files. Zip only the map to scan, simplified if need be."
        )
    paths = {_path(entry): entry for entry in entries}
    return {
        path: partial(_unpacked, archive, entry, upload, name)
        for path, entry in paths.items()
        # macOS adds a hidden twin of each file.
        if (name := path.rpartition("/")[2]) and not name.startswith(".")
    }


def _path(entry: zipfile.ZipInfo) -> str:
    """Unmarked names are in the encoding of the machine that made the archive."""
    path = entry.filename
    for encoding in () if entry.flag_bits & _UTF8_NAME else ("utf-8", "cp932"):
        with suppress(UnicodeError):
            path = entry.orig_filename.encode("cp437").decode(encoding)
            break
    return path.replace("\\", "/")


def _unpacked(
    archive: zipfile.ZipFile, entry: zipfile.ZipInfo, upload: Upload, name: str
) -> Upload:
    # Only deflate can be stopped at the size that the archive declares.
    if entry.flag_bits & _ENCRYPTED or entry.compress_type not in (
        zipfile.ZIP_STORED,
        zipfile.ZIP_DEFLATED,
    ):
        raise InputError(
            f"{upload.name} has a password or an unusual compression. Zip it again without."
        )
    with _checked(upload), archive.open(entry) as stream:
        return Upload(name, stream.read(entry.file_size), local=upload.local)


@contextmanager
def _checked(upload: Upload) -> Iterator[None]:
    try:
        yield
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        NotImplementedError,
        OSError,
        OverflowError,
        ValueError,
    ):
        raise InputError(f"{upload.name} is damaged, or is not a zip. Zip it again.") from None
