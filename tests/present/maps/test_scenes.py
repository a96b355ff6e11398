import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import to_rgb

from scanviz.core.errors import InputError
from scanviz.core.results import Ellipse, RecursionDetails
from scanviz.present import palette
from scanviz.present.maps.colours.scales import diverging, sequential
from scanviz.present.maps.marks import minimum_spanning_tree
from scanviz.present.maps.plan import plan_of
from scanviz.present.maps.player_data import low_rank_factors
from scanviz.present.maps.scenes import plain_scene, result_scene, value_scene, views
from tests.present.made import counts_on, exact, made, made_example, squares

SPOTS = ((("r0", "r1"), exact(0.01)), (("r4",), exact(0.7)))
# Viénot, Brettel and Mollon's simulations, on linear red, green and blue.
EYES = {
    "typical": np.eye(3),
    "protanopia": [[0.1124, 0.8876, 0], [0.1124, 0.8876, 0], [0.004, -0.004, 1]],
    "deuteranopia": [[0.2928, 0.7072, 0], [0.2928, 0.7072, 0], [-0.0223, 0.0223, 1]],
}


def seen(colours, eye):
    linear = np.array([to_rgb(colour) for colour in colours]) ** 2.2
    return np.clip(linear @ np.transpose(EYES[eye]), 0, 1) ** (1 / 2.2)


@pytest.mark.parametrize("eye", EYES)
@pytest.mark.parametrize(
    "ramp", [palette.DIVERGING, palette.SEQUENTIAL, (palette.YES, palette.NO)], ids=len
)
def test_classes_and_no_data_stay_apart_under_colour_blindness(ramp, eye):
    colours = seen([*ramp, palette.NO_DATA], eye)
    distances = np.linalg.norm(colours[:, None] - colours, axis=2)
    assert distances[np.triu_indices(len(colours), 1)].min() > 0.12


@given(st.lists(st.floats(0, 50), min_size=1, max_size=30))
def test_ratios_diverge_about_one(others):
    colouring = diverging(np.array([1, 0.01, 100, math.nan, *others]), "")
    low, *_, high = palette.DIVERGING
    assert colouring.fills[:4] == (palette.DIVERGING[3], low, high, palette.NO_DATA)
    ticks = np.array(colouring.legend.ticks, dtype=float)
    assert ticks * ticks[::-1] == pytest.approx(1, abs=0.011)


@given(st.lists(st.integers(0, 10**9), min_size=7, max_size=40, unique=True), st.integers(-9, 3))
def test_each_value_lies_between_the_ticks_of_its_colour(numbers, power):
    values = np.array(numbers) * 10.0**power
    colouring = sequential(values, "")
    ticks = [
        float(tick.replace(",", "").replace("k", "e3").replace("M", "e6").replace("G", "e9"))
        for tick in colouring.legend.ticks
    ]
    edges = [-math.inf, *ticks, math.inf]
    for value, fill in zip(values, colouring.fills, strict=True):
        step = colouring.legend.ramp.index(fill)
        assert edges[step] <= value < edges[step + 1]


def test_no_data_is_grey_and_a_zero_is_not():
    scan = made(counts_on(squares()), *SPOTS)
    assert list(views(*scan[1:])) == ["ratio", "cases", "rate", "statistic"]
    for view in views(*scan[1:]):
        scene = result_scene(*scan[1:], view=view)
        assert [fill == palette.NO_DATA for fill in scene.fills] == [False] * 5 + [True]
        assert "No data" in [key.text for key in scene.legend.keys]
    facts = dict(scene.facts)
    assert facts["Cases"] == ("9", "8", "1", "0", "2", "")
    assert facts["Observed / expected"] == ("2.25", "2", "0.25", "0", "0.5", "")
    assert facts["Cases per 1,000"] == facts["Cases"]


def test_hotspots_are_numbered_as_in_the_table_and_a_candidate_is_dashed():
    scene = result_scene(*made(counts_on(squares()), *SPOTS)[1:])
    drawn = [(line.number, line.positions, line.stroke.dashed) for line in scene.outlines]
    assert drawn == [(2, (4,), True), (1, (0, 1), False)]


def test_the_highlighted_hotspot_is_on_top_and_stays_a_candidate():
    top = result_scene(*made(counts_on(squares()), *SPOTS)[1:], highlight=1).outlines[-1]
    assert (top.number, top.stroke.colour, top.stroke.dashed) == (2, palette.HIGHLIGHT, True)


def test_yes_and_no_and_the_share_of_ties():
    _, observations, result = made_example("us-election-2016", (("CA",), exact(0.5)))
    at = observations.map.position
    fills = result_scene(observations).fills
    assert (fills[at["CA"]], fills[at["TX"]]) == (palette.YES, palette.NO)
    shares = (0, 0.001, 0.25, 0.999, 1)
    first = [replace(r, tie_share=share) for r, share in zip(result.regions, shares, strict=False)]
    scene = result_scene(observations, replace(result, regions=tuple(first)), view="ties")
    assert dict(scene.facts)["Share of ties"][:5] == ("0%", "< 1%", "25%", "> 99%", "100%")
    names = {key.colour: key.text for key in scene.legend.keys}
    assert [names[fill] for fill in scene.fills[:5]] == ["None", "< 25%", "25–50%", "≥ 75%", "All"]


