"""One cell as a moment: a number, a year, a quarter, a month, a week, a day or a time."""

import datetime
import re
from typing import Literal, NamedTuple

from scanviz.files.words import fold

DateOrder = Literal["dmy", "mdy"]
Unit = Literal["number", "quarter", "month", "week", "day", "month of no year"]

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for length in (3, 4, 9)
}
# The year before each era's first.
_ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018}
_ERAS |= {"s": 1925, "h": 1988, "r": 2018}
_ERA = re.compile(r"(明治|大正|昭和|平成|令和|[shr](?=\d\d?[./年])) ?([0-9]{1,2}|元)")
_CLOCK = re.compile(
    r"(?:[ t]|(?<=\d{4}):|(?<=日))(\d\d?)[:時](\d\d)分?(?::?(\d\d)秒?(?:\.\d+)?)? ?([ap]m)?"
    r"(?: ?(?:z|utc|[a-z]{2,3}t|[+-]\d\d(?::?\d\d)?))?$",
    re.ASCII,
)

_Y = r"(?P<year>\d{4})"
_YY = r"(?P<year>\d{4}|\d\d)"
_M = r"(?P<month>\d\d?)"
_D = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_NAME = r"(?P<name>[a-z]{3,9})\.?"
_GAP = r"[-/., ]+"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        r"(?P<number>-?\d{1,15})(?:\.0+)?",
        rf"{_Y} ?[-/.年] ?{_M} ?[-/.月] ?{_D}日?(?: ?\(.\))?",
        rf"(?P<first>\d\d?)[-/.] ?(?P<second>\d\d?)[-/.] ?{_YY}",
        rf"{_WEEKDAY}{_D}[-/., ]*{_NAME}[-/., ]*{_YY}",
        rf"{_WEEKDAY}{_NAME}{_GAP}{_D}{_GAP}{_YY}",
        rf"{_Y}{_GAP}{_NAME}{_GAP}{_D}",
        rf"{_Y} ?(?:[-/m年]|\.(?=\d\d)) ?{_M}月?",
        rf"{_M}[-/.]{_Y}",
        rf"{_NAME}[-/., ']*{_Y}",
        rf"{_NAME}[-/']{_YY}",
        rf"{_Y}[-/., ]*{_NAME}",
        rf"{_Y}[-/ 年]*(?:q|第(?=\d四半期))(?P<quarter>[1-4])(?:四半期)?",
        rf"q(?P<quarter>[1-4])[-/ ]*{_Y}",
        rf"{_Y}[-/, 年]*(?:w|wk|week|第|(?=\d+週)) ?(?P<week>\d\d?)週?",
        rf"(?:w|wk|week) ?(?P<week>\d\d?){_GAP}{_Y}",
        rf"{_NAME}|{_M}月",
        rf"{_NAME} (?P<year>\d\d)",
        r"(?P<word>[^\d]{0,12}?) ?(?P<number>\d{1,15}) ?(?:年度?|週|期|日目?)?",
        # A season such as 2019/20 or 2019-2020.
        r"(?P<number>\d{4}) ?[-/–] ?(?P<until>\d\d|\d{4})",
    )
]


class Moment(NamedTuple):
    """`value` is the number itself, the quarter, month or week, or the second since year 1."""

    unit: Unit
    value: int
    year: int = 0
    # What is written before a number, as in "week 5", or which calendar a week belongs to.
    word: str = ""


def read_moment(text: str, order: DateOrder, *, seasons: bool = False) -> Moment | None:
    """The moment that a cell names, or None. With `seasons`, 2011/12 is a year, not a month."""
    plain = fold(text[:100])
    if era := _ERA.match(plain):
        year = _ERAS[era[1]] + (1 if era[2] == "元" else int(era[2]))
        plain = f"{year}{plain[era.end() :]}"
    seconds = 0
    if clock := _CLOCK.search(plain):
        hour = int(clock[1]) if not clock[4] else int(clock[1]) % 12 + 12 * (clock[4] == "pm")
        seconds = 3600 * hour + 60 * int(clock[2]) + int(clock[3] or 0)
        plain = plain[: clock.start()].rstrip(", ")
    for form in _FORMS[-1:] if seasons else _FORMS[:-1]:
        if parts := form.fullmatch(plain):
            fields = {key: value for key, value in parts.groupdict().items() if value}
            if moment := _moment(fields, order, seconds):
                return moment
    return None


def _moment(fields: dict[str, str], order: DateOrder, seconds: int) -> Moment | None:
    if "number" in fields:
        number = int(fields["number"])
        if "until" in fields and not str(number + 1).endswith(fields["until"]):
            return None
        return Moment("number", number, word=fields.get("word", ""))
    year = int(fields.get("year", 0))
    if len(fields.get("year", "")) == 2:
        year += 2000 if year < 50 else 1900
    if "quarter" in fields:
        return Moment("quarter", int(fields["quarter"]), year)
    if "week" in fields:
        return Moment("week", int(fields["week"]), year) if 0 < int(fields["week"]) < 54 else None
    if "first" in fields:
        names = ("day", "month") if order == "dmy" else ("month", "day")
        fields = dict(zip(names, (fields["first"], fields["second"]), strict=True))
    month = _MONTHS.get(fields["name"], 0) if "name" in fields else int(fields["month"])
    if not 1 <= month <= 12:
        return None
    if "day" not in fields:
        return Moment("month" if year else "month of no year", month, year)
    return day_moment(year, month, int(fields["day"]), seconds)


def day_moment(year: int, month: int, day: int, seconds: int = 0) -> Moment | None:
    """That day, if the calendar has it."""
    try:
        ordinal = datetime.date(year, month, day).toordinal()
    except ValueError:
        return None
    return Moment("day", (ordinal - 1) * 86_400 + seconds, year) if seconds < 86_400 else None
