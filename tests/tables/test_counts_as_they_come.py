"""Strata, second tables, lists of cases, running totals and ranges, and what is said of them."""

import numpy as np
import pytest

from scanviz.core.errors import InputError, LimitError
from scanviz.maps.builtin import built_in_map
from tests.tables.tools import baselines, observed, said, values

THREE = built_in_map("us-states").subset(
    [built_in_map("us-states").position[state] for state in ("IN", "KY", "OH")]
)
PEOPLE = {"population_table": "state,people\nIN,100\nKY,200\nOH,300\n", "population": "people"}
SPARSE = "state,day,n\nOH,2020-01-01,1\nOH,2020-01-04,2\nIN,2020-01-04,3\nIN,2020-01-09,1\n"
BY_AGE = "state,age,n,people\nOH,0-64,1,90\nOH,65+,4,10\nIN,0-64,2,60\nIN,65+,8,40\n"
COUNTS = {"cases": "n", "population": "people"}


def daily(**counts):
    rows = (f"{s},2020-01-{d:02},{n}\n" for s, ns in counts.items() for d, n in enumerate(ns, 1))
    return "state,day,n\n" + "".join(rows)


def test_indirect_standardisation():
    observations = observed(BY_AGE, **COUNTS, adjust=("age",))
    wanted = {"IN": 60 * 3 / 150 + 40 * 12 / 50, "OH": 90 * 3 / 150 + 10 * 12 / 50}
    assert baselines(observations) == pytest.approx(wanted)
    assert baselines(observations.crude()) == {"IN": 100, "OH": 100}


def test_the_weekday_is_a_stratum():
    week = [9, 1, 1, 1, 1, 1, 2]
    text = daily(OH=week * 2, IN=week * 2, KY=week * 2)
    cells = observed(text, THREE, cases="n", time="day", adjust=("weekday",), **PEOPLE).cells
    np.testing.assert_allclose(cells.standardised(), np.outer([0.5, 1, 1.5], week * 2))


def test_censuses_are_weighted_by_time():
    census = "state,year,people\nOH,2021,100\nOH,2022,465\nIN,2021,100\nIN,2022,100\n"
    study = {"from_": "2021-07-01", "to": "2021-07-10"}
    observations = observed("state,n\nOH,1\nIN,2\n", population_table=census, **COUNTS, **study)
    assert baselines(observations) == pytest.approx({"IN": 100, "OH": 105})


def test_a_repeated_population_counts_once_though_rows_are_left_out():
    text = "state,cause,n,people\nOH,a,1,90\nOH,b,4,90\nOH,c,4,90\nIN,a,2,60\nIN,b,8,60\nKY,a,2,5\n"
    assert baselines(observed(text, **COUNTS, sum_rows=True)) == {"IN": 60, "KY": 5, "OH": 90}


def test_a_population_in_doubt_is_asked_about_and_summing_is_not_advised():
    text = "state,n,people\nOH,1,90\nOH,4,90\nOH,3,90\nIN,2,60\nIN,8,60\nKY,1,5\n"
    with pytest.raises(InputError, match="whether they are the same people"):
        observed(text, **COUNTS, sum_rows=True)
    with pytest.raises(InputError, match="has 2 rows") as error:
        observed(text, **COUNTS)
    assert "--sum-rows" not in str(error.value)


def test_a_total_that_falls_lowers_the_earlier_ones():
    text = daily(OH=[1, 5, 3, 7], IN=[0, 2, 2, 3])
    observations = observed(text, THREE, cases="n", time="day", cumulative=True)
    assert observations.cells.cases[::2, :, 0].tolist() == [[0, 2, 0, 1], [1, 2, 0, 4]]
    assert "fall 1 time, so the earlier totals were lowered: Ohio" in said(observations)
    one_day = observed(text, cases="n", cumulative=True, where=(("day", "2020-01-04"),))
    assert values(one_day) == {"IN": 1, "OH": 4}


def test_controls_are_the_other_rows_but_never_the_blank_ones():
    text = "state,ill\nOH,yes\nOH,no\nOH,\nIN,no\nIN,no\nIN,yes\nIN,yes\n"
    observations = observed(text, THREE, count_rows=True, case_if=(("ill", "yes"),))
    assert values(observations) == {"IN": 2, "KY": 0, "OH": 1}
    assert baselines(observations) == {"IN": 4, "KY": 0, "OH": 2}
    assert "1 row with nothing in ill" in said(observations)


def test_a_case_goes_to_the_region_that_holds_it():
    text = "lon,lat\n-83,40\n-82.5,40.2\n-86.2,39.8\n-30,30\n"
    observations = observed(text, THREE, count_rows=True, lon="lon", lat="lat")
    assert values(observations) == {"IN": 1, "KY": 0, "OH": 2}
    assert "1 row outside" in said(observations)


