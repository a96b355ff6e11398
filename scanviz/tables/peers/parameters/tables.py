"""The data of a parameter file as tables, whose columns mean what its settings say."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import pandas as pd

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.options import DataOptions
from scanviz.core.phrases import name_list
from scanviz.files.limits import MAX_REGIONS
from scanviz.files.source import Upload
from scanviz.tables.peers import columns, records
from scanviz.tables.peers.file_set import FileSet, read_file_set
from scanviz.tables.peers.parameters.design import DAY, GENERIC, MONTH, YEAR, Design
from scanviz.tables.peers.parameters.file import ParameterFile
from scanviz.tables.peers.rows import PeerFile
from scanviz.tables.peers.times import date_parts, label_of, span_of
from scanviz.tables.periods.moments import GENERIC_WORD
from scanviz.tables.table import Table, table_of

_TIMES = {
    YEAR: say("a date such as 2020/12/31"),
    MONTH: say("a date with its month, such as 2020/12"),
    DAY: say("a date such as 2020/12/31"),
    GENERIC: say("a whole number"),
}


def read_tables(
    file: ParameterFile,
    design: Design,
    inputs: Mapping[str, Upload],
    encoding: str | None,
    warnings: list[str],
) -> tuple[Table, Table | None, DataOptions]:
    """The cases, any censuses, and the options that read them."""
    order = file.choice("CoordinatesType", 1, {0: "xy", 1: "latlon"})
    files = read_file_set(inputs, encoding, order)
    reader = _Reader(file, design, files, warnings)
    censuses = None
    options: dict[str, Any] = {}
    if design.model == "normal":
        cases = reader.measurements()
    else:
        cases, censuses, options = reader.counts()
    if design.precision == GENERIC and design.study.last > 1000 and design.study.first < 3000:
        # Bare numbers of this size would be taken for calendar years.
        options |= {
            bound: f"{GENERIC_WORD} {options[bound]}"
            for bound in ("from_", "to")
            if bound in options
        }
        for frame in (cases, censuses):
            if frame is not None and "time" in frame:
                frame["time"] = f"{GENERIC_WORD} " + frame["time"]
    if reader.lost:
        warnings.append(
            say(
                "Left out the lines of places that have no coordinates: {names}",
                names=name_list(sorted(reader.lost)),
            )
        )
    names = (file.name, *(upload.name for upload in inputs.values()))
    told = {"warnings": warnings, "notes": [say("Read {names}.", names=name_list(names))]}
    options |= records.roles_of(cases)
    table = table_of(
        records.as_reading(cases, files.cases.name, files.places, DataOptions(), **told)
    )
    population = None
    if files.population and censuses is not None:
        reading = records.as_reading(censuses, files.population.name, None, DataOptions())
        population, options["population"] = table_of(reading), "population"
    return replace(table, files=names, encoding=encoding), population, DataOptions(**options)


class _Reader:
    """The lines of each file, checked as strictly as the parameters ask."""

    def __init__(
        self, file: ParameterFile, design: Design, files: FileSet, warnings: list[str]
    ) -> None:
        self._file, self._design, self._files, self._warnings = file, design, files, warnings
        self._time = ["time"] if design.precision else []
        is_lenient = file.choice("GeographicalCoordinatesCheckType", 0, {0: False, 1: True})
        self.lost: set[str] | None = set() if is_lenient else None

    def counts(self) -> tuple[pd.DataFrame, pd.DataFrame | None, dict[str, Any]]:
        """The cases with any controls, the censuses, and the options that the roles do not give."""
        design, files = self._design, self._files
        covariates = self._covariates()
        cases = self._lines(files.cases, ["cases", *self._time, *covariates])
        if files.controls:
            controls = self._lines(files.controls, ["controls", *self._time])
            cases = records.with_controls(cases, controls)
        censuses = self._censuses(files.population) if files.population else None
        ids = records.region_ids(files, cases, censuses)
        cases = records.with_every_region(self._with_whole_study(cases), ids)
        options: dict[str, Any] = {"sum_rows": True, "missing": "zero"}
        if censuses is not None:
            censuses = self._with_every_census(censuses, ids)
        if self._time:
            options |= {"time": "time", "period": design.period}
        if self._time or (censuses is not None and "time" in censuses):
            options["from_"], options["to"] = map(design.label, design.study)
        options["adjust"] = (*covariates, *self._weekday(covariates))
        return records.with_centres(_added_up(cases), files.places), censuses, options

    def measurements(self) -> pd.DataFrame:
        """A row for each measurement within the study period."""
        file, places = self._files.cases, self._files.places
        assert places is not None
        roles = ["cases", *self._time, "value", "weight"]
        if file.width > len(roles) + 1:
            raise InputError(
                "{name} has covariates after its weights, which the normal model of scanviz "
                "cannot adjust for. Remove them, or check PrecisionCaseTimes.",
                name=file.name,
            )
        cases = self._lines(file, roles if file.width > len(roles) else roles[:-1])
        if self._time:
            cases = cases[~cases["time"].isin(self._outside(cases))].drop(columns="time")
        measured = set(cases["id"][cases["cases"] > 0])
        if idle := [region for region in places.ids if region not in measured]:
            self._warnings.append(
                say(
                    "Places with no measurement are not centres of windows, as they are in "
                    "SaTScan: {names}",
                    names=name_list(idle),
                )
            )
        return records.observations(cases, file.name, places)

    def _covariates(self) -> list[str]:
        cases, population = self._files.cases, self._files.population
        count = max(cases.width - 2 - len(self._time), 0)
        if population and count != max(population.width - 3, 0):
            raise InputError(
                "{cases} has {count} covariates and {population} has {other}. Give both the same, "
                "and check that PrecisionCaseTimes says whether the cases have dates.",
                cases=cases.name,
                count=count,
                population=population.name,
                other=max(population.width - 3, 0),
            )
        if count and not population and self._design.model != "permutation":
            self._warnings.append(
                say(
                    "The covariates in {name} were summed over: this scan is not adjusted for them",
                    name=cases.name,
                )
            )
            return []
        return records.covariate_names(count)

    def _weekday(self, covariates: list[str]) -> list[str]:
        design, key = self._design, "AdjustForWeeklyTrends"
        if not (design.in_time and self._file.is_on(key)):
            return []
        # With a population, SaTScan adjusts for weekdays after all else, and not jointly with it.
        is_alone = not (covariates or self._file.whole("TimeTrendAdjustmentType", 0, least=0))
        is_offered = design.model == "permutation" or (design.model == "poisson" and is_alone)
        if not (is_offered and (design.unit, design.step) == (DAY, 1)):
            raise self._file.unsupported(key, "n")
        if design.model == "poisson":
            self._warnings.append(
                say(
                    "With {key}, each weekday has its own rate here. SaTScan blends it with those "
                    "of the days before and after, so its results differ.",
                    key=key,
                )
            )
        return ["weekday"]

    def _lines(self, file: PeerFile, roles: list[str]) -> pd.DataFrame:
        """A file of cases or controls. A line with none needs no date and no covariates."""
        file = replace(file, rows=[row for row in file.rows if row.cells[1:2] != ["0"]])
        for place, role in enumerate(roles, 1):
            if role.startswith("covariate") and "" in file.texts(place):
                raise file.refusal(place, "", say("its covariate"))
        lines = records.records(file, roles, self._files.places, self.lost)
        if lines.empty:
            raise InputError("{name} counts nobody in any place. Check the file.", name=file.name)
        if not self._time:
            return lines
        labels = {text: self._label(file, text) for text in lines["time"].unique()}
        lines = lines.assign(time=lines["time"].map(labels))
        is_strict = self._file.choice("StudyPeriodCheckType", 0, {0: True, 1: False})
        if is_strict and (outside := self._outside(lines)):
            raise InputError(
                "{name} has a line dated {time}, outside StartDate and EndDate. Correct it, or set "
                "StudyPeriodCheckType=1 to leave out such lines.",
                name=file.name,
                time=outside[0],
            )
        return lines

    def _label(self, file: PeerFile, text: str) -> str:
        precision = self._design.precision
        if precision == GENERIC:
            if re.fullmatch(r"-?[0-9]{1,9}", text):
                return str(int(text))
        elif len(parts := date_parts(text, self._middle_year()) or ()) >= precision:
            return label_of(parts[:precision])
        raise file.refusal(2, text, _TIMES[precision])

    def _middle_year(self) -> int:
        return int(self._design.label(sum(self._design.study) // 2)[:4])

    def _outside(self, lines: pd.DataFrame) -> list[str]:
        first, last = self._design.study
        dated = self._design.precision != GENERIC
        times = sorted(lines["time"].unique())
        return [time for time in times if not first <= span_of([time], dated=dated).first <= last]

    def _with_whole_study(self, cases: pd.DataFrame) -> pd.DataFrame:
        """A row with no cases for each time of the study, so that no longer step is inferred."""
        if not self._time:
            return cases
        times = list(islice(self._design.labels(), MAX_REGIONS))
        zeros = {column: 0.0 for column in cases if column in records.AMOUNTS}
        pattern = cases.nlargest(1, "cases").iloc[[0] * len(times)]
        return pd.concat([cases, pattern.assign(time=times, **zeros)])

    def _censuses(self, file: PeerFile) -> pd.DataFrame:
        roles = columns.census_roles(file)
        censuses = records.records(file, roles, self._files.places, self.lost)
        if "time" not in censuses or censuses["time"].nunique() == 1:
            return censuses.drop(columns="time", errors="ignore")
        if self._design.precision == GENERIC:
            columns.check_census_times(file, censuses["time"])
            return censuses
        labels = {}
        for text in censuses["time"].unique():
            if not (parts := date_parts(text, self._middle_year())):
                raise file.refusal(1, text, _TIMES[DAY])
            labels[text] = label_of(parts)
        return censuses.assign(time=censuses["time"].map(labels))

    def _with_every_census(self, censuses: pd.DataFrame, ids: list[str]) -> pd.DataFrame:
        """As in SaTScan, a place that a census leaves out has no people then."""
        keys = [column for column in ("id", "time") if column in censuses]
        levels = [ids, *(sorted(censuses[key].unique()) for key in keys[1:])]
        every = pd.MultiIndex.from_product(levels, names=keys)
        absent = every.difference(pd.MultiIndex.from_frame(censuses[keys])).to_frame(index=False)
        if len(absent):
            self._warnings.append(
                say(
                    "The population was taken as 0 where a census has no line, for: {names}",
                    names=name_list(absent["id"].unique()),
                )
            )
            stratum = censuses.drop(columns=[*keys, "population"]).iloc[0].to_dict()
            censuses = pd.concat([censuses, absent.assign(population=0.0, **stratum)])
        # SaTScan keeps populations in single precision, which can move a statistic's sixth decimal.
        return _added_up(censuses).astype({"population": "float32"})


def _added_up(lines: pd.DataFrame) -> pd.DataFrame:
    """Lines that share a place, a time and covariates add up, and are never taken for repeats."""
    keys = [column for column in lines if column not in records.AMOUNTS]
    return lines.groupby(keys, as_index=False).sum()
