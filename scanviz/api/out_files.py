"""The files that results are written to: checked before the work, and written whole after it."""

import os
import tempfile
from collections.abc import Iterable
from pathlib import Path

from scanviz.core.disk import write_whole
from scanviz.core.errors import InputError


def check_out_file(name: str, inputs: Iterable[str]) -> None:
    """Refuse a file that cannot be written, or that is one of the command's inputs."""
    try:
        path = _target(name)
        for source in inputs:
            read = os.path.expanduser(source)
            if path.exists() and os.path.exists(read) and path.samefile(read):
                raise InputError(
                    "--out={name} would overwrite an input. Choose another name.", name=name
                )
        if path.exists() and not path.is_file():
            raise InputError("--out={name} is a folder or a device. Name a file.", name=name)
        if not path.parent.is_dir():
            raise InputError(
                "--out={name} is in a folder that does not exist. Make it first.", name=name
            )
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError("--out={name} is read-only. Choose another name.", name=name)
        tempfile.TemporaryFile(dir=path.parent).close()
    except (OSError, RuntimeError) as error:
        raise _unwritable(name, error) from None


def check_out_folder(folder: Path) -> None:
    """Make the folder, or refuse it if files cannot be written there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            "The folder {folder} cannot be written ({cause}). Give another --out.",
            folder=folder,
            cause=error.strerror,
        ) from None


def write_out_file(name: str, content: bytes) -> None:
    """Write the file, or else leave the one that was there as it was."""
    path = _target(name)
    try:
        write_whole(path, content)
    except OSError as error:
        raise _unwritable(name, error) from None


def _target(name: str) -> Path:
    return Path(name).expanduser().resolve()


def _unwritable(name: str, error: Exception) -> InputError:
    reason = getattr(error, "strerror", None) or error
    return InputError(
        "{name} cannot be written ({cause}). "
        "Close it if another program has it open, or choose another place.",
        name=name,
        cause=reason,
    )
