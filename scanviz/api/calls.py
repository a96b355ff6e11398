"""What the public functions share: their keywords, their wording and their resources."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from scanviz.api.keywords import ScanKeywords
from scanviz.api.progress import notebook_progress
from scanviz.core.all_options import OPTIONS
from scanviz.core.errors import InputError, ScanvizError
from scanviz.core.messages import Message, Wording
from scanviz.core.phrases import suggestion
from scanviz.core.settings import Resources
from scanviz.runtime.clock import Clock
from scanviz.runtime.resources import connected_run
from scanviz.runtime.run import Run

Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome")

# The keywords that are not their option's field. `from` can be given only by ** unpacking.
_FIELD_OF_KEYWORD = {"links": "link", "from": "from_"}
_KEYWORD_OF_FLAG = {"link": "links", "from": "from_"}


@dataclass(frozen=True)
class PythonWording(Wording):
    """Options as keywords."""

    def option(self, flag: str) -> str:
        if flag == "no-cache":
            return "cache=False"
        is_switch = flag in OPTIONS and bool in OPTIONS[flag].types
        return f"{_KEYWORD_OF_FLAG.get(flag, flag.replace('-', '_'))}={'True' * is_switch}"

    def setting(self, flag: str, value: Any) -> str:
        if flag == "out":
            return f"save({literal(value)})"
        if isinstance(value, tuple):
            left, right = map(literal, value)
            pair = f"[({left}, {right})]" if flag == "link" else f"{{{left}: {right}}}"
            return self.option(flag) + pair
        takes_number = flag not in OPTIONS or {int, float} & {*OPTIONS[flag].types}
        is_bare = takes_number and re.fullmatch(r"-?[\d.]+(/\d+)?", str(value))
        return self.option(flag) + (str(value) if is_bare else literal(str(value)))


def literal(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def in_python_words(function: Callable[Arguments, Outcome]) -> Callable[Arguments, Outcome]:
    """A public function, whose errors and warnings name keywords instead of flags."""

    @wraps(function)
    def worded(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Outcome:
        try:
            outcome = function(*arguments, **keywords)
        except ScanvizError as error:
            error.args = tuple(map(_reworded, error.args))
            raise
        _reword_within(outcome)
        return outcome

    return worded


def _reworded(message: Any) -> Any:
    if not isinstance(message, Message):
        return message
    return Message(message.template, message.fields, PythonWording())


def _reword_within(outcome: Any) -> None:
    """In place, so that a shared map or table stays the same object. Its templates are kept."""
    for name in ("warnings", "reason", "error"):
        if value := getattr(outcome, name, None):
            again = tuple(map(_reworded, value)) if isinstance(value, tuple) else _reworded(value)
            object.__setattr__(outcome, name, again)
    for row in getattr(outcome, "rows", ()):
        _reword_within(row)


def given_keywords(options: Mapping[str, Any], keywords: type) -> dict[str, Any]:
    """The options that have a value, by their fields' names. One not in `keywords` is an error."""
    known = keywords.__annotations__
    for name, value in options.items():
        if name in known or _FIELD_OF_KEYWORD.get(name) in known:
            continue
        if name not in ScanKeywords.__annotations__:
            raise InputError(
                "There is no option {name!r}. {remedy}", name=name, remedy=suggestion(name, known)
            )
        if value is not None:
            raise InputError("This function takes no {name}=. Leave it out.", name=name)
    given = {name: value for name, value in options.items() if value is not None}
    return {_FIELD_OF_KEYWORD.get(name, name): value for name, value in given.items()}


@contextmanager
def running(given: Mapping[str, Any]) -> Iterator[Run]:
    """The Run that the options describe."""
    limits = Resources(**Resources.among(given))
    clock = Clock(limits.time_limit)
    with (
        notebook_progress(clock, PythonWording()) as progress,
        connected_run(limits, progress, clock) as run,
    ):
        yield run
