"""Yes/no outcomes, counts, missing values and long tables."""

import numpy as np
import pandas as pd
import pytest

from scanviz.core.errors import InputError
from scanviz.core.question import Question
from tests.tables.tools import baselines, observed, said, values


def column(*cells):
    states = ("Iowa", "Ohio", "Utah", "Texas")
    return "state;v\n" + "".join(f"{s};{cell}\n" for s, cell in zip(states, cells, strict=False))


@pytest.mark.parametrize(
    ("yes", "no"),
    [
        ("1", "0"),
        ("1.0", "0.0"),
        ("TRUE", "false"),
        ("Yes", "no"),
        ("y", "N"),
        ("○", "×"),
        ("はい", "いいえ"),
        ("１", "０"),
        ("1,0", "0,0"),
    ],
)
def test_spellings_of_yes_and_no(yes, no):
    assert values(observed(column(yes, no, no), binary="v")) == {"IA": 1, "OH": 0, "UT": 0}


def test_any_category_can_be_yes():
    text = column("D", "r", "d ", "NA")
    result = observed(text, binary="v", ones="D")
    assert (values(result), result.label) == ({"IA": 1, "OH": 0, "UT": 1}, "v = D")
    assert values(observed(column(1, 2, 2), binary="v", ones=2.0)) == {"IA": 0, "OH": 1, "UT": 1}
    assert values(observed(column("yes", 0, "No"), binary="v", ones="no"))["OH"] == 1
    assert "count as no: Dem, R" in said(observed(column("D", "R", "Dem"), binary="v", ones="D"))
    for options in ({}, {"ones": "Dem"}):
        with pytest.raises(Question, match="--ones") as asked:
            observed(text, binary="v", **options)
        assert asked.value.choices == ("D", "r")


@pytest.mark.parametrize(
    ("options", "ones", "label"),
    [
        ({"above": 2}, [0, 0, 1], "new > 2"),
        ({"below": 2}, [1, 0, 0], "new < 2"),
        ({"above": 0}, [0, 1, 1], "new > 0"),
        ({"rise_from": "old"}, [0, 0, 1], "new > old"),
        ({"fall_from": "old"}, [1, 0, 0], "new < old"),
    ],
)
def test_numbers_become_yes_or_no_and_a_tie_is_no(options, ones, label):
    text = "state,old,new\nIowa,5,▲1.5\nOhio,2,2\nUtah,1,2.5\nTexas,1,\n"
    result = observed(text, binary="new", **options)
    assert values(result) == dict(zip(("IA", "OH", "UT"), ones, strict=True))
    assert result.label == label


def test_each_region_can_have_its_own_probability():
    text = "state,v,p\nIowa,1,0.25\nOhio,0,0.5%\nUtah,0,\n"
    assert observed(text, binary="v", p_column="p").data.probabilities.tolist() == [0.25, 0.005]
    with pytest.raises(InputError, match=r"Iowa has 25 in p .* not a probability"):
        observed(text.replace("0.25", "25"), binary="v", p_column="p")


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ((1, 1, 1), "yes for all 3"),
        ((0, 0, 0), "no for all 3"),
        (("○", "", "○"), "--missing zero"),
        ((0, 1, 2), "'2' is neither yes nor no"),
        (("", "", ""), "values for 0 states"),
    ],
)
def test_yes_no_data_with_nothing_to_find(cells, message):
    with pytest.raises(InputError, match=message):
        observed(column(*cells), binary="v")


@pytest.mark.parametrize("mark", ["", "Suppressed", "-", "…", "NA", "N/A", "x", "<5", "***", "－"])
def test_missing_is_never_zero_unless_asked(mark):
    text = column(3, mark, 0, 4)
    result = observed(text, cases="v")
    assert values(result) == {"IA": 3, "UT": 0, "TX": 4}
    assert "Left out 1 state with a missing value: Ohio" in said(result)
    assert "Left out 44 states with no row: Alabama" in said(result)
    zeroed = observed(text, cases="v", missing="zero")
    assert (len(zeroed.regions), values(zeroed)["OH"]) == (48, 0)
    assert "Counted the missing values of 45 states as 0" in said(zeroed)


