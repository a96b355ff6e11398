"""What is kept of an answer, and what it takes for a later answer to agree with it."""

import json
import math

from tests.release.harness import RECORDED

RELATIVE_TOLERANCE = 1e-9
# The wording under these keys may change. Where a release said something, something must be said.
PROSE = {"warnings", "reason", "caveat", "credit", "software", "outcome"}
_ABSENT = object()


def read_recorded(name):
    return json.loads((RECORDED / f"{name}.json").read_text(encoding="utf-8"))


def as_recorded(value, key=None):
    """JSON values, in which prose is reduced to whether there was any."""
    if _is_prose(key, value):
        return bool(value)
    if hasattr(value, "to_dict"):
        value = value.to_dict()
    if isinstance(value, dict):
        return {key: as_recorded(entry, key) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [as_recorded(entry) for entry in value]
    return value


def differences(released, found, path=""):
    """Yield a line for each released value that `found` lacks or has changed. It may add keys.

    A result object is read both by its attributes and through `to_dict()`.
    """
    if isinstance(released, dict):
        if hasattr(found, "to_dict"):
            yield from differences(released, found.to_dict(), f"{path}.to_dict()")
        for key, value in released.items():
            is_dict = isinstance(found, dict)
            entry = found.get(key, _ABSENT) if is_dict else getattr(found, key, _ABSENT)
            if entry is _ABSENT:
                yield f"{path}.{key} is gone"
            elif not (isinstance(value, bool) and _is_prose(key, entry)):
                yield from differences(value, entry, f"{path}.{key}")
            elif value and not entry:
                yield f"{path}.{key} is now empty"
    elif isinstance(released, list):
        if isinstance(found, list | tuple) and len(found) == len(released):
            for place, pair in enumerate(zip(released, found, strict=True)):
                yield from differences(*pair, f"{path}[{place}]")
        else:
            yield f"{path} was {len(released)} items, and is {found!r:.200}"
    elif not _is_same(released, found):
        yield f"{path} was {released!r}, and is {found!r}"


def _is_prose(key, value):
    # A batch's `error` is a sentence, and a grid's is a number.
    return key in PROSE or (key == "error" and isinstance(value, str))


def _is_same(released, found):
    if isinstance(released, float) and isinstance(found, int | float):
        close = math.isclose(released, found, rel_tol=RELATIVE_TOLERANCE, abs_tol=0)
        return close and not isinstance(found, bool)
    same_kind = isinstance(found, bool) == isinstance(released, bool)
    return same_kind and isinstance(found, type(released)) and found == released
