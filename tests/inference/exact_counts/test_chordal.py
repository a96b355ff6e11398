import json

import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

from scanviz.inference.exact_counts import chordal
from scanviz.inference.exact_counts.chordal import chordal_extension, greedy_order
from scanviz.inference.exact_counts.recursion import recursion_details
from tests.inference.exact_counts.plain import problems


def test_the_papers_order_gives_the_papers_cliques_and_summations():
    digits = ["45", "78", "48", "37", "458", "24", "13", "23", "245", "36", "89"]
    windows = [[int(digit) for digit in text] for text in digits]
    graph = chordal_extension(windows, [9, 1, 6, 3, 7, 2, 4, 5, 8])
    assert graph.chords == [(2, 7), (2, 8)]
    assert graph.cliques == [(1, 3), (3, 6), (2, 3, 7), (8, 9), (2, 7, 8), (2, 4, 5, 8)]
    assert graph.parents == [1, 2, 4, 4, 5]
    assert graph.summations(28) == 314_621


@given(problems(most_regions=12), st.data())
def test_the_extension_is_chordal_and_its_cliques_form_a_junction_tree(problem, data):
    graph = chordal_extension(problem.windows, data.draw(st.permutations(problem.places)))
    filled = nx.Graph(graph.edges + graph.chords)
    filled.add_nodes_from(problem.places)
    assert nx.is_chordal(filled)
    assert sorted(graph.cliques) == sorted(tuple(sorted(c)) for c in nx.find_cliques(filled))
    assert len(graph.parents) == len(graph.cliques) - 1
    for index, parent in enumerate(graph.parents):
        shared = set(graph.cliques[index]) & set().union(*graph.cliques[index + 1 :])
        assert parent > index
        assert shared <= set(graph.cliques[parent])


def test_counts_too_long_for_json_are_left_out():
    ids = [str(region) for region in range(3000)]
    details = recursion_details([(0, 1)], range(3000), 10, 10**6, ids)
    assert details.direct_summations is None
    assert json.loads(json.dumps(details.paper_summations)) > 10**12


def test_the_search_for_an_order_gives_up_past_its_allowance(monkeypatch):
    ring = {at: dict.fromkeys([at, (at + 1) % 50, (at - 1) % 50], 1.0) for at in range(50)}
    assert sorted(greedy_order(ring, 1, 1e9)) == list(range(50))
    assert greedy_order(ring, 1, most_cells=10) is None
    monkeypatch.setattr(chordal, "_MOST_WORK", 100)
    assert greedy_order(ring, 0, 1e9) is greedy_order(ring, 1, 1e9) is None
