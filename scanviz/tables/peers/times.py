"""Dates as SaTScan writes them, and populations weighted by time."""

import calendar
import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from scanviz.tables.periods.person_time import person_time
from scanviz.tables.periods.study import Study

if TYPE_CHECKING:
    import pandas as pd

# A year, a year and month, or a year, month and day.
Parts = tuple[int, ...]

_DATE = re.compile(r"(\d{1,4})(?:[-/*](\d{1,4})(?:[-/*](\d{1,4}))?|\.(\d{1,2})\.(\d{1,4}))?", re.A)
# As a dBASE file holds a date.
_PACKED = re.compile(r"((?:18|19|20|21)\d\d)(\d\d)(\d\d)", re.A)


class Span(NamedTuple):
    """A first and a last day, as ordinals; or two whole numbers of generic time."""

    first: int
    last: int


def date_parts(text: str, near: int | None = None) -> Parts | None:
    """Year first, or month first and year last. A year of two digits is the one `near` this one."""
    if not (found := _PACKED.fullmatch(text) or _DATE.fullmatch(text)):
        return None
    digits = [group for group in found.groups() if group]
    if len(digits[-1]) == 4:
        digits.insert(0, digits.pop())
    year, *rest = map(int, digits)
    if len(digits[0]) == 2 and near is not None:
        year += 100 * round((near - year) / 100)
    elif len(digits[0]) != 4:
        return None
    try:
        date(year, *[*rest, 1, 1][:2])
    except ValueError:
        return None
    return year, *rest


def label_of(parts: Parts) -> str:
    """1973, 1973-05 or 1973-05-02."""
    return "-".join([f"{parts[0]:04}", *(f"{part:02}" for part in parts[1:])])


def time_labels(times: "pd.Series", near: int | None = None) -> "pd.Series | None":
    """A column as labels; None unless it holds only dates."""
    parts = {text: date_parts(text, near) for text in times.unique()}
    labels = {text: label_of(found) for text, found in parts.items() if found}
    return times.map(labels) if len(labels) == len(parts) else None


def days_of(parts: Parts) -> Span:
    """The days of a year or a month, or one day."""
    year, month = (*parts, 12)[:2]
    last = (*parts, *(month, calendar.monthrange(year, month)[1])[len(parts) - 1 :])
    return Span(date(*(*parts, 1, 1)[:3]).toordinal(), date(*last).toordinal())


def span_of(labels: Iterable[str], *, dated: bool) -> Span:
    """From the start of the earliest label to the end of the latest."""
    spans = [days_of(_parts(text)) if dated else Span(int(text), int(text)) for text in set(labels)]
    return Span(min(span.first for span in spans), max(span.last for span in spans))


def mean_population(censuses: "pd.DataFrame", span: Span, *, dated: bool) -> "pd.DataFrame":
    """Each region's and stratum's person-time over the span, for each unit of its length."""
    keys = [column for column in censuses if column not in ("time", "population")]
    taken = {text: _census_time(text, dated=dated) for text in censuses["time"].unique()}
    by_time = censuses.assign(time=censuses["time"].map(taken))
    wide = by_time.pivot_table("population", keys, "time", aggfunc="sum")
    people = wide.to_numpy(np.float64)
    edges = np.array([span.first, span.last + 1], dtype=np.float64)
    held = dated and all(len(_parts(text)) == 3 for text in taken)
    times = wide.columns.to_numpy(np.float64)
    mean = person_time(times, people, edges, held=held)[:, 0] / np.diff(edges)
    # A population that never changes stays exactly what it is.
    least = np.nanmin(people, axis=1)
    mean = np.where(least == np.nanmax(people, axis=1), least, mean)
    return wide.index.to_frame(index=False).assign(population=mean)


def by_days(study: Study) -> Study:
    """A study of months or years whose hotspots start and end on a day, as SaTScan's do."""
    if study.timeline.years is None or study.periods.days or len(study.periods) < 2:
        return study
    spans = (study.timeline.spans[study.period_of == at] for at in range(len(study.periods)))
    days = ((int(span[0, 0]), int(span[-1, 1]) - 1) for span in spans)
    bounds = tuple((str(date.fromordinal(a)), str(date.fromordinal(b))) for a, b in days)
    return replace(study, periods=replace(study.periods, bounds=bounds))


def _census_time(label: str, *, dated: bool) -> float:
    if not dated:
        return int(label)
    year, *rest = _parts(label)
    return date(year, *((7, 1), (*rest, 15), rest)[len(rest)]).toordinal()


def _parts(label: str) -> Parts:
    return tuple(map(int, label.split("-")))
