"""Pairs of nearby shapes, within a limit that keeps the work in proportion to a map's size."""

from collections.abc import Iterator

import numpy as np
import shapely

from scanviz.core.arrays import Ints
from scanviz.core.errors import LimitError
from scanviz.maps.formats.layer import Shapes

_PAIRS_PER_SHAPE = 100
_SPARE_PAIRS = 200_000
# The most pairs that one search can return.
_BATCH = 10_000_000


def near_pairs(
    first: Shapes, second: Shapes, name: str, *, per_shape: int = _PAIRS_PER_SHAPE
) -> Iterator[tuple[Ints, Ints]]:
    """Batches of places in `first` and in `second` whose bounding boxes meet."""
    tree = shapely.STRtree(second)
    step = max(1, _BATCH // max(1, len(second)))
    found = 0
    for start in range(0, len(first), step):
        here, there = tree.query(first[start : start + step])
        found += len(here)
        check_pairs(found, len(first) + len(second), name, per_shape=per_shape)
        yield here + start, there


def pairs_sharing(keys: Ints, owners: Ints, name: str) -> tuple[Ints, Ints]:
    """Pairs of different owners that have a key in common, with repeats."""
    order = np.lexsort((owners, keys))
    keys, owners = keys[order], owners[order]
    new = np.append(True, (keys[1:] != keys[:-1]) | (owners[1:] != owners[:-1]))[: len(keys)]
    keys, owners = keys[new], owners[new]
    sizes = np.unique(keys, return_counts=True)[1]
    check_pairs(int((sizes * (sizes - 1) // 2).sum()), len(keys), name, per_shape=10)
    pairs = [np.empty((0, 2), dtype=owners.dtype)]
    places = np.arange(len(keys))
    for gap in range(1, sizes.max(initial=0)):
        places = places[places + gap < len(keys)]
        places = places[keys[places] == keys[places + gap]]
        pairs.append(np.column_stack([owners[places], owners[places + gap]]))
    first, second = np.concatenate(pairs).T
    return first, second


def check_pairs(pairs: int, shapes: int, name: str, *, per_shape: int) -> None:
    """Refuse shapes that meet far more often than regions that tile an area do."""
    if pairs > per_shape * shapes + _SPARE_PAIRS:
        raise LimitError(
            "{name} is past the limit on shapes that overlap or cross. Keep one copy of each "
            "region and repair the shapes in a GIS, or give only centres and --neighbours.",
            name=name,
        )
