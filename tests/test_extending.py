"""A family and a model, each written in one place and registered in one line, work everywhere.

tests/dashboard/test_registries.py does the same for the page's choices.
"""

import json

import numpy as np
import pandas as pd
import pytest

import scanviz
from scanviz.core.messages import say
from scanviz.models.bernoulli import IndependentNull
from scanviz.models.poisson import PoissonModel
from scanviz.models.registry import MODELS
from scanviz.windows.listed import ListedWindows
from scanviz.windows.registry import SHAPES
from scanviz.windows.shape import Size, WindowShape
from tests.cli.tools import command, json_of


def pairs(size, scope):
    gap, count = int(size[0]), len(scope.sites)
    return ListedWindows([(at, at + gap) for at in range(count - gap)], count, f"pairs:{gap}")


PAIRS = WindowShape(
    name="pairs",
    title="Pairs",
    size=Size("count", "Places apart", (1,)),
    build=pairs,
    describe=lambda size, scope: [say("The windows were pairs {gap} apart.", gap=size[0])],
)


class RootModel(PoissonModel):
    name, title = "root", "Cases follow the root of the population"

    @classmethod
    def baseline(cls, data):
        return np.sqrt(data.baseline)

    def sentences(self):
        return [say("Cases follow the root of the population.")]


TOWNS = pd.DataFrame(
    {"id": [*"ABCDE"], "x": range(5), "y": 0, "n": [9, 1, 8, 2, 0], "people": [1, 4, 9, 16, 100]}
)
LINE = "scan towns.csv --x x --y y --cases n --population people --windows pairs:2 --null root"
# A and C hold 17 of the 20 cases, and 4 of the 20 units of the roots.
STATISTIC = 17 * np.log(17 / 4) + 3 * np.log(3 / 16)


@pytest.fixture(autouse=True)
def registered(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(tmp_path / "cache"))
    TOWNS.to_csv("towns.csv", index=False)
    monkeypatch.setitem(SHAPES, PAIRS.name, PAIRS)
    MODELS.append(RootModel)
    yield
    MODELS.remove(RootModel)


def test_in_the_command_and_in_python():
    printed = json_of(LINE)
    assert (printed["model"], printed["windows"]) == ("root", "pairs:2")
    assert printed["hotspots"][0]["regions"] == ["A", "C"]
    assert printed["statistic"] == pytest.approx(STATISTIC, rel=1e-12)
    options = {"x": "x", "y": "y", "cases": "n", "population": "people", "cache": False}
    assert scanviz.scan(TOWNS, windows="pairs:2", null="root", **options).to_dict() == printed


def test_a_null_of_yeses_is_called_by_its_own_name(monkeypatch):
    class Coin(IndependentNull):
        name, title = "coin", "A fair coin"

        @classmethod
        def of_outcome(cls, data, settings):
            return cls(np.full(len(data.ones), 0.5))

    monkeypatch.setattr("scanviz.models.registry.MODELS", [*MODELS, Coin])
    line = "scan towns.csv --x x --y y --binary n --above 5 --windows pairs:3 --null coin"
    printed = json_of(f"{line} --out report.html")
    # Some yes in A and D, or in B and E.
    assert (printed["p_value"], printed["binary"]["null"]) == (1 - 0.5**4, "coin")
    assert printed["binary"]["independent"]["value"] == pytest.approx(1 - 0.6**4)
    assert "Independent" in command(line).out


def test_in_the_cache():
    others = [LINE.removesuffix(" --null root"), LINE.replace("pairs:2", "pairs:1")]
    first, *rest, again = map(json_of, [LINE, *others, LINE])
    assert [each["looked_up"] for each in (first, *rest, again)] == [False, False, False, True]
    assert len({each["statistic"] for each in (first, *rest)}) == 3
    assert again == first | {"looked_up": True}


def test_in_a_saved_analysis_and_a_report(tmp_path):
    assert command(f"{LINE} --out saved.json --out report.html").status == 0
    again = command("scan saved.json --json --no-cache")
    assert "does not repeat" not in again.err
    assert json.loads(again.out)["statistic"] == pytest.approx(STATISTIC, rel=1e-12)
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "pairs 2 apart" in report
    assert "root of the population" in report
