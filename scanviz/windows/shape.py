"""A kind of window, such as circles: its size, its needs, and how to build and describe it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.axis import Axis
from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.core.phrases import counted
from scanviz.core.settings import ScanSettings
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Periods
from scanviz.windows.family import WindowFamily

Need = Literal["centres", "neighbours", "periods"]
# One number, or the two ends of a range.
Numbers = tuple[float, ...]

_SHARE = re.compile(r"([0-9]{1,20}\.?[0-9]{0,20}(?:e-[0-9]{1,2})?|\.[0-9]{1,20}) *(%?)")
_RANGE = re.compile("([0-9]{1,9})(?: *[-–−~] *([0-9]{1,9}))?")


@dataclass(frozen=True)
class Size:
    """What follows the colon in a spec, with enough to draw its slider."""

    kind: Literal["share", "count", "range"]
    # A translation key, which may hold {units}.
    label: str
    default: Numbers
    binary_label: str | None = None
    binary_default: Numbers | None = None
    # Where a slider stops; None for the number of sites.
    most: int | None = None

    def start(self, binary: bool) -> tuple[str, Numbers]:
        """The slider's label and first value."""
        if binary:
            return self.binary_label or self.label, self.binary_default or self.default
        return self.label, self.default


@dataclass(frozen=True, eq=False)
class Scope:
    """What a family is built over."""

    sites: Axis
    # What a share is of, by site; None for the sites themselves.
    weights: Floats | None = None
    settings: ScanSettings = field(default_factory=ScanSettings)
    binary: bool = False
    # The weights' name in a sentence, as a translation key.
    whole: str = "the regions"

    @property
    def regions(self) -> RegionMap:
        """The sites, for a shape that needs centres."""
        assert isinstance(self.sites, RegionMap)
        return self.sites


@dataclass(frozen=True, kw_only=True)
class WindowShape:
    """Everything that the rest of scanviz knows of one kind of window family."""

    name: str
    # A translation key.
    title: str
    size: Size
    needs: tuple[Need, ...] = ()
    # The settings that it takes, of "radius", "penalty" and "restrict".
    options: tuple[str, ...] = ()
    build: Callable[[Numbers, Scope], WindowFamily]
    # The sentences of a methods paragraph.
    describe: Callable[[Numbers, Scope], list[Message]]

    @property
    def example(self) -> str:
        return self.spec(self.size.default)

    def spec(self, size: Numbers) -> str:
        """The family as the user would type it."""
        ends = (np.format_float_positional(float(end), trim="-") for end in dict.fromkeys(size))
        return f"{self.name}:{'-'.join(ends)}"

    def parse(self, text: str) -> Numbers:
        """The numbers in what follows the colon. A range always has two."""
        typed = f"{self.name}:{text}"
        if self.size.kind == "share":
            found = _SHARE.fullmatch(text)
            share = float(Decimal(found[1]) / (100 if found[2] else 1)) if found else 0
            if 0 < share <= 1:
                return (share,)
            raise InputError(
                "--windows={spec} needs the largest share that a window may hold, above 0 and at "
                "most 1, such as {example}.",
                spec=typed,
                example=self.example,
            )
        found = _RANGE.fullmatch(text)
        smallest, largest = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if self.size.kind == "count":
            if found and smallest >= 1 and not found[2]:
                return (smallest,)
            raise InputError(
                "--windows={spec} needs one whole number of at least 1, such as {example}.",
                spec=typed,
                example=self.example,
            )
        if 1 <= smallest <= largest:
            return smallest, largest
        raise InputError(
            "--windows={spec} needs a size of at least 1, or a range with the smaller size first, "
            "such as {name}:3 or {name}:1-5.",
            spec=typed,
            name=self.name,
        )

    def unmet_needs(self, sites: Axis) -> list[Need]:
        has = {
            "centres": isinstance(sites, RegionMap) and sites.centres is not None,
            "neighbours": sites.edges is not None,
            "periods": isinstance(sites, Periods),
        }
        return [need for need in self.needs if not has[need]]


def size_range(size: Numbers, scope: Scope) -> Message:
    """'3 states', or '1 to 3 states'."""
    largest = counted(int(size[1]), *scope.sites.unit)
    return largest if size[0] == size[1] else say("{first} to {last}", first=size[0], last=largest)


def no_neighbours(spec: str) -> InputError:
    return InputError(
        "--windows={spec} needs to know which regions are neighbours. Give --map or --neighbours, "
        "or use circular windows.",
        spec=spec,
    )
