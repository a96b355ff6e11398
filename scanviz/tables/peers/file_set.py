"""Which files make up a SaTScan or FleXScan set, and their lines and places."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PurePath
from typing import NamedTuple

from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.files.archive import members
from scanviz.files.source import Upload, files_beside, read_source
from scanviz.maps.formats.suffixes import CENTRE_SUFFIXES
from scanviz.maps.loading import load_map
from scanviz.maps.region_map import RegionMap
from scanviz.maps.sources import as_files
from scanviz.tables.peers.rows import PeerFile

# Each kind of file, and the words that tell it in a name such as cases.txt.
KINDS = {
    ".cas": r"cas|cases?",
    ".pop": r"pop|populations?",
    ".ctl": r"ctl|controls?",
    ".geo": r"geo",
    ".coo": r"coo|coords?|coordinates?",
    ".mtr": r"mtr|matrix|w|adj|adjacency|neighbou?rs",
}


class FileSet(NamedTuple):
    """The files of counts that were given, and the map of centres or neighbours."""

    cases: PeerFile
    population: PeerFile | None
    controls: PeerFile | None
    places: RegionMap | None


def is_peer_file(upload: Upload) -> bool:
    """Whether a file has one of SaTScan's or FleXScan's extensions."""
    return upload.suffix in KINDS


def is_parameter_set(source: object) -> bool:
    """Whether there is a parameter file among these files, or in a zip among them."""
    for file in as_files(source):
        name = file.name if isinstance(file, Upload) else str(file)
        inside = members(read_source(file)) if name.lower().endswith(".zip") else [name]
        if any(one.lower().endswith(".prm") for one in inside):
            return True
    return False


def with_siblings(files: Sequence[str | Path | Upload]) -> list[str | Path | Upload]:
    """A lone case file on disk, with the files of the same name beside it."""
    if len(files) > 1 or isinstance(files[0], Upload) or Path(files[0]).suffix.lower() != ".cas":
        return list(files)
    return [files[0], *files_beside(files[0], list(KINDS)[1:])]


def kind_of(upload: Upload) -> str | None:
    """A file's extension, or the one that a word in a text file's name stands for."""
    if is_peer_file(upload):
        return upload.suffix
    words = re.split(r"[\W_]+", PurePath(upload.name).stem.lower())
    told = [kind for kind, form in KINDS.items() if any(re.fullmatch(form, w) for w in words)]
    return told[0] if len(told) == 1 and upload.suffix in (".txt", ".dat", "") else None


def by_kind(uploads: Sequence[Upload]) -> dict[str, Upload]:
    """One file of each kind, with a case file among them."""
    files: dict[str, Upload] = {}
    for upload in uploads:
        if (kind := kind_of(upload)) is None:
            raise InputError(
                "Several files must be a SaTScan or FleXScan set, and {name} is not named as one "
                "of {kinds}. Rename it, or give one table alone, with any table of populations as "
                "--population-table.",
                name=upload.name,
                kinds=", ".join(KINDS),
            )
        if files.setdefault(kind, upload) is not upload:
            raise InputError(
                "{first} and {second} are both {kind} files. Give one.",
                first=files[kind].name,
                second=upload.name,
                kind=kind,
            )
    if ".cas" not in files:
        raise InputError(
            "{name} holds no cases. Give the case file (.cas) with it.", name=uploads[0].name
        )
    return files


def read_file_set(
    files: Mapping[str, Upload], encoding: str | None, coordinates: str | None = None
) -> FileSet:
    """The files' lines, by kind."""
    places = _read_places(files, coordinates)
    cases, population, controls = (
        PeerFile.read(files[kind], encoding, places.position if places else ())
        if kind in files
        else None
        for kind in (".cas", ".pop", ".ctl")
    )
    assert cases is not None
    return FileSet(cases, population, controls, places)


def _read_places(files: Mapping[str, Upload], coordinates: str | None) -> RegionMap | None:
    centres, neighbours = files.get(".geo") or files.get(".coo"), files.get(".mtr")
    if centres is None:
        return None if neighbours is None else load_map(neighbours=neighbours)
    # A map's reader goes by the extension, and a parameter file may name any.
    if centres.suffix not in CENTRE_SUFFIXES:
        centres = replace(centres, name=centres.name + ".geo")
    places = load_map(centres, neighbours=neighbours, coordinates=coordinates)
    warnings = tuple(_as_own_map(warning) for warning in places.warnings)
    return replace(places, warnings=warnings)


def _as_own_map(warning: str) -> str:
    """--coordinates describes a map, so the file must then be given as one."""
    if not (isinstance(warning, Message) and "--coordinates" in warning.template):
        return warning
    return say(
        "{name} does not name its coordinates, which were read as {reading}. If that is wrong, "
        "give --map={name} --coordinates={one} or {other}.",
        **warning.fields,
    )
