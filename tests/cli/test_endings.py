"""However a command ends, it gives the right status and one message, with no traceback."""

import errno
import os
import socket
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

from scanviz.cli import dashboard
from scanviz.cli.main import COMMANDS
from scanviz.inference import analysis
from scanviz.runtime.machine_code import loads_directly
from tests.cli import installed
from tests.cli.tools import command

CELLS = "cells.csv --neighbours grid.csv"
SCAN = f"scan {CELLS} --binary sick --windows connected:5"
BATCH = f"batch {CELLS} --binary sick"
PROGRAM = [sys.executable, "-m", "scanviz"]


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("scna", 2, "Did you mean scan?"),
        ("cells.csv", 2, "scanviz scan cells.csv"),
        ("--port 70000", 2, "--port"),
        ("--host ''", 2, "--host"),
        ("scan", 2, "--example"),
        ("scan absent.csv --map us-states --binary a", 2, "absent.csv"),
        ("scan . --map us-states --binary a", 2, "folder"),
        ("scan --example nine-region", 2, "Did you mean nine-regions?"),
        ("scan --example nine-regions --sheet 2", 2, "--sheet"),
        ("scan cells.csv --map us-sates --binary sick", 2, "us-states"),
        ("scan cells.csv --binary sick", 2, "--map"),
        (f"scan {CELLS}", 2, "--binary"),
        (f"scan {CELLS} --binary sik", 2, "Did you mean 'sick'?"),
        (f"scan {CELLS} --binary none", 2, "none"),
        (f"{SCAN} --cases sick", 2, "conflict"),
        (f"{SCAN} --replicate 9", 2, "Did you mean --replicates?"),
        (f"{SCAN} --replicates 1e4", 2, "--replicates"),
        (f"{SCAN} --replicates 0", 2, "--replicates"),
        (f"{SCAN} --seed -1", 2, "--seed"),
        (f"{SCAN} --p 1.5", 2, "--p"),
        (f"{SCAN} --p nan", 2, "--p"),
        (f"{SCAN} --threads 0", 2, "--threads"),
        (f"{SCAN} --max-seconds nan", 2, "--max-seconds"),
        (f"{SCAN} --where cell", 2, "--where"),
        (f"{SCAN} --method best", 2, "monte-carlo"),
        (f"{SCAN} --windows round:3", 2, "connected"),
        (f"{SCAN} --windows connected:17", 2, "16"),
        (f"{SCAN} --windows file:absent.txt", 2, "absent.txt"),
        (f"{SCAN} --out result.docx", 2, ".html"),
        (f"{SCAN} --out cells.csv", 2, "overwrite an input"),
        (f"{SCAN} --out absent/result.csv", 2, "does not exist"),
        ("tail --k 3 --p 0.5", 2, "--map"),
        ("tail --neighbours grid.csv --p 0.5", 2, "--k"),
        ("tail --neighbours grid.csv --k -1 --p 0.5", 2, "--k"),
        ("tables", 2, "--map"),
        ("tables --neighbours grid.csv --sizes 5-2", 2, "--sizes"),
        ("tables --neighbours grid.csv --out cells.csv", 2, "--out"),
        (f"batch {CELLS}", 2, "--binary"),
        (f"{BATCH} --out result.html", 2, ".csv"),
        (f"{BATCH} --changes both", 2, "at least two"),
        (f"{BATCH} --values 1", 2, "--by"),
        (f"{BATCH} --sizes 1-5000", 3, "1,000"),
        (f"{SCAN} --replicates 999999999", 3, "100,000,000"),
        (
            "tail --map us-states --windows connected:20 --k 16 --p 0.5 --method exact "
            "--max-memory 20 --no-cache --json",
            3,
            "--max-memory",
        ),
    ],
)
def test_mistakes_and_limits(line, status, words):
    ending = command(line)
    assert (ending.status, ending.out) == (status, "")
    assert ending.err.startswith("Error: ")
    assert ending.err.count("\n") == 1
    assert words in ending.err


@pytest.mark.parametrize(("error", "status"), [(MemoryError, 3), (ZeroDivisionError, 1)])
def test_what_nobody_foresaw_is_still_one_line(error, status, monkeypatch):
    def fail(*arguments):
        raise error

    monkeypatch.setattr(analysis, "analyse", fail)
    ending = command(SCAN)
    assert (ending.status, ending.err.count("\n")) == (status, 1)


