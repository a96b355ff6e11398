"""The public interface: its names, its examples, and what it does with Python values."""

import dataclasses
import doctest
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import scanviz

ROOT = Path(__file__).parents[2]
VOTES = pd.DataFrame({"state": ["WA", "OR", "CA", "NV", "ID"], "yes": [1, 1, 1, 0, 0]})


def test_every_public_name_resolves_and_is_documented():
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in scanviz.__all__:
        assert getattr(scanviz, name).__doc__
        assert f"`{name}" in manual


@pytest.mark.parametrize("name", ["scans", "inputs", "batches", "grids"])
def test_the_docstrings_examples_run(name):
    failed, attempted = doctest.testmod(import_module(f"scanviz.api.{name}"))
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/grid.md"])
def test_the_manuals_examples_run(page):
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S))
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)


def test_a_frame_and_a_map_give_a_frozen_result_in_any_row_order():
    result, backwards = (
        scanviz.scan(table, "us-states", binary="yes", windows="connected:2", cache=False)
        for table in (VOTES, VOTES[::-1])
    )
    assert result == backwards
    assert (result.statistic, result.binary.tie_count, result.window_count) == (2, 2, 7)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.p_value = 0


def test_windows_as_lists_or_a_file(tmp_path):
    path = tmp_path / "windows.txt"
    path.write_text("WA,OR\nCA,NV\n")
    for windows in ([["WA", "OR"], ("California", "NV")], path, f"file:{path}"):
        result = scanviz.scan(VOTES, "us-states", binary="yes", windows=windows, p=0.5)
        assert result.p_value == pytest.approx(1 - 0.75**2)


def test_numpy_numbers_are_numbers():
    numbers = {
        "k": np.int64(2),
        "p": np.float32(0.5),
        "replicates": np.int32(99),
        "seed": np.int8(3),
    }
    result = scanviz.tail("yamagata", windows="connected:2", method="monte-carlo", **numbers)
    assert result.to_dict()["k"] == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": "connected:2"}, "Did you mean windows"),
        ({"windows": 3}, "list of lists"),
        ({"windows": ["WA", "OR"]}, "list of lists"),
        ({"threads": "2"}, "threads= is"),
        ({"max_seconds": 0}, "max_seconds= is"),
        ({"selective": "no"}, "selective is 'no'"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(scanviz.InputError, match=message):
        scanviz.scan(VOTES, "us-states", binary="yes", **options)


def test_what_released_programs_may_pass_is_still_taken():
    loose = {"max_memory": float("inf"), "windows": "connected:2", "hotspots": None}
    batch = scanviz.scan_batch(VOTES, "us-states", binary="yes", **loose)
    assert batch.rows[0].p_value == scanviz.scan(VOTES, "us-states", binary="yes", **loose).p_value
    with pytest.raises(scanviz.InputError, match="takes no hotspots="):
        scanviz.scan_batch(VOTES, "us-states", binary="yes", hotspots=2)
    cause = KeyError("a")
    assert [scanviz.InputError(*args).args for args in ((), (cause,), ("a", 2))] == [
        (),
        (cause,),
        ("a", 2),
    ]


def test_an_option_that_needs_a_map_says_that_it_did_nothing():
    table = pd.DataFrame({"town": [*"ABCD"], "at": range(2001, 2005), "y": 0, "n": [1, 5, 2, 0]})

    def warned(**options):
        result = scanviz.scan(table, cases="n", method="monte-carlo", replicates=9, **options)
        return [warning.partition(" did nothing")[0] for warning in result.warnings]

    assert warned(x="at", y="y", id="town", match={"B": ""}) == ["match="]
    assert warned(time="at", id="town") == ["id="]
    assert warned(time="at") == []


def test_the_engine_does_not_import_streamlit():
    code = (
        "import sys, scanviz; [getattr(scanviz, name) for name in scanviz.__all__]; "
        "assert 'streamlit' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT)
