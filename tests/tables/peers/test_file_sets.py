import json
from datetime import date

import pytest

import scanviz
from scanviz.core.errors import InputError
from scanviz.files.source import Upload
from scanviz.maps.loading import load_map
from scanviz.tables.table import read_table, table_from_json, table_to_json
from tests.tables.tools import baselines, observed, said, values

GEO = "a 100 200\nb 300 400\nc 500 600\n"
POP = "a 2000 10\nb 2000 20\nc 2000 30\n"


def files(**texts):
    return read_table([Upload(f"study.{kind}", text.encode()) for kind, text in texts.items()])


@pytest.mark.parametrize("headers", [False, True])
def test_satscan_poisson_files(headers):
    def headed(header, text):
        return header + text if headers else text

    table = files(
        cas=headed("location cases\n", "c 2\na 1\n"),
        pop=headed("location year population\n", POP),
        geo=headed("location x y\n", GEO),
    )
    result = observed(table, None)
    assert values(result) == {"a": 1, "b": 0, "c": 2}
    assert baselines(result) == {"a": 10, "b": 20, "c": 30}
    assert result.data.baseline_kind == "population"
    assert result.regions.centres.tolist() == [[100, 200], [300, 400], [500, 600]]


def test_satscan_case_control_files():
    result = observed(files(cas="a\t1\r\nb\t1\r\n", ctl="b\t4\r\nc\t5\r\n", geo=GEO), None)
    assert (values(result), result.data.baseline_kind) == ({"a": 1, "b": 1, "c": 0}, "controls")
    assert baselines(result) == {"a": 1, "b": 5, "c": 5}


def test_times_and_covariates_are_summed_over_with_a_warning():
    cases = "a 1 2001/1/5 F\na 2 2002/3/1 M\nb 4 2001/7/7 F\n"
    people = "a 2000 10 F\na 2000 20 M\na 2010 20 F\na 2010 30 M\nb 2000 7 F\nc 2000 9 F\n"
    result = observed(files(cas=cases, pop=people, geo=GEO), None)
    assert values(result) == {"a": 3, "b": 4, "c": 0}
    # On a straight line, the mean over the cases' days is the population at their middle.
    middle = (date(2001, 1, 5).toordinal() + date(2002, 3, 2).toordinal()) / 2
    first, last = date(2000, 7, 1).toordinal(), date(2010, 7, 1).toordinal()
    mean = 30 + 20 * (middle - first) / (last - first)
    assert baselines(result) == {"a": pytest.approx(mean, rel=1e-12), "b": 7, "c": 9}
    for words in ("covariates in study.cas were summed", "covariates in study.pop", "census times"):
        assert words in said(result)


def test_flexscan_files_under_either_name():
    texts = (
        "a 1 0.5\nb 0 1.5\nc 2 1\n",
        "a 35.1 139.5\nb 35.2 139.6\nc 35.3 139.7\n",
        "a b\nb a\nc\n",
    )
    for names in (("s.cas", "s.coo", "s.mtr"), ("s_cases.txt", "s_coords.txt", "s_w.txt")):
        uploads = [Upload(name, text.encode()) for name, text in zip(names, texts, strict=True)]
        result = observed(read_table(uploads), None)
        assert baselines(result) == {"a": 0.5, "b": 1.5, "c": 1}
        assert (result.regions.edges, result.regions.geographic) == (((0, 1),), True)
        assert result.regions.centres[0].tolist() == [139.5, 35.1]


def test_a_map_replaces_only_what_it_has():
    table = files(cas="a 1 0.5\nb 0 1.5\n", coo="a 35.1 139.5\nb 35.2 139.6\n", mtr="a b\nb a\n")
    assert "--map study.coo --coordinates xy" in said(observed(table, None))
    planar = observed(
        table, load_map(Upload("s.coo", b"a 35.1 139.5\nb 35.2 139.6\n"), coordinates="xy")
    )
    assert (planar.regions.geographic, planar.regions.edges) == (False, ((0, 1),))
    assert planar.warnings == ()
    linked = observed(table, load_map(neighbours=[("a", "b")]))
    assert linked.regions.centres.tolist() == [[139.5, 35.1], [139.6, 35.2]]


def test_a_case_file_on_disk_brings_its_siblings(tmp_path):
    for kind, text in {"cas": "a 1\n", "pop": POP, "ctl": "b 3\n", "geo": GEO}.items():
        (tmp_path / f"study.{kind}").write_text(text)
    table = read_table(tmp_path / "study.cas")
    assert "The population is used unless" in said(observed(table, None))
    assert baselines(observed(table, None, controls="controls")) == {"a": 1, "b": 3, "c": 0}


