"""A SaTScan or FleXScan set as a table with a row for each region, which keeps its detail."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import pandas as pd

from scanviz.core.messages import say
from scanviz.core.options import DataOptions
from scanviz.core.phrases import name_list
from scanviz.files.columns import Cells
from scanviz.files.source import Upload
from scanviz.tables.layout.sources import Reading
from scanviz.tables.peers import columns
from scanviz.tables.peers.file_set import FileSet, by_kind, read_file_set
from scanviz.tables.peers.records import (
    AMOUNTS,
    as_reading,
    observations,
    records,
    region_ids,
    roles_of,
    with_centres,
    with_controls,
    with_every_region,
)
from scanviz.tables.peers.times import mean_population, span_of, time_labels


def read_peer_files(uploads: Sequence[Upload], encoding: str | None) -> Reading:
    """Join the files by region. A region that a file of counts leaves out has none."""
    kinds = by_kind(uploads)
    files = read_file_set(kinds, encoding)
    name, places = files.cases.name, files.places
    roles = columns.case_roles(files, set(kinds))
    cases = records(files.cases, roles, places)
    notes = [say("Read {names}.", names=name_list(upload.name for upload in uploads))]
    if "value" in roles:
        frame = observations(cases, name, places)
        warnings: list[str] = [
            say("{name} was read as measurements, for the normal model.", name=name)
        ]
        defaults = DataOptions(**roles_of(frame))
        return as_reading(frame, name, places, defaults, warnings=warnings, notes=notes)

    if files.controls:
        control_roles = columns.count_roles(files.controls, "controls")
        cases = with_controls(cases, records(files.controls, control_roles, places))
    censuses, mean, about_censuses = _censuses(files, cases)
    ids = region_ids(files, cases, censuses)
    warnings = _about_baseline(files, roles)
    frame = with_centres(_by_region(ids, cases, mean, warnings), places)
    defaults = DataOptions(missing="zero", **roles_of(frame))
    details = {}
    if not cases.columns.isin(["id", *AMOUNTS]).all():
        long = with_centres(with_every_region(cases, ids), places)
        summed = replace(defaults, sum_rows=True)
        detail = as_reading(long, name, places, summed, warnings=warnings, notes=notes)
        if files.population and censuses is not None:
            people = as_reading(censuses, files.population.name, None, DataOptions())
            detail.details["population"] = _renamed(people, files, roles)
        details["detail"] = _renamed(detail, files, roles)
    warnings = warnings + _about_sums(files, roles) + about_censuses
    return as_reading(frame, name, places, defaults, warnings=warnings, notes=notes, **details)


def _censuses(
    files: FileSet, cases: pd.DataFrame
) -> tuple[pd.DataFrame | None, pd.DataFrame | None, list[str]]:
    """The population file's table, its mean over the time of the cases, and a warning of that."""
    if files.population is None:
        return None, None, []
    censuses = records(files.population, columns.census_roles(files.population), files.places)
    if "time" not in censuses or censuses["time"].nunique() == 1:
        censuses = censuses.drop(columns="time", errors="ignore")
        return censuses, censuses, []
    times = cases["time"][cases["time"] != ""] if "time" in cases else pd.Series([], dtype=str)
    dates = time_labels(times) if len(times) else None
    census_dates = time_labels(censuses["time"], None if dates is None else int(dates.max()[:4]))
    dated = census_dates is not None
    if dated:
        censuses = censuses.assign(time=census_dates)
    else:
        columns.check_census_times(files.population, censuses["time"])
        dates = times if len(times) and times.str.fullmatch(r"-?\d{1,9}").all() else None
    span = span_of(censuses["time"] if dates is None else dates, dated=dated)
    mean = mean_population(censuses, span, dated=dated)
    first, last = (date.fromordinal(day).isoformat() if dated else day for day in span)
    warning = say(
        "The census times in {name} were weighted by time: each region has its mean population "
        "from {first} to {last}",
        name=files.population.name,
        first=first,
        last=last,
    )
    return censuses if "time" in cases else mean, mean, [warning]


def _by_region(
    ids: list[str], cases: pd.DataFrame, people: pd.DataFrame | None, warnings: list[str]
) -> pd.DataFrame:
    frame = pd.DataFrame({"id": ids})
    for amount in ("cases", "population", "expected", "controls"):
        source = people if amount == "population" else cases
        if source is None or amount not in source:
            continue
        sums = source.groupby("id")[amount].agg(math.fsum)
        frame[amount] = sums.reindex(ids, fill_value=0.0).to_numpy()
        absent = [region for region in ids if region not in sums.index]
        if absent and amount in ("population", "expected"):
            warnings.append(
                say(
                    "The {amount} is not given, and was taken as 0, for: {names}",
                    amount=say("population") if amount == "population" else say("expected count"),
                    names=name_list(absent),
                )
            )
    return frame


def _about_baseline(files: FileSet, roles: list[str]) -> list[str]:
    if files.population and files.controls:
        both = say(
            "There are both {population} and {controls}. The population is used unless "
            "--controls=controls is given.",
            population=files.population.name,
            controls=files.controls.name,
        )
        return [both]
    if files.population or files.controls or {"expected", "time"} & {*roles}:
        return []
    neither = say(
        "{name} has no population (.pop) or control (.ctl) file with it, so every region expects "
        "the same number of cases",
        name=files.cases.name,
    )
    return [neither]


def _about_sums(files: FileSet, roles: list[str]) -> list[str]:
    warnings: list[str] = [
        say(
            "The times or covariates in {name} were summed over: this scan is purely spatial and "
            "is not adjusted for them",
            name=file.name,
        )
        for file in (files.cases, files.controls)
        if file and file.width > 2 and "expected" not in roles
    ]
    if files.population and files.population.width > 3:
        warnings.append(
            say(
                "The covariates in {name} were summed over: this scan is not adjusted for them",
                name=files.population.name,
            )
        )
    return warnings


def _renamed(reading: Reading, files: FileSet, roles: list[str]) -> Reading:
    """Columns take the files' own headings, and answer to their roles and their numbers too."""
    names = columns.own_headings(files, roles)
    numbers = {role: (str(place), f"column {place}") for place, role in enumerate(roles, 2)}
    old, held = reading.layout, reading.layout.cells.columns
    layout = replace(
        old,
        cells=Cells({names.get(role, role): old.cells[role] for role in held}, old.cells.lines),
        headings={names.get(role, role): (role, *numbers.get(role, ())) for role in held},
        stored_numbers=frozenset(names.get(role, role) for role in old.stored_numbers),
    )
    return reading._replace(layout=layout)
