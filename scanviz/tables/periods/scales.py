"""Moments as ticks: whole numbers that are one apart for neighbouring months, weeks or seconds."""

import calendar
import datetime
from collections.abc import Callable
from typing import NamedTuple

from scanviz.tables.periods.dates import Moment
from scanviz.tables.periods.moments import DAY, Span, is_dated, span_of

YEAR = 365.25


class Scale(NamedTuple):
    """The tick of each moment, and the name and the span of any tick."""

    ticks: list[int]
    name: Callable[[int], str]
    span: Callable[[int], Span]
    # The length of a tick; None when the moments have no place in the calendar.
    years: float | None
    # Whether a tick is a second.
    is_clock: bool = False


def scale_of(moments: list[Moment], *, fewest_months: int = 1) -> Scale:
    """Dates stand for months if at least `fewest_months` all fall on one day, or at the end."""
    unit, dated = moments[0].unit, is_dated(moments)
    if unit == "quarter":
        return Scale(
            [4 * moment.year + moment.value - 1 for moment in moments],
            lambda tick: f"{tick // 4}-Q{tick % 4 + 1}",
            lambda tick: span_of(Moment(unit, tick % 4 + 1, tick // 4), dated=True),
            1 / 4,
        )
    if unit == "month":
        return _months([12 * moment.year + moment.value - 1 for moment in moments])
    if unit == "week":
        return _weeks(moments)
    if unit == "day":
        return _days(moments, fewest_months)
    return Scale(
        [moment.value for moment in moments],
        (lambda tick: calendar.month_name[(tick - 1) % 12 + 1]) if unit != "number" else str,
        lambda tick: span_of(Moment(unit, tick), dated=dated),
        1 if dated else None,
    )


def month_name(month: int) -> str:
    return f"{month // 12}-{month % 12 + 1:02}"


def _months(ticks: list[int]) -> Scale:
    def span(tick: int) -> Span:
        return span_of(Moment("month", tick % 12 + 1, tick // 12), dated=True)

    return Scale(ticks, month_name, span, 1 / 12)


def _weeks(moments: list[Moment]) -> Scale:
    """Calendars differ on which years have a week 53, so the data decide."""
    long_years = sorted({moment.year for moment in moments if moment.value == 53})

    def first_tick(year: int) -> int:
        return 52 * year + sum(long < year for long in long_years)

    def week(tick: int) -> Moment:
        year = tick // 52
        while first_tick(year) > tick:
            year -= 1
        return Moment("week", tick - first_tick(year) + 1, year, moments[0].word)

    return Scale(
        [first_tick(moment.year) + moment.value - 1 for moment in moments],
        lambda tick: "{0.year}-W{0.value:02}".format(week(tick)),
        lambda tick: span_of(week(tick), dated=True),
        7 / YEAR,
    )


def _days(moments: list[Moment], fewest_months: int) -> Scale:
    def time_at(tick: int) -> datetime.datetime:
        return datetime.datetime.min + datetime.timedelta(seconds=tick)

    ticks = [moment.value for moment in moments]
    times = [time_at(tick) for tick in ticks]
    months = [12 * time.year + time.month - 1 for time in times]
    same_day = len({time.day for time in times}) == 1
    at_end = all(time.day == calendar.monthrange(time.year, time.month)[1] for time in times)
    if (same_day or at_end) and len(set(months)) == len(set(times)) >= fewest_months:
        return _months(months)
    length = 1 if len({tick % DAY for tick in ticks}) == 1 else 1 / DAY

    def span(tick: int) -> Span:
        start = (tick // DAY if length == 1 else tick / DAY) + 1
        return start, start + length

    return Scale(
        ticks,
        lambda tick: time_at(tick).isoformat(" ").removesuffix(" 00:00:00"),
        span,
        1 / DAY / YEAR,
        is_clock=True,
    )
