"""Whatever the cache holds, every setting gives the answer that it gives with no cache."""

import numpy as np
import pandas as pd
import pytest

import scanviz
from scanviz.core.option import options_of
from scanviz.core.settings import ScanSettings

_random = np.random.default_rng(3)
TOWNS = pd.DataFrame({"x": _random.random(9), "y": _random.random(9), "people": range(11, 20)})
TOWNS["n"] = _random.poisson(4 + 30 * (TOWNS["x"] < 0.2))
YEARS = pd.concat(TOWNS.assign(year=2000 + at, n=np.roll(TOWNS["n"], at) + at) for at in range(6))
COUNTS = {"cases": "n", "population": "people"}
KINDS = {
    "yes/no": (TOWNS, {"binary": "n", "above": 4}),
    "counts": (TOWNS, COUNTS),
    "space-time": (YEARS, COUNTS | {"time": "year"}),
}
CHANGES = [
    *({"windows": "circular:0.3"}, {"method": "bound"}, {"replicates": 40}, {"seed": 2}),
    *({"null": "conditional"}, {"p": 0.1}, {"side": "low"}, {"min_cases": 75}),
    *({"variation": 0.1}, {"variation": 0.5}, {"dispersion": 9}, {"dispersion": 30}),
    *({"radius": 0.1}, {"windows": "elliptic:0.5"}, {"windows": "elliptic:0.5", "penalty": 0}),
    *({"windows": "flexible:3", "restrict": 0.01}, {"windows": "flexible:3"}),
    *({"hotspots": 1}, {"overlap": True}, {"selective": True}, {"report_size": 0.15}),
    *({"edge_draws": 5}, {"duration": 1}, {"prospective": True}, {"trend": "each-period"}),
    {"replay": 2},
]


def test_every_setting_is_tried():
    offered = {name for name, each in options_of(ScanSettings).items() if each.group}
    assert offered == {name for change in CHANGES for name in change}


@pytest.mark.parametrize("kind", KINDS)
def test_a_full_cache_changes_no_answer(kind, tmp_path, monkeypatch):
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(tmp_path))
    table, columns = KINDS[kind]
    base = columns | {"x": "x", "y": "y", "windows": "circular:0.5", "replicates": 39}

    def answer(change, cache):
        options = base | {"method": "monte-carlo", "cache": cache} | change
        return scanviz.scan(table, **options).to_dict() | {"looked_up": None}

    first, changed = answer({}, True), 0
    for change in CHANGES:
        try:
            fresh = answer(change, False)
        except scanviz.InputError:
            continue
        assert answer(change, True) == answer(change, True) == fresh, change
        changed += fresh != first
    assert changed >= 10
