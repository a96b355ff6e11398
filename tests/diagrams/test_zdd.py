"""ZDDs hold the sets that enumeration finds."""

import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scanviz.core.errors import LimitError
from scanviz.diagrams.frontier import _Search, connected_zdd
from scanviz.diagrams.heaviest import first_set, heaviest, sets_by_weight
from scanviz.diagrams.listed import zdd_from_sets
from scanviz.diagrams.order import frontier_order
from scanviz.runtime.budget import Budget
from tests.diagrams.plain import RUN, connected_sets, families, graphs, lattice


@given(graphs(), st.data())
def test_frontier_search_finds_the_connected_sets_in_any_order(regions, data):
    smallest = data.draw(st.integers(1, len(regions)))
    largest = data.draw(st.integers(smallest, len(regions)))
    order = np.array(data.draw(st.permutations(range(len(regions)))))
    sets = connected_sets(regions, smallest, largest)

    zdd = connected_zdd(regions.neighbours, smallest, largest, order, RUN.budget())

    assert sorted(zdd.sets()) == sorted(sets)
    assert zdd.set_count == len(sets)
    # A reduced diagram is unique, so two ways of building it must agree node for node.
    listed = zdd_from_sets(sets, order, RUN.budget())
    assert (zdd.low.tolist(), zdd.high.tolist()) == (listed.low.tolist(), listed.high.tolist())


@given(families())
def test_a_listed_family_comes_back_whole_without_repeats(family):
    count, sets, order = family
    zdd = zdd_from_sets(sets + sets[:2], order, RUN.budget())
    assert sorted(zdd.sets()) == sets
    assert zdd.holding_counts() == [sum(at in members for members in sets) for at in range(count)]


@given(families(), st.data())
def test_the_heaviest_sets_are_those_of_enumeration(family, data):
    count, sets, order = family
    weights = np.array(data.draw(st.lists(st.integers(-2, 2), min_size=count, max_size=count)))
    total = {members: weights[list(members)].sum() for members in sets}
    zdd = zdd_from_sets(sets, order, RUN.budget())

    tied = heaviest(zdd, weights)
    ranked = list(sets_by_weight(zdd, weights))

    assert sorted(tied.sets()) == [each for each in sets if total[each] == max(total.values())]
    assert sorted(ranked) == sets
    assert [total[each] for each in ranked] == sorted(total.values(), reverse=True)


def test_the_first_set_is_found_past_sixty_elements():
    shared = tuple(range(70))
    sets = [(*shared, 90, 91), (*shared, 75, 99), (*shared, 75, 98), (*shared[1:], 70, 71, 72)]
    assert first_set(zdd_from_sets(sets, np.arange(100)[::-1], RUN.budget())) == min(sets)


@given(graphs(most=14))
def test_the_order_lists_every_vertex_once(regions):
    assert sorted(frontier_order(regions.neighbours)) == list(range(len(regions)))


def test_the_order_runs_along_a_long_strip():
    strip = lattice(3, 30)

    def nodes(order):
        return connected_zdd(strip.neighbours, 6, 6, order, RUN.budget()).node_count

    column_by_column = np.arange(90).reshape(3, 30).T.ravel()
    assert nodes(frontier_order(strip.neighbours)) <= 1.2 * nodes(column_by_column)


def test_a_diagram_past_its_memory_is_refused():
    wide = lattice(12, 12)
    with pytest.raises(LimitError, match="memory limit of 4 MB"):
        connected_zdd(wide.neighbours, 60, 60, np.arange(144), Budget(60, 4 * 2**20))


def test_a_frontier_search_is_freed_without_waiting_for_a_collection():
    search = _Search([0b010, 0b101, 0b010], 3)
    search.run(RUN.budget())
    remembered = weakref.ref(search)
    del search
    assert remembered() is None
