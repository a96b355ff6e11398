"""Scans of observed grids, and the checks on what users give."""

import doctest

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from scanviz import BlockFactor, InputError, LimitError, grid_distribution, scan_grid
from scanviz.api import grids as api
from scanviz.grid.example import random_grid
from scanviz.grid.models.names import resolve_model
from scanviz.grid.possible import checked_cells
from scanviz.grid.problem import GridProblem
from tests.grid import plain


def test_the_examples_in_the_docstrings():
    failed, tried = doctest.testmod(api)
    assert (failed, tried) == (0, 4)


@given(st.integers(0, 10**6), st.integers(1, 3), st.integers(1, 4))
def test_the_fullest_window_and_its_p_value_equal_enumeration(seed, height, width):
    cells = np.random.default_rng(seed).integers(2, size=(3, 4))
    scan = scan_grid(cells, window=(height, width), model="bernoulli:0.3")
    sums = plain.window_sums(cells, (height, width))
    ties = np.argwhere(sums == sums.max())
    assert (scan.statistic, scan.tie_count) == (sums.max(), len(ties))
    assert (scan.top - 1, scan.left - 1) == tuple(ties[0])
    [truth] = plain.enumerated_tails((3, 4), (height, width), [sums.max() - 1], p=0.3)
    assert (scan.p_value, scan.error, scan.method) == (pytest.approx(truth), 0, "exact")


def test_a_simulated_p_value_counts_the_observed_grid():
    cells = np.pad([[30]], 5)
    scan = scan_grid(cells, window="2x2", model="poisson:1", method="simulate", replicates=999)
    assert scan.p_value == 1 / 1000
    assert "smallest that this many replicates can give" in scan.warnings[0]


def test_auto_goes_on_to_the_approximation_for_a_small_p_value():
    scan = scan_grid(np.pad([[30]], 5), window="1x1", model="poisson:1")
    assert scan.method == "approximate"
    assert scan.p_value == pytest.approx(121 * stats.poisson.sf(29, 1), rel=1e-9, abs=0)


def test_a_p_value_below_floating_point_is_a_bound():
    scan = scan_grid(np.pad([[3000]], 5), window="2x2", model="poisson:1")
    assert (scan.upper_bound, scan.p_value) == (True, 1e-250)


@pytest.mark.parametrize(
    ("model", "fitted"),
    [
        ("poisson", "poisson:2"),
        ("binomial:5", "binomial:5,0.4"),
        ("minesweeper", "minesweeper:0.25"),
    ],
)
def test_a_parameter_left_out_is_estimated_and_labelled(model, fitted):
    options = {"data": [[1, 2, 3], [1, 2, 3]], "window": "2x2", "replicates": 1000}
    scan, known = scan_grid(model=model, **options), scan_grid(model=fitted, **options)
    assert (scan.model, scan.estimated, scan.p_value) == (fitted, True, known.p_value)
    assert "estimated from this grid" in scan.warnings[0]
    assert (known.estimated, known.warnings) == (False, ())


@pytest.mark.parametrize("model", ["poisson", "bernoulli", "minesweeper", "poisson:1"])
def test_an_empty_grid_is_no_finding(model):
    assert scan_grid(np.zeros((4, 4)), window="2x2", model=model).p_value == 1


@given(
    st.integers(0, 10**6),
    st.booleans(),
    st.sampled_from(
        [
            "minesweeper:0.5",
            "poisson:0.01",
            "binomial:200,0.5",
            BlockFactor("binomial:2,0.5", weights=[[0.5, -1], [0, 2.25]]),
        ]
    ),
)
def test_a_random_grid_is_one_that_its_model_can_produce(seed, cluster, model):
    problem = GridProblem((9, 12), (2, 3), resolve_model(model))
    grid = random_grid(problem, seed, cluster=cluster)
    assert np.array_equal(
        checked_cells(grid, problem.model), grid.values * problem.model.factor.scale
    )