def test_a_file_cannot_drive_the_terminal(folder):
    with (folder / "cells.csv").open("a") as table:
        table.write("far\x1b[2Jaway,1,0,0.5\n")
    ending = command(SCAN)
    assert "away" in ending.err
    assert "\x1b" not in ending.out + ending.err


def test_a_port_in_use_is_refused_if_named_and_passed_over_if_not(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with socket.create_server(("127.0.0.1", 0)) as probe:
            free = probe.getsockname()[1]
        assert f"Port {port} is in use" in command(f"--port {port}").err
        monkeypatch.setattr(dashboard, "DEFAULT_PORTS", [port, free])
        assert dashboard.choose_port("127.0.0.1", None) == free


def test_an_address_of_another_machine_is_refused(monkeypatch):
    def refuse(*arguments, **options):
        raise OSError(errno.EADDRNOTAVAIL, "Cannot assign requested address")

    monkeypatch.setattr(socket, "create_server", refuse)
    assert "is not an address of this machine" in command("--host elsewhere").err


def test_the_bare_command_serves_the_dashboard(folder):
    with installed.dashboard(PROGRAM, folder) as address:
        assert build_opener(ProxyHandler({})).open(f"{address}/_stcore/health").read() == b"ok"


def modules_after(*lines):
    """The libraries that a new process has imported once it has run these commands."""
    script = (
        "import sys; from scanviz.cli.main import main; "
        "assert not any(main(line.split()) for line in sys.argv[1:]); print(*sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script, *lines], capture_output=True, check=True)
    return set(done.stdout.decode().splitlines()[-1].split())


def test_help_imports_nothing_heavy():
    loaded = modules_after("--help", "--version", *(f"{name} --help" for name in COMMANDS))
    assert loaded & {"numpy", "pandas", "numba", "streamlit"} == set()


def test_help_names_every_family_and_built_in_map():
    """It is written by hand, since the registries import numpy."""
    from scanviz.core.all_options import OPTIONS
    from scanviz.maps.builtin import BUILT_IN_MAPS
    from scanviz.windows.registry import SHAPES

    families = {word.partition(":")[0] for word in OPTIONS["windows"].help.split() if ":" in word}
    assert families - {"file", "(default"} == {*SHAPES}
    assert {*OPTIONS["map"].help.partition(", or ")[0].split(", ")} == {*BUILT_IN_MAPS}


def test_a_small_scan_imports_no_drawing_or_geography():
    loaded = modules_after("scan --example us-election-2016", "scan --example nine-regions")
    heavy = {"streamlit", "geopandas", "pyproj", "folium", "plotly", "matplotlib", "networkx"}
    assert loaded & {*heavy, "scipy.stats", "distributed"} == set()


def test_a_simulated_scan_of_a_plain_table_imports_no_other_method_or_format(folder):
    rows = (f"{at},{at % 3},{at // 3},{at % 4},100\n" for at in range(9))
    (folder / "towns.csv").write_text("id,x,y,n,people\n" + "".join(rows))
    loaded = modules_after(
        "scan towns.csv --x x --y y --cases n --population people --windows circular:0.5 "
        "--variation none --method monte-carlo --replicates 99 --no-cache --json"
    )
    ours = (
        "inference.exact_counts.plan search.hull search.restricted tables.peers.parameters "
        "tables.peers.summary present dashboard"
    )
    unused = {"rapidfuzz", "shapely", *(f"scanviz.{name}" for name in ours.split())}
    assert "scanviz.inference.counts.scan" in loaded
    assert loaded & unused == set()


@pytest.mark.parametrize("example", ["nine-regions", "nc-sids --replicates 99"])
def test_a_scan_that_is_compiled_already_imports_neither_numba_nor_pandas(example):
    line = f"scan --example {example} --no-cache"
    modules_after(line)
    assert modules_after(line) & {"numba", "pandas"} == (set() if loads_directly() else {"numba"})


def test_a_closed_pipe_ends_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing) as closed:
        done = subprocess.run([*PROGRAM, "examples"], stdout=closed, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_narrow_encoding_spoils_nothing(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    done = subprocess.run([*PROGRAM, "東京"], capture_output=True)
    assert done.returncode == 2
    assert rb"'\u6771\u4eac' is not a command" in done.stderr
