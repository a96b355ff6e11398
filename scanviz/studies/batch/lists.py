"""The short ways to write many columns, values or sizes."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fnmatch import fnmatchcase

from scanviz.core.errors import InputError, LimitError
from scanviz.core.messages import flag

MOST_SIZES = 1_000
_SIZES = re.compile(r"(\d{1,9})(?:\s*-\s*(\d{1,9})(?:\s*:\s*(\d{1,9}))?)?", re.ASCII)


def read_sizes(text: str) -> tuple[int, ...]:
    """'5,10', '5-45' or '5-45:5' (in steps of 5) as distinct sizes in rising order."""
    sizes: set[int] = set()
    for part in text.split(","):
        found = _SIZES.fullmatch(part.strip())
        first, last, step = (0, 0, 0)
        if found:
            first, last, step = int(found[1]), int(found[2] or found[1]), int(found[3] or 1)
        if not (1 <= first <= last and step):
            raise InputError(
                "--sizes is {text!r}. Give sizes from 1 up, such as 5,10 or 5-45, "
                "or 5-45:5 for steps of 5.",
                text=text,
            )
        sizes.update(range(first, last + 1, step)[: MOST_SIZES + 1])
        if len(sizes) > MOST_SIZES:
            raise LimitError(
                "{option} is past the limit of {limit:,}. Ask for fewer.",
                option=flag("sizes"),
                limit=MOST_SIZES,
            )
    return tuple(sorted(sizes))


def pick_names(
    wanted: Iterable[str], names: Sequence[str], find: Callable[[str], str], option: str
) -> list[str]:
    """The names meant by 'a,b', 'first..last' or 'pop*', in the order given.

    `find` gives the name that a text means, or raises InputError. A name that it does not know is
    kept as typed, so that it spoils only its own scans.
    """

    def span(text: str) -> list[str]:
        first, last = (names.index(find(end.strip())) for end in text.split("..", 1))
        step = 1 if first <= last else -1
        return [names[at] for at in range(first, last + step, step)]

    def meant(text: str) -> list[str]:
        # A name may itself hold commas or dots, so the longest reading is tried first.
        with suppress(InputError):
            return [find(text)]
        if "," in text:
            with suppress(InputError, ValueError):
                return span(text)
            parts = filter(None, map(str.strip, text.split(",")))
            return [name for part in parts for name in meant(part)]
        if ".." in text:
            return span(text)
        if "*" not in text:
            return [text]
        pattern = re.sub(r"[\[?]", r"[\g<0>]", text)
        if matches := [name for name in names if fnmatchcase(name, pattern)]:
            return matches
        raise InputError(
            "{option} {text} matches nothing. Check its spelling and case.",
            option=option,
            text=text,
        )

    return [name for text in wanted for name in meant(text)]
