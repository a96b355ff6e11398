"""Runs of periods: the lengths that a hotspot may have, and where a reported one lies."""

import re
import unicodedata

from scanviz.core.errors import InputError
from scanviz.observations import Periods


def durations(duration: str | None, periods: int) -> tuple[int, int]:
    """The fewest and the most periods of a hotspot: as `--duration` says, or 1 to half of them."""
    if duration is None:
        return 1, max(periods // 2, 1)
    text = unicodedata.normalize("NFKC", str(duration)).strip()
    numbers = re.fullmatch("([0-9]{1,9})(?: *[-–−~] *([0-9]{1,9}))?", text)
    shortest, longest = (int(numbers[1]), int(numbers[2] or numbers[1])) if numbers else (0, 0)
    if not 1 <= shortest <= longest:
        raise InputError(
            "--duration is {duration!r}. Give the fewest and the most periods that a hotspot may "
            "last, such as --duration=1-14.",
            duration=duration,
        )
    return shortest, longest


def period_bounds(periods: Periods, run: range) -> tuple[str, str]:
    """A hotspot's `start` and `end`, from the positions of its periods."""
    return periods.span(run[0], run[-1])


def period_range(periods: Periods, start: str | None, end: str | None) -> range:
    """The positions of a hotspot's periods, from its `start` and `end`."""
    starts, ends = zip(*(periods.span(at, at) for at in range(len(periods))), strict=True)
    return range(starts.index(start), ends.index(end) + 1)
