"""The command and the Python that are offered are run, and must give the result on screen."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest

import scanviz
from scanviz.api.requests import read_request
from scanviz.cli.main import main
from scanviz.core.options import DataOptions
from scanviz.core.settings import ScanSettings
from scanviz.files.source import Upload
from scanviz.inference.analysis import analyse
from scanviz.maps.loading import load_map
from scanviz.present.exports import export, file_name, reproduction
from scanviz.runtime.run import Run
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.request import ScanRequest
from scanviz.tables.table import read_table

pytestmark = pytest.mark.skipif(not shutil.which("sh"), reason="needs a POSIX shell")

COUNTS = {"cases": "患者 $n", "population": "-people"}
YEAR = (("year", "2020"),)


def upload(name):
    return Upload(name, Path(name).read_bytes())


def own(options=COUNTS, where=YEAR, table=None, regions=None, **settings):
    return ScanRequest(
        table or read_table(upload("my cases.csv"), encoding="cp932"),
        regions or load_map(upload("towns.geojson"), id="code"),
        DataOptions(where=where, **options),
        ScanSettings(**{"windows": "connected:1-2"} | settings),
    )


def example(key, options=None, **settings):
    request = EXAMPLES[key].request()
    return replace(
        request,
        options=replace(request.options, **options or {}),
        settings=replace(request.settings, **settings),
    )


SPELT_OUT = {
    "an example": lambda: example("trisomy"),
    "an example with listed windows": lambda: example("nine-regions", overlap=True),
    "an example simulated": lambda: example("trisomy", method="monte-carlo", replicates=99, seed=0),
    "an example's other year": lambda: example("jp-tetanus", {"where": (("year", "2024"),)}),
    "an example's option unset": lambda: example("yamagata-simulated", {"population": None}),
    "an example on a changed map": lambda: replace(
        example("us-shrinking-2016", windows="connected:3"),
        map=load_map("us-states", links=[("NY", "WV")]),
    ),
    "own files": own,
    "a sheet": lambda: own(where=(), table=read_table(upload("-book.xlsx"), sheet="二枚目")),
    "neighbours alone": lambda: own(regions=load_map(neighbours=upload("pairs.csv"))),
    "a shapefile in parts": lambda: own(
        regions=load_map(
            [upload(f"towns.{part}") for part in ("dbf", "shp", "shx", "prj", "cpg")],
            id="code",
            links=[("r0", "r4")],
        )
    ),
    "summed rows": lambda: own(COUNTS | {"sum_rows": True}, where=()),
    "a threshold below zero": lambda: own({"binary": "change", "above": -2.5}, p=1 / 3),
    "a yes value": lambda: own({"binary": "it's up", "ones": "y"}, null="conditional"),
}
BY_SAVED_ANALYSIS = {
    "listed windows": lambda: own(windows=(("r0", "r1"), ("r4",))),
    "a typed table": lambda: own(table=read_table(pd.read_csv("my cases.csv", encoding="cp932"))),
    "changed values": lambda: replace(own(), edited=True),
    "a column that --where cannot name": lambda: own(where=(*YEAR, ("a=b", "x"))),
    "neighbours from Python": lambda: own(
        regions=load_map("towns.geojson", id="code", neighbours=[("r0", "r1"), ("r3", "r4")])
    ),
}


def shell_words(command):
    """The words that a real shell makes of the command."""
    printed = subprocess.run(
        ["sh", "-c", f"printf '%s\\0' {command}"], capture_output=True, check=True
    )
    return printed.stdout.decode().split("\0")[:-1]


def numbers(result):
    return {key: value for key, value in result.items() if key not in ("looked_up", "reason")}


@pytest.mark.parametrize("case", [*SPELT_OUT, *BY_SAVED_ANALYSIS])
def test_both_give_the_same_result_again(case, folder, capsys):
    request = (SPELT_OUT | BY_SAVED_ANALYSIS)[case]()
    observations = request.observations()
    result = analyse(observations, request.settings, Run())
    code = reproduction(request)
    assert code.needs_saved == (case in BY_SAVED_ANALYSIS)
    if code.needs_saved:
        Path(file_name(request, "json")).write_bytes(export(request, observations, result, "json"))

    program, *words = shell_words(code.command)
    assert program == "scanviz"
    assert main([*words, "--json"]) == 0, capsys.readouterr().err
    assert numbers(json.loads(capsys.readouterr().out)) == numbers(result.to_dict())

    names = {}
    exec(code.python, names)
    assert numbers(names["result"].to_dict()) == numbers(result.to_dict())


def test_a_map_that_is_its_own_table_keeps_its_layer(folder, capsys):
    towns = gpd.read_file("towns.geojson")
    towns.assign(n=range(len(towns))).to_file("own.gpkg", layer="all")
    towns[:4].assign(n=[9, 0, 0, 0]).to_file("own.gpkg", layer="few")
    request, _ = read_request("own.gpkg", {"layer": "few", "cases": "n", "replicates": 9})
    observations = request.observations()
    result = analyse(observations, request.settings, Run())
    Path(file_name(request, "json")).write_bytes(export(request, observations, result, "json"))
    assert main([*shell_words(reproduction(request).command)[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["hotspots"][0]["observed"] == 9


def test_the_python_runs_as_a_program_of_its_own(folder):
    Path("again.py").write_text(reproduction(example("nine-regions")).python, encoding="utf-8")
    environment = os.environ | {"PYTHONPATH": str(Path(scanviz.__file__).parents[1])}
    printed = subprocess.check_output([sys.executable, "again.py"], env=environment, text=True)
    statistic, p_value, method = printed.split()
    assert (float(statistic), float(p_value)) == pytest.approx(
        (5.167364495, 0.0137129303007), rel=1e-9
    )
    assert method == "exact"


@pytest.mark.parametrize("key", EXAMPLES)
def test_an_unchanged_example_needs_only_its_name(key):
    assert reproduction(EXAMPLES[key].request()).command == f"scanviz scan --example {key}"


@pytest.mark.parametrize("entry", [("out", "notes.csv"), ("id=print(1),layer", "a"), ("id", 3)])
def test_only_a_maps_own_options_reach_the_code(entry):
    request = EXAMPLES["jp-tetanus"].request()
    regions = replace(request.map, origin=(*request.map.origin, entry))
    assert reproduction(replace(request, map=regions)).needs_saved
