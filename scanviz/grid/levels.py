"""The values of n at which a distribution is given."""

import math
import re
import unicodedata
from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np

from scanviz.core.errors import InputError, LimitError
from scanviz.grid.models.window_law import window_law
from scanviz.grid.problem import GridProblem
from scanviz.grid.simulation.direct import draw_maxima
from scanviz.grid.simulation.replicates import default_replicates
from scanviz.inference.replicates import Block, Stream

Thresholds = str | float | Iterable[float]

MAX_VALUES = 1_000
_SUGGESTED_VALUES = 25
_SUGGESTED_TAIL = 1e-4
_PILOT_WORK = 10**8
_FARTHEST_LEVEL = 2**62


def parse_thresholds(given: Thresholds) -> list[int | float]:
    """Distinct values in rising order, from numbers or from text such as "30-35,40"."""
    values: Iterable[Any] = [given]
    if isinstance(given, str):
        parts = unicodedata.normalize("NFKC", given).split(",")
        values = (value for part in parts for value in _expand(part, given))
    elif isinstance(given, Iterable):
        values = given
    found: set[int | float] = set()
    listed = list(islice(values, MAX_VALUES + 1))
    if len(listed) > MAX_VALUES:
        raise LimitError(
            "--n is past the limit of {limit:,} values. Ask for fewer.", limit=MAX_VALUES
        )
    for value in listed:
        if not (
            isinstance(value, int | float | np.integer | np.floating)
            and -_FARTHEST_LEVEL < value < _FARTHEST_LEVEL
        ):
            raise InputError(
                "--n holds {value!r}. Give sums that a window might have.", value=value
            )
        found.add(plain_number(value))
    if not found:
        raise InputError("--n is empty. Give a value, or a range such as 30-46.")
    return sorted(found)


def plain_number(value: Any, scale: int = 1) -> int | float:
    """`value / scale`, as an int where it is whole."""
    return int(value) // scale if value % scale == 0 else float(value) / scale


def level_of(threshold: float, scale: int) -> int:
    """The greatest sum, in the engine's whole steps, that is at most `threshold`."""
    return max(min(math.floor(round(threshold * scale, 6)), _FARTHEST_LEVEL), -_FARTHEST_LEVEL)


def suggest_thresholds(problem: GridProblem, seed: int) -> list[int | float]:
    """Values over which P(S <= n) rises from near 0 to near 1, judged from one window's law."""
    if (law := window_law(problem)) is not None:
        values, masses = law.total.values, law.total.masses
    else:
        single = problem.with_positions((1, 1))
        pilot = Block(seed, Stream.PILOT, 0, default_replicates(single.cost, _PILOT_WORK))
        values, counts = np.unique(draw_maxima(single, pilot), return_counts=True)
        masses = counts / pilot.replicates
    tails = np.append(np.cumsum(masses[::-1])[::-1][1:], 0.0)
    # The windows act like a number of independent ones between those that fit apart and all.
    apart = max(problem.window_count / math.prod(problem.footprint), 1)
    acting = math.sqrt(apart * problem.window_count)
    first = int(values[max(int(np.argmax(tails < 1 - 0.02 ** (1 / acting))) - 1, 0)])
    last = int(values[np.argmax(tails * problem.window_count <= _SUGGESTED_TAIL)])
    step = (last - first) // _SUGGESTED_VALUES + 1
    return [
        plain_number(level, problem.model.factor.scale) for level in range(first, last + step, step)
    ]


def _expand(part: str, given: str) -> Iterable[int | float]:
    if span := re.fullmatch(r"\s*(-?[0-9]{1,18})\s*(?:[-–~〜]\s*(-?[0-9]{1,18})\s*)?", part):
        first, last = int(span[1]), int(span[2] or span[1])
        if first <= last:
            return range(first, last + 1)
    elif re.fullmatch(r"\s*-?[0-9]*\.[0-9]+\s*", part):
        return [float(part)]
    raise InputError(
        "--n is {given!r}. Give a value, a rising range or a list: 30, 30-46 or 30,35.", given=given
    )
