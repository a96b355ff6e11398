import pytest

from tests.inference.space_time.peers import CASES, check


@pytest.mark.parametrize("name", CASES)
def test_clusters_and_null_maxima_are_satscans(name):
    check(CASES[name])
