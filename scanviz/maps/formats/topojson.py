"""TopoJSON, whose polygons refer to shared arcs."""

from functools import cached_property, partial
from typing import Any

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.errors import LimitError
from scanviz.maps.formats.geojson import Json, checked_structure, json_layer, stated_system
from scanviz.maps.formats.layer import Layer, Layers
from scanviz.maps.formats.rings import coordinates

# An arc has a region on each side. Far more uses would let a small file fill the memory.
_MOST_USES = 10
_SPARE_POINTS = 100_000


def topojson_layers(document: Json, name: str) -> Layers:
    """One layer for each of the topology's objects."""
    with checked_structure(name):
        objects = document["objects"].items()
    return {layer: partial(_layer, document, member, name) for layer, member in objects}


def _layer(document: Json, member: Json, name: str) -> Layer:
    arcs = _Arcs(document, name)
    with checked_structure(name):
        features = member["geometries"] if member["type"] == "GeometryCollection" else [member]
        crs = stated_system(document)
        return json_layer(features, features, name, crs, "arcs", arcs.ring, arcs.points)


class _Arcs:
    def __init__(self, document: Json, name: str) -> None:
        self._document = document
        self._name = name
        self._points_used = 0

    def points(self, positions: Any) -> Floats:
        return self._placed(coordinates(positions))

    def ring(self, numbers: list[int]) -> Floats:
        """The arcs end to end. A negative number is the arc ~number, walked backwards."""
        arcs = [self._arcs[at] if at >= 0 else self._arcs[~at][::-1] for at in numbers]
        self._points_used += sum(len(arc) for arc in arcs)
        if self._points_used > self._most_points:
            raise LimitError(
                "{name} is past the limit of {limit} uses of each arc. "
                "Keep one copy of each region.",
                name=self._name,
                limit=_MOST_USES,
            )
        if not arcs:
            return np.empty((0, 2))
        return np.concatenate([arcs[0], *(arc[1:] for arc in arcs[1:])])

    @cached_property
    def _arcs(self) -> list[Floats]:
        arcs = [coordinates(arc) for arc in self._document["arcs"]]
        if not self._document.get("transform"):
            return arcs
        with np.errstate(all="ignore"):
            return [self._placed(np.cumsum(steps, axis=0)) for steps in arcs]

    @cached_property
    def _most_points(self) -> int:
        return _MOST_USES * sum(len(arc) for arc in self._arcs) + _SPARE_POINTS

    def _placed(self, points: Floats) -> Floats:
        if not (transform := self._document.get("transform")):
            return points
        scale, shift = coordinates([transform["scale"], transform["translate"]])
        with np.errstate(all="ignore"):
            return points * scale + shift
