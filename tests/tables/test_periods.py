import pytest

from scanviz.core.errors import InputError, LimitError
from scanviz.core.question import Question
from tests.tables.tools import observed, said, values

SERIES = [
    "9|10|11",
    "-1|0|1",
    "1995|2000|2005",
    "2019.0|2020.0|2021.0",
    "t9|t10|t11",
    "Week 9|Week 10|Week 11",
    "2019年|2020年|2021年",
    "平成30年|令和元年|令和2年",
    "2010/11|2011/12|2012/13",
    "2019-11|2019-12|2020-01",
    "2019/9|2019/10|2019/11",
    "11/2019|12/2019|1/2020",
    "201911|201912|202001",
    "2019M11|2019M12|2020M01",
    "Nov 2019|December 2019|Jan. 2020",
    "Nov-99|Dec-99|Jan-00",
    "2019年11月|2019年12月|２０２０年１月",
    "Aug|Sept|October",
    "9月|10月|11月",
    "2019Q3|2019Q4|2020Q1",
    "Q3 2019|Q4 2019|Q1 2020",
    "2020-W52|2020-W53|2021-W01",
    "2019年第51週|2019年第52週|2020年第1週",
    "201951|201952|202001",
    "2020-02-28|2020-02-29|2020-03-01",
    "20191231|20200101|20200102",
    "2020-01-31|2020-02-29|2020-03-31",
    "2020-01-01 00:00:00|2020-04-01 00:00:00|2020-07-01 00:00:00",
    "2020-01-27|2020-02-03|2020-02-10",
    "31/01/2020|01/02/2020|02/02/2020",
    "31.01.20|01.02.20|02.02.20",
    "1/31/2020|2/1/2020|2/2/2020",
    "31 Jan 2020|1-Feb-20|2nd February 2020",
    "Jan 31, 2020|Feb 1, 2020|Sunday, February 2, 2020",
    "H31.4.30|R1.5.1|令和元年5月2日",
    "2020-01-01T23:00|2020-01-02T00:00|2020-01-02 1:00 AM",
]


def series(periods, counts=None, **options):
    pairs = zip(periods, counts or range(1, len(periods) + 1), strict=True)
    rows = [f"{period};{count}" for period, count in pairs]
    return observed("\n".join(["when;n", *reversed(rows)]), None, time="when", cases="n", **options)


@pytest.mark.parametrize("text", SERIES)
def test_periods_are_ordered_as_time(text):
    result = series(text.split("|"))
    assert result.periods.ids == tuple(text.split("|"))
    assert result.data.cases.tolist() == [1, 2, 3]
    assert result.is_temporal


def test_day_and_month_that_could_be_swapped_are_asked_about():
    periods = ["01/01/2020", "01/02/2020", "02/01/2020"]
    with pytest.raises(Question, match="01/02/2020 could have the day first") as asked:
        series(periods)
    assert (asked.value.option, asked.value.choices) == ("date_order", ("dmy", "mdy"))
    for order, middle in (("dmy", "02/01/2020"), ("mdy", "01/02/2020")):
        assert series(periods, date_order=order, missing="zero").periods.ids[1] == middle


@pytest.mark.parametrize(
    ("text", "absent"),
    [
        ("1|2|4", "3"),
        ("1990|1995|2005", "2000"),
        ("2019-11|2019-12|2020-02", "2020-01"),
        ("2019-11-01|2019-12-01|2020-02-01", "2020-01"),
        ("2020-02-27|2020-02-28|2020-03-01", "2020-02-29"),
        ("2019-W51|2019-W52|2020-W02", "2020-W01"),
        ("2019Q3|2019Q4|2020Q2", "2020-Q1"),
    ],
)
def test_a_gap_is_named_or_filled_on_request(text, absent):
    with pytest.raises(InputError, match=rf"gap .* 1 period \({absent}\).*--missing zero"):
        series(text.split("|"))
    filled = series(text.split("|"), missing="zero")
    assert (filled.periods.ids[2], filled.data.cases.tolist()) == (absent, [1, 2, 0, 3])


def test_a_period_with_no_value_breaks_the_series():
    result = series([1, 2, 3, 4], [5, "NA", 6, 7])
    assert (values(result), result.periods.edges) == ({"1": 5, "3": 6, "4": 7}, ((1, 2),))
    assert "1 period with a missing value: 2" in said(result)


def test_totals_are_left_out_and_months_with_no_year_are_pointed_out():
    result = series(["Jan", "Feb", "Total"], [1, 2, 3])
    assert values(result) == {"Jan": 1, "Feb": 2}
    assert "January to December" in said(result)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2020-01|spring|2020-03", "'spring' .* is not a period"),
        ("2021-02-28|2021-02-29", "'2021-02-29' .* is not a period"),
        ("13/01/2020|01/14/2020", "is not a period"),
        ("2020|2020-01|2020-02", "mixes kinds of period"),
        ("2020-01|Jan 2020|2020-02", "has 2 rows"),
    ],
)
def test_bad_periods(text, message):
    with pytest.raises(InputError, match=message):
        series(text.split("|"))


def test_an_enormous_gap_is_not_filled():
    with pytest.raises(LimitError, match="50,000"):
        series([1, 2, 10**12], missing="zero")
