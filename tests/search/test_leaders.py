"""The best windows of a real map, where most are ruled out unscored, against scoring them all."""

import numpy as np
import pytest

from scanviz.models.case_control import CaseControlModel
from scanviz.models.normal import NormalModel
from scanviz.models.poisson import PoissonModel
from scanviz.observations import MeasuredData
from scanviz.search.trees.counts import TreeSearch
from scanviz.windows import distance, trees
from scanviz.windows.spec import make_family
from tests.windows.plain import north_carolina

REGIONS, DEATHS, BIRTHS = north_carolina()
MODELS = {
    "few cases": lambda side: PoissonModel(BIRTHS, 30, side, 3),
    "many cases": lambda side: PoissonModel(BIRTHS, 300_000, side),
    "controls": lambda side: CaseControlModel(BIRTHS, 300_000, side),
    "normal": lambda side: NormalModel(MeasuredData(DEATHS / BIRTHS, BIRTHS * 1.0), side),
}
FAMILY = make_family("circular:0.9", REGIONS, BIRTHS)
WINDOWS = FAMILY.listed(10_000)
HOLDS = np.zeros((len(WINDOWS), 100))
for row, window in zip(HOLDS, WINDOWS, strict=True):
    row[list(window)] = 1


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("side", ["high", "low", "both"])
def test_no_leader_is_ruled_out(name, side, monkeypatch):
    monkeypatch.setattr(trees, "TREE_NODES", 1)
    monkeypatch.setattr(distance, "_KEYS_AT_ONCE", 1000)
    model = MODELS[name](side)
    search = TreeSearch(model, FAMILY)
    for cases in model.draw(np.random.default_rng(1), 4).T:
        scores = model.sided_statistic(*(HOLDS @ terms for terms in model.one_draw(cases)[:3]))
        score = dict(zip(WINDOWS, scores, strict=True))
        assert score[search.best(cases, np.zeros(100, bool))] == pytest.approx(scores.max())
        found = [score[window] for window in search.top(cases, 20)]
        assert found == pytest.approx(sorted(scores, reverse=True)[:20])
