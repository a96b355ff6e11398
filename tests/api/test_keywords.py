"""The typed keywords are the options' own, and a type checker holds callers to them."""

import re
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pandas as pd
import pytest

import scanviz
from scanviz.api import keywords
from scanviz.core.all_options import OPTIONS
from scanviz.core.option import RESOURCES
from scanviz.core.options import HOTSPOTS, METHOD, REGIONS
from scanviz.studies.batch.plan import BatchOptions

ROOT = Path(__file__).parents[2]


def names_in(*groups):
    names = {each.name for each in OPTIONS.values() if each.group in groups}
    return {"links" if name == "link" else name for name in names} - {"map"}


def test_the_keywords_are_the_options():
    every = names_in(*{each.group for each in OPTIONS.values()} - {None})
    varied = {field.name for field in fields(BatchOptions)}
    assert keywords.ScanKeywords.__annotations__.keys() == every
    assert keywords.BatchKeywords.__annotations__.keys() == every - names_in(HOTSPOTS) | varied
    assert keywords.TailKeywords.__annotations__.keys() == names_in(REGIONS, METHOD, RESOURCES)
    assert keywords.MapKeywords.__annotations__.keys() == names_in(REGIONS)
    assert keywords.ResourceKeywords.__annotations__.keys() == names_in(RESOURCES)


@pytest.mark.slow
def test_mypy_catches_a_misspelling_and_a_wrong_type(tmp_path):
    program = tmp_path / "program.py"
    program.write_text(
        "import scanviz\n"
        "scanviz.scan('a.csv', 'us-states', cases='n', side='low').p_value + 1\n"
        "scanviz.scan('a.csv', 'us-states', popluation='n')\n"
        "scanviz.tail('us-states', k=1, p=0.5, replicates='many')\n"
        "scanviz.scna\n"
    )
    checked = subprocess.run(
        [sys.executable, "-m", "mypy", program], cwd=ROOT, capture_output=True, text=True
    )
    errors = [line for line in checked.stdout.splitlines() if ": error:" in line]
    assert [line.partition("program.py:")[2][0] for line in errors] == ["3", "4", "5"]
    assert (ROOT / "scanviz" / "py.typed").exists()


def test_errors_and_warnings_name_keywords_whose_advice_works():
    table = pd.DataFrame({"state": ["WA", "OR", "CA", "Nevdaa"] * 2, "n": range(8)})
    table["year"] = [2015] * 4 + [2016] * 4
    with pytest.raises(scanviz.InputError, match=re.escape('where={"year": "2016"}')) as refusal:
        scanviz.scan(table, "us-states", cases="n")
    result = scanviz.scan(table, "us-states", cases="n", where={"year": "2016"}, replicates=9)
    assert any('match={"Nevdaa": "NV"}' in warning for warning in result.warnings)
    assert "--" not in " ".join([str(refusal.value), *result.warnings])
    with pytest.raises(scanviz.InputError, match="map_id= is for a map file"):
        scanviz.load_map("us-states", map_id="name")
