"""What the columns of a SaTScan or FleXScan set hold, when no parameter file says."""

import re
from collections import Counter

import pandas as pd

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.files.numerals import readings
from scanviz.files.words import fold
from scanviz.tables.headings import role_of
from scanviz.tables.peers.file_set import FileSet
from scanviz.tables.peers.records import AMOUNTS, covariate_names
from scanviz.tables.peers.rows import PeerFile
from scanviz.tables.peers.times import date_parts

_DATED = re.compile(r"(19|20)\d\d([-/].*|\.\d\d?\.\d\d?)?|\d+([-/.])\d+\3\d+|\d\d?[-/]\d{4}")
_MEASURED = re.compile(r"values?|measure\w*|attribute|mean|score")


def case_roles(files: FileSet, kinds: set[str]) -> list[str]:
    """The role of each column of the case file, after the id."""
    cases = files.cases
    if files.population is None and files.controls is None and cases.width > 2:
        if measured := _measurement_roles(cases, kinds):
            return measured
        if _has_expected(cases, kinds):
            return ["cases", "expected"]
    covariates = max(files.population.width - 3, 0) if files.population else 0
    return count_roles(cases, "cases", covariates)


def count_roles(file: PeerFile, counted: str, covariates: int = 0) -> list[str]:
    """The count, any time, and covariates, of which the population file has this many."""
    others = file.width - 2
    texts = set(file.texts(2)) - {""}
    dated = role_of(file.heading(2)) == "time" or all(map(_DATED.fullmatch, texts))
    numbered = others != covariates and all(re.fullmatch(r"-?\d+", text) for text in texts)
    # One mistyped date does not make a covariate of the column.
    mostly = 2 * sum(_DATED.fullmatch(text) is not None for text in texts) > len(texts)
    timed = others > 0 and (dated or numbered or mostly)
    return [counted, *["time"] * timed, *covariate_names(others - timed)]


def census_roles(file: PeerFile) -> list[str]:
    """The role of each column of a population file, after the id."""
    if file.width == 2:
        return ["population"]
    return ["time", "population", *covariate_names(file.width - 3)]


def check_census_times(file: PeerFile, times: pd.Series) -> None:
    """Refuse times that are neither all dates nor all whole numbers."""
    for text in times.unique():
        if not re.fullmatch(r"-?\d{1,9}", text) and not date_parts(text):
            raise file.refusal(1, text, say("a date such as 2020/12/31"))
    if wrong := [text for text in times.unique() if not text.lstrip("-").isdigit()]:
        raise file.refusal(1, wrong[0], say("a whole number, as on the other lines"))


def own_headings(files: FileSet, roles: list[str]) -> dict[str, str]:
    """The files' own names for the time and the covariates."""
    names: dict[str, str] = {}
    taken = {"id", "time", "x", "y", "lon", "lat", *AMOUNTS, *roles}
    census = list(enumerate(census_roles(files.population), 1)) if files.population else []
    for file, places in ((files.cases, enumerate(roles, 1)), (files.population, census[2:])):
        for place, role in places:
            heading = file.heading(place) if file else ""
            if role not in (*AMOUNTS, *names) and heading and fold(heading) not in taken:
                names[role] = heading
                taken.add(fold(heading))
    return names


def _measurement_roles(cases: PeerFile, kinds: set[str]) -> list[str] | None:
    """The normal model's lines: a count, any time, a value and any weight."""
    timed = all(map(_DATED.fullmatch, set(cases.texts(2)))) and not _is_measured(cases, 2)
    place = 2 + timed
    if cases.width - place not in (1, 2):
        return None
    values = [readings(text).point for text in set(cases.texts(place))]
    fractional = None not in values and any(value and value % 1 for value in values)
    # FleXScan's expected counts are fractions too, but its cases are not all 1.
    plain = cases.width > 3 or (
        set(cases.texts(1)) == {"1"}
        and not kinds & {".coo", ".mtr"}
        and role_of(cases.heading(2)) not in ("expected", "population")
    )
    if not (_is_measured(cases, place) or (fractional and plain)):
        return None
    return ["cases", *["time"] * timed, "value", "weight"][: cases.width - 1]


def _is_measured(cases: PeerFile, place: int) -> bool:
    heading = cases.heading(place)
    return _MEASURED.fullmatch(fold(heading)) is not None or role_of(heading) == "rate"


def _has_expected(cases: PeerFile, kinds: set[str]) -> bool:
    """FleXScan's third column is the expected count, where SaTScan's is a time."""
    if cases.width != 3:
        return False
    role = role_of(cases.heading(2))
    if role in ("expected", "population", "time"):
        return role != "time"
    thirds = [row.cells[-1] for row in cases.rows]
    if all(map(_DATED.fullmatch, thirds)):
        return False
    region, lines = Counter(cases.texts(0)).most_common(1)[0]
    if any("." in text for text in thirds) or kinds & {".coo", ".mtr"}:
        if lines > 1:
            raise InputError(
                "{name} has several lines for {region}. Keep one.", name=cases.name, region=region
            )
        return True
    if lines > 1 or ".geo" in kinds:
        return False
    raise InputError(
        "The third column of {name} could be FleXScan's expected counts or SaTScan's times. Give "
        "its other files with it, or add the header line: id cases expected",
        name=cases.name,
    )
