"""A column of periods, put in time order and checked for gaps."""

import calendar
import datetime
import math
from collections.abc import Callable
from itertools import islice, pairwise
from typing import NamedTuple

from scanviz.core.errors import InputError
from scanviz.core.phrases import counted, name_list
from scanviz.core.question import Question
from scanviz.files.limits import check_regions
from scanviz.tables.periods.dates import DateOrder, Moment, day_moment, read_moment


class Series(NamedTuple):
    """The periods in time order, and the place among them of each text that was given."""

    labels: list[str]
    positions: list[int]
    warnings: tuple[str, ...]


class _Scale(NamedTuple):
    """A whole number for each moment, one apart for neighbours, and a name for any number."""

    ticks: list[int]
    name: Callable[[int], str]


def order_periods(
    texts: list[str], source: str, *, date_order: DateOrder | None, fill_gaps: bool
) -> Series:
    """Order distinct texts as time. The step between periods is the longest that fits them all."""
    check_regions(len(texts), source)
    moments = _read_all(texts, source, date_order)
    ticks, name = _scale(moments)
    written = dict(sorted(zip(ticks, texts, strict=True), reverse=True))
    present = sorted(written)
    step = math.gcd(*(later - earlier for earlier, later in pairwise(present))) or 1
    whole = range(present[0], present[-1] + 1, step)
    if len(whole) > len(present) and not fill_gaps:
        absent = [name(tick) for tick in islice((t for t in whole if t not in written), 5)]
        gaps = len(whole) - len(present)
        raise InputError(
            f"There is a gap in {source}: no row for {counted(gaps, 'period')} "
            f"({name_list(absent)}{', ...' if gaps > len(absent) else ''}). Add a row for each, "
            "or give --missing zero if nothing happened in them. If the periods are meant to be "
            "uneven, number them 1, 2, 3 and so on."
        )
    check_regions(len(whole), source)
    warnings: tuple[str, ...] = ()
    if moments[0].unit == "month of no year":
        warnings = (f"The months in {source} have no year, so they run from January to December",)
    return Series(
        labels=[written.get(tick) or name(tick) for tick in whole],
        positions=[(tick - whole.start) // step for tick in ticks],
        warnings=warnings,
    )


def _read_all(texts: list[str], source: str, date_order: DateOrder | None) -> list[Moment]:
    seasons = [read_moment(text, "dmy", seasons=True) for text in texts]
    if all(seasons):
        return [moment for moment in seasons if moment]
    orders: tuple[DateOrder, ...] = (date_order,) if date_order else ("dmy", "mdy")
    tries = [[read_moment(text, order) for text in texts] for order in orders]
    best = min(tries, key=lambda moments: moments.count(None))
    if unread := sorted(text for text, moment in zip(texts, best, strict=True) if not moment):
        raise InputError(
            f"{unread[0][:60]!r} in {source} is not a period"
            + (f" in the order {date_order}" if date_order else "")
            + ". Write periods as whole numbers, or like 2020-03 or 2020-03-31."
        )
    if all(map(all, tries)) and tries[0] != tries[-1]:
        doubtful = min(text for text, a, b in zip(texts, *tries, strict=True) if a != b)
        raise Question(
            f"In {source}, {doubtful} could have the day first or the month first. "
            "Give --date-order dmy or --date-order mdy.",
            "date_order",
            orders,
        )
    moments = [moment for moment in best if moment]
    kinds = {(m.unit, m.word): text for text, m in sorted(zip(texts, moments, strict=True))}
    if len(kinds) > 1:
        first, second = sorted(kinds.values())[:2]
        raise InputError(
            f"{source} mixes kinds of period, such as {first} and {second}. "
            "Write them all one way, or keep one kind with --where."
        )
    return _unpacked(moments) if moments[0].unit == "number" else moments


def _unpacked(numbers: list[Moment]) -> list[Moment]:
    """Numbers such as 20200331, 202003 and 202052 are days, months and weeks."""
    values = [moment.value for moment in numbers]
    if all(1800_00_00 < value < 2200_00_00 for value in values):
        days = [day_moment(value // 10_000, value // 100 % 100, value % 100) for value in values]
        if all(days):
            return [day for day in days if day]
    if all(1800_00 < value < 2200_00 and 1 <= value % 100 <= 53 for value in values):
        months = all(value % 100 <= 12 for value in values)
        return [Moment("month" if months else "week", v % 100, v // 100) for v in values]
    return numbers


def _scale(moments: list[Moment]) -> _Scale:
    unit = moments[0].unit
    if unit == "quarter":
        ticks = [4 * moment.year + moment.value - 1 for moment in moments]
        return _Scale(ticks, lambda tick: f"{tick // 4}-Q{tick % 4 + 1}")
    if unit == "month":
        return _Scale([12 * moment.year + moment.value - 1 for moment in moments], _month_name)
    if unit == "week":
        return _week_scale(moments)
    if unit == "day":
        return _day_scale(moments)
    name = calendar.month_name.__getitem__ if unit == "month of no year" else str
    return _Scale([moment.value for moment in moments], name)


def _month_name(tick: int) -> str:
    return f"{tick // 12}-{tick % 12 + 1:02}"


def _week_scale(moments: list[Moment]) -> _Scale:
    """Calendars differ on which years have a week 53, so the data decide."""
    long_years = {moment.year for moment in moments if moment.value == 53}
    years = range(min(m.year for m in moments), max(m.year for m in moments) + 1)
    weeks = [(year, week) for year in years for week in range(1, 53 + (year in long_years))]
    tick_of = {week: tick for tick, week in enumerate(weeks)}
    ticks = [tick_of[moment.year, moment.value] for moment in moments]
    return _Scale(ticks, lambda tick: "{}-W{:02}".format(*weeks[tick]))


def _day_scale(moments: list[Moment]) -> _Scale:
    """Dates that all fall on one day of the month, or at its end, stand for months."""

    def time_at(tick: int) -> datetime.datetime:
        return datetime.datetime.min + datetime.timedelta(seconds=tick)

    times = [time_at(moment.value) for moment in moments]
    months = [12 * time.year + time.month - 1 for time in times]
    same_day = len({time.day for time in times}) == 1
    at_end = all(time.day == calendar.monthrange(time.year, time.month)[1] for time in times)
    if (same_day or at_end) and len(set(months)) == len(set(times)):
        return _Scale(months, _month_name)
    return _Scale(
        [moment.value for moment in moments],
        lambda tick: time_at(tick).isoformat(" ").removesuffix(" 00:00:00"),
    )
