"""A file's name and bytes, whether it came from disk or from a browser."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice, product
from pathlib import Path, PurePath

from scanviz.core.errors import InputError, LimitError
from scanviz.files.limits import MAX_UNPACKED_BYTES, MAX_UPLOAD_BYTES, MEGABYTE


@dataclass(frozen=True)
class Upload:
    """A file held in memory. Its name is only a label, and is never opened."""

    name: str
    content: bytes = field(repr=False)
    # Read from the user's own disk or unpacked from an archive, so not held to an upload's limit.
    local: bool = field(default=False, compare=False)

    @property
    def suffix(self) -> str:
        """The extension in lower case, with its dot."""
        return PurePath(self.name).suffix.lower()


def read_source(source: str | Path | Upload) -> Upload:
    """The bytes of a file, within the limits."""
    upload = source if isinstance(source, Upload) else _read_path(source)
    _check_size(upload.name, len(upload.content), local=upload.local)
    return upload


def files_beside(file: str | Path, suffixes: Iterable[str]) -> list[Path]:
    """The files on disk that have this one's name and these suffixes, in any case."""
    path = Path(file).expanduser()
    found: list[Path] = []
    for suffix in suffixes:
        spellings = product(*(dict.fromkeys((letter, letter.upper())) for letter in suffix))
        found += islice(filter(Path.is_file, (path.with_suffix("".join(s)) for s in spellings)), 1)
    return found


def _read_path(source: str | Path) -> Upload:
    try:
        path = Path(source).expanduser()
        if path.is_dir():
            raise InputError("{path} is a folder. Name a file inside it.", path=str(source))
        _check_size(path.name, path.stat().st_size, local=True)
        with path.open("rb") as stream:
            # A pipe has no size to check beforehand.
            content = stream.read() if path.is_file() else stream.read(MAX_UNPACKED_BYTES + 1)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(
            "There is no file {path}. Check its name and folder.", path=str(source)
        ) from None
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            "{path} cannot be read ({reason}). Check its name and permissions.",
            path=str(source),
            reason=str(reason),
        ) from None
    return Upload(path.name, content, local=True)


def _check_size(name: str, size: int, *, local: bool) -> None:
    if local and size > MAX_UNPACKED_BYTES:
        raise LimitError(
            "{name} is past the limit of {limit} MB for a file. Keep only the part to scan.",
            name=name,
            limit=MAX_UNPACKED_BYTES // MEGABYTE,
        )
    if not local and size > MAX_UPLOAD_BYTES:
        raise LimitError(
            "{name} is past the limit of {limit} MB for an upload. Keep only the part to scan, or "
            "use the command line.",
            name=name,
            limit=MAX_UPLOAD_BYTES // MEGABYTE,
        )
