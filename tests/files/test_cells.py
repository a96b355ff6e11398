import pytest
from hypothesis import given
from hypothesis import strategies as st

from scanviz.files.numerals import readings
from scanviz.files.rows import read_rows
from scanviz.files.source import Upload
from scanviz.files.stored import cell_text
from scanviz.tables.window_list import read_window_list


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("1,234", 1234, 1.234),
        ("1.234", 1.234, 1234),
        ("0,234", None, 0.234),
        ("1,234.5", 1234.5, None),
        ("1.234,5", None, 1234.5),
        ("1 234", 1234, 1234),
        ("−１２", -12, -12),
        ("12,34,5", None, None),
        ("12 34", None, None),
        ("1_000", None, None),
        ("2020-01", None, None),
        ("nan", None, None),
        ("1e999", None, None),
    ],
)
def test_a_cell_is_read_under_each_decimal_mark(text, point, comma):
    assert readings(text) == (point, comma)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_stored_number_loses_nothing_as_text(number):
    assert readings(cell_text(number)).point == number


def test_rows_keep_their_lines_across_quoted_line_ends():
    rows = read_rows(Upload("t", b'a,"b\r\nc"\r\n\r\nd,e,,\r\n'))
    assert rows == [(1, ["a", "b\nc"]), (4, ["d", "e"])]


def test_a_list_of_windows():
    content = "# made by hand\nNew York\n\nOhio, Indiana,Ohio\n".encode("utf-16")
    assert read_window_list(Upload("w.txt", content)) == (("New York",), ("Ohio", "Indiana"))
