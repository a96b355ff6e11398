"""Slow, obvious versions of what the diagrams compute, and random inputs for them."""

from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from scanviz.maps.region_map import RegionMap
from scanviz.runtime.run import Run

RUN = Run(threads=1, cache=False)


def graph_map(count, edges):
    ids = tuple(f"r{position:04}" for position in range(count))
    pairs = tuple(sorted({(min(edge), max(edge)) for edge in edges}))
    return RegionMap(name="graph", ids=ids, names=ids, edges=pairs)


def lattice(rows, columns):
    cells = np.arange(rows * columns).reshape(rows, columns).tolist()
    lines = [*cells, *zip(*cells, strict=True)]
    edges = [(line[at], line[at + 1]) for line in lines for at in range(len(line) - 1)]
    return graph_map(rows * columns, edges)


def connected_sets(regions, smallest, largest):
    graph = nx.Graph(regions.edges)
    graph.add_nodes_from(range(len(regions)))
    return [
        members
        for size in range(smallest, largest + 1)
        for members in combinations(range(len(regions)), size)
        if nx.is_connected(graph.subgraph(members))
    ]


def every_outcome(count):
    """(2^count, count) zeros and ones."""
    return np.arange(2**count)[:, None] >> np.arange(count) & 1


def most_ones(windows, outcomes):
    return np.max([outcomes[:, list(window)].sum(axis=1) for window in windows], axis=0)


def chances(outcomes, probabilities):
    return np.where(outcomes, probabilities, 1 - np.asarray(probabilities)).prod(axis=1)


@st.composite
def graphs(draw, most=9):
    count = draw(st.integers(2, most))
    pairs = list(combinations(range(count), 2))
    return graph_map(count, draw(st.lists(st.sampled_from(pairs), max_size=2 * count)))


@st.composite
def families(draw, most=9):
    """An element count, distinct non-empty sets, and a variable order."""
    count = draw(st.integers(2, most))
    one_set = st.frozensets(st.integers(0, count - 1), min_size=1)
    sets = draw(st.sets(one_set, min_size=1, max_size=14))
    order = draw(st.permutations(range(count)))
    return count, sorted(tuple(sorted(members)) for members in sets), np.array(order)
