"""Regions in order of their distance from a centre."""

import copy
import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Self

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.maps.region_map import RegionMap
from scanviz.runtime.kernel import kernel
from scanviz.windows.ellipse import CIRCLE, EARTH_KM, Form, offsets

# A sorting key is a distance in steps of 2^-44 of the largest coordinate, then a position.
_STEPS = 2.0**44
_POSITION_BITS = 17
# Distances this close, about 1e-12 of the largest coordinate, differ only by rounding.
_ROUNDING_STEPS = 16
_KEYS_AT_ONCE = 2**17
_SAMPLED_REGIONS = 256
_SATSCAN_EARTH_KM = 6367.0


class Distances:
    """Planar distance, or great-circle distance for longitude and latitude.

    Under SaTScan's rules, equally distant regions enter one at a time, by x and then y, and a
    radius on the globe is a chord.
    """

    forms: Sequence[Form] = (CIRCLE,)

    def __init__(
        self, regions: RegionMap, radius: float | None = None, satscan_rules: bool = False
    ) -> None:
        assert regions.centres is not None
        assert len(regions) <= 2**_POSITION_BITS
        self._centres, self._geographic = np.array(regions.centres, np.float64), regions.geographic
        self._satscan_rules, self._largest_radius = satscan_rules, radius
        axes = self._centres.T
        if regions.geographic:
            # Chords through the globe fall in the same order as great circles.
            longitude, latitude = np.radians(axes)
            ring = np.cos(latitude)
            axes = np.array([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
        else:
            axes = np.array([*axes, np.zeros(len(regions))])
        self._scale = np.abs(axes).max() or 1.0
        self.axes = np.ascontiguousarray(axes / self._scale)
        self._reach = 4 * _STEPS if radius is None else min(self._scaled(radius), 4) * _STEPS
        self._tie_order = np.arange(len(regions))
        if satscan_rules:
            self._tie_order = np.lexsort(self._centres.T[::-1])
            moves = np.diff(self._centres[self._tie_order], axis=0).any(axis=1)
            self._point = np.append(0, np.cumsum(moves))

    def outwards(self, centres: range) -> Iterator[tuple[Ints, Bools, Ints]]:
        """A row for each centre and form, a few rows at a time.

        A row holds the regions, nearest first and ties in the map's order; whether each is the
        last one at its distance; and how many lie within the radius. Some beyond it are left out.
        """
        step = max(_KEYS_AT_ONCE // (self.axes.shape[1] * len(self.forms)), 1)
        for first in centres[::step]:
            some = np.arange(first, min(first + step, centres.stop))
            near = self._near(some)
            keys = self._keys(some, self._tie_order[near])
            keys.sort(axis=1)
            places, are_last, reached = _rings(keys, int(self._reach) + _ROUNDING_STEPS)
            if len(near) < len(self._tie_order):
                places = near[places]
            if self._satscan_rules:
                are_last[:, :-1] = np.diff(self._point[places], axis=1) != 0
                places = self._tie_order[places].astype(np.int32)
            yield places, are_last, reached

    def enclosing(self, members: Ints) -> tuple[int, Form, float]:
        """The centre, form and radius that give a window: the roundest, and then the smallest."""
        inside = np.zeros(self.axes.shape[1], np.bool_)
        inside[members] = True
        # A sample of the regions rules out most centres and forms, at a fraction of the cost.
        sample = np.arange(0, len(inside), math.ceil(len(inside) / _SAMPLED_REGIONS))
        step = max(_KEYS_AT_ONCE // (len(sample) * len(self.forms)), 1)
        found = []
        for centres in np.split(members, range(step, len(members), step)):
            steps = self._keys(centres, sample) >> _POSITION_BITS
            for row in np.flatnonzero(self._separates(steps, inside[sample])).tolist():
                place, form = divmod(row, len(self.forms))
                found.append((self.forms[form].ratio, int(centres[place]), form))
        for _, candidates in groupby(sorted(found), key=lambda candidate: candidate[0]):
            radii = [(self._radius(at, form, inside), at, form) for _, at, form in candidates]
            radius, centre, form = min(radii)
            if radius < math.inf:
                return centre, self.forms[form], self._unscaled(radius / _STEPS)
        raise AssertionError("These regions are no window of the family.")

    def with_forms(self, forms: Sequence[Form]) -> Self:
        """The same distances, for some of the forms."""
        fewer = copy.copy(self)
        fewer.forms = forms
        return fewer

    def _near(self, centres: Ints) -> Ints:
        """The places in the order of ties that a window about these centres could reach."""
        places = np.arange(len(self._tie_order), dtype=np.int32)
        if self._largest_radius is None:
            return places
        longest = self._largest_radius * max(form.ratio for form in self.forms)
        reach = 1.01 * Distances._scaled(self, longest) * _STEPS + 4 * _ROUNDING_STEPS
        keys = _circle_keys(self.axes.take(centres, axis=1), self.axes)
        return places[(keys.min(axis=0) >> _POSITION_BITS <= reach)[self._tie_order]]

    def _radius(self, centre: int, form: int, inside: Bools) -> float:
        """The steps to the furthest of the regions inside, or infinity if they are no window."""
        one = self.with_forms([self.forms[form]])
        (order,), (is_last,), (reached,) = next(one.outwards(range(centre, centre + 1)))
        size = int(np.count_nonzero(inside))
        if size > reached or not is_last[size - 1] or not inside[order[:size]].all():
            return math.inf
        return float(one._keys(np.array([centre]), np.flatnonzero(inside)).max() >> _POSITION_BITS)

    @staticmethod
    def _separates(steps: Ints, inside: Bools) -> Bools:
        """For each row, whether no region outside is plainly nearer than one inside."""
        furthest = steps[:, inside].max(axis=1, initial=0)
        return (steps[:, ~inside] + 4 * _ROUNDING_STEPS >= furthest[:, None]).all(axis=1)

    def _keys(self, centres: Ints, regions: Ints) -> Ints:
        return _circle_keys(self.axes.take(centres, axis=1), self.axes.take(regions, axis=1))

    def _scaled(self, radius: float) -> float:
        if self._geographic and self._satscan_rules:
            radius /= _SATSCAN_EARTH_KM
        elif self._geographic:
            radius = 2 * math.sin(min(radius / EARTH_KM, math.pi) / 2)
        return float(radius / self._scale)

    def _unscaled(self, distance: float) -> float:
        straight = float(distance * self._scale)
        return 2 * EARTH_KM * math.asin(min(straight / 2, 1)) if self._geographic else straight

    def sweep_order(self) -> Ints:
        """The regions along the direction in which the map is longest."""
        centred = self.axes - self.axes.mean(axis=1, keepdims=True)
        direction = np.linalg.eigh(centred @ centred.T).eigenvectors[:, -1]
        direction *= np.sign(direction[np.argmax(np.abs(direction))])
        return np.argsort(np.round(direction @ centred, 12), kind="stable")


class EllipticDistances(Distances):
    """The semi-minor axis of the ellipse of each form, about a centre, that reaches a region."""

    @property
    def _unit(self) -> float:
        return EARTH_KM if self._geographic else float(self._scale)

    def _keys(self, centres: Ints, regions: Ints) -> Ints:
        east, north = offsets(self._centres[centres], self._centres[regions], self._geographic)
        forms = np.array([(form.ratio, math.radians(form.angle)) for form in self.forms])
        return _ellipse_keys(east / self._unit, north / self._unit, forms)

    def _scaled(self, radius: float) -> float:
        return radius / self._unit

    def _unscaled(self, distance: float) -> float:
        return distance * self._unit


# No coordinate is past 1 and no arc past pi, so a distance is under 4 and its key fits 63 bits.
@kernel
def _circle_keys(centres: Floats, axes: Floats) -> Ints:
    x, y, z = axes[0], axes[1], axes[2]
    keys = np.empty((centres.shape[1], len(x)), np.int64)
    for centre in range(len(keys)):
        row = keys[centre]
        at_x, at_y, at_z = centres[0, centre], centres[1, centre], centres[2, centre]
        for region in range(len(x)):
            square = (x[region] - at_x) ** 2 + (y[region] - at_y) ** 2 + (z[region] - at_z) ** 2
            row[region] = np.int64(np.sqrt(square) * _STEPS) << _POSITION_BITS | region
    return keys


@kernel
def _ellipse_keys(east: Floats, north: Floats, forms: Floats) -> Ints:
    keys = np.empty((len(east) * len(forms), east.shape[1]), np.int64)
    for centre in range(len(east)):
        x, y = east[centre], north[centre]
        for form in range(len(forms)):
            row, squeeze = keys[centre * len(forms) + form], 1 / forms[form, 0]
            cos, sin = np.cos(forms[form, 1]), np.sin(forms[form, 1])
            for region in range(len(x)):
                along = (x[region] * cos + y[region] * sin) * squeeze
                square = along**2 + (y[region] * cos - x[region] * sin) ** 2
                row[region] = np.int64(np.sqrt(square) * _STEPS) << _POSITION_BITS | region
    return keys


# Rounding may have shuffled a ring of equally distant regions, so each ring is sorted again.
@kernel
def _rings(keys: Ints, reach: int) -> tuple[Ints, Bools, Ints]:
    reached = np.empty(len(keys), np.int64)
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
        within = len(key)
        while key[within - 1] >> _POSITION_BITS > reach:
            within -= 1
        reached[row] = within
    return orders, are_last, reached
