"""Stored count tables: the shipped ones are recomputed in samples, and users' own are resumable."""

import json
import math
from dataclasses import asdict, replace
from pathlib import Path

import pytest

import scanviz
from scanviz.core.errors import InputError, LimitError
from scanviz.inference.exact_binary.stored import (
    SHIPPED_FOLDER,
    read_table_file,
    table_path,
    user_folder,
)
from scanviz.inference.exact_binary.table import build_table
from scanviz.studies.tables import build_tables
from scanviz.windows.connected import ConnectedWindows
from tests.diagrams.plain import RUN, lattice
from tests.inference.binary.made import scanned
from tests.inference.binary.test_references import ELECTION, reference

SMALL_MAPS = ["us-states", "jp-prefectures", "yamagata", "yamagata-2000"]
CACHED = replace(RUN, cache=True)


def family(name, size):
    return ConnectedWindows(scanviz.load_map(name), size, size)


@pytest.fixture
def own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SCANVIZ_TABLES_DIR", str(tmp_path / "tables"))
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(tmp_path / "cache"))
    return user_folder()


def test_every_size_of_the_four_maps_is_shipped_in_under_5_mb():
    families = [
        family(name, size + 1) for name in SMALL_MAPS for size in range(len(scanviz.load_map(name)))
    ]
    paths = {table_path(each, SHIPPED_FOLDER) for each in families}
    assert paths == set(SHIPPED_FOLDER.glob("*.json"))
    assert sum(path.stat().st_size for path in paths) < 5_000_000
    for each in families:
        table, count = read_table_file(each, SHIPPED_FOLDER), each.region_count
        # Every region is in some window, and k ones fill a window of k in one way each.
        assert table.counts[0] == [0] + [math.comb(count, m) for m in range(1, count + 1)]
        assert table.counts[-1][each.largest] == table.window_count
        assert min(map(min, table.exactly())) == 0


@pytest.mark.parametrize(
    ("name", "size"),
    [
        *[(name, 6) for name in SMALL_MAPS],
        ("us-states", 40),
        ("jp-prefectures", 10),
        ("yamagata", 24),
        ("yamagata-2000", 37),
        *[pytest.param(name, 14, marks=pytest.mark.slow) for name in SMALL_MAPS],
    ],
)
def test_samples_of_the_shipped_tables_are_recomputed(name, size):
    shipped = read_table_file(family(name, size), SHIPPED_FOLDER)
    assert replace(build_table(family(name, size), RUN), seconds=shipped.seconds) == shipped


@pytest.mark.parametrize("case", [getattr(case, "values", case) for case in ELECTION])
def test_looked_up_p_values_are_the_references(case):
    size, windows, party, k, p = case
    table = scanviz.example_table("us-election-2016")
    options = {"binary": "winner2016", "ones": party, "windows": f"connected:{size}"}
    result = scanviz.scan(table, "us-states", **options)
    assert (result.looked_up, result.window_count, result.statistic) == (True, windows, k)
    assert result.p_value == reference(p)
    null = result.null_distribution
    assert null.exact
    assert sum(null.probabilities) == reference(1)
    assert sum(null.probabilities[null.values.index(k) :]) == reference(p)


def test_a_table_is_found_by_its_windows_and_not_by_the_maps_name():
    states = scanviz.load_map("us-states")
    renamed = replace(states, name="mine", built_in=False)
    changed = replace(states, edges=states.edges[1:])
    options = {"windows": "connected:3", "k": 3, "p": 0.123}
    assert scanviz.tail(renamed, **options).looked_up
    assert not scanviz.tail(changed, **options).looked_up
    assert not scanviz.tail(states, cache=False, **options).looked_up


def test_a_users_tables_answer_as_a_fresh_scan_does(own_folder):
    grid = lattice(3, 4)
    list(build_tables(grid, [4], own_folder, RUN))
    stored, fresh = (
        scanned(grid, [0, 1, 5, 11], "connected:2-4", run=run) for run in (CACHED, RUN)
    )
    assert (stored.looked_up, stored.null_distribution.exact) == (True, True)
    assert replace(stored, looked_up=False, null_distribution=fresh.null_distribution) == fresh


def test_building_resumes_and_replaces_a_damaged_table(own_folder):
    grid = lattice(3, 4)
    first = list(build_tables(grid, [1, 2], own_folder, RUN))
    first[0].path.write_bytes(first[0].path.read_bytes().replace(b"12", b"13"))
    again = build_tables(grid, [1, 2, 3], own_folder, RUN)
    assert {step.size: step.built for step in again} == {1: True, 2: False, 3: True}


def test_a_size_past_the_budget_does_not_lose_the_others(own_folder):
    with pytest.raises(LimitError, match=r"these sizes: 14\..*finished tables are kept"):
        list(build_tables(lattice(6, 7), [14, 2], own_folder, replace(RUN, max_memory_mb=12)))
    assert len(list(own_folder.iterdir())) == 1


def test_a_folder_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be written"):
        list(build_tables(lattice(2, 2), [1], tmp_path / "file" / "tables", RUN))


def test_format_1_still_opens():
    folder, square = Path(__file__).parent / "format-1", ConnectedWindows(lattice(2, 2), 2, 2)
    assert json.loads(table_path(square, folder).read_text())["format"] == 1
    table = asdict(read_table_file(square, folder))
    assert (table["counts"], table["window_count"]) == ([[0, 4, 6, 4, 1], [0, 0, 4, 4, 1]], 4)
