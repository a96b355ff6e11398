"""Ishihata and Maehara's figures, to the digits of independent programs, with nothing stored."""

import numpy as np
import pytest

import scanviz
from tests.diagrams.plain import lattice
from tests.inference.binary.made import members, scanned


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def reference(value):
    return pytest.approx(value, rel=1e-9, abs=0)


ELECTION = [
    (5, 3_291, "D", 5, 0.879061884212),
    (5, 3_291, "R", 5, 0.999463249679),
    (10, 1_436_776, "D", 10, 0.382248821256),
    (10, 1_436_776, "R", 10, 0.953866885290),
    slow(15, 261_206_920, "D", 13, 0.682828588804),
    (15, 261_206_920, "R", 15, 0.806266128073),
    slow(20, 14_607_877_196, "D", 16, 0.690792148471),
    (20, 14_607_877_196, "R", 20, 0.603533609891),
    slow(25, 197_198_023_340, "D", 19, 0.528056015882),
    (25, 197_198_023_340, "R", 25, 0.355257049825),
    (30, 353_797_064_654, "D", 19, 0.554553599850),
    (30, 353_797_064_654, "R", 29, 0.345700511759),
]


@pytest.mark.parametrize(("size", "windows", "party", "k", "p"), ELECTION)
def test_table_4(size, windows, party, k, p):
    result = scanviz.scan(
        scanviz.example_table("us-election-2016"),
        "us-states",
        binary="winner2016",
        ones=party,
        windows=f"connected:{size}",
        method="exact",
        cache=False,
    )
    assert (result.window_count, result.statistic, result.looked_up) == (windows, k, False)
    assert result.p_value == reference(p)


@pytest.mark.parametrize(
    ("map", "size", "k", "p", "expected"),
    [
        ("us-states", 9, 9, 9 / 48, 0.0106283177296),
        ("jp-prefectures", 11, 11, 11 / 47, 0.00452402043385),
        ("us-states", 5, 5, 8 / 48, 0.107950599355),
        ("jp-prefectures", 15, 15, 18 / 47, 0.0303104498162),
        ("us-states", 20, 19, 0.5, 0.518756087920),
        slow("us-states", 20, 18, 0.5, 0.763885592798),
        slow("us-states", 20, 16, 0.5, 0.966772889927),
    ],
)
def test_tails(map, size, k, p, expected):
    result = scanviz.tail(map, windows=f"connected:{size}", k=k, p=p, method="exact", cache=False)
    assert result.p_value == reference(expected)


def test_the_counts_that_the_paper_prints():
    result = scanviz.tail("us-states", windows="connected:20", k=20, p=0.5, cache=False)
    assert (result.window_count, result.outcome_count) == (14_607_877_196, 59_466_160_560_888)
    japan = scanviz.tail("jp-prefectures", windows="connected:11", k=11, p=0.5, cache=False)
    assert japan.window_count == 755_428


@pytest.mark.parametrize(
    ("probabilities", "p", "selective"),
    [
        (None, 0.294463039889447, 0.200275384318077),
        (np.linspace(0.10, 0.55, 16), 0.248506594354275, 0.0161913500216305),
    ],
)
def test_the_four_by_four_grid(probabilities, p, selective):
    grid = lattice(4, 4)
    result = scanned(grid, [0, 1, 2, 5, 6, 15], "connected:5", probabilities, selective=True)
    assert (result.window_count, members(grid, result.hotspots[0])) == (244, (0, 1, 2, 5, 6))
    assert (result.p_value, result.p_value_selective) == (reference(p), reference(selective))


def test_the_four_by_four_grid_given_six_ones():
    result = scanned(lattice(4, 4), [0, 1, 2, 5, 6, 15], "connected:5", null="conditional")
    assert result.p_value == reference(1628 / 8008)
