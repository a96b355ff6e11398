"""One cell as a number, with a decimal point or with a decimal comma."""

import math
import re
from typing import NamedTuple

from scanviz.files.words import fold

_LONGEST = 400
_MINUS = str.maketrans(dict.fromkeys("−‐‑‒–▲△", "-"))
_DECORATED = re.compile(
    r"(?P<sign>[-+]?) ?[$€£¥]? ?(?P<number>[\d.,](?:[\d.,'’ ]*[\d.])?(?:e[-+]?\d+)?)"
    r" ?(?P<unit>[%$€£人件名例円]?) ?(?:[*†‡¶§‖※]+|\(unreliable\)|\[\w\])?",
    re.ASCII,
)
# Eurostat's flags, in its alphabetical order, which tells them from months. A bn is a billion.
_FLAGS = re.compile(r"(?<=\d)(?:\s+|(?=\())(?!bn$)(?=\S)(\()?b?c?d?e?f?i?n?p?r?s?u?z?(?(1)\))$")
# How exports keep a spreadsheet from changing a cell.
_AS_TEXT = re.compile(r'^(?:="|\')(.*?)"?$')
# NFKC would turn a raised footnote digit into one more digit of the number.
_RAISED = re.compile(r"[⁰¹²³⁴-⁹①-⑳½¼¾]")


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{other}'’ ])\d{{3}}(?:(?P=gap)\d{{3}})*"
    return re.compile(
        rf"(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[-+]?\d+)?|{grouped}(?:[{mark}]\d*)?", re.ASCII
    )


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_PLAIN_DECIMAL = re.compile(r"-?\d{1,20}\.(?:\d{1,2}|\d{4,20})", re.ASCII)


class Readings(NamedTuple):
    """A cell's value under each decimal mark; None where it is not a number under that mark."""

    point: float | None
    comma: float | None

    @property
    def is_number(self) -> bool:
        """Whether the cell is a number under either mark."""
        return self.point is not None or self.comma is not None


def readings(text: str) -> Readings:
    """Read a cell both ways. A percentage is the number as shown: 12% is 12."""
    if text.isdigit() and text.isascii() and len(text) < 20:
        return Readings(float(text), float(text))
    if _PLAIN_DECIMAL.fullmatch(text):
        return Readings(float(text), None)
    if len(text) > _LONGEST or _RAISED.search(text):
        return Readings(None, None)
    bare = _FLAGS.sub("", _AS_TEXT.sub(r"\1", text))
    parts = _DECORATED.fullmatch(fold(bare).translate(_MINUS))
    if parts is None:
        return Readings(None, None)
    return Readings(*(_value(parts["sign"], parts["number"], mark) for mark in ".,"))


def _value(sign: str, number: str, mark: str) -> float | None:
    parts = _GRAMMARS[mark].fullmatch(number)
    if parts is None:
        return None
    digits = number.replace(parts["gap"], "") if parts["gap"] else number
    value = float(sign + digits.replace(",", "."))
    return value if math.isfinite(value) else None
