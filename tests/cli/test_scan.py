import json
import re
from pathlib import Path

import pytest

import scanviz
from scanviz.cli.main import COMMANDS, command_parser, top_parser
from scanviz.studies.examples import EXAMPLES
from tests.cli.tools import command, json_of

GRID = "scan cells.csv --neighbours grid.csv --binary sick --windows connected:5"
ROW = "scan row.csv --time week --cases cases --controls controls --windows interval:1-2"


def test_json_has_the_promised_keys_and_warnings_stay_off_standard_output():
    line = "scan --example us-election-2016 --windows connected:25"
    result, ending = json_of(line), command(f"{line} --json")
    hotspot = result["hotspots"][0]
    assert result["p_value"] == hotspot["p_value"] == pytest.approx(0.528056015882, rel=1e-9)
    assert (result["statistic"], result["method"], result["standard_error"]) == (19, "exact", 0)
    assert (result["p_value_selective"], result["window_count"]) == (None, 197_198_023_340)
    assert (hotspot["observed"], hotspot["statistic"], len(hotspot["regions"])) == (19, 19, 25)
    assert "CA" in hotspot["regions"]
    assert hotspot["expected"] == pytest.approx(25 * 19 / 48)
    warning = "3 rows are not on this map: Alaska, District of Columbia, Hawaii"
    assert result["warnings"][0] == warning
    assert ending.err == "".join(f"Warning: {each}\n" for each in result["warnings"])


@pytest.mark.parametrize(
    ("line", "key", "value"),
    [
        (GRID, "p_value", 0.294463039889447),
        (f"{GRID} --p 6/16 --selective", "p_value_selective", 0.200275384318077),
        (f"{GRID} --p-column chance", "p_value", 0.248506594354275),
        (f"{GRID} --null conditional --no-cache --threads 1", "p_value", 1628 / 8008),
        (ROW, "p_value", 0.000299616267031),
        ("scan --example nine-regions", "p_value", 0.0137129303007),
        ("tail --map us-states --windows connected:9 --k 9 --p 9/48", "p_value", 0.0106283177296),
        ("tail --neighbours grid.csv --windows connected:5 --k 5 --p 0.5", "window_count", 244),
    ],
)
def test_options_reach_the_engine(line, key, value):
    assert json_of(line)[key] == pytest.approx(value, rel=1e-9)


def test_the_command_and_the_function_agree_at_any_thread_count():
    options = {"method": "monte-carlo", "replicates": 4999, "seed": 7}
    regions = scanviz.load_map(neighbours="grid.csv")
    result = scanviz.scan("cells.csv", regions, binary="sick", windows="connected:5", **options)
    line = f"{GRID} --method monte-carlo --replicates 4999 --seed 7 --no-cache --threads"
    assert json_of(f"{line} 1") == json_of(f"{line} 3") == result.to_dict()


def test_a_file_of_windows(folder):
    (folder / "windows.txt").write_text("c0,c1,c2\nc3,c15\n")
    result = json_of(f"{GRID} --windows file:windows.txt --p 0.5")
    assert (result["window_count"], result["p_value"]) == (2, pytest.approx(1 / 8))


def test_the_summary_says_how_the_p_value_was_got():
    exact, simulated = command(GRID).out, command(f"{GRID} --method monte-carlo").out
    assert exact.startswith("No clear hotspot")
    assert "p = 0.294 (exact)" in exact
    assert "connected:5 (244 searched)" in exact
    assert "exact" not in simulated.lower()
    assert "9,999 replicates, seed 1" in simulated
    assert "p = 0.000300 (exact)" in command(ROW).out
    tail = command("tail --neighbours grid.csv --windows connected:5 --k 5 --p 6/16").out
    assert "p = 0.294 (exact)" in tail


def test_examples_are_listed_and_made_up_data_say_so():
    assert all(key in command("examples").out for key in EXAMPLES)
    assert "made-up" in command("scan --example nine-regions --json").err


def test_options_change_an_example_and_displace_their_rivals():
    republican = json_of("scan --example us-election-2016 --ones R")
    assert republican["p_value"] == pytest.approx(0.953866885290, rel=1e-9)
    grew = json_of("scan --example us-shrinking-2016 --rise-from pop2015")
    assert grew["binary"]["ones"] == 48 - 8


def test_a_saved_analysis_runs_again_and_notices_an_edit(folder):
    first = json_of(f"{GRID} --no-cache --out saved.json --out regions.csv")
    assert len((folder / "regions.csv").read_text("utf-8-sig").splitlines()) == 17
    (folder / "cells.csv").unlink()
    assert json_of("scan saved.json --no-cache") == first
    assert command("scan saved.json").err == ""
    saved = (folder / "saved.json").read_text()
    (folder / "saved.json").write_text(saved.replace(json.dumps(first["p_value"]), "0.01"))
    assert "does not repeat" in command("scan saved.json").err
    assert command("scan saved.json --windows connected:3").err == ""


def test_no_cache_writes_nothing(folder, monkeypatch):
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(folder / "cache"))
    json_of(f"{GRID} --no-cache")
    assert not (folder / "cache").exists()
    assert [json_of(GRID)["looked_up"] for _ in range(2)] == [False, True]


def test_tables_resume_and_scans_find_them(folder, monkeypatch):
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(folder / "cache"))
    assert "2 tables built and 0 kept" in command("tables --neighbours grid.csv --sizes 4-5").out
    assert "14 tables built and 2 kept" in command("tables --neighbours grid.csv").out
    result = json_of(GRID)
    assert result["looked_up"]
    assert result["p_value"] == pytest.approx(0.294463039889447, rel=1e-9)
    command("tables --neighbours grid.csv --sizes 2,3 --out else/where")
    assert len(list((folder / "else/where").iterdir())) == 2


def test_every_option_is_in_the_manual():
    pages = (Path(__file__).parents[2] / "docs").glob("*.md")
    written = {flag for page in pages for flag in re.findall(r"--[a-z-]+", page.read_text("utf-8"))}
    parsers = [top_parser(), *map(command_parser, COMMANDS)]
    assert {flag for parser in parsers for flag in parser.flags()} - written == set()