def test_p_values_of_random_grids_are_calibrated_and_a_planted_cluster_is_found():
    problem = GridProblem((12, 12), (3, 3), resolve_model("minesweeper:0.2"))

    def p_values(count, cluster):
        grids = (random_grid(problem, seed, cluster=cluster).values for seed in range(count))
        options = {"window": "3x3", "model": "minesweeper:0.2", "method": "simulate"}
        return np.array([scan_grid(grid, replicates=9999, **options).p_value for grid in grids])

    usual = p_values(400, cluster=False)
    for level in np.unique(usual)[[5, 10, 15, 20]]:
        assert stats.binomtest(int((usual <= level).sum()), len(usual), level).pvalue > 0.005
    assert np.median(p_values(20, cluster=True)) < 0.01


@pytest.mark.parametrize(
    ("cells", "model", "message"),
    [
        ([[0, 2], [1, 3]], "bernoulli:0.5", "Row 1, column 2 .* holds 2.*from 0 to 1.*1 more cell"),
        ([[0, 2], [9, 3]], "bernoulli", "Row 1, column 2 .*bernoulli cannot produce"),
        ([[0, -1]], "poisson", "holds -1.*at least 0"),
        ([[0, 1.5]], "poisson:1", "holds 1.5.*whole numbers"),
        ([[0, 1]], "poisson:0", "from 0 to 0"),
        ([[0, np.inf]], "poisson", "holds inf"),
        ([[4, 5]], "binomial:4,0.5", "holds 5"),
        ([[8, 9]], "minesweeper:0.5", "holds 9"),
        ([[0, 8]], "minesweeper:0.5", "next to the cell on its left"),
        ([[2, 3]], BlockFactor("bernoulli:0.5", weights=[[2, 5]]), "holds 3"),
        ([[2, 3]], BlockFactor("poisson:1", weights=[[2, 4]]), "holds 3"),
    ],
)
def test_values_that_the_model_cannot_produce(cells, model, message):
    with pytest.raises(InputError, match=message):
        scan_grid(cells, window="1x1", model=model)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"window": "3x6"}, "3x6 window does not fit in the 5x5 grid"),
        ({"window": "0x3"}, "at least 1"),
        ({"size": "5"}, "Give rows and columns"),
        ({"size": (5.5, 5)}, "whole number"),
        ({"model": "bernoulli:1.2"}, "probability from 0 to 1"),
        ({"model": "minesweeper:-0.1"}, "probability from 0 to 1"),
        ({"model": "bernoulli:nan"}, "probability from 0 to 1"),
        ({"model": "poisson:inf"}, "mean of 0 or more"),
        ({"model": "binomial:0.5"}, "binomial:M,P"),
        ({"model": "poisson"}, "poisson:MEAN"),
        ({"model": "normal:1"}, "Choose one of"),
        ({"n": "9-3"}, "rising range"),
        ({"n": [float("nan")]}, "holds nan"),
        ({"n": []}, "empty"),
        ({"method": "guess"}, "Choose one of"),
        ({"replicates": 0}, "at least 1"),
        ({"seed": -1}, "at least 0"),
        ({"model": BlockFactor("bernoulli:0.5", function=np.mean, block=(2, 2))}, "whole number"),
    ],
)
def test_bad_settings(change, message):
    with pytest.raises(InputError, match=message):
        grid_distribution(**({"size": "5x5", "window": "2x2", "model": "poisson:1"} | change))


@pytest.mark.parametrize(
    "change",
    [
        {"n": "0-99999999999"},
        {"size": "999999x999999", "method": "simulate"},
        {"size": "9999x9999", "window": "2000x2000"},
        {"model": "poisson:1e9"},
        {"replicates": 10**15},
    ],
)
def test_limits(change):
    with pytest.raises(LimitError, match="limit"):
        grid_distribution(**({"size": "5x5", "window": "2x2", "model": "poisson:1"} | change))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"weights": [[1]], "function": max},
        {"weights": [[1, 2], [3]]},
        {"weights": [[0]]},
        {"weights": [[1, 1]], "block": (2, 2)},
        {"function": max},
    ],
)
def test_bad_block_factors(options):
    with pytest.raises(InputError):
        BlockFactor("bernoulli:0.5", **options)
