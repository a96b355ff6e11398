"""The two-step approximation: its parts, and that its stated error covers the truth."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from scanviz import BlockFactor, grid_distribution
from scanviz.grid.approximation.importance import _count_corners, _mean_reciprocals, sample_tails
from scanviz.grid.approximation.theorem import Tail, across_strips, constants
from scanviz.grid.models.names import resolve_model
from scanviz.grid.models.window_law import window_law
from scanviz.grid.problem import GridProblem
from scanviz.runtime.run import Run
from tests.grid import plain


def approximate(size, window, model, n, **options):
    options = {"replicates": 20_000, "cache": False} | options
    return grid_distribution(size, window=window, model=model, n=n, method="approximate", **options)


def h(x, y, m):
    return (2 * x - y) / (1 + x - y + 2 * (x - y) ** 2) ** m


def e(alpha, m):
    k, gamma = constants(alpha)
    return 1 + 3 / m + k * alpha + gamma * alpha / m


def test_the_value_and_its_approximation_error_follow_the_published_formulas():
    [row] = approximate((42, 82), (3, 3), "minesweeper:0.1", 33).rows
    parts, first, second = row.approximation, 10, 20
    r2, r3 = h(parts.q22, parts.q32, first), h(parts.q23, parts.q33, first)
    assert row.cdf == pytest.approx(h(r2, r3, second), rel=1e-12)
    f1 = e(1 - parts.q23, first)
    b2 = 1 - r2 + first * f1 * (1 - parts.q22) ** 2
    squares = (1 - parts.q22) ** 2 + (1 - parts.q23) ** 2
    published = second * e(1 - r3, second) * b2**2 + first * second * f1 * squares
    # The slides take each constant at the larger of two tails; each tail's own is valid too.
    assert 0.9 * published < parts.e_app <= published
    assert parts.e_size == 0
    assert row.error == pytest.approx(parts.e_app + parts.e_sf + parts.e_sapp)


@given(st.floats(1e-200, 0.1), st.floats(1, 2), st.integers(4, 60))
def test_the_formula_in_tails_keeps_its_digits(tail, growth, strips):
    two = tail * growth
    exact = 1 - h(1 - Fraction(tail), 1 - Fraction(two), strips)
    found = across_strips(Tail(tail), Tail(two), strips).value
    assert found == pytest.approx(float(exact), rel=1e-12, abs=0)


@given(st.lists(st.floats(0, 0.2), min_size=4, max_size=4), st.integers(4, 3000))
def test_the_formula_moves_by_no_more_than_the_error_that_is_carried(tails, strips):
    one, rise, other_one, other_two = tails
    truth = across_strips(Tail(one), Tail(one + rise), strips)
    estimates = Tail(other_one, abs(other_one - one)), Tail(other_two, abs(other_two - one - rise))
    found = across_strips(*estimates, strips)
    assert abs(found.value - truth.value) <= found.simulation + 1e-15


def assert_covers(row, truth):
    if row.error is not None:
        assert abs(row.tail - truth) <= row.error + 1e-12 * truth


@given(
    st.integers(2, 4),
    st.integers(0, 10**6) | st.integers(0, 60),
    st.sampled_from([0.001, 0.02, 0.1, 0.3]),
    st.lists(st.integers(-2, 3), min_size=1, max_size=2).filter(any),
    st.booleans(),
)
def test_the_error_covers_a_markov_chain_on_a_single_line(width, extra, p, weights, upright):
    in_window = np.convolve(weights, np.ones(width, int))
    levels = range(in_window[in_window < 0].sum(), 2 * in_window[in_window > 0].sum(), 3)
    size, window, matrix = (1, width + extra), (1, width), np.array([weights])
    if upright:
        size, window, matrix = size[::-1], window[::-1], matrix.T
    model = BlockFactor(f"binomial:2,{p}", weights=matrix)
    masses = stats.binom.pmf(range(3), 2, p)
    for row in approximate(size, window, model, list(levels)[-3:] or [0], replicates=2000).rows:
        length = width + extra + len(weights) - 1
        truth = plain.chain_tail(
            length, masses, len(in_window), lambda run, n=row.n: in_window @ run > n
        )
        if row.error is not None:
            # Powers of the chain's matrix lose digits in proportion to the length.
            assert abs(row.tail - truth) <= row.error + 1e-9 * truth


@pytest.mark.parametrize(
    ("size", "window", "p"),
    [
        ((12, 12), (2, 2), 0.03),
        ((9, 40), (2, 2), 0.1),
        ((30, 9), (2, 3), 0.02),
        ((4, 30), (3, 3), 0.1),
        ((7, 61), (1, 4), 0.05),
        ((4, 4), (2, 2), 0.5),
    ],
)
def test_the_error_covers_the_exact_value_on_binary_grids(size, window, p):
    options = {"window": window, "model": f"bernoulli:{p}", "n": range(1, math.prod(window))}
    exact = grid_distribution(size, method="exact", **options).rows
    result = grid_distribution(size, method="approximate", **options)
    for row, truth in zip(result.rows, exact, strict=True):
        assert_covers(row, truth.tail)
        assert row.approximation.q_method == "exact"
    assert result.replicates is None
    assert result.rows[-1].error < 0.05 * result.rows[-1].tail


def test_sampled_qs_cover_the_exact_value_at_least_nineteen_times_in_twenty():
    size, window, levels = (9, 30), (3, 2), [3, 5]
    exact = grid_distribution(size, window=window, model="bernoulli:0.05", n=levels, method="exact")
    # The same cells, in a form that the exact method does not take.
    disguised = BlockFactor("bernoulli:0.05", weights=[[2]])
    covered = []
    for seed in range(60):
        rows = approximate(size, window, disguised, [6, 10], replicates=2000, seed=seed).rows
        for row, truth in zip(rows, exact.rows, strict=True):
            assert row.approximation.q_method == "importance"
            covered.append(abs(row.tail - truth.tail) <= row.error < truth.tail)
    assert np.mean(covered) >= 0.95


def both_ends(block):
    return block[0, 0] * block[1, 1] + block[0, 1]


def peak(block):
    return block.max()


@pytest.mark.parametrize(
    ("model", "n"),
    [
        ("poisson:0.7", 13),
        ("binomial:6,0.2", 16),
        ("minesweeper:0.2", 31),
        (BlockFactor("poisson:0.5", weights=[[0.5, -1], [0.25, 1]]), 11.25),
        (BlockFactor("bernoulli:0.1", function=both_ends, block=(2, 2)), 5),
        (BlockFactor("poisson:0.3", function=peak, block=(1, 2)), 11),
    ],
)
def test_the_approximation_agrees_with_simulation(model, n):
    slow = isinstance(model, BlockFactor) and model.function is peak
    [row] = approximate((23, 30), (2, 3), model, n, replicates=50_000).rows
    [direct] = grid_distribution(
        (23, 30),
        window=(2, 3),
        model=model,
        n=n,
        method="simulate",
        replicates=2000 if slow else 50_000,
    ).rows
    assert 0.002 < direct.tail < 0.3
    assert abs(row.tail - direct.tail) <= row.error + direct.error
    assert abs(row.tail - direct.tail) <= 0.25 * direct.tail + direct.error


@pytest.mark.parametrize(
    ("model", "cells_of"),
    [
        (
            BlockFactor("bernoulli:0.01", weights=[[1, -2], [0, 3]]),
            lambda hidden: plain.slide(hidden, [[1, -2], [0, 3]]),
        ),
        (
            BlockFactor("bernoulli:0.01", function=both_ends, block=(2, 2)),
            lambda hidden: plain.by_function(hidden, both_ends, (2, 2)),
        ),
    ],
)
def test_importance_sampling_agrees_with_enumeration_far_into_the_tail(model, cells_of):
    problem = GridProblem((2, 3), (1, 2), resolve_model(model))
    hidden, masses = plain.every_grid((3, 4), 1, 0.01)
    sums = plain.window_sums(cells_of(hidden), (1, 2))
    law, patches = window_law(problem), [(1, 1), (1, 2), (2, 1), (2, 2)]
    for level in range(sums.max()):
        found = sample_tails(problem, law, patches, level, 20_000, 1, Run(), lambda done: None)
        for (rows, columns), (tail, error) in zip(patches, found, strict=True):
            truth = masses[sums[:, :rows, :columns].max(axis=(1, 2)) > level].sum()
            assert abs(tail - truth) <= error < 0.02 * truth


def test_the_shares_of_passing_windows_equal_the_plain_ones():
    passes = np.random.default_rng(3).random((5, 7, 6)) < 0.3
    passes[2, 3] = True
    corners, patches, shares = np.zeros((6, 8, 6), np.int32), [(2, 2), (3, 4)], np.zeros((2, 6))
    _count_corners(passes, corners)
    _mean_reciprocals(corners, np.array(patches), shares)
    for (height, width), share in zip(patches, shares, strict=True):
        about = passes[3 - height : 2 + height, 4 - width : 3 + width].transpose(2, 0, 1)
        assert share == pytest.approx(
            (1 / plain.window_sums(about, (height, width))).mean(axis=(1, 2))
        )


def test_the_bound_stays_useful_on_a_huge_grid_and_far_into_the_tail():
    rows = approximate(
        "10000x10000", "3x3", "minesweeper:0.1", [48, 55, 65], replicates=100_000
    ).rows
    assert [row.error < 0.05 * row.tail for row in rows] == [True] * 3
    assert rows[-1].tail < 1e-9


def test_the_work_does_not_depend_on_the_size():
    small, huge = (
        approximate(size, "3x3", "minesweeper:0.1", 48, replicates=None)
        for size in ("42x42", "1000000x1000000")
    )
    assert small.replicates == huge.replicates
    assert small.rows[0].approximation.q33 == huge.rows[0].approximation.q33


def test_a_size_between_whole_strips_lies_between_its_neighbours():
    fewer, between, more = (
        approximate((side, side), "3x3", "minesweeper:0.1", 35).rows[0] for side in (42, 44, 46)
    )
    assert fewer.tail < between.tail < more.tail
    assert between.approximation.e_size == pytest.approx(more.tail - between.tail)
    assert between.error == pytest.approx(more.error + between.approximation.e_size)


def test_no_bound_is_claimed_where_the_theorem_fails():
    result = approximate("42x42", "3x3", "minesweeper:0.1", [-1, 5, 22, 35, 72])
    assert [row.error is None for row in result.rows] == [False, True, True, False, False]
    assert all(0 <= row.cdf <= 1 for row in result.rows)
    assert "No error bound holds at n = 5, 22" in result.warnings[0]


def test_without_importance_sampling_an_unseen_tail_is_a_bound():
    model = BlockFactor("poisson:0.3", function=peak, block=(1, 2))
    [row] = approximate("30x30", "2x2", model, 60, replicates=5000).rows
    assert row.upper_bound
    assert row.error == row.tail > 0
