import csv
import io
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scanviz.core.errors import InputError
from scanviz.core.results import PValue
from scanviz.present.exports import KINDS, export, file_name, kind_of, kinds_for
from scanviz.present.exports.spreadsheet import csv_bytes
from tests.present.made import counts_on, exact, made, made_example, squares


def rows_of(content):
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def test_japanese_codes_and_full_precision_survive():
    scan = made_example("jp-tetanus", (("04", "06"), exact(0.0359405123972)))
    yamagata = rows_of(export(*scan, "csv"))[5]
    assert (yamagata["id"], yamagata["name_ja"], yamagata["hotspot"]) == ("06", "山形県", "1")
    assert float(yamagata["expected"]) == scan.result.regions[5].expected
    (hotspot,) = rows_of(export(*scan, "hotspots.csv", "ja"))
    assert (hotspot["ids"], hotspot["names"]) == ("04; 06", "宮城県; 山形県")
    assert hotspot["p_value"] == yamagata["hotspot_p_value"] == "0.0359405123972"


def test_a_blank_is_no_zero_and_a_bound_says_so():
    spots = (("r0", "r1"), PValue(0.01, "bound")), (("r1", "r2"), exact(0.5))
    rows = rows_of(export(*made(counts_on(squares(), overlap=True), *spots), "csv"))
    assert [row["observed"] for row in rows] == ["9", "8", "1", "0", "2", ""]
    assert [row["hotspot"] for row in rows] == ["1", "1", "2", "", "", ""]
    assert [row["hotspots"] for row in rows[:3]] == ["1", "1 2", "2"]
    assert [row["hotspot_upper_bound"] for row in rows[:4]] == ["True", "True", "False", ""]


def test_names_and_the_outcome_run_no_formula():
    names = ("=1+1", "+A1", "-A1", "@SUM(A1)", "＝1+1", "Saint-Denis")
    scan = made(counts_on(squares(names), label="=A1"), (("r0",), exact(0.01)))
    rows = rows_of(export(*scan, "csv"))
    assert [row["name"] for row in rows] == [*(f"'{name}" for name in names[:5]), "Saint-Denis"]
    assert rows[0]["outcome"] == "'=A1"
    assert rows_of(export(*scan, "hotspots.csv"))[0]["names"] == "'=1+1"


@given(st.lists(st.text('=+-@;,\t\r\n" a', min_size=1), min_size=2, max_size=4))
def test_no_cell_is_a_formula_whichever_mark_the_spreadsheet_splits_at(texts):
    written = csv_bytes(texts, [texts]).decode("utf-8-sig")
    for mark in ",;\t":
        for row in csv.reader(io.StringIO(written, newline=""), delimiter=mark):
            assert not any(re.match(r"\s*[=+\-@]", cell) for cell in row)
    kept = next(csv.reader(io.StringIO(written, newline="")))
    assert [cell.replace("'", "") for cell in kept] == texts


def test_a_negative_number_stays_a_number():
    assert csv_bytes(["a", "b"], [[-1.5, "-3"]]).endswith(b"\r\n-1.5,-3\r\n")


@pytest.mark.parametrize(
    "kind", [kind for kind in KINDS if kind not in ("png", "svg", "periods.csv")]
)
def test_an_examples_caveat_and_credits_travel_with_every_file(kind):
    scan = made_example("yamagata-simulated")
    scan = made(scan.request, (scan.observations.map.ids[:2], exact(0.004)))
    content = export(*scan, kind)
    for words in (b"These counts are simulated", b"census of 2000", b"Meteorological Agency"):
        assert words in content
    assert b"changed by hand" not in content


def test_changed_values_are_never_passed_off_as_the_examples():
    request, observations, result = made_example("us-election-2016")
    cells = request.table.cells
    winners = cells["winner2016"].mapped(lambda party: "D")
    cells = replace(cells, columns={**cells.columns, "winner2016": winners})
    silently = replace(request, table=replace(request.table, cells=cells))
    for changed in (silently, replace(request, edited=True)):
        assert b"changed by hand" in export(changed, observations, result, "csv")


def test_a_files_name_gives_its_kind():
    names = ("a.HTML", "hotspots.csv", "a.hotspots.csv", "a.geojson", "a.json")
    assert [kind_of(name) for name in names] == ["html", "csv", "hotspots.csv", "geojson", "json"]
    with pytest.raises(InputError, match=r"a\.pdf .*\.gpkg"):
        kind_of("a.pdf")


def test_an_offered_name_is_safe_and_is_not_the_tables():
    request = counts_on(squares())
    request = replace(request, table=replace(request.table, name='../山形 "2020".csv'))
    assert file_name(request, "csv") == "山形-2020-scan.csv"


def test_periods_have_no_geographic_files():
    scan = made_example("trisomy")
    assert set(KINDS) - set(kinds_for(scan.observations)) == {"geojson", "gpkg", "periods.csv"}
    with pytest.raises(InputError, match=r"these periods have none. Write \.csv"):
        export(*scan, "gpkg")
