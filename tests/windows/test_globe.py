"""Radii and ellipses on the globe, against pyproj's geodesics on a sphere."""

import numpy as np
import pyproj
import pytest
import shapely

from scanviz.core.settings import ScanSettings
from scanviz.windows import distance
from scanviz.windows.ellipse import EARTH_KM, ellipse_ring, offsets
from scanviz.windows.spec import make_family
from tests.windows import plain
from tests.windows.plain import make_map, north_carolina

SPHERE = pyproj.Geod(a=EARTH_KM, f=0)


def geodesic_offsets(centre, points):
    bearing, _, length = SPHERE.inv(*np.broadcast_to(centre, points.shape).T, *points.T)
    return length * np.sin(np.radians(bearing)), length * np.cos(np.radians(bearing))


def test_offsets_keep_distance_and_bearing():
    points = np.random.default_rng(0).uniform((-180, -89), (180, 89), (40, 2))
    found = np.array(offsets(points[:3], points, geographic=True))
    for at in range(3):
        assert found[:, at] == pytest.approx(
            np.array(geodesic_offsets(points[at], points)), abs=1e-6
        )


def test_ellipses_across_the_date_line_equal_enumeration():
    centres = np.random.default_rng(1).uniform((170, 55), (190, 65), (9, 2))
    centres[:, 0] = (centres[:, 0] + 180) % 360 - 180
    windows = set()
    for centre in centres:
        east, north = geodesic_offsets(centre, centres)
        for form in plain.FORMS:
            axes = np.array(
                [plain.minor_axis(*pair, *form) for pair in zip(east, north, strict=True)]
            )
            windows |= {tuple(np.flatnonzero(axes <= axis)) for axis in axes if axis <= 300}
    regions = make_map(9, centres, geographic=True)
    family = make_family("elliptic:1", regions, None, settings=ScanSettings(radius=300))
    assert family.listed(9999) == sorted(windows)


@pytest.mark.parametrize(
    ("radius", "satscan_rules", "joined"),
    # A sixth of the way round, the arc is 6,671.7 km and the chord is the sphere's radius.
    [(6672, False, True), (6671, False, False), (6367, True, True), (6366.9, True, False)],
)
def test_a_radius_is_an_arc_or_satscans_chord(radius, satscan_rules, joined):
    regions = make_map(2, [(0, 0), (60, 0)], geographic=True)
    settings = ScanSettings(radius=radius, satscan_rules=satscan_rules)
    family = make_family("circular:1", regions, None, settings=settings)
    assert ((0, 1) in family.listed(9)) == joined


@pytest.mark.parametrize("axes", [("x", "y"), ("lon", "lat")])
@pytest.mark.parametrize("shape", ["circular", "elliptic"])
def test_the_drawn_ring_holds_the_windows_centres(shape, axes):
    regions, _, births = north_carolina(axes)
    family = make_family(f"{shape}:0.1", regions, births)
    windows = [window for window in family.listed(10**6) if len(window) > 2]
    for window in windows[:: len(windows) // 12]:
        ring = shapely.Polygon(ellipse_ring(family.ellipse(window), regions))
        # The ring is a polygon inside the curve, on which the furthest centre lies.
        margin, points = ring.length * 1e-4, shapely.points(regions.centres)
        assert set(np.flatnonzero(ring.buffer(-margin).contains(points))) < set(window)
        assert set(window) <= set(np.flatnonzero(ring.buffer(margin).contains(points)))


@pytest.mark.parametrize("spec", ["circular:0.5", "elliptic:0.1", "flexible:6"])
@pytest.mark.parametrize("axes", [("x", "y"), ("lon", "lat")])
@pytest.mark.parametrize("satscan_rules", [False, True])
def test_leaving_out_far_regions_loses_no_window(spec, axes, satscan_rules, monkeypatch):
    regions, _, births = north_carolina(axes)
    settings = ScanSettings(radius=35, satscan_rules=satscan_rules)
    # With every centre in one batch, each region is near some centre.
    monkeypatch.setattr(distance, "_KEYS_AT_ONCE", 10**6)
    whole = make_family(spec, regions, births, settings=settings).listed(10**5)
    monkeypatch.setattr(distance, "_KEYS_AT_ONCE", 1)
    assert make_family(spec, regions, births, settings=settings).listed(10**5) == whole
