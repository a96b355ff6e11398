"""Every family against its definition, through one checker."""

import pickle
from itertools import chain

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from scanviz.core.errors import InputError, LimitError
from scanviz.core.settings import ScanSettings
from scanviz.maps.builtin import built_in_map
from scanviz.runtime.run import Run
from scanviz.windows import enumerated, growth, held, interval, listed, trees
from scanviz.windows.spec import make_family
from tests.windows import plain
from tests.windows.plain import make_map, small_maps, tree_windows


@pytest.fixture(autouse=True, params=["whole", "in pieces"], scope="module")
def piece_size(request):
    with pytest.MonkeyPatch.context() as patch:
        if request.param == "in pieces":
            patch.setattr(enumerated, "PART_NODES", 5)
            for module in (growth, interval, listed, trees):
                patch.setattr(module, "TREE_NODES", 3)
        yield


def check(spec, regions, windows, weights=None, **options):
    chosen = ScanSettings(**options)
    if not windows:
        with pytest.raises(InputError, match="no window"):
            make_family(spec, regions, weights, settings=chosen)
        return None
    family, budget = make_family(spec, regions, weights, settings=chosen), Run().budget()
    assert sorted(set(tree_windows(family.trees()))) == windows
    sources = pickle.loads(pickle.dumps(enumerated.tree_sources(family)))
    assert set(tree_windows(chain.from_iterable(source() for source in sources))) == set(windows)
    assert family.count(budget) == len(windows)
    assert family.listed(len(windows)) == windows
    with pytest.raises(LimitError):
        family.listed(len(windows) - 1)
    assert sorted(family.diagram(budget).sets()) == windows
    outermost = family.outermost().listed(len(windows))
    assert set(outermost) <= set(windows)
    assert all(any(set(window) <= set(outer) for outer in outermost) for window in windows)
    assert outermost == windows or family.outermost().key() != family.key()
    return family


@given(small_maps(), st.sampled_from(["0.1", "0.25", "0.3", "0.5", "1"]), st.data())
def test_circular(regions, share, data):
    weights = [data.draw(st.integers(0, 4)) for _ in regions.ids]
    assume(sum(weights))
    check(f"circular:{share}", regions, plain.circular(regions, share, weights), np.array(weights))
    check(f"circular:{share}", regions, plain.circular(regions, share, [1] * len(regions)))


@settings(max_examples=25)
@given(
    small_maps(most=6),
    st.sampled_from(["circular", "elliptic"]),
    st.sampled_from([None, 0.5, 1, 2]),
    st.booleans(),
)
def test_radius_ellipses_and_satscans_order(regions, shape, radius, satscan_rules):
    forms, weights = plain.FORMS[: 47 if shape == "elliptic" else 1], [1] * len(regions)
    ratios = plain.concentric(regions, "0.7", weights, forms, radius, satscan_rules)
    options = {"radius": radius, "satscan_rules": satscan_rules}
    family = check(f"{shape}:0.7", regions, sorted(ratios), **options)
    for window, ratio in ratios.items():
        factor = pytest.approx(2 * ratio**0.5 / (ratio + 1))
        assert family.factor(window) == factor
        drawn = family.ellipse(window)
        assert drawn.semi_major == pytest.approx(ratio * drawn.semi_minor)
        offsets = regions.centres - regions.centres[regions.position[drawn.centre]]
        axes = np.array([plain.minor_axis(*offset, ratio, drawn.angle) for offset in offsets])
        assert axes[list(window)].max() == pytest.approx(drawn.semi_minor, abs=1e-8)
        assert np.delete(axes, window).min() > drawn.semi_minor - 1e-8
    if family:
        best = {w: f for f, tier in family.tiers()[::-1] for w in tree_windows(tier.trees())}
        assert best == {window: family.factor(window) for window in ratios}


@given(small_maps(most=7), st.integers(1, 8), st.sampled_from([None, 1, 2.5]))
def test_flexible(regions, nearest, radius):
    windows = plain.flexible(regions, nearest, radius or np.inf)
    check(f"flexible:{nearest}", regions, windows, radius=radius)


@given(small_maps(most=9), st.integers(1, 8), st.integers(0, 3))
def test_connected(regions, smallest, more):
    windows = plain.connected(regions, smallest, smallest + more)
    check(f"connected:{smallest}-{smallest + more}", regions, windows)


@given(st.sets(st.integers(0, 9), min_size=1), st.integers(1, 4), st.integers(0, 9))
def test_intervals_never_bridge_a_gap(kept, shortest, more):
    periods = plain.periods(10).subset(kept)
    windows = plain.connected(periods, shortest, shortest + more)
    check(f"interval:{shortest}-{shortest + more}", periods, windows)


@given(st.lists(st.lists(st.integers(0, 6), min_size=1, max_size=5), min_size=1, max_size=12))
def test_listed(windows):
    spec = tuple(tuple(f"r{region}" for region in window) for window in windows)
    check(spec, make_map(7), sorted({tuple(sorted(set(window))) for window in windows}))


def test_nearly_whole_connected_sets_come_without_the_smaller_ones():
    states = built_in_map("us-states")
    everything = range(len(states))
    all_but_one = [tuple(at for at in everything if at != out) for out in everything]
    windows = sorted(window for window in all_but_one if plain.is_connected(states, window))
    assert make_family("connected:47", states, None).listed(100) == windows


@pytest.mark.parametrize("scale", [0.1, 1e-7, 3e40])
def test_equal_distances_stay_equal_through_rounding(scale):
    lattice = [(x, y) for x in range(5) for y in range(5)]
    exact, moved = make_map(25, lattice), make_map(25, (np.array(lattice) + 1234.567) * scale)
    windows = plain.circular(exact, "0.5", [1] * 25)
    assert make_family("circular:0.5", moved, None).listed(1000) == windows


def test_great_circles_cross_the_date_line_and_the_pole():
    centres = [(179, 0), (-179, 0), (170, 0), (0, 89), (180, 89), (0, 80), (90, 90), (-45, 90)]
    family = make_family("circular:0.375", make_map(8, centres, geographic=True), None)
    # The last two are one point, a degree from each of 3 and 4.
    expected = [(0,), (0, 1), (0, 1, 2), (0, 2), (1,), (2,), (3,), (3, 5), (3, 6, 7), (4,)]
    assert family.listed(100) == [*expected, (4, 6, 7), (5,), (6, 7)]


def test_held_trees_are_dropped_once_they_are_too_many(monkeypatch):
    family = make_family("interval:1-4", plain.periods(9), None)
    kept = held.HeldTrees(family)
    assert sorted(tree_windows(kept.all())) == family.listed(100)
    assert next(kept.of_part(0)) is next(kept.of_part(0))
    monkeypatch.setattr(held, "MAX_HELD_NODES", 20)
    streamed = pickle.loads(pickle.dumps(kept))
    assert streamed.all() is None
    every_tree = chain.from_iterable(map(streamed.of_part, range(streamed.part_count)))
    assert sorted(tree_windows(every_tree)) == family.listed(100)
    assert next(streamed.of_part(0)) is not next(streamed.of_part(0))


@given(small_maps())
def test_sums_and_members_follow_the_trees(regions):
    values = 2.0 ** np.arange(len(regions))
    for tree in make_family("connected:1-4", regions, None).trees():
        nodes, windows = np.flatnonzero(tree.is_window), tree_windows([tree])
        assert trees.windows_at(tree, nodes) == windows
        sums = [values[list(window)].sum() for window in windows]
        assert trees.window_sums(tree, values)[nodes].tolist() == sums
