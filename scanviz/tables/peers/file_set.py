"""A set of SaTScan or FleXScan files as one table, for a purely spatial scan."""

import re
import shlex
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Any, NamedTuple

import pandas as pd

from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.core.phrases import name_list
from scanviz.files.limits import check_regions
from scanviz.files.source import Upload
from scanviz.files.stored import cell_text
from scanviz.maps.loading import load_map
from scanviz.maps.names.matching import index_of
from scanviz.maps.order import natural_key
from scanviz.maps.region_map import RegionMap
from scanviz.tables.headings import role_of
from scanviz.tables.layout.body import Layout
from scanviz.tables.layout.frames import frame_layout
from scanviz.tables.peers.rows import PeerFile

# Each kind of file, and the words that tell it in a name such as cases.txt.
_KINDS = {
    ".cas": r"cas|cases?",
    ".pop": r"pop|populations?",
    ".ctl": r"ctl|controls?",
    ".geo": r"geo",
    ".coo": r"coo|coords?|coordinates?",
    ".mtr": r"mtr|matrix|w|adj|adjacency|neighbou?rs",
}

Columns = dict[str, dict[str, float]]


class PeerTable(NamedTuple):
    """The table, what its columns are for, and its pairs of neighbours."""

    name: str
    layout: Layout
    defaults: DataOptions
    neighbours: tuple[tuple[str, str], ...] | None
    place_warnings: tuple[str, ...]


def is_peer_file(upload: Upload) -> bool:
    """Whether a file has one of SaTScan's or FleXScan's extensions."""
    return upload.suffix in _KINDS


def with_siblings(files: Sequence[str | Path | Upload]) -> list[str | Path | Upload]:
    """A lone case file on disk, with the files of the same name beside it."""
    if len(files) > 1 or isinstance(files[0], Upload) or Path(files[0]).suffix.lower() != ".cas":
        return list(files)
    cases = Path(files[0]).expanduser()
    found: list[str | Path | Upload] = [files[0]]
    for suffix in list(_KINDS)[1:]:
        spellings = (cases.with_suffix(suffix), cases.with_suffix(suffix.upper()))
        found += [path for path in spellings if path.is_file()][:1]
    return found


def read_peer_files(uploads: Sequence[Upload], encoding: str | None) -> PeerTable:
    """Join the files by region. A region that a file of counts leaves out has none."""
    files = _by_kind(uploads)
    name = files[".cas"].name
    places = _read_places(files)
    warnings: list[str] = []
    columns = _read_values(files, encoding, places.position if places else (), warnings)
    if places:
        columns = {key: _on_places(values, places, key) for key, values in columns.items()}
    ids = places.ids if places else sorted(set().union(*columns.values()), key=natural_key)
    check_regions(len(ids), name)

    roles: dict[str, Any] = {key: key for key in ("id", *list(columns)[:2])}
    frame = pd.DataFrame({"id": ids})
    for key, values in columns.items():
        frame[key] = [values.get(region, 0.0) for region in ids]
    for key in columns.keys() & {"population", "expected"}:
        if absent := [region for region in ids if region not in columns[key]]:
            warnings.append(f"The {key} is not given, and was taken as 0, for: {name_list(absent)}")
    if places and places.centres is not None:
        axes = ["lon", "lat"] if places.geographic else ["x", "y"]
        frame[axes] = places.centres
        roles |= {axis: axis for axis in axes}
    neighbours = None
    if places and places.edges is not None:
        neighbours = tuple((ids[first], ids[second]) for first, second in places.edges)
    notes = (f"Read {name_list(upload.name for upload in uploads)}.",)
    layout = replace(frame_layout(frame, name), warnings=tuple(warnings), notes=notes)
    defaults = DataOptions(missing="zero", **roles)
    return PeerTable(name, layout, defaults, neighbours, places.warnings if places else ())


def _by_kind(uploads: Sequence[Upload]) -> dict[str, Upload]:
    files: dict[str, Upload] = {}
    for upload in uploads:
        words = re.split(r"[\W_]+", PurePath(upload.name).stem.lower())
        told = [kind for kind, form in _KINDS.items() if any(re.fullmatch(form, w) for w in words)]
        kinds = [upload.suffix] if is_peer_file(upload) else told
        if len(kinds) != 1 or not (is_peer_file(upload) or upload.suffix in (".txt", ".dat", "")):
            raise InputError(
                f"Several files must be a SaTScan or FleXScan set, and {upload.name} is not "
                f"named as one of {', '.join(_KINDS)}. Rename it, or give one table alone."
            )
        if files.setdefault(kinds[0], upload) is not upload:
            raise InputError(
                f"{files[kinds[0]].name} and {upload.name} are both {kinds[0]} files. Give one."
            )
    if ".cas" not in files:
        raise InputError(f"{uploads[0].name} holds no cases. Give the case file (.cas) with it.")
    return files


