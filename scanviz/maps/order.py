"""The order of regions, which depends on their ids alone."""

import re
from collections.abc import Iterable, Sequence

Edges = tuple[tuple[int, int], ...]

_DIGITS = re.compile(r"([0-9]+)")


def natural_key(region: str) -> tuple[list[tuple[int, str]], str]:
    """Sorts "2" before "10" and "r2" before "R10"; no two ids tie."""
    pieces = _DIGITS.split(region.casefold())
    # Numbers compare by length and then as text, so an id may hold any number of digits.
    key = [
        (len(piece.lstrip("0")), piece.lstrip("0")) if place % 2 else (0, piece)
        for place, piece in enumerate(pieces)
    ]
    return key, region


def id_order(ids: Sequence[str]) -> list[int]:
    """The places of `ids` in natural order."""
    return sorted(range(len(ids)), key=lambda place: natural_key(ids[place]))


def sorted_edges(pairs: Iterable[tuple[int, int]]) -> Edges:
    """Each pair once, smaller position first; a region is not its own neighbour."""
    return tuple(sorted({(a, b) if a < b else (b, a) for a, b in pairs if a != b}))
