import math
from decimal import Decimal

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from scanviz.core.results import PValue
from scanviz.present.words import format_number, format_p, p_kind, p_number
from scanviz.present.words.numbers import format_count, significance

MARKS = ("0.001", "0.01", "0.05", "0.1")
near_a_mark = st.builds(
    lambda mark, digits, sign: float(mark) * (1 + sign * 10.0**-digits),
    st.sampled_from(MARKS),
    st.floats(1, 10),
    st.sampled_from((-1, 1)),
)
p_values = near_a_mark | st.floats(1e-299, 0.9999)


@pytest.mark.parametrize(
    ("p", "text"),
    [
        (PValue(0.528056015882, "exact"), "p = 0.528 (exact)"),
        (PValue(0.04999, "exact"), "p = 0.04999 (exact)"),
        (PValue(0.0500004, "exact"), "p = 0.0500004 (exact)"),
        (PValue(0.05 - 1e-17, "exact"), "p = 0.05 (exact)"),
        (PValue(1.1385536285652e-23, "exact"), "p = 1.14e-23 (exact)"),
        (PValue(0.0, "exact"), "p < 1e-300 (exact)"),
        (PValue(0.99996, "exact"), "p > 0.9999 (exact)"),
        (PValue(0.99946, "exact"), "p = 0.999 (exact)"),
        (PValue(1.0, "exact"), "p = 1 (exact)"),
        (PValue(0.012301, "bound"), "p < 0.0124 (upper bound)"),
        (PValue(1.0, "bound"), "p ≤ 1 (upper bound)"),
        (PValue(0.0213, "monte-carlo", 0.001444), "p = 0.0213 (simulated, standard error 0.0014)"),
        (PValue(1.0, "monte-carlo"), "p ≈ 1 (simulated)"),
        (
            PValue(1e-4, "monte-carlo", 1e-4, True),
            "p < 0.0001 (simulated, no replicate was as extreme)",
        ),
        (
            PValue(1.007e-5, "importance", 3e-8),
            "p = 1.01e-5 (simulated by importance sampling, standard error 3e-8)",
        ),
    ],
)
def test_a_p_value_is_written_with_how_it_was_got(p, text):
    assert format_p(p) == text


@given(p_values)
def test_rounding_keeps_a_p_value_close_and_on_its_side_of_each_level(value):
    shown = Decimal(p_number(PValue(value, "exact")))
    assert math.isclose(shown, value, rel_tol=0.005)
    for mark in MARKS:
        if not math.isclose(value, float(mark), rel_tol=1e-11):
            assert shown != Decimal(mark)
            assert (shown < Decimal(mark)) == (value < float(mark))


@given(p_values)
@example(0.99989)
def test_a_bound_is_never_rounded_down(value):
    sign, number = p_number(PValue(value, "bound")).split()
    assert sign == "<"
    assert value * (1 - 1e-11) <= float(number) <= value * 1.0101


@pytest.mark.parametrize(("language", "word"), [("en", "exact"), ("ja", "正確")])
@pytest.mark.parametrize("method", ["monte-carlo", "importance", "bound"])
def test_only_an_exact_p_value_is_called_exact(language, word, method):
    assert p_kind(PValue(0.2, "exact"), language) == word
    for error, bounded in ((0.0, False), (0.01, False), (0.01, True)):
        assert word not in p_kind(PValue(0.2, method, error, bounded), language)


@pytest.mark.parametrize(
    ("p", "expected"),
    [
        (PValue(0.0499, "exact"), "unusual"),
        (PValue(0.05 - 1e-17, "exact"), "chance"),
        (PValue(0.048, "monte-carlo", 0.002), "borderline"),
        (PValue(0.052, "importance", 0.002), "borderline"),
        (PValue(0.04, "monte-carlo", 0.002), "unusual"),
        (PValue(0.04, "bound"), "unusual"),
        (PValue(0.3, "bound"), "undecided"),
        (PValue(0.1, "monte-carlo", 0.1, True), "undecided"),
    ],
)
def test_the_verdict_allows_for_error_and_bounds(p, expected):
    assert significance(p) == expected


def test_other_numbers_keep_every_whole_digit():
    values = (None, math.nan, math.inf, 0, 7.0, 9.8958, 99.96, 1234567.8, 0.000012345)
    texts = ["–", "–", "∞", "0", "7", "9.90", "100", "1,234,568", "1.23e-5"]
    assert [format_number(value) for value in values] == texts


def test_a_count_of_any_length_can_be_written():
    assert format_count(197_198_023_340) == "197,198,023,340"
    assert format_count(141 * 10**12) == "1.4e14"
    assert format_count(3 * 10**9000) == "3.0e9000"
    assert format_count(None) == "> 1e300"