def test_a_cases_number_is_not_a_prefectures_code():
    text = "No,pref\n" + "".join(f"{n},{'Akita' if n % 3 else 'Iwate'}\n" for n in range(1, 46))
    found = values(observed(text, "jp-prefectures", count_rows=True))
    assert {region: n for region, n in found.items() if n} == {"03": 15, "05": 30}


@pytest.mark.parametrize(
    ("text", "options", "wanted"),
    [
        (SPARSE, {"sum_rows": True}, {"IN": 4, "OH": 3}),
        (SPARSE, {"sum_rows": True, **PEOPLE}, {"IN": 4, "KY": 0, "OH": 3}),
        (SPARSE, {"time": "day", "period": "all"}, {"IN": 4, "KY": 0, "OH": 3}),
        (daily(OH=[1, 2], IN=[3, 1]), {"time": "day", "period": "all"}, {"IN": 4, "OH": 3}),
        (SPARSE, {"time": "day", "where": (("state!=", "OH"),), **PEOPLE}, {"IN": 4, "KY": 0}),
    ],
)
def test_a_region_with_no_row_has_no_cases_only_in_a_list_of_events(text, options, wanted):
    assert values(observed(text, THREE, cases="n", **options)) == wanted


def test_regions_that_a_condition_leaves_out_are_not_counted_as_empty():
    text = "state,side\n" + "OH,east\nIN,west\nKY,west\n" * 3
    left = observed(text, THREE, count_rows=True, where=(("state!=", "Ohio"), ("state!=", "OH")))
    assert values(left) == {"IN": 3, "KY": 3}
    with pytest.raises(InputError, match=r"chooses among regions.*such as Ohio"):
        observed(text, THREE, count_rows=True, where=(("side", "west"),))


def test_a_range_bounds_the_study_only_within_the_table():
    def span(*where):
        periods = observed(SPARSE, THREE, cases="n", time="day", where=where).periods
        return periods.span(0, len(periods) - 1)

    assert span(("day>", "2020-01-01"), ("day<=", "2020-01-07")) == ("2020-01-02", "2020-01-07")
    assert span(("day>=", "2019"), ("day<", "2021")) == ("2020-01-01", "2020-01-09")


def test_a_week_is_in_the_year_and_month_of_its_middle():
    weeks = ["2018-W51", "2018-W52", *(f"2019-W{week:02}" for week in range(1, 7))]
    text = "week,n\n" + "".join(f"{week},{n}\n" for n, week in enumerate(weeks, 1))
    options = {"cases": "n", "time": "week"}
    assert observed(text, None, **options, from_="2019").periods.ids[0] == "2019-W01"
    by_month = values(observed(text, None, **options, period="month"))
    assert by_month == {"2018-12": 3, "2019-01": 25, "2019-02": 8}


def test_rows_that_are_not_used_still_show_the_order_of_dates():
    text = "state,day,n\nOH,1/22/20,1\nOH,2/1/20,2\nIN,2/2/20,3\n"
    observations = observed(text, cases="n", time="day", where=(("n>", "1"),))
    assert observations.periods.ids == ("2020-02-01", "2020-02-02")


def test_missing_text_holds_for_values_and_dates():
    text = "state,day,n\nOH,2020-01-01,-999.0\nIN,2020-01-01,3\nKY,2020-01-01,4\nKY,later,5\n"
    options = {"cases": "n", "time": "day", "period": "all"}
    observations = observed(text, THREE, **options, missing_text=("-999", "Later"))
    assert values(observations) == {"IN": 3, "KY": 4}
    assert "1 row (5 cases) with nothing in day" in said(observations)


def test_measurements_with_weights_from_one_year():
    text = "state,year,rate,w\nOH,2001,1.5,2\nOH,2002,-2.5,3\nIN,2001,3,4\nIN,2002,4,5\n"
    data = observed(text, value="rate", weight="w", from_="2002").data
    assert (data.values.tolist(), data.weights.tolist()) == ([4, -2.5], [5, 3])
    with pytest.raises(InputError, match="has 2 rows"):
        observed(text, value="rate", from_="2001")


