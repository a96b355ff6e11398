"""Regions in order of their distance from a centre."""

from collections.abc import Iterator

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.runtime.kernel import kernel

# A sorting key is a distance in steps of 2^-44 of the largest coordinate, then a position.
_STEPS = 2.0**44
_POSITION_BITS = 17
# Distances this close, about 1e-12 of the largest coordinate, differ only by rounding.
_ROUNDING_STEPS = 16
_KEYS_AT_ONCE = 2**17


class Distances:
    """Planar distance, or great-circle distance for longitude and latitude."""

    def __init__(self, centres: Floats, geographic: bool) -> None:
        assert len(centres) <= 2**_POSITION_BITS
        axes = np.array(centres, np.float64).T
        if geographic:
            # Chords through the globe fall in the same order as great circles.
            longitude, latitude = np.radians(axes)
            ring = np.cos(latitude)
            axes = np.array([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
        else:
            axes = np.array([*axes, np.zeros(len(centres))])
        self.axes = np.ascontiguousarray(axes / (np.abs(axes).max() or 1.0))

    def outwards(self, centres: range) -> Iterator[tuple[Ints, Bools]]:
        """A row for each centre, a few rows at a time.

        A row holds the regions, nearest first and ties in the map's order, and whether each is the
        last one at its distance.
        """
        step = max(_KEYS_AT_ONCE // self.axes.shape[1], 1)
        for first in centres[::step]:
            keys = _sorting_keys(self.axes, first, min(first + step, centres.stop))
            keys.sort(axis=1)
            yield _rings(keys)

    def sweep_order(self) -> Ints:
        """The regions along the direction in which the map is longest."""
        offsets = self.axes - self.axes.mean(axis=1, keepdims=True)
        direction = np.linalg.eigh(offsets @ offsets.T).eigenvectors[:, -1]
        direction *= np.sign(direction[np.argmax(np.abs(direction))])
        return np.argsort(np.round(direction @ offsets, 12), kind="stable")


# No coordinate is past 1, so a distance is under 4 and its key fits 63 bits.
@kernel
def _sorting_keys(axes: Floats, first: int, stop: int) -> Ints:
    x, y, z = axes[0], axes[1], axes[2]
    keys = np.empty((stop - first, len(x)), np.int64)
    for centre in range(first, stop):
        row, at_x, at_y, at_z = keys[centre - first], x[centre], y[centre], z[centre]
        for region in range(len(x)):
            square = (x[region] - at_x) ** 2 + (y[region] - at_y) ** 2 + (z[region] - at_z) ** 2
            row[region] = np.int64(np.sqrt(square) * _STEPS) << _POSITION_BITS | region
    return keys


# Rounding may have shuffled a ring of equally distant regions, so each ring is sorted again.
@kernel
def _rings(keys: Ints) -> tuple[Ints, Bools]:
    orders, are_last = np.empty(keys.shape, np.int32), np.ones(keys.shape, np.bool_)
    for row in range(len(keys)):
        key, order, is_last = keys[row], orders[row], are_last[row]
        for rank in range(len(key)):
            order[rank] = key[rank] & (2**_POSITION_BITS - 1)
        for rank in range(len(key) - 1):
            gap = (key[rank + 1] >> _POSITION_BITS) - (key[rank] >> _POSITION_BITS)
            is_last[rank] = gap > _ROUNDING_STEPS
        for rank in range(len(key) - 1):
            place = rank
            while place >= 0 and not is_last[place] and order[place] > order[place + 1]:
                order[place], order[place + 1] = order[place + 1], order[place]
                place -= 1
    return orders, are_last
