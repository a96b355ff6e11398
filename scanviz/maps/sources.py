"""What `load_map` may be given as a file, and what it says of one."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from scanviz.core.errors import InputError
from scanviz.core.question import Question
from scanviz.files.source import Upload

FILE = (str, Path, Upload)


def as_files(source: Any) -> list[str | Path | Upload]:
    """The files that `source` is, or none if it is some other object."""
    files = list(source) if isinstance(source, list | tuple) else [source]
    return files if all(isinstance(file, FILE) for file in files) else []


def file_names(source: Any) -> str | tuple[str, ...] | None:
    """A file's name without its folder; several for several; None for what is not a file."""
    names = tuple(
        file.name if isinstance(file, Upload) else Path(file).name for file in as_files(source)
    )
    return names[0] if len(names) == 1 else names or None


@contextmanager
def advice_on_encoding() -> Iterator[None]:
    """--encoding is the table's, so it is no remedy for a map's file."""
    try:
        yield
    except Question as question:
        if question.option != "encoding":
            raise
        raise InputError(
            "The encoding of {name} is not one that scanviz recognises. Save the file as UTF-8.",
            name=question.subject,
        ) from None