def _read_places(files: dict[str, Upload]) -> RegionMap | None:
    centres, neighbours = files.get(".geo") or files.get(".coo"), files.get(".mtr")
    if centres is None and neighbours is None:
        return None
    places = load_map(centres, neighbours=neighbours)
    # That option describes a map, so the file must then be given as one.
    option = f"--map {shlex.quote(centres.name if centres else '')} --coordinates"
    return replace(
        places, warnings=tuple(w.replace("--coordinates", option) for w in places.warnings)
    )


def _read_values(
    files: dict[str, Upload], encoding: str | None, ids: Container[str], warnings: list[str]
) -> Columns:
    """The cases, then what they are compared with, the default first."""
    read = {
        kind: PeerFile.read(files[kind], encoding, ids)
        for kind in (".cas", ".pop", ".ctl")
        if kind in files
    }
    cases = read[".cas"]
    columns = {"cases": cases.sums(1, "cases", whole=True)}
    counted = [file for kind, file in read.items() if kind != ".pop"]
    if len(read) == 1 and _has_expected(cases, files):
        columns["expected"] = cases.sums(2, "expected count")
        counted = []
    elif len(read) == 1:
        warnings.append(
            f"{cases.name} has no population (.pop) or control (.ctl) file with it, so every "
            "region expects the same number of cases"
        )
    if ".pop" in read:
        columns["population"] = _population(read[".pop"], warnings)
    if ".ctl" in read:
        columns["controls"] = read[".ctl"].sums(1, "controls", whole=True)
    if len(read) == 3:
        warnings.append(
            f"There are both {read['.pop'].name} and {read['.ctl'].name}. The population is used "
            "unless --controls controls is given."
        )
    warnings += [
        f"The times or covariates in {file.name} were summed over: this scan is purely spatial "
        "and is not adjusted for them"
        for file in counted
        if file.width > 2
    ]
    return columns


def _has_expected(cases: PeerFile, files: dict[str, Upload]) -> bool:
    """FleXScan's third column is the expected count, where SaTScan's is a time."""
    if cases.width != 3:
        return False
    role = role_of(cases.header[2]) if len(cases.header) == 3 else None
    if role in ("expected", "population", "time"):
        return role != "time"
    thirds = [row.cells[-1] for row in cases.rows]
    if all(re.fullmatch(r"(19|20)\d\d([-/].*)?|\d+/\d+/\d+", text) for text in thirds):
        return False
    repeated = Counter(row.cells[0] for row in cases.rows).most_common(1)[0]
    if any("." in text for text in thirds) or files.keys() & {".coo", ".mtr"}:
        if repeated[1] > 1:
            raise InputError(f"{cases.name} has several lines for {repeated[0]}. Keep one.")
        return True
    if repeated[1] > 1 or ".geo" in files:
        return False
    raise InputError(
        f"The third column of {cases.name} could be FleXScan's expected counts or SaTScan's "
        "times. Give its other files with it, or add the header line: id cases expected"
    )


def _population(file: PeerFile, warnings: list[str]) -> dict[str, float]:
    """Summed over covariates, and averaged over each region's census dates."""
    if file.width == 2:
        return file.sums(1, "population")
    sums, dates = file.sums(2, "population"), file.dates()
    if file.width > 3:
        warnings.append(
            f"The covariates in {file.name} were summed over: this scan is not adjusted for them"
        )
    if any(len(entries) > 1 for entries in dates.values()):
        warnings.append(
            f"The census times in {file.name} were summed over, and divided by their number: "
            "each region has its mean population"
        )
    return {region: total / len(dates[region]) for region, total in sums.items()}


def _on_places(values: dict[str, float], places: RegionMap, what: str) -> dict[str, float]:
    index = index_of(places)
    placed: dict[str, float] = {}
    for text in sorted(values):
        found = index.find(text)
        if len(found) != 1:
            raise InputError(
                f"{text} has {what} ({cell_text(values[text])}), but is not in {places.name}. "
                "Add it there, or correct its id."
            )
        region = places.ids[found[0]]
        placed[region] = placed.get(region, 0.0) + values[text]
    return placed
