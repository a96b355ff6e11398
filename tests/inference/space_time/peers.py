"""SaTScan's space-time analyses, asked of the tidy tables with our own options."""

import json
import math
from pathlib import Path

import pandas as pd
import pytest

from scanviz.core.options import DataOptions
from scanviz.core.settings import ScanSettings
from scanviz.inference.analysis import analyse
from scanviz.runtime.run import Run
from scanviz.studies.request import ScanRequest
from scanviz.tables.table import read_table

PEERS = Path(__file__).parents[2] / "cases/peers"
CASES = {
    name: case
    for name, case in json.loads((PEERS / "values.json").read_text()).items()
    if case["settings"].get("analysis") in {"retrospective", "prospective"}
}
TRENDS = {"stratified": "each-period", "loglinear": "linear"}


def request_for(asked, folder=PEERS, **settings):
    centres = pd.read_csv(folder / asked["centres"])
    axes = ["x", "y"] if asked["coords"] == "xy" else ["lon", "lat"]
    table = pd.read_csv(folder / asked["table"])
    table = table.merge(centres[["id", *axes]], how="outer", on="id")
    is_summed = "age" in table and "strata" not in asked
    if "population" in table and not is_summed:
        # SaTScan keeps populations in single precision, which can move the sixth decimal. Where the
        # ages are added up it was given their sums, which that precision holds.
        table["population"] = table["population"].astype("float32").astype("int64")
    step, people = asked.get("step", 1), None
    if "census" in asked:
        people = read_table(folder / asked["census"])
    elif asked.get("population_from_centres"):
        people = read_table(centres[["id", "population"]])
    options = DataOptions(
        id="id",
        cases="cases",
        time=asked["time"],
        population="population" if asked["model"] == "poisson" else None,
        controls=asked.get("controls"),
        adjust=(*asked.get("strata", ()), *["weekday"] * asked.get("weekday", False)),
        period=f"{step}{asked['unit'][0]}" if step > 1 else None,
        sum_rows=is_summed,
        **dict(zip(axes, axes, strict=True)),
    )
    trend, longest = asked.get("trend", "none"), asked.get("max_time", 0) // step
    if step > 1 and not longest:
        longest = (int(asked["end"][:4]) + 1 - int(asked["start"][:4])) // 2 // step
    chosen = ScanSettings(
        windows=f"circular:{asked.get('max_percent', 50) / 100}",
        radius=asked.get("radius"),
        side=asked.get("direction", "high"),
        prospective=asked["analysis"] == "prospective",
        duration=f"1-{longest}" if longest else None,
        trend=TRENDS.get(trend, trend),
        purely_spatial=asked.get("include_spatial", False),
        purely_temporal=asked.get("include_temporal", False),
        **{"min_cases": 2, "satscan_rules": True, "hotspots": 3, "replicates": 999} | settings,
    )
    return ScanRequest(read_table(table), None, options, chosen, population_table=people)


def check(case, folder=PEERS):
    request = request_for(case["settings"], folder)
    result = analyse(request.observations(), request.settings, Run(threads=1, cache=False))
    clusters = [case, *case["further"]]
    for hotspot, cluster in zip(result.hotspots[: len(clusters)], clusters, strict=True):
        assert hotspot.statistic == pytest.approx(cluster["statistic"], abs=1e-6)
        assert sorted(hotspot.regions) == sorted(cluster["members"])
        # Where the table has years, so has our result.
        digits = 10 if case["settings"]["time"] == "date" else 4
        assert [hotspot.start, hotspot.end] == [day[:digits] for day in cluster["period"]]
        assert hotspot.observed == cluster["observed"]
        assert hotspot.expected == pytest.approx(cluster["expected"], rel=1e-6)
        if "relative_risk" in cluster:
            assert hotspot.relative_risk == pytest.approx(cluster["relative_risk"], abs=0.0051)
        p = (hotspot.p_value + cluster["p_value"]) / 2
        assert abs(hotspot.p_value - cluster["p_value"]) <= 4 * math.sqrt(2 * p * (1 - p) / 999)
    null, theirs = result.null_distribution, case["null_maximum"]
    mean = sum(value * mass for value, mass in zip(null.values, null.probabilities, strict=True))
    assert abs(mean - theirs["mean"]) < 4 * theirs["sd"] * math.sqrt(2 / 999)
