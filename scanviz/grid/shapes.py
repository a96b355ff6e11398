"""Sizes of grids, windows and blocks: rows first, then columns."""

import re
import unicodedata
from typing import Any

from scanviz.core.errors import InputError, LimitError
from scanviz.core.settings import check_whole

Shape = tuple[int, int]

MAX_SIDE = 1_000_000_000


def as_shape(option: str, given: Any) -> Shape:
    """A shape from a pair of numbers, or from text such as "42x42"."""
    sides = given
    if isinstance(given, str):
        text = unicodedata.normalize("NFKC", given)
        match = re.fullmatch(r"\s*([0-9]{1,18})\s*[xX×]\s*([0-9]{1,18})\s*", text)
        sides = match and [int(side) for side in match.groups()]
    try:
        rows, columns = sides
    except (TypeError, ValueError):
        raise InputError(
            f"{option} is {given!r}. Give rows and columns, such as 3x3, or 1x15 for a single row."
        ) from None
    for side in (rows, columns):
        check_whole(f"A side of {option}", side, least=1)
        if side > MAX_SIDE:
            raise LimitError(f"A side of {option} is past the limit of {MAX_SIDE:,}. Give less.")
    return int(rows), int(columns)


def shape_text(shape: Shape) -> str:
    return f"{shape[0]}x{shape[1]}"


def spanned(positions: Shape, piece: Shape) -> Shape:
    """The cells that a piece covers as it moves over this many positions."""
    return positions[0] + piece[0] - 1, positions[1] + piece[1] - 1


def places(whole: Shape, piece: Shape) -> Shape:
    """How many positions a piece has, down and across."""
    return whole[0] - piece[0] + 1, whole[1] - piece[1] + 1
