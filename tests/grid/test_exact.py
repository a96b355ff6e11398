"""Exact probabilities, the choice of a method, and stored results."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scanviz import BlockFactor, InputError, LimitError, grid_distribution
from scanviz.grid.simulation import direct as simulate
from tests.grid import plain


@given(st.data(), st.integers(1, 3), st.integers(1, 4), st.sampled_from([0, 1e-9, 0.2, 0.9, 1]))
def test_exact_equals_enumeration(data, rows, columns, p):
    window = data.draw(st.integers(1, rows)), data.draw(st.integers(1, columns))
    levels = range(-1, window[0] * window[1] + 1)
    result = grid_distribution(
        (rows, columns), window=window, model=f"bernoulli:{p}", n=levels, method="exact"
    )
    truths = plain.enumerated_tails((rows, columns), window, levels, p=p)
    assert [row.tail for row in result.rows] == pytest.approx(truths, rel=1e-9, abs=0)
    assert [row.cdf + row.tail for row in result.rows] == pytest.approx([1] * len(levels))


def test_exact_refuses_other_cells_and_stops_at_its_budget():
    with pytest.raises(InputError, match="independent cells of 0 or 1"):
        grid_distribution("5x5", window="2x2", model="poisson:1", method="exact")
    with pytest.raises(LimitError, match=r'memory limit.*method="simulate"'):
        grid_distribution("9999x9999", window="3x3", model="bernoulli:0.1", n=8, method="exact")


@pytest.mark.parametrize(
    ("size", "model", "method"),
    [
        ("6x6", "bernoulli:0.1", "exact"),
        ("6x6", "poisson:0.1", "simulate"),
        ("60x60", "bernoulli:0.1", "simulate"),
        ("6000x6000", "bernoulli:0.001", "approximate"),
    ],
)
def test_auto_picks_by_cost(size, model, method):
    assert grid_distribution(size, window="2x2", model=model, n=3, replicates=99).method == method


def test_auto_simulates_and_says_so_when_exact_runs_out_of_time():
    result = grid_distribution("7x6", window="2x2", model="bernoulli:0.21", n=3, max_seconds=1e-9)
    assert result.method == "simulate"
    assert "did not fit" in result.warnings[0]


@pytest.mark.parametrize(
    "model", ["minesweeper:0.1", "poisson:50", "bernoulli:0.01", "binomial:3,0.9"]
)
def test_the_default_rows_span_the_rise(model):
    rows = grid_distribution("30x30", window="3x3", model=model, replicates=4000).rows
    assert rows[0].cdf < 0.1
    assert rows[-1].cdf > 0.999
    assert len(rows) <= 27


def test_fractional_weights_are_compared_exactly():
    weights, levels = [[0.1, 0.2]], [0.29, 0.3, 0.6]
    model = BlockFactor("bernoulli:0.4", weights=weights)
    rows = grid_distribution(
        (1, 3), window=(1, 2), model=model, n=levels, method="approximate"
    ).rows
    truths = plain.enumerated_tails((1, 3), (1, 2), levels, p=0.4, weights=weights)
    assert [row.tail for row in rows] == pytest.approx(truths)


def test_a_stored_result_is_reused_only_for_the_same_question(monkeypatch, tmp_path):
    def cdf(**changes):
        options = {
            "size": "8x9",
            "window": "2x3",
            "model": "poisson:1",
            "n": 12,
            "replicates": 5000,
        }
        return grid_distribution(**(options | changes)).rows[0].cdf

    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(tmp_path))
    first = cdf()
    others = [{"size": "9x8"}, {"window": "3x2"}, {"model": "poisson:1.1"}, {"n": 11}, {"seed": 2}]
    others += [{"replicates": 5001}, {"method": "approximate"}, {"model": "binomial:9,0.1"}]
    for change in others:
        assert cdf(**change) == cdf(**change) == cdf(**change, cache=False) != first
    monkeypatch.setattr(simulate, "draw_maxima", None)
    assert cdf() == first


def test_version_1_entries_keep_their_keys_and_values(monkeypatch, tmp_path):
    """When this fails because draws or entries changed on purpose, raise GRID_FORMAT."""
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(tmp_path))
    grid_distribution("8x9", window="2x3", model="poisson:1", n=12, replicates=5000)
    [entry] = tmp_path.rglob("*.json")
    assert (entry.stem[:16], json.loads(entry.read_text())["value"]) == ("3bda314138f8751a", 1231)
