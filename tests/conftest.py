import contextlib
import gc
import os

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

# The compiler and the libraries hold millions of objects, which each full collection visits.
gc.set_threshold(100_000)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

_plain_approx = pytest.approx


def _approx_that_can_fail(expected, rel=None, abs=None, **others):
    """Refuse a comparison in which the default absolute tolerance, 1e-12, lets 0 pass."""
    __tracebackhide__ = True
    values = list(expected.values()) if isinstance(expected, dict) else expected
    with contextlib.suppress(TypeError, ValueError):
        sizes = np.abs(np.array(values, float))
        if abs is None and ((sizes > 0) & (sizes < 1e-9)).any():
            pytest.fail("pytest.approx of so small a value needs abs=0.")
    return _plain_approx(expected, rel, abs, **others)


pytest.approx = _approx_that_can_fail


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the slow reference values")


def pytest_collection_modifyitems(config, items):
    slow = [item for item in items if item.get_closest_marker("slow")]
    for item in slow:
        item.add_marker(pytest.mark.timeout(3600))
    if not config.getoption("--slow"):
        config.hook.pytest_deselected(items=slow)
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    os.environ["SCANVIZ_CACHE_DIR"] = str(tmp_path_factory.mktemp("cache"))
    os.environ["SCANVIZ_TABLES_DIR"] = str(tmp_path_factory.mktemp("tables"))
