"""Shapes from well-known binary that came from a stranger."""

import struct
from collections.abc import Sequence

import numpy as np
import shapely

from scanviz.maps.formats.layer import Shapes

_POINT, _LINE, _POLYGON, _COLLECTION = 1, 2, 3, 7
_DEEPEST = 8


def read_wkb(blobs: Sequence[bytes | None]) -> Shapes:
    """One shape or None a blob. Raises ValueError for damage, and for curves."""
    try:
        for blob in blobs:
            if blob is not None:
                _skip(blob, 0, 0)
        with np.errstate(invalid="ignore"):
            return shapely.from_wkb(np.array(blobs, dtype=object), on_invalid="fix")
    except (struct.error, IndexError, shapely.errors.ShapelyError) as error:
        raise ValueError(error) from None


def _skip(blob: bytes, offset: int, depth: int) -> int:
    """Where a shape ends. GEOS reads nested shapes by recursion, which deep ones would crash."""
    word = "<I" if blob[offset] else ">I"
    (code,) = struct.unpack_from(word, blob, offset + 1)
    extras, kind = divmod(code & 0xFFFF, 1000)
    if depth > _DEEPEST or blob[offset] > 1 or extras > 3 or not _POINT <= kind <= _COLLECTION:
        raise ValueError("not a point or polygon")
    heights, measures = bool(code >> 31 or extras & 1), bool(code >> 30 & 1 or extras & 2)
    point_bytes = 8 * (2 + heights + measures)
    offset += 9 if code >> 29 & 1 else 5
    if kind == _POINT:
        return offset + point_bytes
    (count,) = struct.unpack_from(word, blob, offset)
    offset += 4
    if kind == _LINE:
        return offset + count * point_bytes
    for _ in range(count):
        if kind == _POLYGON:
            offset += 4 + point_bytes * struct.unpack_from(word, blob, offset)[0]
        else:
            offset = _skip(blob, offset, depth + 1)
    return offset
