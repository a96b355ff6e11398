"""The kind of analysis that a parameter file asks for: its model, its axes and its study period."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Literal, NamedTuple

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.tables.peers.parameters.file import ParameterFile
from scanviz.tables.peers.times import Parts, Span, date_parts, days_of, label_of

Model = Literal["poisson", "bernoulli", "permutation", "normal"]
# SaTScan's codes for units of time. The first three are also how many parts such a date has.
NONE, YEAR, MONTH, DAY, GENERIC = range(5)

_MODELS: dict[int, Model] = {0: "poisson", 1: "bernoulli", 2: "permutation", 5: "normal"}
# Whether each analysis scans space, scans time, and is prospective.
_ANALYSES = {
    1: (True, False, False),
    2: (False, True, False),
    3: (True, True, False),
    4: (True, True, True),
}


class Design(NamedTuple):
    """What decides how both the other settings and the data are read."""

    model: Model
    in_space: bool
    in_time: bool
    prospective: bool
    # The unit of the cases' times.
    precision: int
    study: Span
    # A period is `step` of this unit.
    unit: int = NONE
    step: int = 1

    @property
    def length(self) -> int:
        """The study's length in `unit`s."""
        if self.unit not in (YEAR, MONTH):
            return self.study.last - self.study.first + 1
        first, last = map(date.fromordinal, self.study)
        months = 12 * (last.year - first.year) + last.month - first.month + 1
        return months if self.unit == MONTH else months // 12

    @property
    def period(self) -> str:
        """The value of --period."""
        if not self.in_time:
            return "all"
        name = {YEAR: "year", MONTH: "month"}.get(self.unit, "day")
        return name if self.step == 1 and self.unit != GENERIC else f"{self.step}{name[0]}"

    def label(self, day: int) -> str:
        """A day of the study, as precisely as the cases are dated."""
        if self.precision == GENERIC:
            return str(day)
        return label_of(self._parts(day))

    def labels(self) -> Iterator[str]:
        """Every time of the study at which there could be a case."""
        day = self.study.first
        while day <= self.study.last:
            yield self.label(day)
            day = 1 + (day if self.precision == GENERIC else days_of(self._parts(day)).last)

    def _parts(self, day: int) -> Parts:
        return date.fromordinal(day).timetuple()[: self.precision or DAY]


def read_design(file: ParameterFile) -> Design:
    model = file.choice("ModelType", 0, _MODELS)
    codes = {"normal": (1,), "permutation": (3, 4)}.get(model, _ANALYSES)
    in_space, in_time, prospective = file.choice(
        "AnalysisType", 1, {c: _ANALYSES[c] for c in codes}
    )
    precision = file.choice("PrecisionCaseTimes", YEAR, {u: u for u in range(in_time, GENERIC + 1)})
    unit, step = NONE, 1
    if in_time:
        units = (GENERIC,) if precision == GENERIC else range(YEAR, precision + 1)
        unit = file.choice("TimeAggregationUnits", NONE, {code: code for code in units})
        step = file.whole("TimeAggregationLength", 0)
    first = _bound(file, "StartDate", "2000/1/1", 0, precision, unit)
    last = _bound(file, "EndDate", "2000/12/31", 1, precision, unit)
    if last < first:
        raise InputError("EndDate in {name} is before StartDate. Swap them.", name=file.name)
    return Design(model, in_space, in_time, prospective, precision, Span(first, last), unit, step)


def _bound(file: ParameterFile, key: str, default: str, end: int, precision: int, unit: int) -> int:
    """The study's first day, or its last if `end` is 1. It cannot cut a year or month in use."""
    text = file.text(key, default)
    if precision == GENERIC:
        if not re.fullmatch(r"-?[0-9]{1,9}", text):
            raise file.invalid(key, say("a whole number"))
        return int(text)
    if not (parts := date_parts(text)):
        raise file.invalid(key, say("a date such as 2020/12/31"))
    day = days_of(parts)[end]
    whole = days_of(date.fromordinal(day).timetuple()[: unit or precision or DAY])[end]
    if day != whole:
        raise file.unsupported(key, date.fromordinal(whole).isoformat().replace("-", "/"))
    return day
