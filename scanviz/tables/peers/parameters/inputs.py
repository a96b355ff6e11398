"""Find the data files that a parameter file names, and bring them into SaTScan's own layout."""

import csv
import io
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.files.rows import split_rows
from scanviz.files.source import Upload, read_source
from scanviz.files.text import decode
from scanviz.maps.sources import as_files
from scanviz.tables.layout.sources import unpacked
from scanviz.tables.peers.file_set import is_parameter_set
from scanviz.tables.peers.parameters.design import Design
from scanviz.tables.peers.parameters.file import ParameterFile

File = str | Path | Upload
# From a file's name as the parameters write it, to that file if there is one.
Finder = Callable[[str], File | None]

_KEYS = {
    ".cas": "CaseFile",
    ".pop": "PopulationFile",
    ".ctl": "ControlFile",
    ".geo": "CoordinatesFile",
}
# What a field map may give in place of a column. Any one date will do for a lone census.
_CONSTANTS = {"oneCount": "1", "unspecifiedPopDate": "2000"}


def parameter_inputs(source: Any) -> list[str]:
    """The files on disk that a parameter file names as its data."""
    with suppress(InputError):
        if is_parameter_set(source):
            file, find = open_parameters(source, None)
            found = [find(file.text(key)) for key in _KEYS.values() if file.text(key)]
            return [str(path) for path in found if isinstance(path, str | Path)]
    return []


def open_parameters(source: Any, encoding: str | None) -> tuple[ParameterFile, Finder]:
    """A file given with the parameters is known by its name alone. Only a path opens others."""
    files: list[File] = []
    for file in as_files(source):
        files += unpacked(read_source(file)) if _name(file).endswith(".zip") else [file]
    chosen = [file for file in files if _name(file).endswith(".prm")]
    if len(chosen) != 1:
        raise InputError("Give one parameter file (.prm) at a time, with its data files.")
    (parameters,) = chosen

    def find(written: str) -> File | None:
        given = [file for file in files if _name(file) == _name(written)]
        if len(given) > 1:
            raise InputError("Several files are called {name}. Give one.", name=_name(written))
        if given or isinstance(parameters, Upload):
            return next(iter(given), None)
        # A study that has moved from another machine keeps its files beside the parameters.
        folder = Path(parameters).expanduser().parent
        paths = (folder / written.replace("\\", "/"), folder / PureWindowsPath(written).name)
        return next(filter(_is_file, paths), None)

    return ParameterFile.read(read_source(parameters), encoding), find


def read_inputs(
    file: ParameterFile, design: Design, find: Finder, encoding: str | None
) -> dict[str, Upload]:
    """The files that this analysis uses, by kind."""
    needed = {
        ".cas": True,
        ".geo": design.in_space,
        ".ctl": design.model == "bernoulli",
        ".pop": design.model == "poisson" and (design.in_space or file.text(_KEYS[".pop"])),
    }
    inputs: dict[str, Upload] = {}
    named: dict[str, str] = {}
    for kind, key in _KEYS.items():
        if not needed[kind]:
            continue
        if not (written := file.text(key)):
            raise file.invalid(key, say("the name of a file"))
        found = find(written)
        is_namesake = named.setdefault(_name(written), written) != written
        if found is None or (is_namesake and isinstance(found, Upload)):
            raise InputError(
                "{name} names {path} as its {key}, which was not found. Put that file beside it, "
                "or upload them together.",
                name=file.name,
                path=written[-200:],
                key=key,
            )
        inputs[kind] = read_source(found)
        if file.text(f"{key}-SourceType"):
            inputs[kind] = _imported(file, key, inputs[kind], encoding)
    return inputs


def _imported(file: ParameterFile, key: str, upload: Upload, encoding: str | None) -> Upload:
    """The columns that SaTScan's import wizard chose from a CSV or dBase file, line for line."""
    is_text = file.choice(f"{key}-SourceType", 0, {0: True, 1: False})
    if is_text:
        file.expect(f"{key}-SourceGrouper", '"')
        if len(delimiter := file.text(f"{key}-SourceDelimiter", " ")) > 1:
            raise file.unsupported(f"{key}-SourceDelimiter", ",")
        text = decode(upload, encoding)
        # A tab is trimmed from the end of its setting, like any white space.
        delimiter = "\t" if delimiter == " " and "\t" in text.partition("\n")[0] else delimiter
        skipped = file.whole(f"{key}-SourceSkip", 0, least=0)
        skipped += file.is_on(f"{key}-SourceFirstRowHeader")
        rows = [row for row in split_rows(text, delimiter, upload.name) if row[0] > skipped]
    else:
        from scanviz.maps.formats.dbf import read_dbf

        table = read_dbf(upload, encoding)
        records = enumerate(map(list, zip(*table.columns.values(), strict=True)), 1)
        rows = [row for row, gone in zip(records, table.deleted, strict=True) if not gone]
    fields = [
        part.strip() for part in file.text(f"{key}-SourceFieldMap").split(",") if part.strip()
    ]
    if not all(field in _CONSTANTS or re.fullmatch(r"[1-9][0-9]{0,5}", field) for field in fields):
        raise file.unsupported(f"{key}-SourceFieldMap", ", ".join(["1, 2, 3, …", *_CONSTANTS]))
    lines, written = io.StringIO(), 0
    for line, cells in rows:
        if any(map(str.strip, cells)):
            lines.write("\n" * (line - written - 1))
            chosen = [_CONSTANTS.get(f) or "".join(cells[int(f) - 1 : int(f)]) for f in fields]
            csv.writer(lines, lineterminator="\n").writerow(chosen or cells)
            written = line
    return Upload(upload.name, lines.getvalue().encode(encoding or "utf-8-sig"), local=True)


def _name(file: File) -> str:
    """A file's name with no folder, whichever system wrote it."""
    return PureWindowsPath(file.name if isinstance(file, Upload) else file).name.lower()


def _is_file(path: Path) -> bool:
    with suppress(OSError):
        return path.is_file()
    return False