DATED = {"cases": "n", "time": "day"}
SERIAL = "state,n\n" + "".join(f"{'OH' if n % 2 else 'IN'},{n}\n" for n in range(1, 13))
RISING = daily(OH=[1, 3, 6, 9, 14, 20], IN=[2, 4, 5, 8, 9, 11])


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        (BY_AGE, COUNTS | {"sum_rows": True}, "To adjust, give --adjust age"),
        (BY_AGE + "KY,65+,3,30\n", COUNTS | {"sum_rows": True}, "such as Kentucky (age = 0-64)"),
        (SERIAL, {"cases": "n", "sum_rows": True}, "n seems to number the rows"),
        (RISING, DATED, "If they are running totals, give --cumulative"),
        (RISING, {"cases": "n", "sum_rows": True}, "give --cumulative"),
        (daily(OH=[90, 91, 93], IN=[5, 5, 7]), DATED | {"cumulative": True}, "--from 2020-01-02"),
        (daily(OH=[50, 40, 60, 45, 5], IN=[9, 7, 8, 9, 0]), DATED, "--to 2020-01-04"),
        (SPARSE + "OH,2019-12-30,1\n", DATED | {"period": "month"}, "2020-01, is incomplete"),
        (SPARSE, DATED | {"from_": "2020-01-03"}, "1 row (1 case) outside the study period"),
        (SPARSE + "Texas,2020-01-02,7\n", DATED, "Left out 7 cases off the map"),
        (SPARSE + "OH,,4\n", DATED, "1 row (4 cases) with nothing in day"),
        (SPARSE, {"cases": "n", "sum_rows": True}, "had none, give --missing zero"),
        (SPARSE, DATED | PEOPLE, "Counted no cases in 1 state with no row: Kentucky"),
        (SPARSE + "IN,2020-01-02,2\n", DATED | {"where": (("n>", "1"),)}, "give --to 2020-01-09"),
        ("state,2001,2002\nOH,1,2\nIN,3,1\nTX,1,1\n", {"across": "periods"}, "1 row is not on"),
    ],
)  # fmt: skip
def test_warnings(text, options, warning):
    assert warning in said(observed(text, THREE, **options))


def test_ordinary_counts_raise_no_suspicion():
    counts = np.random.default_rng(1).poisson(20, (3, 25))
    text = daily(**dict(zip(THREE.ids, counts, strict=True)))
    assert observed(text, THREE, **DATED).warnings == ()


ADJUSTED = COUNTS | {"adjust": ("age",)}


@pytest.mark.parametrize(
    ("text", "options", "error"),
    [
        (BY_AGE + "OH,unknown,2,\n", ADJUSTED, "age = unknown has cases but no people in Ohio"),
        (BY_AGE, ADJUSTED | {"population_table": BY_AGE.replace("65+", "old")}, "but old in"),
        (BY_AGE, {"cases": "n", "adjust": ("age",)}, "needs the population of each stratum"),
        ("state,n\nOH,1.5\nIN,2\n", {"cases": "n"}, "give --value n instead"),
        ("state\trate\nOH\t1.503\nIN\t2.114\n", {"cases": "rate"}, "give --value rate instead"),
        (BY_AGE, {"value": "n", "population": "people"}, "give --weight people"),
        (SPARSE, DATED | {"period": "fortnight"}, "Give day, week"),
        (SPARSE, DATED | {"to": "2019"}, "No period in day"),
        (SPARSE, {"value": "n", "time": "day"}, "Only counts can be scanned in space and time"),
        (SPARSE, {"count_rows": True, "population": "n"}, "--population-table"),
        (SPARSE + "KY,2020-01-07,1\n", {"cases": "n"}, r"too\. Add the rows up.*--time day"),
        (SPARSE, {"across": "regions"}, "needs a column for each region"),
        ("x,y\n1,1\n1,1\n2,3\n", {"count_rows": True, "x": "x", "y": "y"}, "nothing to compare"),
    ],
)  # fmt: skip
def test_errors(text, options, error):
    with pytest.raises(InputError, match=error):
        observed(text, None if "x" in options else THREE, **options)


def test_the_limit_allows_all_counties_by_day_for_five_years():
    text = "fips,day,n\n01001,2020-01-01,1\n01001,2020-01-02,1\n01003,2024-12-31,2\n"
    assert observed(text, "us-counties", **DATED).cells.cases.shape == (3142, 1827, 1)
    with pytest.raises(LimitError, match="--period week"):
        observed(text, "us-counties", **DATED, from_="2000-01-01")


@pytest.mark.parametrize(
    "clock",
    [
        "T10:15:30.123Z",
        " 10:15:30+00",
        " 10:15:30.123456+09:00",
        " 9:00 JST",
        " 10時05分",
        "T17:00",
    ],
)
def test_a_time_of_day_leaves_a_case_on_its_day(clock):
    text = f"state,onset\nOH,2020-01-01{clock}\nIN,2020-01-03{clock}\nIN,2020-01-03T00:00\n"
    cells = observed(text, THREE, count_rows=True, time="onset").cells
    assert cells.cases[..., 0].tolist() == [[0, 0, 2], [0, 0, 0], [1, 0, 0]]


