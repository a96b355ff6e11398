"""The files in a zip or gzip archive, unpacked into memory. Their names are only labels."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial

from scanviz.core.errors import InputError, LimitError
from scanviz.files.limits import MAX_UNPACKED_BYTES, MEGABYTE
from scanviz.files.signatures import format_of
from scanviz.files.source import Upload

_MOST_MEMBERS = 10_000
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800


def members(upload: Upload) -> dict[str, Callable[[], Upload]]:
    """The archive's files by their path inside it. Each is unpacked when called."""
    if format_of(upload) == "gzip":
        name = re.sub(r"(?i)\.gz(ip)?$", "", upload.name)
        return {name: cache(partial(_gunzipped, upload, name))}
    archive = _opened(upload)
    paths = {_path(entry): entry for entry in archive.infolist()}
    return {
        path: partial(_unpacked, archive, entry, upload, name)
        for path, entry in paths.items()
        # macOS adds a hidden twin of each file.
        if (name := path.rpartition("/")[2]) and not name.startswith(".")
    }


def unpacked_size(upload: Upload) -> int:
    """The bytes that a zip's files take together."""
    return sum(entry.file_size for entry in _opened(upload).infolist())


def _opened(upload: Upload) -> zipfile.ZipFile:
    with _checked(upload):
        archive = zipfile.ZipFile(io.BytesIO(upload.content))
    entries = archive.infolist()
    if len(entries) > _MOST_MEMBERS or sum(e.file_size for e in entries) > MAX_UNPACKED_BYTES:
        raise _too_large(upload)
    return archive


def _gunzipped(upload: Upload, name: str) -> Upload:
    # The size that a gzip file declares wraps round, so it is found by unpacking.
    content = io.BytesIO()
    with _checked(upload), gzip.open(io.BytesIO(upload.content)) as stream:
        while content.tell() <= MAX_UNPACKED_BYTES and (block := stream.read(MEGABYTE)):
            content.write(block)
    if content.tell() > MAX_UNPACKED_BYTES:
        raise _too_large(upload)
    return Upload(name, content.getvalue(), local=True)


def _too_large(upload: Upload) -> LimitError:
    return LimitError(
        "{name} unpacks past the limit of {limit} MB or {files:,} files. Keep only the part "
        "to scan.",
        name=upload.name,
        limit=MAX_UNPACKED_BYTES // MEGABYTE,
        files=_MOST_MEMBERS,
    )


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
            "{name} has a password or an unusual compression. Zip it again without.",
            name=upload.name,
        )
    with _checked(upload), archive.open(entry) as stream:
        return Upload(name, stream.read(entry.file_size), local=True)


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
        raise InputError(
            "{name} is damaged, or is not what its name says. Save or pack it again.",
            name=upload.name,
        ) from None