def test_the_window_graph_is_drawn_only_when_asked_for():
    recursion = RecursionDetails(
        edges=(("r0", "r1"),),
        chords=(("r0", "r2"),),
        cliques=(),
        cells=1,
        paper_summations=1,
        direct_summations=1,
    )
    scan = made(counts_on(squares()), *SPOTS, recursion=recursion)
    assert result_scene(*scan[1:]).lines == ()
    scene = result_scene(*scan[1:], graph=True)
    assert set(scene.fills) <= {*scene.legend.ramp, *(key.colour for key in scene.legend.keys)}
    lines = scene.lines
    assert [(line.name, line.pairs) for line in lines] == [
        ("edges", ((0, 1),)),
        ("chords", ((0, 2),)),
    ]


def test_a_sea_link_is_drawn_only_where_a_hotspot_needs_it_or_on_request():
    regions = squares(edges=((0, 1), (0, 2), (1, 2), (2, 3), (3, 4)), links=((0, 2), (3, 4)))
    scan = made(counts_on(regions), (("r0", "r1", "r2"), exact(0.01)), (("r3", "r4"), exact(0.5)))
    assert [lines.pairs for lines in result_scene(*scan[1:]).lines] == [((3, 4),)]
    assert result_scene(*scan[1:], links=True).lines[0].pairs == regions.links


def test_an_ellipse_is_drawn_to_scale_and_only_on_request():
    _, observations, result = made(counts_on(squares()), SPOTS[0])
    ellipse = Ellipse(centre="r1", semi_major=1000, semi_minor=500, angle=90)
    result = replace(result, hotspots=(replace(result.hotspots[0], ellipse=ellipse),))
    assert result_scene(observations, result).outlines[0].curve == ()
    curve = np.array(result_scene(observations, result, shapes=True).outlines[0].curve)
    anchors = plan_of(observations.map).anchors
    kilometre = math.dist(*anchors[:2])
    assert np.ptp(curve, axis=0) == pytest.approx([kilometre, 2 * kilometre], rel=0.01)
    assert curve[:-1].mean(axis=0) == pytest.approx(anchors[1], abs=0.01 * kilometre)


@given(st.integers(1, 4), st.integers(0, 99))
def test_expected_counts_survive_being_sent_as_factors(rank, seed):
    generator = np.random.default_rng(seed)
    expected = generator.gamma(1, size=(30, rank)) @ generator.gamma(1, size=(rank, 40))
    expected[3] = 0
    by_region, by_period = low_rank_factors(expected)
    assert by_region.shape[1] <= rank
    assert by_region @ by_period.T == pytest.approx(expected, rel=1e-5, abs=1e-6)
    assert low_rank_factors(generator.random((30, 40))) is None


def test_the_strongest_parts_are_outlined_over_their_hotspot_and_numbered_as_in_the_table():
    spots = ((("r0", "r1", "r2"), exact(0.001)), (("r0",), exact(0.01)), (("r2",), exact(0.4)))
    _, observations, result = made(counts_on(squares()), *spots)
    result = replace(result, hotspots=result.hotspots[:1], parts=result.hotspots[1:])
    scene = result_scene(observations, result)
    drawn = [(one.number, one.positions, one.stroke.dashed) for one in scene.outlines]
    assert drawn == [(1, (0, 1, 2), False), ("1.2", (2,), True), ("1.1", (0,), False)]
    assert dict(scene.facts)["Number in the table"][:4] == ("1, 1.1", "1", "1, 1.2", "")
    assert "The strongest parts of number 1" in [key.text for key in scene.legend.keys]


def test_islands_are_ringed_and_a_network_says_that_it_is_a_diagram():
    scene = plain_scene(squares(edges=((0, 1), (1, 2), (3, 4)), outlines=None, centres=None))
    assert scene.islands == (5,)
    assert scene.lines[0].pairs == ((0, 1), (1, 2), (3, 4))
    assert "diagram" in scene.note


def test_any_number_can_colour_a_map():
    scene = value_scene(squares(), [3, 1, 2, 1, math.inf, 3], title="Level", labels=range(6))
    light, *_, dark = palette.SEQUENTIAL
    assert [scene.fills[at] for at in (0, 1, 4)] == [dark, light, palette.NO_DATA]
    assert scene.labels == tuple("012345")
    with pytest.raises(InputError, match="6 regions"):
        value_scene(squares(), [1, 2], title="Level")


def test_dots_are_named_and_a_hotspots_dots_are_joined():
    scan = made(counts_on(squares(outlines=None, edges=None)), (("r0", "r1", "r3"), exact(0.01)))
    scene = result_scene(*scan[1:])
    assert scene.labels == tuple("ABCDEF")
    assert [lines.pairs for lines in scene.lines] == [((0, 1), (1, 3))]


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=9))
def test_the_joining_tree_is_the_shortest(points):
    graph = nx.complete_graph(len(points))
    for a, b in graph.edges:
        graph[a][b]["weight"] = math.dist(points[a], points[b])
    tree = graph.edge_subgraph(minimum_spanning_tree(np.array(points, float), range(len(points))))
    assert len(points) == 1 or (nx.is_tree(tree) and len(tree) == len(points))
    assert tree.size("weight") == pytest.approx(nx.minimum_spanning_tree(graph).size("weight"))
