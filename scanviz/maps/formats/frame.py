"""A GeoDataFrame, or a DataFrame of centres."""

from typing import Any

import numpy as np

from scanviz.files.limits import check_table_size
from scanviz.maps.formats.centres import centres_layer
from scanviz.maps.formats.geojson import FEATURE_NUMBER
from scanviz.maps.formats.layer import PLANE, Layer, texts
from scanviz.maps.geometry.systems import system_text


def frame_layer(frame: Any, name: str, coordinates: str | None) -> Layer:
    """The rows as features. The index is a column too."""
    if frame.ndim == 1:
        frame = frame.to_frame("geometry")
    check_table_size(name, *frame.shape)
    geometry = getattr(frame, "active_geometry_name", None)
    values = {str(heading): cells for heading, cells in frame.items() if heading != geometry}
    for level, heading in enumerate(frame.index.names):
        cells = frame.index.get_level_values(level)
        unnamed = FEATURE_NUMBER if cells.dtype.kind in "iu" and cells.min() < 1000 else "id"
        values.setdefault(unnamed if heading is None else str(heading), cells)
    columns = {
        heading: texts(None if gap else cell for cell, gap in zip(cells, cells.isna(), strict=True))
        for heading, cells in values.items()
    }
    if geometry is None:
        return centres_layer(columns, range(1, len(frame) + 1), name, coordinates)
    return Layer(
        size=len(frame),
        columns=columns,
        shapes=lambda: np.array(frame.geometry.array, dtype=object),
        crs=None if frame.crs is None else system_text(frame.crs) or PLANE,
    )
