"""The same three states, as spreadsheets and statistics offices lay them out."""

import pytest

from scanviz.core.errors import InputError
from scanviz.core.question import Question
from tests.tables.tools import baselines, observed, said, table_of, values

CASES = {"NY": 1234, "OH": 7, "TX": 30}
PEOPLE = {"NY": 19_500_000, "OH": 11_600_000, "TX": 27_800_000}
ROWS = "New York,1234,19500000\nOhio,7,11600000\nTexas,30,27800000\n"
HEADER = "state,cases,pop\n"
CLEAN = HEADER + ROWS

LAYOUTS = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace("New York", '"New York"').replace(",", " "),
    "lined up": CLEAN.replace(",", "     "),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "padded": CLEAN.replace(",", " ,  "),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "blank first column": "," + CLEAN.replace("\n", "\n,"),
    "title": "Table 1. Cases by state, 2016\n\n" + CLEAN,
    "padded title": "Table 1,,\nAll ages,,\n,,\n" + CLEAN,
    "details above": "Year:,2016\nSource:,Health department\n\n" + CLEAN,
    "comments": "# made in 2016, by script\n# units: people\n" + CLEAN,
    "units row": HEADER + ",(people),(people)\n" + ROWS,
    "upper header": ",Counts,\n" + CLEAN,
    "empty rows": "\n\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "footnotes": CLEAN + "\nNote: provisional, as of 2016, March\n1) Includes visitors\n",
    "source line": CLEAN + "Source: health department, 2016\n",
    "total last": CLEAN + "Total,1271,58900000\n",
    "total first": HEADER + "United States,1271,58900000\n" + ROWS,
    "regional rows": HEADER + "Northeast,1234,19500000\nSouth,30,27800000\n" + ROWS,
    "section headings": HEADER + "Northeast,,\n" + ROWS.replace("Texas", "South,,\nTexas"),
    "header again": HEADER + ROWS.replace("Texas", HEADER + "Texas"),
    "row names": 'state cases pop\n"1" "New York" 1234 19500000\n"2" "Ohio" 7 11600000\n'
    '"3" "Texas" 30 27800000\n',
    "pandas index": ",state,cases,pop\n0,New York,1234,19500000\n1,Ohio,7,11600000\n"
    "2,Texas,30,27800000\n",
    "markdown": "| state | cases | pop |\n|---|---|---|\n| New York | 1234 | 19500000 |\n"
    "| Ohio | 7 | 11600000 |\n| Texas | 30 | 27800000 |\n",
    "comma thousands": HEADER + 'New York,"1,234","19,500,000"\nOhio,7,"11,600,000"\n'
    'Texas,30,"27,800,000"\n',
    "point thousands": "state;cases;pop\nNew York;1.234;19.500.000\nOhio;7;11.600.000\n"
    "Texas;30;27.800.000\n",
    "space thousands": HEADER + "New York,1 234,19\u00a0500\u00a0000\nOhio,7,11\u202f600\u202f000\n"
    "Texas,30,27'800'000\n",
    "decimal commas": "state;cases;pop\nNew York;1234,0;1,95E7\nOhio;7,0;11600000,00\n"
    "Texas;30,0;27800000\n",
    "full width": HEADER
    + "Ｎｅｗ　Ｙｏｒｋ,１２３４,１９，５００，０００\nOhio,７,11600000\nTexas,30,27800000\n",
    "marked numbers": CLEAN.replace(",7,", ",7*,"),
    "text formulas": CLEAN.replace(",7,", ',"=""7""",'),
    "wonder": '"Notes"\t"state"\tcases\tpop\n'
    + "".join("\t" + row.replace(",", "\t") + "\n" for row in ROWS.splitlines())
    + '"Total"\t\t1271\t58900000\n"---"\n"Dataset: deaths, 2016"\n"Query Parameters:"\n',
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_numbers(layout):
    result = observed(LAYOUTS[layout], cases="cases", population="pop")
    assert values(result) == CASES
    assert baselines(result) == PEOPLE
    assert "add up" not in said(result)
    assert "not on this map" not in said(result)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932", "euc-jp"]
)
def test_japanese_in_every_encoding(encoding):
    text = "都道府県,患者数\n山形県,３\n東京都,12\n沖縄県,0\n"
    result = observed(text.encode(encoding), "jp-prefectures", cases="患者数")
    assert values(result) == {"06": 3, "13": 12, "47": 0}


