"""Low rates, both sides, the normal model and strata, against SaTScan."""

import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import scanviz

PEERS = Path(__file__).parents[2] / "cases/peers"
VALUES = json.loads((PEERS / "values.json").read_text())
REPLICATES = 3999
SPATIAL = [
    name
    for name, case in VALUES.items()
    if case["settings"].get("analysis") == "spatial"
    and {"direction", "value"} & {*case["settings"]}
]


def scan(given, **others):
    table = pd.read_csv(PEERS / given["table"])
    if given["centres"] != given["table"]:
        table = table.merge(pd.read_csv(PEERS / given["centres"]))
    for column, value in given.get("where", {}).items():
        table = table[table[column] == value]
    columns = ("cases", "population", "controls", "value", "weight")
    options = {name: given[name] for name in columns if name in given}
    options |= {"x": "x", "y": "y"} if given["coords"] == "xy" else {"lon": "lon", "lat": "lat"}
    options |= {"side": given.get("direction", "high"), "windows": "circular:0.5", "id": "id"}
    options |= {"method": "monte-carlo", "replicates": REPLICATES, "variation": "none"}
    return scanviz.scan(table, **options, **others, min_cases=2, threads=1, cache=False)


@pytest.mark.parametrize("name", SPATIAL)
def test_the_peers_answers(name):
    peer = VALUES[name]
    result = scan(peer["settings"])
    first, spread = result.hotspots[0], math.sqrt(1 / REPLICATES + 1 / peer["replicates"])
    assert sorted(first.regions) == peer["members"]
    for figure in {"statistic", "observed", "expected", "mean_inside"} & {*peer}:
        assert getattr(first, figure) == pytest.approx(peer[figure], abs=1e-6)
    p = (first.p_value + peer["p_value"]) / 2
    assert abs(first.p_value - peer["p_value"]) < 4 * math.sqrt(p * (1 - p)) * spread
    mean = np.dot(result.null_distribution.values, result.null_distribution.probabilities)
    assert abs(mean - peer["null_maximum"]["mean"]) < 4 * peer["null_maximum"]["sd"] * spread


def test_strata_give_the_scan_of_indirectly_standardised_counts():
    given = VALUES["us48_age"]["settings"] | {"where": {"year": 1988}}
    table = pd.read_csv(PEERS / given["table"]).query("year == 1988")
    of_age = table.groupby("age")[["cases", "population"]].transform("sum")
    expected = (table.population * of_age.cases / of_age.population).groupby(table.id).sum()
    result = scan(given, adjust=["age"])
    assert {each.id: each.expected for each in result.regions} == pytest.approx(dict(expected))
    inside, total = list(result.hotspots[0].regions), table.cases.sum()
    c, e = table.cases[table.id.isin(inside)].sum(), expected[inside].sum()
    statistic = c * math.log(c / e) + (total - c) * math.log((total - c) / (total - e))
    assert result.statistic == pytest.approx(statistic, abs=1e-6)
