from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import false_discovery_control

import scanviz
from scanviz import InputError, LimitError
from scanviz.api.batches import scan_batch
from scanviz.present.charts.batch import p_value_counts
from scanviz.present.words.batch import adjusted_number, batch_headline, row_notes
from scanviz.runtime.budget import MEGABYTE
from scanviz.studies.batch import run as batch_module
from scanviz.studies.batch.adjustment import benjamini_hochberg, holm
from scanviz.studies.batch.lists import read_sizes

PLACES = list("abcdefgh")
LINE = scanviz.load_map(neighbours=list(pairwise(PLACES)))
WIDE = pd.DataFrame(
    {
        "place": PLACES,
        "y8": [5, 5, 5, 5, 5, 5, 5, 5],
        "y9": [6, 7, 9, 4, 5, 3, 6, 2],
        "y10": [1, 8, 3, 2, 1, 9, 9, 9],
        "people8": [10, 20, 30, 40, 40, 30, 20, 10],
        "people9": [40, 30, 20, 10, 10, 20, 30, 40],
    }
)
LONG = WIDE.melt("place", ["y10", "y8", "y9"], "year", "n")
LONG["year"] = LONG["year"].str[1:].astype(int) + 2000
P_VALUES = st.lists(st.floats(0, 1) | st.sampled_from([0.01, 0.5]), min_size=1, max_size=6)


def figures(result):
    return [(row.statistic, row.p_value, row.p_holm, row.regions) for row in result.rows]


@given(P_VALUES)
def test_holm_is_the_closure_of_bonferroni_tests(values):
    groups = [g for size in range(len(values)) for g in combinations(range(len(values)), size + 1)]
    closed = [
        max(
            min(1, len(group) * min(values[at] for at in group)) for group in groups if one in group
        )
        for one in range(len(values))
    ]
    assert holm(values) == pytest.approx(closed, rel=1e-12, abs=0)


@given(P_VALUES)
def test_benjamini_hochberg_agrees_with_scipy(values):
    expected = np.ravel(false_discovery_control(values))
    assert benjamini_hochberg(values) == pytest.approx(expected, rel=1e-12, abs=0)


def test_sizes():
    assert read_sizes("9, 5-20:5,1-2,10") == (1, 2, 5, 9, 10, 15, 20)
    for text in ("", "0", "5-2", "2-5:0", "2.5", "5,,6", "-3"):
        with pytest.raises(InputError, match="--sizes"):
            read_sizes(text)


@pytest.mark.parametrize(
    ("columns", "meant"),
    [
        ("y8..y10", ["y8", "y9", "y10"]),
        ("y10..y8", ["y10", "y9", "y8"]),
        ("people*, Y9", ["people8", "people9", "y9"]),
        (["y9", "y8,y9"], ["y9", "y8"]),
        ("all, men..all, women", ["all, men", "all, women"]),
    ],
)
def test_lists_of_columns(columns, meant):
    table = WIDE.assign(**{"all, men": 1, "all, women": 2})
    assert [row.column for row in scan_batch(table, LINE, cases=columns, sizes=1).rows] == meant


def test_each_row_is_the_scan_that_it_stands_for():
    result = scan_batch(WIDE, LINE, binary="y8..y10", changes="both", sizes=[2, 3])
    assert len(result.rows) == result.tests == 8
    for row in result.rows:
        change = {f"{row.change}_from": row.since}
        alone = scanviz.scan(WIDE, LINE, binary=row.column, windows=row.windows, **change)
        assert (row.statistic, row.p_value) == (alone.statistic, alone.p_value)
        assert row.regions == alone.hotspots[0].regions
    p_values = [row.p_value for row in result.rows]
    assert [row.p_holm for row in result.rows] == holm(p_values).tolist()
    lenient = [row.p_benjamini_hochberg for row in result.rows]
    assert lenient == pytest.approx(false_discovery_control(p_values))
    assert result.to_frame()["p_value"].tolist() == p_values


def test_each_column_of_counts_has_its_own_population():
    result = scan_batch(WIDE, LINE, cases="y8,y9", population="people*", sizes=[2])
    for row, people in zip(result.rows, ("people8", "people9"), strict=True):
        alone = scanviz.scan(
            WIDE, LINE, cases=row.column, population=people, windows="connected:1-2"
        )
        assert row.p_value == alone.p_value
    with pytest.raises(InputError, match="one for each"):
        scan_batch(WIDE, LINE, cases="y*", population="people*")


def test_a_long_table_gives_what_the_wide_one_does():
    shuffled = LONG.sample(frac=1, random_state=1).reset_index(drop=True)
    shuffled.loc[shuffled.year == 2009, "place"] = shuffled["place"].str.upper()
    wide = scan_batch(WIDE, LINE, binary="y8..y10", changes="both", sizes="2-3")
    long = scan_batch(shuffled, LINE, binary="n", by="year", changes="both", sizes="2-3")
    assert figures(long) == figures(wide)
    assert (long.rows[0].since, long.rows[0].value) == ("2008", "2009")
    counts = scan_batch(shuffled, LINE, cases="n", by="year", values="2009..2010", sizes=2)
    assert figures(counts) == figures(scan_batch(WIDE, LINE, cases="y9,y10", sizes=2))


def test_changes_follow_time_and_add_up_rows():
    months = LONG.replace({"year": {2008: "Dec 2019", 2009: "Jan 2020", 2010: "Feb 2020"}})
    split = pd.concat([months.assign(n=months.n - 1), months.assign(n=1)], ignore_index=True)
    result = scan_batch(split, LINE, binary="n", by="year", changes="rises", sum_rows=True, sizes=3)
    assert figures(result) == figures(scan_batch(WIDE, LINE, binary="y*", changes="rises", sizes=3))