COUNTS = "state,cases,base\nIowa,3,100\nOhio,{},{}\nUtah,0,0\n"


@pytest.mark.parametrize(
    ("cases", "base", "kind", "message"),
    [
        (-1, 9, "population", r"Ohio has -1 in cases \(line 3 of data.csv\), which is negative"),
        (2.5, 9, "population", "Ohio has 2.5 in cases .* not a whole number"),
        (2, -9, "expected", "Ohio has -9 in base .* negative"),
        (2, 0, "population", "cases in Ohio, where base is 0"),
        (2, 0, "expected", "cases in Ohio, where base is 0"),
        (2, 1.5, "controls", "Ohio has 1.5 in base .* not a whole number"),
        ("1e30", 9, "population", "Ohio has 1e30 in cases .* outside the range"),
        ("2%", 9, "population", "holds percentages"),
    ],
)
def test_bad_counts_name_the_region(cases, base, kind, message):
    with pytest.raises(InputError, match=message):
        observed(COUNTS.format(cases, base), cases="cases", **{kind: "base"})


def test_baselines():
    text = COUNTS.format(2, 1)
    assert baselines(observed(text, cases="cases")) == {"IA": 1, "OH": 1, "UT": 1}
    assert baselines(observed(text, cases="cases", controls="base")) == {
        "IA": 103,
        "OH": 3,
        "UT": 0,
    }
    assert "greater than base in Ohio" in said(observed(text, cases="cases", population="base"))
    with pytest.raises(InputError, match="no cases"):
        observed(column(0, 0, 0), cases="v")


def test_cases_with_no_population_are_left_out_and_never_given_one_of_zero():
    text = COUNTS.format(2, "")
    assert "OH" not in values(observed(text, cases="cases", population="base"))
    with pytest.raises(InputError, match="cases in Ohio"):
        observed(text, cases="cases", population="base", missing="zero")


LONG = """state,year,sex,cases,pop
Ohio,2015,F,1,10
Ohio,2015,M,2,20
Ohio,2015,Total,3,30
Ohio,2016,F,4,11
Ohio,2016,M,5,21
Ohio,2016,Total,9,32
Utah,2015,F,6,40
Utah,2015,M,Suppressed,50
Utah,2015,Total,8,90
Utah,2016,F,7,41
Utah,2016,M,8,51
Utah,2016,Total,15,92
"""


def test_a_long_table_asks_for_a_year():
    with pytest.raises(Question, match=r"Ohio has 6 rows .*--where year=2016.*--sum-rows") as asked:
        observed(LONG, cases="cases")
    assert (asked.value.subject, asked.value.choices) == ("year", ("2015", "2016"))
    where = {"Year": 2015.0, "sex": "total"}
    assert values(observed(LONG, cases="cases", where=where)) == {"OH": 3, "UT": 8}
    with pytest.raises(Question, match="Choose from: 2015, 2016"):
        observed(LONG, cases="cases", where={"year": 2017})


def test_summing_does_not_count_totals_twice():
    result = observed(LONG, cases="cases", population="pop", where={"year": 2016}, sum_rows=True)
    assert (values(result), baselines(result)) == ({"OH": 9, "UT": 15}, {"OH": 32, "UT": 92})
    assert "sex = Total" in said(result)
    assert "do not add up" not in said(result)
    wrong = observed(LONG.replace("Suppressed", "1"), cases="cases", sum_rows=True)
    assert "do not add up to their total in Utah" in said(wrong)


def test_several_values_of_one_column_are_alternatives():
    where = [("year", 2015), ("year", 2016), ("sex", "F")]
    assert values(observed(LONG, cases="cases", where=where, sum_rows=True)) == {"OH": 5, "UT": 13}


def test_a_sum_with_a_withheld_part_is_missing():
    text = LONG + "Iowa,2015,F,1,9\n"
    assert values(observed(text, cases="cases", sum_rows=True)) == {"IA": 1, "OH": 12}
    assert values(observed(text, cases="cases", sum_rows=True, missing="zero"))["UT"] == 21


