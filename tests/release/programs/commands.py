"""What only the command offers: examples, tables, exit statuses and the environment."""

import os
import re
import tomllib
from functools import partial
from pathlib import Path

import scanviz
from tests.release.answers import read_recorded
from tests.release.harness import (
    CHECKOUT,
    answer,
    brief,
    command,
    members,
    printed,
    program,
    python,
    register,
)
from tests.release.programs.grids import GRIDS
from tests.release.programs.scans import (
    COUNTS,
    IMPORTANCE,
    MAPS,
    SIMULATED,
    YES_NO,
    as_command,
    flags,
    in_python,
)

COMMANDS = ("", "scan", "tail", "batch", "grid", "tables", "examples")
TOWNS = "towns.csv --map towns.geojson"


def flags_in_help(name):
    """The flags that `scanviz NAME --help` describes."""
    return re.findall(r"^  (?:-\w, )?(--[\w-]+)", printed(f"{name} --help"), re.MULTILINE)


def example_names():
    return re.findall(r"^\s*([a-z][a-z0-9-]+)  ", printed("examples"), re.MULTILINE)


@program
def helps():
    return {f"scanviz {name}".strip(): members(flags_in_help(name)) for name in COMMANDS}


@program
def version():
    return printed("--version").split() == ["scanviz", scanviz.__version__]


@program
def installed_program():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    entry = project["scripts"]["scanviz"]
    start = f"import pkgutil, sys; sys.exit(pkgutil.resolve_name({entry!r})())"
    return [python("-c", start, word).status for word in ("--version", "--absent")]


@program
def examples():
    """Between them, these take each of the turns of `--method auto`."""
    listed = example_names()
    released = [name for name in read_recorded("surface")["examples"] if name in listed]
    results = {name: brief(answer(f"scan --example {name} --replicates 999")) for name in released}
    return {name: result | {"regions": len(result["regions"])} for name, result in results.items()}


@program
def changed_examples():
    return [
        brief(answer("scan --example trisomy --windows interval:2")),
        brief(answer("scan --example us-election-2016 --binary winner2020 --ones R")),
        answer("batch --example jp-growth-1999 --binary 'pop201*' --changes rises --sizes 15"),
        answer("tail --map us-states --windows connected:9 --k 9 --p 9/48"),
    ]


@program
def alternative_rows():
    rows = "--where year=2021 --where year=2023 --sum-rows --windows connected:1"
    return brief(answer(f"scan long.csv --map towns.geojson --cases cases {rows}"))


@program
def summaries():
    lines = (
        f"scan {TOWNS} --binary yes",
        f"batch {TOWNS} --binary yes",
        "tail --map towns.geojson --k 2 --p 0.2",
        "grid --size 3x3 --window 2x2 --model bernoulli:0.5",
    )
    return [bool(printed(line).strip()) for line in lines]


def build_table(options):
    """A table is used once SCANVIZ_TABLES_DIR names its folder, and not before."""
    printed(f"tables {flags(options)} --sizes 3 --out built --threads 2 --no-cache")
    tail = f"tail {flags(options)} --windows connected:3 --k 2 --p 0.1"
    before = answer(tail)["looked_up"]
    os.environ.update(SCANVIZ_TABLES_DIR="built", SCANVIZ_CACHE_DIR="another-cache")
    return {"looked_up_before": before, "after": answer(tail)}


for title, options in MAPS.items():
    register("commands", f"tables-{title}", {"run": partial(build_table, options)})


@program
def cache():
    line = f"scan {TOWNS} --cases cases --windows connected:1"
    steps = [f"{line} --no-cache", line, line, f"{line} --no-cache", f"{line} --seed 2"]
    return [[answer(step)["looked_up"], any(Path("cache").rglob("*"))] for step in steps]


@program
def refusals():
    lines = {
        "no-such-command": "sacn",
        "abbreviation": f"scan {TOWNS} --bin yes",
        "no-such-file": "scan absent.csv --map towns.geojson --cases cases",
        "no-such-column": f"scan {TOWNS} --cases absent --json",
        "repeated-rows": "scan long.csv --map towns.geojson --cases cases",
        "unclear-dates": "scan months.csv --time day --cases cases",
        "overwritten-input": f"scan {TOWNS} --binary yes --out towns.csv",
        "no-scan-done": f"batch {TOWNS} --binary party",
        "unlisted-cells": "grid --data cells.csv --layout table --window 2x2 --model poisson",
        "window-past-grid": "grid --size 2x2 --window 3x3 --model poisson:1",
        "port": "--port 70000",
        "past-a-limit": "scan --example nc-sids --windows flexible:31",
        "too-costly": "scan --example nc-sids --method exact --max-seconds 1 --max-memory 64",
    }
    endings = {title: command(line) for title, line in lines.items()}
    assert all(ending.status for ending in endings.values())
    return {title: [one.status, one.output, bool(one.errors)] for title, one in endings.items()}


@program
def closed_output():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        return python("-m", "scanviz", "--help", output=pipe, PYTHONUNBUFFERED="").status


@program
def refused_output():
    with open("towns.csv", "rb") as read_only:
        return python("-m", "scanviz", "--help", output=read_only, PYTHONUNBUFFERED="").status


@program
def fault():
    """A standard output that fails in a way that no real one does stands in for a bug."""
    start = (
        "import io, runpy, sys\n"
        "class Broken(io.StringIO):\n"
        "    def write(self, text): raise ZeroDivisionError\n"
        "sys.stdout = Broken()\n"
        "runpy.run_module('scanviz', run_name='__main__')"
    )
    endings = [python("-c", start, "--version", PYTHONDEVMODE=mode) for mode in ("", "1")]
    return [[ending.status, "Traceback" in ending.errors] for ending in endings]


@program
def compiled_code_folder():
    grid = "grid --size 6x6 --window 2x2 --model bernoulli:0.5 --method simulate --replicates 9"
    ending = python("-m", "scanviz", *grid.split(), NUMBA_CACHE_DIR="compiled")
    return [ending.status, any(path.is_file() for path in Path("compiled").rglob("*"))]


@program
def dask_cluster():
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory="dask",
    ) as cluster:
        shared = {"scheduler": cluster.scheduler_address, "cache": False}
        tail = {"map": "towns.geojson", "k": 4, "p": 0.3} | SIMULATED | shared
        limits = "--max-seconds 100 --max-memory 1024"
        printed(f"tables --map towns.geojson --sizes 2-3 {limits} {flags(shared)}")
        return [
            brief(as_command("scan", YES_NO | SIMULATED | shared)),
            brief(as_command("scan", COUNTS | SIMULATED | shared)),
            brief(in_python("scan", COUNTS | IMPORTANCE | shared)),
            as_command("tail", tail),
            as_command("batch", COUNTS | SIMULATED | shared | {"sizes": "1,2"}),
            answer(f"grid {flags(GRIDS['simulate-poisson'] | shared)}"),
            scanviz.grid_distribution(**GRIDS["approximate-poisson"] | shared),
            scanviz.scan_grid(**GRIDS["matrix"] | shared),
            answer("tail --map towns.geojson --windows connected:3 --k 3 --p 0.3"),
        ]
