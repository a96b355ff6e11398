"""Values computed by independent programs."""

import pytest

from scanviz import grid_distribution
from scanviz.grid.approximation.theorem import constants

# P(S <= n) on 42 x 42 cells with a 3 x 3 window, from 2,000,000 simulations.
MINESWEEPER = {
    0.1: {30: 0.8758, 31: 0.9232, 32: 0.9531, 33: 0.9721, 34: 0.9841,
          35: 0.9908, 37: 0.9973, 40: 0.9996},
    0.5: {62: 0.8111, 63: 0.8892, 64: 0.9396, 65: 0.9693, 66: 0.9856, 67: 0.9939, 69: 0.9992},
    0.7: {70: 0.7045, 71: 0.8643, 72: 1},
}  # fmt: skip
REFERENCE_ERROR = 0.0006
# Binary N x N grids, N = 2 to 7, in which no 2 x 2 sum passes 1, and 2.
GRID_COUNTS = {
    1: (5, 35, 314, 6427, 202841, 12727570),
    2: (11, 195, 8969, 1232795, 471487297, 516844071813),
}
ONE_ROW = {4: 0.853857, 5: 0.983090, 6: 0.998628, 7: 0.999916}


def minesweeper(p, **options):
    result = grid_distribution(
        "42x42", window="3x3", model=f"minesweeper:{p}", n=MINESWEEPER[p], **options
    )
    assert [row.n for row in result.rows] == list(MINESWEEPER[p])
    return result.rows


@pytest.mark.parametrize("p", MINESWEEPER)
def test_simulation_gives_the_minesweeper_values(p):
    for row in minesweeper(p, method="simulate", replicates=400_000):
        assert abs(row.cdf - MINESWEEPER[p][row.n]) <= row.error + REFERENCE_ERROR
        assert row.error < 0.0015


@pytest.mark.parametrize("p", MINESWEEPER)
def test_the_approximation_is_within_its_stated_error_of_the_minesweeper_values(p):
    for row in minesweeper(p, method="approximate", replicates=50_000):
        # The values have four decimals, and near 1 their own error is far below the stated one.
        truth = MINESWEEPER[p][row.n]
        own_error = min(1.96 * (truth * (1 - truth) / 2e6) ** 0.5 + 0.00005, REFERENCE_ERROR)
        assert abs(row.cdf - truth) <= row.error + own_error
        assert abs(row.cdf - truth) < 0.003
        assert row.error <= 0.5 * row.tail


@pytest.mark.parametrize(
    ("alpha", "k", "gamma"),
    [
        (0.1, 38.6302, 480.696),
        (0.05, 21.2853, 180.532),
        (0.025, 17.5663, 145.202),
        (0.01, 15.9265, 131.438),
    ],
)
def test_the_theorems_constants(alpha, k, gamma):
    assert constants(alpha) == (pytest.approx(k, abs=1e-4), pytest.approx(gamma, abs=1e-3))


@pytest.mark.parametrize("side", range(2, 8))
def test_counts_of_binary_grids(side):
    result = grid_distribution(
        (side, side), window=(2, 2), model="bernoulli:0.5", n=[1, 2], method="exact"
    )
    for row in result.rows:
        assert row.cdf * 2 ** (side * side) == pytest.approx(
            GRID_COUNTS[row.n][side - 2], rel=1e-12
        )
        assert row.error == 0


@pytest.mark.parametrize("method", ["exact", "approximate", "simulate"])
def test_one_row_of_a_thousand_cells(method):
    result = grid_distribution(
        "1x1000", window="1x15", model="bernoulli:0.05", n="4-7", method=method
    )
    for row in result.rows:
        # A 95% half-width is missed one time in twenty; 1.5 of them are three standard errors.
        allowed = row.error * (1.5 if method == "simulate" else 1)
        assert abs(row.cdf - ONE_ROW[row.n]) <= allowed + 1e-6
        assert row.error < 0.003
