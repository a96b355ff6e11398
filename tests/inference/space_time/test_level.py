import math

import pytest

from benchmarks.space_time_level import NULLS, rejections


@pytest.mark.slow
@pytest.mark.parametrize("null", NULLS)
@pytest.mark.parametrize("prospective", [False, True])
def test_one_run_in_twenty_is_significant_with_no_outbreak(null, prospective):
    runs = 1000
    assert abs(rejections(null, prospective, runs) - 0.05) < 3.5 * math.sqrt(0.05 * 0.95 / runs)