def test_western_accents_are_not_taken_for_japanese():
    table = table_of("région;décès\nDoña Ana;1\nCôte-d’Or;2\n".encode("cp1252"))
    assert table.columns == ("région", "décès")
    assert table.frame["région"].tolist() == ["Doña Ana", "Côte-d’Or"]


def test_an_unknown_encoding_is_asked_about():
    content = "город,число\nМосква,1\nКазань,2\n".encode("cp1251")
    with pytest.raises(Question, match="--encoding"):
        table_of(content)
    assert table_of(content, encoding="cp1251").columns == ("город", "число")


def test_two_header_rows_name_each_column_by_both():
    text = "週報,,,,\r,結核,,麻しん,\r,報告,累積,報告,累積\r"
    text += "総数,3,30,1,9\r山形県,1,10,0,4\r東京都,2,20,1,5\r"
    result = observed(text.encode("cp932"), "jp-prefectures", cases="麻しん 累積")
    assert values(result) == {"06": 4, "13": 5}
    with pytest.raises(InputError, match="結核 報告, 結核 累積"):
        observed(text, "jp-prefectures", cases="結核")


@pytest.mark.parametrize("names", ["date,n", "when,cases"])
def test_a_header_below_a_row_of_group_headings(names):
    time, cases = names.split(",")
    text = f"Details,Values\n{names}\n2020-01,1\n2020-02,5\n"
    assert values(observed(text, None, time=time, cases=cases)) == {"2020-01": 1, "2020-02": 5}


def test_a_first_row_that_is_all_withheld_is_not_a_second_header():
    result = observed(CLEAN.replace("1234,19500000", "X,X"), cases="cases", population="pop")
    assert "missing value: New York" in said(result)


def test_years_can_head_columns():
    result = observed("state,2015,2016\nOhio,5,4\nTexas,2000,2001\n", binary=2016, rise_from=2015)
    assert values(result) == {"OH": 0, "TX": 1}


def test_a_table_without_a_header_keeps_its_first_row():
    assert values(observed(ROWS, cases="2")) == CASES
    assert values(observed("Ohio,yes\nTexas,no\nUtah,no\n", binary="2")) == {
        "OH": 1,
        "TX": 0,
        "UT": 0,
    }


@pytest.mark.parametrize("first", ["Ohio,NA", "Ohio,", "Ohio,Suppressed", "Ohio,x", "Ohio,-"])
@pytest.mark.parametrize("last", [False, True])
def test_a_missing_value_at_either_end_is_not_a_header_or_a_footnote(first, last):
    rows = ["Texas,3", "Utah,4"]
    text = "\n".join(["state,cases", *([*rows, first] if last else [first, *rows])])
    result = observed(text, cases="cases")
    assert values(result) == {"TX": 3, "UT": 4}
    assert "1 state with a missing value: Ohio" in said(result)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (HEADER, "no rows below its header"),
        (CLEAN.replace("1234", "1,234"), "Line 2 of data.csv has 4 cells"),
        (CLEAN.replace("Ohio", '"Ohio'), "Line 3 .* quotation mark"),
        (CLEAN.replace("Ohio", "Oh\0io"), "Line 3 .* NUL"),
        ("<html><table></table></html>", "HTML"),
        ("%PDF-1.4", "in the PDF format"),
        (CLEAN.replace(",7,", ",seven,"), "Line 3 of data.csv has 'seven' in cases"),
        (CLEAN.replace(",1234,", ",many,"), "Line 2 of data.csv has 'many' in cases"),
        (CLEAN.replace(",7,", ",7²,"), "not a number"),
        (CLEAN.replace(",7,", ",inf,"), "not a number"),
        (CLEAN.replace("cases", "casse"), "Did you mean 'casse'"),
        (CLEAN.replace("pop", "cases"), "several columns called 'cases'"),
    ],
)
def test_a_damaged_table_names_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        observed(text, cases="cases")


def test_a_mark_that_could_be_decimal_or_thousands_is_asked_about():
    text = "state;cases;pop\nOhio;1;1.234\nTexas;2;987\n"
    with pytest.raises(Question, match=r"could be 1\.234 or 1234") as asked:
        observed(text, cases="cases", population="pop")
    assert (asked.value.option, asked.value.choices) == ("decimal", (".", ","))
    for mark, people in ((".", 1.234), (",", 1234)):
        assert baselines(observed(text, cases="cases", population="pop", decimal=mark)) == {
            "OH": people,
            "TX": 987,
        }


def test_a_column_with_both_decimal_marks_is_refused():
    with pytest.raises(InputError, match="the same way"):
        observed("state;cases;e\nOhio;1;1,5\nTexas;2;2.5\n", cases="cases", expected="e")
