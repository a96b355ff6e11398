"""Estimated sizes against the families' own counts."""

import pytest

from scanviz import load_map
from scanviz.runtime.run import Run
from scanviz.windows.connected import ConnectedWindows
from scanviz.windows.flexible import FlexibleWindows
from scanviz.windows.sample import estimated_sets, sample_of


@pytest.fixture(scope="module")
def states():
    return load_map("us-states")


@pytest.mark.parametrize("sizes", [(1, 1), (1, 4), (10, 10), (1, 20)])
def test_probing_estimates_the_connected_sets(states, sizes):
    family = ConnectedWindows(states, *sizes)
    assert 1 / 1.5 < estimated_sets(family.as_rule())[1] / family.count(Run().budget()) < 1.5


@pytest.mark.parametrize("nearest", [8, 15, 21])
def test_probing_and_sampling_estimate_the_flexible_windows(states, nearest):
    family = FlexibleWindows(states, nearest)
    count = family.count(Run().budget())
    assert 1 / 1.5 < estimated_sets(family.as_rule())[1] / count < 1.5
    assert 1 / 2 < sample_of(family).nodes / count < 2
