"""Shapes from well-known binary that came from a stranger."""

import struct
from collections.abc import Sequence

import numpy as np
import shapely

from scanviz.maps.formats.layer import Shapes

_POINT, _LINE, _POLYGON, _MULTIPOLYGON, _COLLECTION = 1, 2, 3, 6, 7
_COMPOUND_CURVE, _CURVE_POLYGON, _MULTISURFACE = 9, 10, 12
# Types that may hold arcs, and what they are when they hold none.
_PLAIN = {_COMPOUND_CURVE: _LINE, _CURVE_POLYGON: _POLYGON, _MULTISURFACE: _MULTIPOLYGON}
_DEEPEST = 8


def read_wkb(blobs: Sequence[bytes | None]) -> Shapes:
    """One shape or None a blob. Raises ValueError for damage, and for arcs."""
    try:
        plain = [None if blob is None else b"".join(_plain(blob, 0, 0)[:2]) for blob in blobs]
        with np.errstate(invalid="ignore"):
            return shapely.from_wkb(np.array(plain, dtype=object), on_invalid="fix")
    except (struct.error, IndexError, shapely.errors.ShapelyError) as error:
        raise ValueError(error) from None


def _plain(blob: bytes, offset: int, depth: int) -> tuple[bytes, bytes, int]:
    """A shape's header and body in the plain types, and where it ends.

    GEOS reads nested shapes by recursion, which deep ones would crash.
    """
    word = "<I" if blob[offset] else ">I"
    (code,) = struct.unpack_from(word, blob, offset + 1)
    extras, kind = divmod(code & 0xFFFF, 1000)
    plain_kind = _PLAIN.get(kind, kind)
    if depth > _DEEPEST or blob[offset] > 1 or extras > 3 or not 0 < plain_kind <= _COLLECTION:
        raise ValueError("not a point or polygon")
    heights, measures = bool(code >> 31 or extras & 1), bool(code >> 30 & 1 or extras & 2)
    point_bytes = 8 * (2 + heights + measures)
    start = offset + (9 if code >> 29 & 1 else 5)
    header = blob[offset : offset + 1] + struct.pack(word, (code - kind + plain_kind) & ~(1 << 29))
    if kind == _POINT:
        return header, blob[start : start + point_bytes], start + point_bytes
    (count,) = struct.unpack_from(word, blob, start)
    end = start + 4
    if kind in (_LINE, _POLYGON):
        end += count * point_bytes if kind == _LINE else 0
        for _ in range(count if kind == _POLYGON else 0):
            end += 4 + point_bytes * struct.unpack_from(word, blob, end)[0]
        return header, blob[start:end], end
    line_header = header[:1] + struct.pack(word, (code - kind + _LINE) & ~(1 << 29))
    parts = []
    for _ in range(count):
        part_header, body, end = _plain(blob, end, depth + 1)
        if kind not in (_COMPOUND_CURVE, _CURVE_POLYGON):
            parts.append(part_header + body)
        elif part_header == line_header:
            parts.append(body[4:] if kind == _COMPOUND_CURVE else body)
        else:
            raise ValueError("a ring that is not a line")
    if kind == _COMPOUND_CURVE:
        count = sum(map(len, parts)) // point_bytes
    return header, struct.pack(word, count) + b"".join(parts), end
