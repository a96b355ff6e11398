"""Longitude and latitude onto a plane, keeping areas: a choropleth is read by area."""

from collections.abc import Callable

import numpy as np

from scanviz.core.arrays import Floats

Projection = Callable[[Floats], Floats]

# Past this many degrees from the middle, an azimuthal map distorts more than a world map does.
WIDEST_AZIMUTHAL = 60.0


def projection_for(centres: Floats) -> Projection:
    """A projection that suits regions with these (longitude, latitude) centres."""
    longitudes, latitudes = np.radians(centres).T
    # Measured from the mean direction, so that a map may straddle the 180th meridian.
    mean = np.arctan2(np.sin(longitudes).mean(), np.cos(longitudes).mean())
    offsets = (longitudes - mean + np.pi) % (2 * np.pi) - np.pi
    meridian = mean + (offsets.min() + offsets.max()) / 2
    parallel = (latitudes.min() + latitudes.max()) / 2

    def azimuthal(points: Floats) -> Floats:
        """Lambert's azimuthal equal-area projection of the unit sphere."""
        across, up = np.radians(points[:, 0]) - meridian, np.radians(points[:, 1])
        inward = np.cos(up) * np.cos(across)
        nearness = np.sin(parallel) * np.sin(up) + np.cos(parallel) * inward
        scale = np.sqrt(2 / np.maximum(1 + nearness, 1e-9))
        north = np.cos(parallel) * np.sin(up) - np.sin(parallel) * inward
        return np.column_stack((scale * np.cos(up) * np.sin(across), scale * north))

    def world(points: Floats) -> Floats:
        """Wagner's equal-area sinusoidal projection with a pole line."""
        across = np.radians(points[:, 0]) - (longitudes.min() + longitudes.max()) / 2
        angle = np.arcsin(np.sqrt(3) / 2 * np.sin(np.radians(points[:, 1])))
        return np.column_stack((2 / 3 * across * np.cos(angle), angle))

    farthest = np.hypot(*azimuthal(centres).T).max()
    return azimuthal if farthest <= 2 * np.sin(np.radians(WIDEST_AZIMUTHAL) / 2) else world
