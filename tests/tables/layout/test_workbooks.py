import datetime
import io
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt

from scanviz.core.errors import InputError, LimitError
from scanviz.core.question import Question
from tests.tables.tools import baselines, observed, said, table_of, values

ROWS = [
    ["Table 1. Deaths by state"],
    [],
    ["Area", "Deaths", "Expected"],
    ["United States", 42, 3.359],
    [".Ohio", 12, 1.234],
    [".Texas", 30, 2.125],
    [".Utah", None, 0.5],
    ["Note: provisional."],
]


def xlsx(sheets, change=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    change(book)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def xls(sheets):
    book, stream = xlwt.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for line, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(line, column, value)
    book.save(stream)
    return stream.getvalue()


def ods(sheets):
    stream = io.BytesIO()
    with pd.ExcelWriter(stream, engine="odf") as writer:
        for title, rows in sheets.items():
            pd.DataFrame([dict(enumerate(row)) for row in rows]).to_excel(
                writer, sheet_name=title, header=False, index=False
            )
    return stream.getvalue()


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_the_first_sheet_with_a_table_is_read(write):
    table = table_of(write({"About": [["Read me first"]], "2016": ROWS}), "book")
    result = observed(table, cases="Deaths", expected="Expected")
    assert (table.sheet, table.sheets) == ("2016", ("About", "2016"))
    assert values(result) == {"OH": 12, "TX": 30}
    assert baselines(result) == {"OH": 1.234, "TX": 2.125}
    assert "--sheet also takes: About" in said(result)
    assert "missing value: Utah" in said(result)


def test_a_sheet_is_chosen_by_name_or_number():
    content = xlsx({"Old": ROWS, "New": [["state", "n"], ["Ohio", 1], ["Utah", 2]]})
    assert table_of(content, sheet="new").columns == table_of(content, sheet=2).columns
    assert table_of(content, sheet=2).columns == ("state", "n")
    with pytest.raises(Question, match="Old, New"):
        table_of(content, sheet="Newer")


def test_a_name_merged_down_rows_belongs_to_each():
    rows = [["state", "sex", "n"], ["Ohio", "F", 1], [None, "M", 2], ["Utah", "F", 3]]
    content = xlsx({"s": rows}, lambda book: book["s"].merge_cells("A2:A3"))
    assert values(observed(content, cases="n", sum_rows=True)) == {"OH": 3, "UT": 3}


def test_stored_dates_and_booleans():
    days = [datetime.date(2020, month, 1) for month in (3, 1, 2)]
    content = xlsx({"s": [["when", "flood"], *zip(days, (True, False, False), strict=True)]})
    result = observed(content, None, time="when", binary="flood")
    assert values(result) == {"2020-01-01": 0, "2020-02-01": 0, "2020-03-01": 1}


def test_a_spreadsheet_error_is_never_a_zero():
    content = xlsx({"s": [["state", "n"], ["Ohio", "#N/A"], ["Utah", 2], ["Iowa", 1]]})
    assert values(observed(content, cases="n")) == {"IA": 1, "UT": 2}


def test_text_named_as_a_workbook_is_read_as_text():
    assert table_of("state\tn\nOhio\t1\n", "export.xls").columns == ("state", "n")


def test_damaged_workbooks_and_other_archives_are_refused():
    with pytest.raises(InputError, match="damaged"):
        table_of(xlsx({"s": ROWS})[:-200], "book.xlsx")
    with pytest.raises(InputError, match="damaged"):
        table_of(xls({"s": ROWS})[:700], "book.xls")
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("word/document.xml", "<a/>")
    with pytest.raises(InputError, match="Word format"):
        table_of(stream.getvalue(), "data.zip")


def test_a_tiny_workbook_that_spans_billions_of_cells_is_refused():
    content = xlsx({"s": ROWS}, lambda book: book["s"].cell(1_048_576, 16_384, "stray"))
    with pytest.raises(LimitError, match="stray cells"):
        table_of(content, "book.xlsx")
