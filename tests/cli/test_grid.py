"""`scanviz grid`, as a shell runs it."""

import pytest

from scanviz import grid_distribution
from tests.cli.tools import command, json_of


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "matrix.csv").write_text("0,1,1\n0,1,1\n")
    (tmp_path / "sparse.csv").write_text("row,column,value\n1,1,0\n1,2,1\n1,3,1\n2,2,1\n2,3,1\n")


def test_the_command_and_the_function_give_the_same_rows():
    found = json_of(
        "grid --size 42x42 --window 3x3 --model minesweeper:0.1 --n 22,30-31 "
        "--method approximate --replicates 20000 --no-cache"
    )
    same = grid_distribution(
        (42, 42),
        window=(3, 3),
        model="minesweeper:0.1",
        n=[22, 30, 31],
        method="approximate",
        replicates=20_000,
    )
    assert found == same.to_dict()
    assert [(row["n"], row["error"] is None) for row in found["rows"]] == [
        (22, True),
        (30, False),
        (31, False),
    ]


def test_the_table_has_the_errors_and_the_warning_is_apart():
    ending = command(
        "grid --size 43x42 --window 3x3 --model minesweeper:0.1 --n 22,35,72 "
        "--method approximate --replicates 20000"
    )
    header, unbounded, _, certain = (line.split() for line in ending.out.splitlines()[:4])
    assert header[-4:] == ["E_app", "E_sim", "E_size", "E_total"]
    assert unbounded[-2:] == ["no", "bound"]
    assert certain == ["72", "1", "0", "–", "–", "–", "0"]
    assert "No error bound holds at n = 22" in ending.err


@pytest.mark.parametrize("data", ["matrix.csv", "sparse.csv --missing zero"])
def test_an_observed_grid(data):
    line = f"grid --data {data} --window 2x2 --model bernoulli:0.5"
    found = json_of(line)
    assert (found["statistic"], found["p_value"], found["error"]) == (4, 7 / 64, 0)
    assert "holds 4, in rows 1–2 and columns 2–3. Chance alone" in command(line).out


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("--window 2x2 --model poisson:1", 2, "Give --size"),
        ("--size 3x3 --data matrix.csv --window 2x2 --model poisson", 2, "--size has no meaning"),
        ("--size 3x3 --layout table --window 2x2 --model poisson:1", 2, "--layout has no meaning"),
        ("--data matrix.csv --window 3x2 --model poisson", 2, "does not fit in the 2x3 grid"),
        ("--data sparse.csv --window 2x2 --model poisson", 2, "Row 2, column 1 of sparse.csv"),
        ("--data absent.csv --window 2x2 --model poisson", 2, "no file absent.csv"),
        ("--size 3x3 --window 2x2 --model bernoulli:2", 2, "from 0 to 1"),
        ("--size 9999x9999 --window 3x3 --model bernoulli:0.1 --method exact", 3, "limit"),
    ],
)
def test_a_refusal_is_one_message(options, status, message):
    ending = command(f"grid {options} --json")
    assert (ending.status, ending.out, ending.err.count("\n")) == (status, "", 1)
    assert message in ending.err
