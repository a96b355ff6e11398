"""The column that a user means by a name."""

import re
from collections.abc import Callable, Mapping

from scanviz.core.errors import InputError
from scanviz.core.messages import flag, say
from scanviz.core.phrases import name_list
from scanviz.files.words import fold

_REMARK = re.compile(r"\s*[(\[（][^()\[\]（）]*[)\]）]$")


def find_column(
    name: str, headings: Mapping[str, tuple[str, ...]], table: str, option: str = ""
) -> str:
    """The one column with this name, or with this as one of its headings."""
    if name in headings:
        return name
    wanted = _squeezed(name)
    tests: tuple[Callable[[str], bool], ...] = (
        lambda column: _squeezed(column) == wanted,
        lambda column: wanted in map(_squeezed, headings[column]),
        lambda column: _squeezed(_REMARK.sub("", column)) == wanted,
        lambda column: column == f"column {name}",
    )
    given = say(" ({option})", option=flag(option)) if option else ""
    about = {"table": table, "name": name, "given": given}
    for test in tests if wanted else ():
        found = [column for column in headings if test(column)]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                "{table} has several columns called {name!r}{given}. Name one of: {names}.",
                names=name_list(found),
                **about,
            )
    from rapidfuzz import fuzz, process

    near = process.extractOne(
        name, list(headings), scorer=fuzz.ratio, processor=_squeezed, score_cutoff=70
    )
    raise InputError(
        "{table} has no column {name!r}{given}.{hint} Its columns are: {names}.",
        hint=say(" Did you mean {near!r}?", near=near[0]) if near else "",
        names=name_list(headings, 20),
        **about,
    )


def _squeezed(text: str) -> str:
    return re.sub(r"[\s_]", "", fold(text))
