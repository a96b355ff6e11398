import pytest

from scanviz.inference.analysis import analyse
from scanviz.runtime import cache
from scanviz.runtime.run import Run
from scanviz.studies.examples import DEFAULT_EXAMPLE, EXAMPLES


def leaves(value):
    if isinstance(value, dict | list | tuple):
        parts = value.values() if isinstance(value, dict) else value
        return [leaf for part in parts for leaf in leaves(part)]
    return [value]


def test_the_opening_example_is_looked_up_and_equals_a_fresh_scan(tmp_path, monkeypatch):
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(tmp_path))
    request = EXAMPLES[DEFAULT_EXAMPLE].request()
    stored, fresh = (
        analyse(request.observations(), request.settings, Run(cache=cached)).to_dict()
        for cached in (True, False)
    )
    assert (stored.pop("looked_up"), fresh.pop("looked_up")) == (True, False)
    assert leaves(stored) == [
        pytest.approx(leaf, rel=1e-9, abs=0) if isinstance(leaf, float) else leaf
        for leaf in leaves(fresh)
    ]


def test_the_shipped_entries_are_those_that_a_scan_stores(tmp_path, monkeypatch):
    shipped = {path.name for path in cache.SHIPPED_RESULTS.glob("*.json")}
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(cache, "SHIPPED_RESULTS", tmp_path)
    request = EXAMPLES[DEFAULT_EXAMPLE].request()
    analyse(request.observations(), request.settings, Run())
    assert {path.name for path in tmp_path.rglob("*.json")} == shipped
