"""Diagram sizes, and the small diagrams that are drawn."""

from dataclasses import replace

import pytest

from scanviz.maps.loading import load_map
from scanviz.present.charts.diagram_graph import diagram_dot
from scanviz.present.charts.growth import count_chart, level_chart
from scanviz.studies.growth import growth
from scanviz.studies.miniature import miniature, nearby_regions
from tests.diagrams.plain import RUN, connected_sets, every_outcome, lattice, most_ones

CACHED = replace(RUN, cache=True)


def test_growth_counts_windows_and_is_then_looked_up(tmp_path, monkeypatch):
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(tmp_path))
    grid = lattice(3, 3)
    first, second = (list(growth(grid, range(1, 10), CACHED)) for _ in range(2))
    assert [point.diagrams.window_count for point in first] == [
        len(connected_sets(grid, size, size)) for size in range(1, 10)
    ]
    assert not any(point.looked_up for point in first)
    assert second == [replace(point, looked_up=True) for point in first]


def test_sizes_past_the_budget_keep_their_zdd():
    points = growth(lattice(6, 7), [2, 14, 15, 41], replace(RUN, max_memory_mb=12))
    found = {point.size: point.diagrams for point in points}
    assert {size for size in found if found[size].bdd_nodes_per_level} == {2, 41}
    assert found[15].window_count > found[14].window_count > 0


def test_the_charts_show_the_stored_figures():
    states = load_map("us-states")
    points = list(growth(states, range(1, 49), CACHED))
    windows, zdd, bdd = count_chart(points, points).data
    assert (windows.type, windows.x[19], windows.y[19]) == ("scatter", 20, 14_607_877_196)
    levels = level_chart(points[19].diagrams, states.names, chosen=1).data
    assert [sum(filter(None, line.y)) for line in levels] == [zdd.y[19], bdd.y[19]]


@pytest.mark.parametrize(("size", "k"), [(3, 2), (3, 3), (1, 1), (6, 4)])
def test_the_drawn_bdd_accepts_the_right_outcomes(size, k):
    grid, outcomes = lattice(2, 3), every_outcome(6)
    drawn = miniature(grid, size, k, RUN)

    def accepts(outcome):
        node = len(drawn.bdd) + 1
        while node > 1:
            level, *children = drawn.bdd[node - 2]
            node = children[outcome[drawn.order[level]]]
        return node == 1

    expected = most_ones(connected_sets(grid, size, size), outcomes) >= k
    assert list(map(accepts, outcomes)) == expected.tolist()
    assert drawn.outcome_count == expected.sum()


def test_nearby_regions_are_connected_and_stop_at_the_coast():
    assert nearby_regions(lattice(3, 3), 4, 5) == [4, 1, 3, 5, 7]
    assert nearby_regions(lattice(1, 2), 0, 5) == [0, 1]


def test_names_stay_text_in_a_drawing():
    dot = diagram_dot([(0, 0, 1)], ['a" URL="\\N&lt;'])
    assert r'[label="a\" URL=\"\\N&amp;lt;"]' in dot
