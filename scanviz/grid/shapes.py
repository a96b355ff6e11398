"""Sizes of grids, windows and blocks: rows first, then columns."""

import re
import unicodedata
from numbers import Integral
from typing import Any

from scanviz.core.errors import InputError, LimitError
from scanviz.core.messages import flag

Shape = tuple[int, int]

MAX_SIDE = 1_000_000_000


def as_shape(option: str, given: Any) -> Shape:
    """A shape from a pair of numbers, or from text such as "42x42"."""
    sides, name = given, flag(option) if option.startswith("--") else option
    if isinstance(given, str):
        text = unicodedata.normalize("NFKC", given)
        match = re.fullmatch(r"\s*([0-9]{1,18})\s*[xX×]\s*([0-9]{1,18})\s*", text)
        sides = match and [int(side) for side in match.groups()]
    try:
        rows, columns = sides
    except (TypeError, ValueError):
        raise InputError(
            "{name} is {given!r}. Give rows and columns, such as 3x3, or 1x15 for a single row.",
            name=name,
            given=given,
        ) from None
    for side in (rows, columns):
        if not isinstance(side, Integral) or isinstance(side, bool) or int(side) < 1:
            raise InputError(
                "A side of {name} is {side!r}. Give a whole number of at least 1.",
                name=name,
                side=side,
            )
        if int(side) > MAX_SIDE:
            raise LimitError(
                "A side of {name} is past the limit of {limit:,}. Give less.",
                name=name,
                limit=MAX_SIDE,
            )
    return int(rows), int(columns)


def shape_text(shape: Shape) -> str:
    return f"{shape[0]}x{shape[1]}"


def spanned(positions: Shape, piece: Shape) -> Shape:
    """The cells that a piece covers as it moves over this many positions."""
    return positions[0] + piece[0] - 1, positions[1] + piece[1] - 1


def places(whole: Shape, piece: Shape) -> Shape:
    """How many positions a piece has, down and across."""
    return whole[0] - piece[0] + 1, whole[1] - piece[1] + 1