def test_changes_between_words_need_their_order():
    waves = LONG.replace({"year": {2008: "before", 2009: "during", 2010: "after"}})
    options = {"binary": "n", "by": "year", "changes": "rises", "sizes": 2}
    with pytest.raises(InputError, match="in order with values="):
        scan_batch(waves, LINE, **options)
    rows = scan_batch(waves, LINE, values=["before", "during", "after"], **options).rows
    assert [(row.since, row.value) for row in rows] == [("before", "during"), ("during", "after")]


def test_a_region_absent_in_one_year_is_left_out_and_is_no_fall():
    gap = LONG[(LONG.place != "h") | (LONG.year != 2010)]
    first, second = scan_batch(gap, LINE, binary="n", by="year", changes="falls", sizes=2).rows
    assert first.warnings == ()
    assert [text.endswith("missing value: h") for text in second.warnings] == [True]
    assert second.expected == pytest.approx(2 * 4 / 7)


def test_unusable_columns_are_no_tests_and_lose_nothing_else():
    table = WIDE.assign(words="many", zero=0)
    result = scan_batch(table, LINE, cases="y9,words,zero,absent,y10", sizes=[2])
    assert [bool(row.error) for row in result.rows] == [False, True, True, True, False]
    assert figures(result)[::4] == figures(scan_batch(WIDE, LINE, cases="y9,y10", sizes=[2]))
    assert row_notes(result)[0].startswith("Not scanned (words): Line 1")
    with pytest.raises(InputError, match="no column 'absent'"):
        scan_batch(WIDE, LINE, cases="absent,missing")


def needing(megabytes, monkeypatch):
    """Make the scans of y10 ask for this much memory, and list the threads that each then has."""
    analyse, threads = batch_module.analyse, []

    def hungry(observations, settings, run):
        if observations.label == "y10":
            run.budget().check("The scan", memory=megabytes * MEGABYTE)
            threads.append(run.threads)
        return analyse(observations, settings, run)

    monkeypatch.setattr(batch_module, "analyse", hungry)
    return threads


def test_a_scan_that_needs_most_of_the_memory_runs_alone(monkeypatch):
    options = {"cases": "y8..y10", "sizes": [2], "max_memory": 100}
    expected = figures(scan_batch(WIDE, LINE, threads=1, **options))
    threads = needing(80, monkeypatch)
    assert figures(scan_batch(WIDE, LINE, threads=3, **options)) == expected
    assert threads == [3]


def test_a_scan_past_a_limit_still_counts_in_the_adjustment(monkeypatch):
    needing(200, monkeypatch)
    table = WIDE.assign(y9=[9, 9, 0, 0, 1, 0, 1, 0])
    result = scan_batch(table, LINE, cases="y9,y10", sizes=[2], max_memory=100)
    done, refused = result.rows
    assert (result.tests, result.adjusted_from, refused.p_holm) == (2, "bounds", None)
    assert done.p_holm == 2 * done.p_value
    assert adjusted_number(result, done.p_holm).startswith("<")
    with pytest.raises(LimitError, match="memory limit"):
        scan_batch(WIDE, LINE, cases="y10", max_memory=100)


def test_too_few_replicates_to_survive_adjustment_are_pointed_out():
    table = WIDE.assign(y9=[30, 30, 0, 0, 1, 0, 1, 0])
    options = {"cases": "y8..y10", "sizes": [1, 2], "method": "monte-carlo"}
    few = scan_batch(table, LINE, replicates=99, **options)
    assert (few.adjusted_from, few.replicates) == ("simulated", 99)
    assert "replicates=120 or more" in few.warnings[0]
    enough = scan_batch(table, LINE, replicates=120, **options)
    assert enough.warnings == ()
    assert min(row.p_holm for row in enough.rows) < 0.05


def test_the_headline_and_histogram_count_as_a_reader_would():
    result = scan_batch(WIDE, LINE, cases="y8", sizes=[1])
    values = [0.001, 0.02, 0.05, 0.3, 1.0]
    adjusted = zip(values, holm(values), benjamini_hochberg(values), strict=True)
    rows = [
        replace(result.rows[0], p_value=p, p_holm=strict, p_benjamini_hochberg=lenient)
        for p, strict, lenient in adjusted
    ]
    result = replace(result, rows=tuple(rows), tests=5)
    assert "in 2 of 5 scans" in batch_headline(result)
    assert "1 by Holm's method and 1 by" in batch_headline(result)
    assert p_value_counts(result) == [3, 0, 0, 1, 0, 0, 0, 0, 0, 1]


@pytest.mark.slow
def test_japans_rises_and_falls_spread_as_in_the_paper():
    table = scanviz.example_table("jp-growth-1999")
    options = {"binary": "pop1975..pop2016", "changes": "both", "sizes": "5-45:5"}
    result = scan_batch(table, "jp-prefectures", **options)
    years = table.frame.loc[:, "pop1975":"pop2016"].astype(int).diff(axis=1).iloc[:, 1:]
    mixed = sum((signs.any() & ~signs.all()).sum() for signs in (years > 0, years < 0))
    assert (len(result.rows), result.tests, result.adjusted_from) == (738, 9 * mixed, "exact")
    # The paper's Table 3 has other series besides these, and 88% of its p-values above a half.
    assert sum(p_value_counts(result)[5:]) / result.tests == pytest.approx(0.88, abs=0.01)


@pytest.mark.parametrize(
    ("where", "years"), [({"year>": 2008}, ["2009", "2010"]), ({"n>": 5}, ["2009", "2010"])]
)
def test_a_comparison_chooses_among_the_values(where, years):
    batch = scan_batch(LONG, LINE, cases="n", by="year", where=where, sizes=[1])
    assert [row.value for row in batch.rows] == years