def test_duplicate_rows_are_refused_in_any_spelling():
    with pytest.raises(InputError, match=r"Ohio has 2 rows in data.csv \(lines 2, 4\)"):
        observed("state,v\nOhio,1\nUtah,0\nOH,1\n", binary="v")
    with pytest.raises(InputError, match="cannot add up the answers"):
        observed("state,v\nOhio,1\nUtah,0\nOH,1\n", binary="v", sum_rows=True)


def test_a_table_is_checked_against_its_own_total():
    text = "state,n\nTotal,{}\nOhio,1\nUtah,2\nAlaska,4\nPuerto Rico,8\n"
    for total in (3, 7, 15):
        assert "add up" not in said(observed(text.format(total), cases="n"))
    assert "is 20, but the rows of n add up to 15" in said(observed(text.format(20), cases="n"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Say what to scan"),
        ({"binary": "cases", "cases": "base"}, "--binary and --cases conflict"),
        ({"cases": "cases", "population": "base", "expected": "base"}, "conflict"),
        ({"binary": "cases", "above": 1, "ones": "3"}, "--ones and --above conflict"),
        ({"cases": "cases", "above": 1}, "--above goes with --binary"),
        ({"cases": "cases", "x": "base"}, "--x goes with --y"),
        ({"cases": "cases", "population": "Cases"}, "both name cases"),
        ({"binary": "cases", "time": "base"}, "Only counts can be scanned in space and time"),
        ({"cases": "cases", "missing": "drop"}, "--missing is 'drop'"),
        ({"cases": "cases", "where": "year=1"}, "Give pairs"),
        ({"binary": "cases", "above": float("nan")}, "Give a number"),
    ],
)
def test_options_that_make_no_sense(options, message):
    with pytest.raises(InputError, match=message):
        observed(COUNTS.format(1, 2), **options)


def test_a_dataframe_keeps_its_index_types_and_precision():
    frame = pd.DataFrame(
        {"n": pd.array([1, None, 3], dtype="Int64"), "e": [1.234, np.nan, 0.1 + 0.2]},
        index=pd.Index([6.0, 39.0, 49.0], name="fips"),
    )
    result = observed(frame, cases="n", expected="e")
    assert values(result) == {"CA": 1, "UT": 3}
    assert baselines(result) == {"CA": 1.234, "UT": 0.1 + 0.2}


def test_centres_need_no_map():
    text = "place,x,y,n\np10,0,0,1\np2,0,0,2\np1,3,4,\np3,,1,5\nTotal,,,8\n"
    result = observed(text, None, cases="n", x="x", y="y")
    assert values(result) == {"p2": 2, "p10": 1}
    assert result.map.ids == ("p1", "p2", "p10")
    assert result.map.centres.tolist() == [[3, 4], [0, 0], [0, 0]]
    assert "with a missing value: p1, p3" in said(result)


def test_a_total_is_not_a_place_even_if_its_centres_were_summed_too():
    text = "place,x,y,n\nJapan,1,2,3\nKorea,4,5,6\nTotal,5,7,9\n"
    assert values(observed(text, None, cases="n", x="x", y="y")) == {"Japan": 3, "Korea": 6}


def test_rows_with_no_id_are_named_by_their_centres():
    result = observed("lon,lat,n\n1,2,9\n1,2,3\n5,6,0\n", None, cases="n", lon="lon", lat="lat")
    assert values(result) == {"(1, 2)": 3, "(1, 2) #2": 9, "(5, 6)": 0}
    assert result.regions.geographic


def test_centres_replace_those_of_a_map_and_keep_its_borders():
    result = observed("state,x,y,n\nUtah,1,2,3\nIdaho,4,5,6\n", cases="n", x="x", y="y")
    assert result.regions.centres.tolist() == [[4, 5], [1, 2]]
    assert (result.regions.edges, result.regions.geographic) == (((0, 1),), False)


def test_a_region_cannot_have_two_centres():
    text = "id,x,y,n\na,0,0,1\na,0,1,1\nb,2,2,1\n"
    with pytest.raises(InputError, match="a has 1 in y"):
        observed(text, None, cases="n", x="x", y="y", id="id", sum_rows=True)