def test_a_region_of_the_map_that_the_case_file_omits_has_no_cases():
    result = observed(files(cas="OH 2\nUT 1\n"))
    assert (len(result.regions), values(result)["TX"]) == (48, 0)
    assert "every region expects the same" in said(result)


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ({"pop": POP, "geo": GEO}, "Give the case file"),
        ({"cas": "a 1\nd 1\n", "pop": POP, "geo": GEO}, "d has a line .* not in"),
        ({"cas": "a NA\nb 1\n", "pop": POP, "geo": GEO}, "Line 1 of study.cas has 'NA'"),
        ({"cas": "a\nb 1\n", "pop": POP, "geo": GEO}, "Line 1 of study.cas has nothing"),
        ({"cas": "a 1\nb 1.5\n", "pop": POP, "geo": GEO}, "Line 2 .* a whole number"),
        ({"cas": "c 1\n", "pop": "a 2000 5\nb 2000 5\n", "geo": GEO}, "cases in c"),
        ({"cas": "a 1 3\nb 1 4\n"}, "expected counts or SaTScan's times"),
        ({"cas": "a 1\n", "csv": "a,b\n"}, "one table alone"),
    ],
)
def test_bad_sets_of_files(texts, message):
    with pytest.raises(InputError, match=message):
        observed(files(**texts), None)


def test_any_run_of_tabs_and_spaces_is_one_gap():
    geo = "a\t\t100 \t200\nb  \t300\t\t\t400\n\tc 500\t600\t\n"
    result = observed(
        files(cas="a\t\t1\nc \t 2\n", pop="a\t2000  10\nb\t\t2000\t20\nc 2000\t30\n", geo=geo), None
    )
    assert values(result) == {"a": 1, "b": 0, "c": 2}
    assert baselines(result) == {"a": 10, "b": 20, "c": 30}
    assert result.regions.centres.tolist() == [[100, 200], [300, 400], [500, 600]]


@pytest.mark.parametrize("times", [("2020/1/1", "2020/1/2", "2020/1/3"), ("1", "2", "3")])
def test_dated_cases_alone_go_to_the_permutation_model(times):
    # Place a has most of the cases, at all times alike, so nothing stands out.
    cases = "".join(f"a 60 {time}\nb 2 {time}\n" for time in times)
    table = files(cas=cases, geo=GEO)
    result = scanviz.scan(table, replicates=9, threads=1)
    assert (result.model, result.statistic, result.p_value) == ("permutation", 0, 1)
    with pytest.raises(InputError, match="Only the space-time permutation model"):
        observed(table, None, time="time", period="all")


def test_cases_of_one_date_alone_are_refused():
    with pytest.raises(InputError, match="needs several periods"):
        observed(files(cas="a 60 2020/1/1\nb 2 2020/1/1\n", geo=GEO), None)


STRATA = {
    "cas": "a 1 2001 young\na 8 2002 old\nb 3 2001 young\nc 2 2002 old\n",
    "pop": "a 2000 10 young\na 2000 30 old\nb 2000 20 young\nb 2000 10 old\nc 2000 10 young\n"
    "c 2000 10 old\n",
    "geo": GEO,
}


@pytest.mark.parametrize("name", ["covariate 1", "4"])
def test_a_covariate_is_adjusted_for_by_its_name_or_place(name):
    result = observed(files(**STRATA), None, adjust=(name,))
    # The young have 4 cases among 40, and the old 10 among 50.
    assert baselines(result) == pytest.approx({"a": 7, "b": 4, "c": 3})
    assert "not adjusted" not in said(result)


def test_the_time_column_scans_space_and_time():
    result = observed(files(**STRATA), None, time="time")
    assert result.cells.cases.sum(2).tolist() == [[1, 8], [3, 0], [0, 2]]
    assert result.periods.span(0, 1) == ("2001-01-01", "2002-12-31")
    assert "not adjusted for covariate 1" in said(result)


def test_a_saved_set_keeps_its_times_and_covariates():
    again = table_from_json(json.loads(json.dumps(table_to_json(files(**STRATA)))))
    result = observed(again, None, adjust=("covariate 1",))
    assert baselines(result) == pytest.approx({"a": 7, "b": 4, "c": 3})
