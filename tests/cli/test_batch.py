import csv
import shlex

import pytest

from scanviz.present.exports.batch import batch_command
from scanviz.studies.batch.plan import BatchOptions
from scanviz.studies.examples import EXAMPLES
from tests.cli.tools import command, json_of

BATCH = "batch cells.csv --neighbours grid.csv --binary sick,none --binary absent --sizes 4-5"


def test_bad_columns_are_named_and_the_rest_are_scanned(folder):
    result, ending = json_of(f"{BATCH} --out rows.csv"), command(BATCH)
    assert [row["error"] is None for row in result["rows"]] == [True] * 2 + [False] * 4
    assert result["rows"][1]["p_value"] == pytest.approx(0.294463039889447, rel=1e-9)
    assert (result["tests"], result["adjusted_from"]) == (2, "exact")
    assert ending.err.count("Warning: Not scanned") == 2
    assert "0.294  exact  0.589" in ending.out
    with (folder / "rows.csv").open(encoding="utf-8-sig", newline="") as file:
        written = list(csv.DictReader(file))
    assert float(written[1]["p_holm"]) == result["rows"][1]["p_holm"]
    assert (written[2]["p_value"], written[2]["error"]) == ("", result["rows"][2]["error"])


def test_a_heading_is_not_a_formula_in_the_csv(folder):
    cells = folder / "cells.csv"
    cells.write_text(cells.read_text().replace("sick", "=1+1"))
    json_of("batch cells.csv --neighbours grid.csv --binary =1+1 --sizes 2 --out rows.csv")
    assert (folder / "rows.csv").read_text("utf-8-sig").splitlines()[1].startswith("'=1+1,")


def test_simulated_rows_are_never_called_exact():
    out = command(f"{BATCH} --method monte-carlo").out
    assert "exact" not in out
    assert "≈" in out


def test_an_example_with_other_sizes_and_a_file_of_windows(folder):
    (folder / "windows.txt").write_text("CA,OR\n")
    rows = json_of("batch --example us-election-2016 --sizes 5,10 --windows file:windows.txt")[
        "rows"
    ]
    expected = [0.879061884212, 0.382248821256, (19 / 48) ** 2]
    assert [row["p_value"] for row in rows] == pytest.approx(expected, rel=1e-9)


def test_the_command_shown_for_a_batch_runs_it():
    batch = BatchOptions(by="year", values=("2023",), windows=("connected:1",))
    line = batch_command(EXAMPLES["jp-tetanus"].request(), batch)
    (row,) = json_of(shlex.join(shlex.split(line)[1:]))["rows"]
    assert row["p_value"] == json_of("scan --example jp-tetanus --windows connected:1")["p_value"]
