"""A column of dates or periods as moments, and the stretch of time that each covers."""

from datetime import date
from typing import Any

from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.core.question import Question
from scanviz.tables.periods.dates import DateOrder, Moment, day_moment, read_moment

DAY = 86_400
# A start and an end in days, as date.toordinal() counts them. The end is not included.
Span = tuple[float, float]

ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy")
_YEARS = range(1800, 2200)
# A number after this word is no year, whatever its size.
GENERIC_WORD = "time"
# Marks the CDC's weeks, which start on a Sunday.
_MMWR = "mmwr"


def read_moments(texts: list[str], source: str, date_order: DateOrder | None) -> list[Moment]:
    """Distinct texts as moments of one kind. `source` names their column in errors."""
    seasons = [read_moment(text, "dmy", seasons=True) for text in texts]
    if all(seasons):
        return [moment for moment in seasons if moment]
    orders = (date_order,) if date_order else ORDERS
    tries = [[read_moment(text, order) for text in texts] for order in orders]
    best = min(tries, key=lambda moments: moments.count(None))
    if unread := sorted(text for text, moment in zip(texts, best, strict=True) if not moment):
        raise _not_a_period(unread[0], source, date_order)
    if all(map(all, tries)) and tries[0] != tries[-1]:
        raise _which_order(min(t for t, a, b in zip(texts, *tries, strict=True) if a != b), source)
    moments = [moment for moment in best if moment]
    kinds = {(m.unit, m.word): text for text, m in sorted(zip(texts, moments, strict=True))}
    if len(kinds) > 1:
        first, second = sorted(kinds.values())[:2]
        raise InputError(
            "{source} mixes kinds of period, such as {first} and {second}. "
            "Write them all one way, or keep one kind with --where.",
            source=source,
            first=first,
            second=second,
        )
    moments = _unpacked(moments) if moments[0].unit == "number" else moments
    if any(map(_is_extra_week, moments)):
        return [moment._replace(word=_MMWR) for moment in moments]
    return moments


def is_dated(moments: list[Moment]) -> bool:
    """Whether moments have a place in the calendar, as years do and serial numbers do not."""
    if moments[0].unit == "number":
        return all(moment.value in _YEARS and moment.word != GENERIC_WORD for moment in moments)
    return moments[0].unit != "month of no year"


def span_of(moment: Moment, *, dated: bool) -> Span:
    """The time that a moment covers. A number that is no year is taken to last a day."""
    value, year = moment.value, moment.year
    if not dated:
        return value, value + 1
    if moment.unit == "day":
        start = value / DAY + 1
        return start, start + (1 / DAY if value % DAY else 1)
    if moment.unit == "week":
        fourth = date(max(year, 1), 1, 4)
        since = fourth.isoweekday() % 7 if moment.word == _MMWR else fourth.weekday()
        start = fourth.toordinal() - since + 7 * (value - 1)
        return start, start + 7
    first, months = {
        "number": (12 * value, 12),
        "quarter": (12 * year + 3 * value - 3, 3),
        "month": (12 * year + value - 1, 1),
    }[moment.unit]
    return month_start(first), month_start(first + months)


def beside(span: Span, bound: Span) -> Span:
    """A span as it compares with a bound. A week is in the month and the year of its middle."""
    start, end = span
    return (start + 3, end - 3) if end - start == 7 < bound[1] - bound[0] else span


def meets(span: Any, operator: str, bound: Span) -> Any:
    """Compare a span, or arrays of starts and ends, as a whole: <=2023-04 keeps all of April."""
    (start, end), (first, last) = span, bound
    return {">=": start >= first, ">": start >= last, "<=": end <= last, "<": end <= first}[
        operator
    ]


def month_start(month: int) -> int:
    """The first day of a month, counted from January of the year 0."""
    year, month = divmod(min(max(month, 12), 12 * 9999 + 11), 12)
    return date(year, month + 1, 1).toordinal()


def census_time(moment: Moment, *, dated: bool) -> float:
    """When a population was counted: a year's on 1 July, and a month's on the 15th."""
    start, end = span_of(moment, dated=dated)
    if dated and moment.unit == "number":
        return month_start(12 * moment.value + 6)
    return start + 14 if moment.unit == "month" else start + (end - start) // 2


def read_bound(
    text: str, option: Message, column: list[str], date_order: DateOrder | None, *, dated: bool
) -> Span:
    """The span of a date that the user gave, to compare with the texts of a column."""
    if all(read_moment(cell, "dmy", seasons=True) for cell in [text, *column[:200]]) and column:
        found = {read_moment(text, "dmy", seasons=True)}
    else:
        fitting = [one for one in ORDERS if all(read_moment(cell, one) for cell in column)]
        orders = [date_order] if date_order else fitting or ORDERS
        found = {read_moment(text, order) for order in orders}
    moments = [moment for moment in found if moment]
    if len(moments) > 1:
        raise _which_order(text, option)
    if not moments:
        raise _not_a_period(text, option, date_order)
    if dated and moments[0].unit == "number":
        moments = _unpacked(moments)
    if moments[0].unit == "week" and column:
        own = read_moments(column, option, date_order)[0]
        moments = [moments[0]._replace(word=own.word)]
    year = moments[0].year or moments[0].value
    is_number = moments[0].unit in ("number", "month of no year")
    if not (is_dated(moments) and 1000 < year < 3000 if dated else is_number):
        raise InputError(
            "{option} is {text!r}, which cannot be compared with periods such as {example}. "
            "Write it the same way.",
            option=option,
            text=text,
            example=min(column, default="2020-03-31"),
        )
    return span_of(moments[0], dated=dated)


def _is_extra_week(moment: Moment) -> bool:
    """Whether this is a week 53 that the ISO calendar lacks, as the CDC's had in 2025."""
    is_last = (moment.unit, moment.value) == ("week", 53)
    return is_last and date(max(moment.year, 1), 12, 28).isocalendar().week == 52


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


def _not_a_period(text: str, source: str, order: DateOrder | None) -> InputError:
    if order:
        return InputError(
            "{text!r} in {source} is not a period in the order {order}. Write periods as whole "
            "numbers, or like 2020-03 or 2020-03-31.",
            text=text[:60],
            source=source,
            order=order,
        )
    return InputError(
        "{text!r} in {source} is not a period. Write periods as whole numbers, or like 2020-03 "
        "or 2020-03-31.",
        text=text[:60],
        source=source,
    )


def _which_order(text: str, source: str) -> Question:
    message = say(
        "In {source}, {text} could have the day first or the month first. "
        "Give --date-order=dmy or --date-order=mdy.",
        source=source,
        text=text,
    )
    return Question(message, "date_order", ORDERS)
