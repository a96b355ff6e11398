import numpy as np
import pytest
import shapely
from pyproj import Geod

from scanviz.maps.loading import load_map
from scanviz.present.maps.plan import SIZE, plan_of
from tests.present.made import squares


def all_in_view(plan):
    return shapely.intersects_xy(shapely.box(*plan.frame).buffer(1), *plan.anchors.T).all()


@pytest.mark.parametrize("name", ["us-states-all", "jp-prefectures"])
def test_an_inset_covers_no_other_land_and_leaves_the_map_itself_alone(name):
    regions = load_map(name)
    before = regions.centres.copy(), shapely.bounds(regions.outlines)
    plan = plan_of(regions)
    land = shapely.get_parts(plan.shapes)
    assert len(plan.insets) == 2
    for inset in plan.insets:
        box = shapely.box(*inset.box)
        assert shapely.within(land, box).sum() == shapely.intersects(land, box).sum() > 0
    moved = {regions.names[at] for at in np.flatnonzero(plan.panel_of)}
    assert moved in ({"Alaska", "Hawaii"}, {"Okinawa"})
    assert np.array_equal(regions.centres, before[0])
    assert np.array_equal(shapely.bounds(regions.outlines), before[1])


@pytest.mark.parametrize("name", ["us-states", "us-counties", "jp-prefectures", "yamagata-2000"])
def test_every_region_is_in_view_and_the_regions_fill_the_frame(name):
    plan = plan_of(load_map(name))
    assert all_in_view(plan)
    assert np.ptp(plan.anchors, axis=0).max() > 0.7 * SIZE


def test_a_far_speck_of_a_region_does_not_widen_the_frame():
    regions = squares()
    regions.outlines[0] = regions.outlines[0] | shapely.box(0, -90_000, 50, -89_950)
    west, south, east, north = plan_of(regions).frame
    assert (east - west) / (north - south) == pytest.approx(6, rel=0.01)


def test_areas_keep_their_proportions():
    states = load_map("us-states")
    true = [
        abs(Geod(ellps="WGS84").geometry_area_perimeter(shape)[0])
        for shape in shapely.orient_polygons(states.outlines)
    ]
    scales = shapely.area(plan_of(states).shapes) / true
    assert scales.max() / scales.min() < 1.02


def test_a_map_across_the_180th_meridian_is_in_one_piece():
    west = np.array([177, 178, 179, -180, -179, -178])
    plan = plan_of(squares(crs="EPSG:4326", outlines=shapely.box(west, -18, west + 1, -17)))
    assert np.diff(plan.anchors[:, 0]) == pytest.approx(SIZE / 6, rel=0.02)


@pytest.mark.parametrize("centres", [np.zeros((6, 2)), np.arange(12.0).reshape(6, 2), None])
def test_dots_always_get_a_frame_with_an_area(centres):
    plan = plan_of(squares(outlines=None, centres=centres, crs=None))
    assert plan.shapes is None
    assert shapely.box(*plan.frame).area > 0
    assert all_in_view(plan)


def test_an_outline_keeps_the_hole_where_a_region_is_left_out():
    x, y = np.divmod(np.arange(9), 3)
    plan = plan_of(squares("ABCDEFGHI", crs=None, outlines=shapely.box(x, y, x + 1, y + 1)))
    (ring,) = plan.boundary((0, 1, 2, 3, 5, 6, 7, 8)).geoms
    assert ring.area == pytest.approx(8 / 9 * SIZE**2)
