"""The subject of an export: a result, with all that must travel with it."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePath
from typing import TYPE_CHECKING, TypedDict, Unpack

from scanviz.core.language import translate
from scanviz.core.results import ScanResult
from scanviz.observations import Observations
from scanviz.present.words.explanations import sentences
from scanviz.studies.examples import EXAMPLES, Example
from scanviz.studies.request import ScanRequest

if TYPE_CHECKING:
    from scanviz.present.maps.scene import Scene


class MapChoices(TypedDict, total=False):
    """How the map is drawn: arguments of `result_scene`."""

    view: str | None
    highlight: int | None
    graph: bool
    shapes: bool
    links: bool


@dataclass(frozen=True, eq=False)
class Subject:
    """What every kind of export is written from."""

    request: ScanRequest
    observations: Observations
    result: ScanResult
    language: str = "en"
    drawing: MapChoices = field(default_factory=MapChoices)

    def scene(self, *, switch: bool = False, **changes: Unpack[MapChoices]) -> "Scene":
        """The map as it was asked for, or with these changes."""
        from scanviz.present.maps.scenes import result_scene

        return result_scene(
            self.observations,
            self.result,
            settings=self.request.settings,
            switch=switch,
            language=self.language,
            **self.drawing | changes,
        )

    @property
    def example(self) -> Example | None:
        """The example that the table comes from."""
        return EXAMPLES.get(self.request.example or "")

    @cached_property
    def caveat(self) -> str:
        """What nobody should read the result without, such as that the data are simulated."""
        notes = [self.example.caveat if self.example else ""]
        if is_edited(self.request):
            notes.append("Some values were changed by hand, so these are not the original data.")
        return self._said(notes)

    @cached_property
    def credit(self) -> str:
        """Where the data and the map come from, and what to know about the map."""
        regions = self.observations.map
        return self._said(
            [self.example.credit if self.example else "", regions.credit, regions.caveat]
        )

    def _said(self, notes: list[str]) -> str:
        return sentences([translate(note, self.language) for note in notes], self.language)


def is_placed(observations: Observations) -> bool:
    """Whether the rows of an export have a place on a map."""
    regions = observations.map
    return not observations.is_temporal and not (regions.outlines is regions.centres is None)


def is_edited(request: ScanRequest) -> bool:
    """Whether the request says so, or names an example but holds other values than it does."""
    example = EXAMPLES.get(request.example or "")
    if request.edited or example is None:
        return request.edited
    return not request.table.cells.has_texts_of(example.table().cells)


def file_stem(request: ScanRequest) -> str:
    """The start of a name for this request's files, which is safe on any system."""
    stem = request.example or PurePath(request.table.name).stem
    return "-".join([*re.findall(r"\w+", stem[:50]), "scan"])
