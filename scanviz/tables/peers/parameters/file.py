"""The settings of a parameter file, read by name."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.files.source import Upload
from scanviz.files.text import decode

Meaning = TypeVar("Meaning")
SWITCH = {"y": True, "yes": True, "1": True, "n": False, "no": False, "0": False}
_SKIPPED = re.compile(r"$|[;#]|\[.*\]$")


@dataclass(frozen=True)
class ParameterFile:
    """Each setting's name as written and its value, by its name in lower case."""

    name: str
    entries: Mapping[str, tuple[str, str]]

    @classmethod
    def read(cls, upload: Upload, encoding: str | None) -> "ParameterFile":
        entries: dict[str, tuple[str, str]] = {}
        for line, text in enumerate(decode(upload, encoding).split("\n"), 1):
            if _SKIPPED.match(text.strip()):
                continue
            key, sign, value = (part.strip() for part in text.partition("="))
            value = re.sub(r'^"(.+)"$', r"\1", value)
            if not (key and sign):
                raise InputError(
                    "Line {line:,} of {name} is not a setting such as CaseFile=study.cas. Correct "
                    "it, or save the file again from a recent SaTScan.",
                    line=line,
                    name=upload.name,
                )
            if entries.setdefault(key.lower(), (key, value))[1] != value:
                raise InputError("{name} sets {key} twice. Keep one.", name=upload.name, key=key)
        return cls(upload.name, entries)

    def text(self, key: str, default: str = "") -> str:
        """A setting's value. One that is absent or blank has SaTScan's `default`."""
        return self.entries.get(key.lower(), ("", ""))[1] or default

    def is_on(self, key: str, default: str = "n") -> bool:
        if (value := SWITCH.get(self.text(key, default).lower())) is None:
            raise self.invalid(key, say("y or n"))
        return value

    def number(self, key: str, default: float, above: float, most: float = math.inf) -> float:
        try:
            value = float(self.text(key, str(default)))
        except ValueError:
            value = math.nan
        if not (above < value <= most and math.isfinite(value)):
            wanted = say("{number} above {bound:g}", number=say("a number"), bound=above)
            if most < math.inf:
                wanted = say("{number}, at most {bound:g}", number=wanted, bound=most)
            raise self.invalid(key, wanted)
        return value

    def whole(self, key: str, default: int, least: int = 1) -> int:
        text = self.text(key, str(default))
        if not re.fullmatch(r"[0-9]{1,12}(\.0*)?", text) or float(text) < least:
            number = say("a whole number")
            raise self.invalid(
                key, say("{number} of at least {bound:g}", number=number, bound=least)
            )
        return int(float(text))

    def choice(self, key: str, default: int, meanings: Mapping[int, Meaning]) -> Meaning:
        """What a setting's code means. Any code but these is refused."""
        if (code := self.whole(key, default, least=0)) not in meanings:
            raise self.unsupported(key, name_list(map(str, meanings)))
        return meanings[code]

    def expect(self, key: str, neutral: str) -> None:
        """Refuse a setting unless it has the one value that scanviz can honour."""
        if _plain(self.text(key, neutral)) != _plain(neutral):
            raise self.unsupported(key, neutral)

    def unsupported(self, key: str, allowed: str) -> InputError:
        return InputError(
            "{name} sets {key}={value}, which would change the answer and which scanviz cannot do "
            "in this analysis. It can run with: {allowed}",
            name=self.name,
            key=key,
            value=self.text(key)[:60],
            allowed=allowed,
        )

    def invalid(self, key: str, wanted: str) -> InputError:
        return InputError(
            "{key} in {name} is {value!r}. Give {wanted}.",
            key=key,
            name=self.name,
            value=self.text(key)[:60],
            wanted=wanted,
        )


def _plain(value: str) -> list[float | str]:
    """A value or a list of them, without differences of spelling."""
    parts = [part.strip() for part in value.lower().split(",")]
    return [
        float(part) if re.fullmatch(r"[0-9]+\.?[0-9]*", part) else SWITCH.get(part, part)
        for part in parts
    ]
