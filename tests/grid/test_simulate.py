"""The draws, the window sums and direct simulation."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from scanviz import BlockFactor, grid_distribution
from scanviz.grid.models import draws
from scanviz.grid.models.cells import CellLaw
from scanviz.grid.models.names import resolve_model
from scanviz.grid.problem import GridProblem
from scanviz.grid.simulation import direct as simulate
from scanviz.grid.simulation.replicates import Block, Stream
from scanviz.grid.simulation.sheet import Sheet
from tests.grid import plain

LAWS = [
    (1, 0.5),
    (1, 0.1),
    (1, 1e-6),
    (1, 0.0),
    (1, 1.0),
    (8, 0.3),
    (2000, 0.7),
    (None, 0.02),
    (None, 30.0),
]


def splitmix(key, count):
    words = []
    for index in range(count):
        word = (key + index * 0x9E3779B97F4A7C15) % 2**64
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
        words.append(word ^ word >> 31)
    return np.array(words, np.uint64)


def scipy_law(trials, rate):
    return stats.poisson(rate) if trials is None else stats.binom(trials, rate)


def sfc64(seeds, count):
    generator = np.random.SFC64()
    generator.state = generator.state | {"state": {"state": np.append(seeds, np.uint64(0))}}
    return generator.random_raw(count)


@pytest.fixture(scope="module")
def uniforms():
    """The numbers behind the cells that seed 5 gives."""
    coarse, fine = map(int, np.random.default_rng(5).bit_generator.random_raw(2))
    streams = [sfc64(seeds, 1000) for seeds in splitmix(coarse, 3 * 128).reshape(3, 128).T]
    buckets = np.column_stack(streams).ravel().view(np.uint16)
    assert (buckets == 2**15).any()  # The bucket that starts just where a fair coin turns.
    return (buckets + (splitmix(fine, len(buckets)) >> np.uint64(28)) / 2**36) / 2**16


@pytest.mark.parametrize(("trials", "rate"), LAWS)
def test_each_cell_is_the_quantile_of_its_uniform_number(trials, rate, uniforms):
    cells = np.empty(len(uniforms), np.int16)
    draws.draw_cells(CellLaw(trials, rate), np.random.default_rng(5), cells)
    law, values = scipy_law(trials, rate), np.arange(2001)
    assert np.array_equal(cells, np.searchsorted(law.cdf(values), uniforms, "right"))


@pytest.mark.parametrize(("trials", "rate"), [*LAWS, (None, 1e6), (10**6, 0.999), (None, 1e-40)])
def test_the_table_of_masses_keeps_its_tails(trials, rate):
    table, law = CellLaw(trials, rate).table, scipy_law(trials, rate)
    np.testing.assert_allclose(table.masses, law.pmf(table.values), rtol=1e-7)
    assert law.pmf([table.first - 1, table.last + 1]).max() < 1e-290


shapes = st.tuples(st.integers(1, 3), st.integers(1, 3))
matrices = shapes.flatmap(
    lambda shape: st.lists(
        st.lists(st.integers(-3, 3), min_size=shape[1], max_size=shape[1]),
        min_size=shape[0],
        max_size=shape[0],
    )
).filter(np.any)


@given(
    matrices,
    st.tuples(st.integers(1, 40), st.integers(1, 40)),
    st.tuples(st.integers(0, 9), st.integers(0, 9)),
    st.sampled_from(["bernoulli:0.9", "binomial:5,0.9", "poisson:2"]),
)
def test_window_sums_equal_the_plain_ones(weights, window, extra, hidden):
    size = window[0] + extra[0], window[1] + extra[1]
    sheet = Sheet(GridProblem(size, window, resolve_model(BlockFactor(hidden, weights=weights))), 4)
    sheet.draw(np.random.default_rng(1))
    cells = plain.slide(sheet.hidden.transpose(2, 0, 1).astype(np.int64), weights)
    sums = plain.window_sums(cells, window)
    sheet.sum_windows()
    assert np.array_equal(sheet.window_sums.transpose(2, 0, 1), sums)
    assert np.array_equal(sheet.maxima(sums.shape[1:]), sums.max(axis=(1, 2)))


@pytest.mark.parametrize("hidden", ["bernoulli:0.4", "binomial:2,0.5", "poisson:1.5"])
def test_a_function_sees_each_block_the_right_way_up(hidden):
    def lopsided(block):
        return block[0, 0] * block[1, 2] - 2 * block[0, 1]

    model = resolve_model(BlockFactor(hidden, function=lopsided, block=(2, 3)))
    sheet = Sheet(GridProblem((5, 6), (2, 3), model), 8)
    sheet.draw(np.random.default_rng(2))
    cells = plain.by_function(sheet.hidden.transpose(2, 0, 1).astype(int), lopsided, (2, 3))
    sheet.sum_windows()
    assert np.array_equal(sheet.window_sums.transpose(2, 0, 1), plain.window_sums(cells, (2, 3)))


def test_a_grid_drawn_in_bands_is_scanned_whole(monkeypatch):
    drawn, draw = [], Sheet.draw

    def recorded(sheet, rng, first_row=0):
        draw(sheet, rng, first_row)
        drawn.append(sheet.hidden[first_row:].copy())

    monkeypatch.setattr(Sheet, "draw", recorded)
    monkeypatch.setattr(simulate, "SHEET_CELLS", 1)
    problem = GridProblem((50, 6), (3, 2), resolve_model("minesweeper:0.3"))
    found = simulate.draw_maxima(problem, Block(1, Stream.GRIDS, 0, 256))
    assert len(drawn) > 2
    cells = plain.slide(np.concatenate(drawn)[:52].transpose(2, 0, 1), plain.MINES)
    assert np.array_equal(found, plain.window_sums(cells, (3, 2)).max(axis=(1, 2)))


def test_the_half_width_covers_the_truth_nineteen_times_in_twenty():
    [truth] = plain.enumerated_tails((3, 4), (2, 2), [2], p=0.3)
    options = {"window": (2, 2), "model": "bernoulli:0.3", "n": 2, "method": "simulate"}
    rows = [
        grid_distribution(
            (3, 4), replicates=500, seed=seed, threads=1, cache=False, **options
        ).rows[0]
        for seed in range(600)
    ]
    assert 0.93 < np.mean([abs(row.tail - truth) <= row.error for row in rows]) < 0.98


def test_a_level_that_no_replicate_passes_is_a_bound_and_not_a_certainty():
    [row] = grid_distribution(
        "9x9", window="2x2", model="poisson:1", n=40, method="simulate", replicates=1000
    ).rows
    assert row.upper_bound
    assert row.error == row.tail == pytest.approx(1 - 0.025 ** (1 / 1000))


@pytest.mark.parametrize("method", ["simulate", "approximate"])
def test_the_seed_alone_fixes_the_answer(method):
    def rows(n, **options):
        settings = {"model": "minesweeper:0.1", "replicates": 30_000, "cache": False}
        return grid_distribution(
            "42x42", window="3x3", n=n, method=method, **settings, **options
        ).rows

    alone = rows(32, threads=1)
    assert rows("31-32", threads=3)[1:] == alone
    assert rows(32, seed=2) != alone


def test_memory_does_not_grow_with_the_replicates():
    def peak(replicates):
        tracemalloc.start()
        options = {"model": "minesweeper:0.1", "method": "simulate", "threads": 1, "cache": False}
        grid_distribution("12x12", window="3x3", n=30, replicates=replicates, **options)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    peak(1)
    assert peak(1_000_000) < 1.2 * peak(20_000)
