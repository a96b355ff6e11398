"""A result in a notebook."""

import dataclasses
import html
import pickle

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import scanviz

MARKUP = "<img src=x onerror=alert(1)>"
TABLE = pd.DataFrame(
    {"state": ["WA", "OR", "CA", "NV", "ID"], MARKUP: [30, 28, 9, 11, 10], "year": 2016}
)


@pytest.fixture(scope="module")
def result():
    return scanviz.scan(TABLE, "us-states", cases=MARKUP, where={"year": 2016}, replicates=99)


def test_frames_have_the_exports_columns_and_the_maps_shapes(result, tmp_path):
    hotspots, regions = result.hotspots_frame(), result.regions_frame()
    result.save(tmp_path / "regions.csv")
    exported = pd.read_csv(tmp_path / "regions.csv")
    assert isinstance(hotspots, gpd.GeoDataFrame)
    assert list(regions.columns) == [*exported.columns, "geometry"]
    assert regions.set_index("id").loc["WA", "observed"] == 30
    assert (hotspots["ids"][0], hotspots["observed"][0]) == ("OR; WA", 58)


def test_a_saved_result_runs_again(result, tmp_path, recwarn):
    result.save(tmp_path / "analysis.json")
    again = scanviz.rerun(tmp_path / "analysis.json")
    assert (again.hotspots, len(recwarn)) == (result.hotspots, 0)
    with pytest.raises(scanviz.InputError, match=r"^save.* would overwrite an input"):
        again.save(tmp_path / "analysis.json")


def test_a_long_geodataframe_is_scanned_in_space_and_time_and_saved(tmp_path):
    rows = [
        (town, year, 1 + 8 * (at == 1 and year == 2003), shapely.box(at, 0, at + 1, 1))
        for at, town in enumerate("ABCD")
        for year in range(2001, 2005)
    ]
    long = gpd.GeoDataFrame(rows, columns=["town", "year", "n", "geometry"])
    result = scanviz.scan(long, map_id="town", time="year", cases="n", duration=1, replicates=9)
    assert (result.hotspots[0].regions, result.hotspots[0].start) == (("B",), "2003")
    result.save(tmp_path / "analysis.json")
    assert scanviz.rerun(tmp_path / "analysis.json").hotspots == result.hotspots
    options = {"id": "town", "time": "year", "cases": "n"}
    assert scanviz.scan(long, sum_rows=True, **options).hotspots[0].regions == ("2003",)
    assert scanviz.scan(long, duration=1, replicates=9, **options).hotspots == result.hotspots


def test_the_view_names_keywords_in_its_warnings():
    table = TABLE.replace("NV", "Nevdaa")
    view = scanviz.scan(table, "us-states", cases=MARKUP, replicates=9)._repr_html_()
    assert 'match={"Nevdaa": "NV"}' in html.unescape(view)


def test_saving_never_replaces_an_input(tmp_path):
    TABLE.to_csv(tmp_path / "in.csv", index=False)
    result = scanviz.scan(tmp_path / "in.csv", "us-states", cases=MARKUP, replicates=9)
    with pytest.raises(scanviz.InputError, match="would overwrite an input"):
        result.save(tmp_path / "in.csv")


def test_views_are_short_and_keep_users_text_as_text(result):
    assert len(repr(result)) < 120
    for page in (result._repr_html_(), result.explore().get_root().render()):
        assert MARKUP not in page
        assert "Washington" in page
    assert result.plot().axes


def test_a_copy_holds_the_figures_and_not_the_table(result):
    assert dataclasses.asdict(result).keys() == result.to_dict().keys()
    copy = pickle.loads(pickle.dumps(result))
    assert (copy, copy._repr_html_()) == (result, None)
    with pytest.raises(scanviz.InputError, match="does not hold its table"):
        copy.plot()
