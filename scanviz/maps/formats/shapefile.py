"""A shapefile, from the bytes of its parts."""

import struct
from collections.abc import Callable, Iterator, Mapping
from itertools import compress, pairwise

import numpy as np
import shapely

from scanviz.core.arrays import Floats
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.files.source import Upload
from scanviz.maps.formats.dbf import read_dbf
from scanviz.maps.formats.layer import Layer, Shapes, damaged
from scanviz.maps.formats.rings import ShapeBuilder, linear_rings
from scanviz.maps.neighbours.crowding import near_pairs

# A shapefile's parts by suffix. Each is read when called.
Parts = Mapping[str, Callable[[], Upload]]

_MAGIC = struct.pack(">i", 9994)
_HEADER_BYTES = 100
# Each plain, with heights, and with measures.
_POINT, _POLYGON, _MULTIPOINT = (1, 11, 21), (5, 15, 25), (8, 18, 28)


def shapefile_layer(parts: Parts, stem: str) -> Layer:
    """The features. The .shp and .dbf parts are needed, and the others are used if present."""
    for suffix in (".shp", ".dbf"):
        if suffix not in parts:
            raise InputError(
                "{name} is missing. Give the shapefile's .shp, .dbf and .prj files together, or in "
                "one zip.",
                name=stem + suffix,
            )
    prj, cpg = (side_text(parts[kind]()) if kind in parts else "" for kind in (".prj", ".cpg"))
    columns, deleted, stored_numbers, warnings = read_dbf(parts[".dbf"](), cpg)
    kept = [not gone for gone in deleted]

    def shapes() -> Shapes:
        shp = parts[".shp"]()
        try:
            records = list(_records(shp.content, parts[".shx"]() if ".shx" in parts else None))
            if len(records) == len(kept):
                return _shapes(list(compress(records, kept)), shp.name)
        except (struct.error, ValueError):
            raise damaged(shp.name, say("a shapefile")) from None
        raise InputError(
            "{name} has {shapes:,} shapes but its .dbf has {rows:,} rows, so they "
            "do not belong together. Export the shapefile again.",
            name=shp.name,
            shapes=len(records),
            rows=len(kept),
        )

    return Layer(
        size=sum(kept),
        columns={heading: list(compress(cells, kept)) for heading, cells in columns.items()},
        shapes=shapes,
        crs=prj or None,
        stored_numbers=stored_numbers,
        warnings=warnings,
    )


def side_text(upload: Upload) -> str:
    """What a .prj or a .cpg file says."""
    encoding = "utf-16" if upload.content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    return upload.content.decode(encoding, errors="replace").strip(" \r\n\0")


def _records(content: bytes, index: Upload | None) -> Iterator[memoryview]:
    """Each shape's bytes.

    With an index, a record runs up to the next: an edited file may have them out of order, and
    some writers get their lengths wrong.
    """
    if not content.startswith(_MAGIC):
        raise ValueError("not a shapefile")
    if index:
        starts = [
            2 * at for at in np.frombuffer(index.content[_HEADER_BYTES:], ">u4")[::2].tolist()
        ]
        ends = dict(pairwise([*sorted(set(starts)), len(content)]))
    else:
        ends, start = {}, _HEADER_BYTES
        while start + 8 < len(content):
            ends[start] = start + 8 + 2 * struct.unpack_from(">I", content, start + 4)[0]
            start = ends[start]
        starts = list(ends)
    room = len(content)
    for start in starts:
        room -= ends[start] - start
        if not _HEADER_BYTES <= start <= ends[start] - 12 or ends[start] > len(content) or room < 0:
            raise ValueError("records overlap, or are cut short")
        yield memoryview(content)[start + 8 : ends[start]]


def _shapes(records: list[memoryview], name: str) -> Shapes:
    builder = ShapeBuilder(len(records))
    for feature, record in enumerate(records):
        (kind,) = struct.unpack_from("<i", record)
        if kind in _POINT:
            builder.add_points(feature, _points(record, 4, 1))
        elif kind in _MULTIPOINT:
            builder.add_points(feature, _points(record, 40, *struct.unpack_from("<I", record, 36)))
        elif kind in _POLYGON:
            ring_count, point_count = struct.unpack_from("<II", record, 36)
            starts = np.frombuffer(record, "<u4", ring_count, 44).tolist()
            if starts != sorted(starts):
                raise ValueError("rings overlap")
            points = _points(record, 44 + 4 * ring_count, point_count)
            rings = [points[a:b] for a, b in zip(starts, [*starts[1:], point_count], strict=False)]
            for polygon in _polygons([ring for ring in rings if len(ring) >= 3], name):
                builder.add_polygon(feature, polygon)
    return builder.shapes()


def _points(record: memoryview, offset: int, count: int) -> Floats:
    return np.frombuffer(record, "<f8", 2 * count, offset).reshape(-1, 2)


@np.errstate(all="ignore")
def _polygons(rings: list[Floats], name: str) -> list[list[Floats]]:
    """Rings sorted into polygons. A hole lies in an outer ring and runs the other way round."""
    if len(rings) < 2:
        return [rings]
    closed = linear_rings(rings)
    turns = shapely.is_ccw(closed)
    filled = shapely.polygons(closed)
    areas, boxes = shapely.area(filled), shapely.bounds(filled)
    # Outer rings should run clockwise, but some writers reverse every ring.
    is_outer = turns == turns[np.argmax(areas)]
    outer, holes = np.flatnonzero(is_outer), np.flatnonzero(~is_outer)
    polygons = {ring: [rings[ring]] for ring in outer.tolist()}
    around: dict[int, int] = {}
    shapely.prepare(filled[outer])
    for here, there in near_pairs(filled[holes], filled[outer], name):
        for hole, ring in zip(holes[here].tolist(), outer[there].tolist(), strict=True):
            fits = (boxes[ring, :2] <= boxes[hole, :2]) & (boxes[ring, 2:] >= boxes[hole, 2:])
            smaller = hole not in around or areas[ring] < areas[around[hole]]
            if smaller and fits.all() and _mostly_inside(rings[hole], filled[ring]):
                around[hole] = ring
    for hole in holes.tolist():
        polygons.setdefault(around.get(hole, hole), []).append(rings[hole])
    return list(polygons.values())


def _mostly_inside(ring: Floats, polygon: shapely.Polygon) -> bool:
    sample = ring[:: max(1, len(ring) // 8)]
    return bool(shapely.intersects_xy(polygon, sample).mean() > 0.5)