def test_daily_reports_stay_daily_when_their_hour_moves():
    stamps = ("2020-03-28T18:00:00", "2020-03-29T17:00:00", "2020-03-30T17:00:00")
    text = "state,day,n\n" + "".join(f"{s},{t},4\n" for s in ("OH", "IN") for t in stamps)
    periods = observed(text, cases="n", time="day").periods
    assert periods.ids == ("2020-03-28", "2020-03-29", "2020-03-30")


@pytest.mark.parametrize(
    ("options", "weeks"),
    [
        ({"from_": "2026-W01"}, [2, 3]),
        ({"to": "2025-W53"}, [0, 1]),
        ({"where": (("week>=", "2026-W01"),)}, [2, 3]),
        ({"where": (("week<", "2026-W01"),)}, [0, 1]),
        ({"period": "year"}, [1, 5]),
        ({"period": "14d"}, [1, 5]),
    ],
)
def test_the_cdcs_week_53_is_not_the_next_years_first(options, weeks):
    names = ("2025-W52", "2025-W53", "2026-W01", "2026-W02")
    rows = (f"{state},{week},{n}\n" for state in ("OH", "IN") for n, week in enumerate(names))
    cells = observed(
        "state,week,n\n" + "".join(rows), THREE, cases="n", time="week", **options
    ).cells
    assert cells.cases[0, :, 0].tolist() == weeks


def test_running_totals_that_start_with_the_first_case_expose_the_whole_study():
    text = "state,day,n,people\nIN,2020-01-03,4,60\n"
    text += "".join(f"OH,2020-01-0{day},{n},90\n" for day, n in ((1, 5), (2, 5), (3, 9)))
    assert baselines(observed(text, **COUNTS, cumulative=True)) == {"IN": 180, "OH": 270}


def test_one_date_of_a_sparse_table_keeps_the_regions_without_cases():
    observations = observed(SPARSE, THREE, cases="n", where=(("day", "2020-01-04"),), **PEOPLE)
    assert values(observations) == {"IN": 3, "KY": 0, "OH": 2}


def test_leaving_out_the_regions_without_cases_is_warned_of():
    own = SPARSE.replace("\n", ",50\n").replace("n,50", "n,people")
    assert "--population-table: leaving" in said(observed(own, THREE, **COUNTS, time="day"))
    undated = observed("state,n\nOH,1\nIN,2\n", THREE, cases="n", **PEOPLE)
    assert "--missing zero: leaving" in said(undated)


def test_times_that_the_data_may_not_cover_are_warned_of():
    text, options = daily(OH=[5] * 20, IN=[7] * 20, KY=[0] * 20), {"cases": "n", "time": "day"}
    assert not said(observed(text, THREE, **options, **PEOPLE))
    longer = observed(text, THREE, **options, **PEOPLE, to="2020-02")
    assert "No row is dated from 2020-01-21 to 2020-02-29" in said(longer)
    mistyped = observed(text + "OH,2002-01-05,1\n", THREE, **options)
    assert "No row is dated from 2002-01-06 to 2019-12-31" in said(mistyped)
    stopped = observed(daily(OH=[5] * 20, IN=[7] * 17, KY=[0] * 20), THREE, **options)
    assert "lacks 3 rows, such as for Indiana (2020-01-18)" in said(stopped)
    assert not said(observed(SPARSE, THREE, **options))


def test_a_column_whose_heading_is_no_period_is_named():
    text = "state,pop2020,2020-01,2020-02,2020-03*\nOH,90,1,2,3\nIN,60,4,5,6\nKY,5,1,1,1\n"
    assert said(observed(text, THREE, across="periods")).endswith("the others: 2020-03*")


def test_a_stratum_that_the_population_table_lacks_is_named():
    people = BY_AGE + "KY,65+,0,5\n"
    observations = observed(BY_AGE, THREE, people, **COUNTS, adjust=("age",))
    assert "no row, such as Kentucky (age = 0-64)" in said(observations)


def test_points_that_are_left_out_are_counted_once_as_rows():
    text = "x,y,status\n0,0,ill\n1,0,well\n2,0,well\n3,0,\n,,ill\n,,ill\n"
    options = {"x": "x", "y": "y", "count_rows": True, "case_if": (("status", "ill"),)}
    first, second = observed(text, None, **options).warnings
    assert first == "Left out 2 rows with no coordinates (lines 6, 7)"
    assert second.startswith("Left out 1 row with nothing in status")
