"""Ellipses, radii, Gini reporting and Tango's restriction, against SaTScan and rflexscan."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from scanviz.api.requests import read_request
from scanviz.core.settings import ScanSettings
from scanviz.inference.analysis import analyse
from scanviz.inference.counts.problem import ScanProblem
from scanviz.inference.extent.gini import gini_by_limit
from scanviz.inference.extent.significance import Significance
from scanviz.models.poisson import PoissonModel
from scanviz.runtime.run import Run
from scanviz.windows.spec import make_family
from tests.inference.extent.nc import NEIGHBOURS, PEERS, VALUES
from tests.windows.plain import north_carolina

PREFIXES = (
    *("nc_ellipse", "nc_radius", "nc_gini", "nc_restricted"),
    *("us48_radius", "synth_a_permutation_daily"),
)
REPLICATES = 999


def scanned_as(peer):
    given = peer["settings"]
    table, options = pd.read_csv(PEERS / given["table"]), {"id": "id", "cases": "cases"}
    options |= {"replicates": REPLICATES, "method": "monte-carlo", "variation": "none"}
    options |= {name: given[name] for name in ("radius", "penalty", "time") if name in given}
    options |= {
        axis: axis for axis in (("lon", "lat") if given.get("coords") == "lonlat" else "xy")
    }
    if "time" in given:
        centres = pd.read_csv(PEERS / given["centres"]).drop(columns="population", errors="ignore")
        table = table.merge(centres)
    if given["model"] == "permutation":
        options |= {"from_": given["start"], "to": given["end"], "period": given["unit"]}
        options["duration"] = f"1-{given['max_time']}"
    else:
        options["population"] = "population"
    if is_satscan := given["model"] != "restricted":
        options |= {"windows": "elliptic:0.5" if "shape" in given else "circular:0.5"}
        options |= {"min_cases": 2, "report_size": "gini" if "report_percent" in given else None}
    else:
        options |= {"windows": f"flexible:{given['k']}", "restrict": given["alpha"]}
        options["neighbours"] = NEIGHBOURS
    request, _ = read_request(table, options)
    settings = replace(request.settings, satscan_rules=is_satscan)
    return analyse(request.observations(), settings, Run(threads=1, cache=False))


@pytest.mark.parametrize("name", [name for name in VALUES if name.startswith(PREFIXES)])
def test_the_peers_answers(name):
    peer = VALUES[name]
    result = scanned_as(peer)
    clusters = [peer, *peer.get("further", ())]
    for ours, theirs in zip(result.hotspots[: len(clusters)], clusters, strict=True):
        assert sorted(ours.regions) == theirs["members"]
        assert ours.statistic == pytest.approx(theirs["statistic"], abs=1e-6)
        assert ours.expected == pytest.approx(theirs["expected"], abs=1e-6)
        assert [ours.start, ours.end] == theirs.get("period", [None, None])
        p = (ours.p_value + theirs["p_value"]) / 2
        error = math.sqrt(p * (1 - p) * (1 / REPLICATES + 1 / peer["replicates"]))
        assert abs(ours.p_value - theirs["p_value"]) < 4 * error
        if "shape" in theirs and len(ours.regions) > 2:
            drawn = ours.ellipse
            assert drawn.semi_major / drawn.semi_minor == pytest.approx(theirs["shape"])
            assert drawn.angle == pytest.approx(theirs["angle"] % 180)
    if null := peer.get("null_maximum"):
        mean = np.dot(result.null_distribution.values, result.null_distribution.probabilities)
        error = null["sd"] * math.sqrt(1 / REPLICATES + 1 / peer["replicates"])
        assert abs(mean - null["mean"]) < 4 * error
    assert result.report_size == (0.15 if name == "nc_gini" else None)


@pytest.mark.parametrize("satscan_rules", [False, True])
def test_gini_coefficients(satscan_rules):
    regions, deaths, births = north_carolina()
    settings = ScanSettings(replicates=999, satscan_rules=satscan_rules)
    model = PoissonModel(births, 667)
    model.observed = deaths
    family = make_family("circular:0.5", regions, births, settings=settings)
    problem = ScanProblem(model, family, settings, Run(threads=1, cache=False))
    expected = {int(at) / 100: g for at, g in VALUES["nc_gini"]["gini"]["brute_force"].items()}
    assert gini_by_limit(problem, Significance(problem)) == pytest.approx(expected, abs=1e-6)
