"""The study period: a timeline's steps gathered into days, weeks, months or years (`--period`)."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.observations import THROUGHOUT, Periods
from scanviz.tables.periods.moments import month_start
from scanviz.tables.periods.order import Timeline, lone_step
from scanviz.tables.periods.scales import YEAR, month_name

# The period that makes a scan purely spatial.
ALL = "all"
_NAMED = {"day": (1, "d"), "week": (7, "d"), "month": (1, "m"), "year": (12, "m")}
_COUNTED = re.compile(r"([1-9]\d{0,4})([dmy])", re.ASCII)


@dataclass(frozen=True, eq=False)
class Study:
    """The periods to scan, and the steps of the table's own timeline that each gathers."""

    timeline: Timeline
    periods: Periods
    # The period of each step.
    period_of: Ints
    warnings: tuple[str, ...] = ()

    @property
    def is_gathered(self) -> bool:
        return len(self.periods) < len(self.period_of)

    @property
    def lengths(self) -> Floats:
        """How many days each period's steps cover."""
        spans = self.timeline.spans
        return np.bincount(self.period_of, np.round(spans[:, 1] - spans[:, 0], 7)).astype(float)


UNDATED = Study(lone_step((0, 1)), THROUGHOUT, np.zeros(1, dtype=np.intp))


def period_length(period: str) -> tuple[int, str]:
    """A number of days ("d") or of months ("m")."""
    if period in _NAMED:
        return _NAMED[period]
    if not (parts := _COUNTED.fullmatch(period)):
        raise InputError(
            "--period is {period!r}. Give day, week, month, year, a number of days such as 14d, "
            "or all.",
            period=period,
        )
    return (12 * int(parts[1]), "m") if parts[2] == "y" else (int(parts[1]), parts[2])


def gather_steps(timeline: Timeline, period: str | None) -> Study:
    """Months and years follow the calendar. Other periods count back from the study's end, and
    what is left over joins the first."""
    steps = len(timeline.labels)
    if period == ALL:
        return Study(timeline, THROUGHOUT, np.zeros(steps, dtype=np.intp))
    period_of: Ints
    if period is None:
        period_of, years = np.arange(steps), timeline.years
    else:
        length, unit = period_length(period)
        period_of = _periods_of(timeline, period, length, unit)
        years = timeline.years and length / (YEAR if unit == "d" else 12)
    lasts = np.flatnonzero(np.diff(period_of, append=steps + 1)).tolist()
    runs = list(zip([0, *(last + 1 for last in lasts)], lasts, strict=False))
    bounds = tuple((timeline.labels[first], timeline.labels[last]) for first, last in runs)
    labels = [first if first == last else f"{first} – {last}" for first, last in bounds]
    warnings: tuple[str, ...] = ()
    if period in ("month", "year"):
        months = _months(timeline.spans[[first for first, _ in runs]].mean(axis=1)).tolist()
        labels = [month_name(month) if length == 1 else str(month // 12) for month in months]
        end = month_start((months[-1] // length + 1) * length)
        if timeline.spans[-1, 0] + 1.5 * YEAR * (timeline.years or 0) < end:
            message = say(
                "The last period, {period}, is incomplete: the study ends with {last}. If the "
                "data are complete to its end, say so with --to.",
                period=labels[-1],
                last=timeline.labels[-1],
            )
            warnings = (message,)
    if timeline.is_daily:
        days = [date.fromordinal(int(start)) for start in timeline.spans[:, 0]]
        periods = Periods.of(labels, [(days[a], days[b]) for a, b in runs], years=years)
    else:
        periods = Periods.of(labels, bounds=bounds if len(runs) < steps else (), years=years)
    return Study(timeline, periods, period_of, warnings)


def _periods_of(timeline: Timeline, period: str, length: int, unit: str) -> Ints:
    if timeline.years is None and (period in _NAMED or unit != "d"):
        raise InputError(
            "--period={period} needs dates, but the periods are numbered, such as {example}. "
            "Leave it out, or gather every 4 numbers, say, with --period=4d.",
            period=period,
            example=timeline.labels[0],
        )
    # The first and the last day of each step, or its first and last month.
    ends = np.column_stack([np.floor(timeline.spans[:, 0]), np.ceil(timeline.spans[:, 1]) - 1])
    if unit == "m":
        # A week is in the month and the year of its middle.
        ends[ends[:, 1] - ends[:, 0] == 6] += (3, -3)
    ends = ends.astype(np.int64) if unit == "d" else _months(ends)
    is_uneven = False
    if period in ("month", "year"):
        places = ends // length - ends[0, 0] // length
    else:
        # A date that stands for its week covers the days up to the next.
        stride = int(ends[1, 1] - ends[0, 1]) if len(ends) > 1 else 1
        is_uneven = stride == 7 and unit == "d" and length % stride > 0
        covered = ends[-1, 1] - ends[0, 1] + max(stride, ends[0, 1] - ends[0, 0] + 1)
        places = np.maximum(max(covered // length, 1) - 1 - (ends[-1, 1] - ends) // length, 0)
    is_split = (places[:, 0] != places[:, 1]).any()
    if is_uneven or is_split or (np.diff(places[:, 0], prepend=0) > 1).any():
        raise InputError(
            "The table's periods, such as {example}, do not fit into --period={period}. Give one "
            "that holds a whole number of them, or leave it out.",
            period=period,
            example=timeline.labels[0],
        )
    return np.asarray(places[:, 0] - places[0, 0], dtype=np.intp)


def _months(days: Floats) -> Ints:
    dates = np.datetime64("0001-01-01") + (days.astype(np.int64) - 1)
    return dates.astype("datetime64[M]").astype(np.int64) + 12 * 1970
