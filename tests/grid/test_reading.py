"""Grids as people save them."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scanviz import InputError, LimitError
from scanviz.core.question import Question
from scanviz.files.source import Upload
from scanviz.grid.reading.load import read_grid

CELLS = [[0, 3, 1, 0], [2, 0, 0, 5], [1, 1, 4, 0]]
ENTRIES = [(row + 1, column + 1, value) for (row, column), value in np.ndenumerate(CELLS)]


def read(text, **options):
    content = text if isinstance(text, bytes) else text.encode()
    return read_grid(Upload("g.csv", content), **options)


def listed(header, line, entries=ENTRIES):
    return header + "".join(line.format(r=r, c=c, v=v) + "\n" for r, c, v in entries)


@pytest.mark.parametrize(
    "text",
    [
        "0,3,1,0\n2,0,0,5\n1,1,4,0",
        "0 3 1 0\r\n2 0 0 5\r\n1 1 4 0\r\n",
        "  0   3   1   0\n\n  2   0   0   5\n\n  1   1   4   0\n",
        "0,0;3,0;1,0;0,0\n2,0;0,0;0,0;5,0\n1,0;1,0;4,0;0,0\n",
        "0.0e+00\t3.0e+00\t1.000\t0.000\n2\t0\t0\t5\n1\t1\t4\t0\n",
        ",,,,,\n,0,3,1,0,\n,2,0,0,5,\n,1,1,4,0,\n",
        "０,３,１,０\n２,０,０,５\n１,１,４,０\n".encode("utf-16"),
        "a,b,c,d\n0,3,1,0\n2,0,0,5\n1,1,4,0\n",
        "A,0,3,1,0\nN,2,0,0,5\nX,1,1,4,0\n",
        ",0,1,2,3\n0,0,3,1,0\n1,2,0,0,5\n2,1,1,4,0\n",
        "y\\x,10,20,30,40\n9,0,3,1,0\n8,2,0,0,5\n7,1,1,4,0\n",
        '"","V1","V2","V3","V4"\n"1",0,3,1,0\n"2",2,0,0,5\n"3",1,1,4,0\n',
        '"V1" "V2" "V3" "V4"\n"1" 0 3 1 0\n"2" 2 0 0 5\n"3" 1 1 4 0\n',
        listed("row,column,value\n", "{r},{c},{v}"),
        listed("Count;Col;Row;note\n", "{v};{c};{r};ok", ENTRIES[::-1]),
        listed("x\ty\tweeds\n", "{c}\t{r}\t{v}"),
        listed("行,列,値\n", "{r},{c},{v}").encode("cp932"),
    ],
)
def test_one_grid_in_many_forms(text):
    grid = read(text)
    assert grid.values.tolist() == CELLS
    assert grid.warnings == ()


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Plot 7\n\n0,3,1,0\n2,0,0,5\n1,1,4,0\nSource: survey\n", "lines of g.csv: 1, 6"),
        ("Year,2020,,\n0,3,1,0\n2,0,0,5\n1,1,4,0\n", "lines of g.csv: 1"),
        ("0,3,1,0\n2,0,0,5\n,,,\n1,1,4,0\n", "Line 3 of g.csv is empty"),
        (",a,b,c,d,Total\nA,0,3,1,0,4\nB,2,0,0,5,7\nC,1,1,4,0,6\nTotal,3,4,5,5,17\n", "totals"),
        (",1,2,3,4,計\n1,0,3,1,0,4\n2,2,0,0,5,7\n3,1,1,4,0,6\n計,3,4,5,5,17\n", "totals"),
        (listed("i,j,n\n", "{r},{c},{v}", [(r - 1, c, v) for r, c, v in ENTRIES]), "start at 0"),
        (listed("y,x,n\n", "{r}50,{c},{v}"), "start at 150 and rise by 100"),
        (listed("row,col,n\n", "{r},{c},{v}") + "Total,,17\n", "(?i)total"),
    ],
)
def test_what_is_left_out_or_renumbered_is_said(text, warning):
    grid = read(text)
    assert grid.values.tolist() == CELLS
    assert pd.Series(grid.warnings).str.contains(warning).any()


@given(st.integers(1, 7), st.integers(1, 7), st.sampled_from(",;\t "), st.integers(0, 99))
def test_any_matrix_comes_back(rows, columns, delimiter, seed):
    cells = np.random.default_rng(seed).poisson(3, (rows, columns))
    text = io.StringIO()
    np.savetxt(text, cells, "%d", delimiter)
    assert np.array_equal(read(text.getvalue(), layout="matrix").values, cells)


@pytest.mark.parametrize(
    ("text", "layout", "size"),
    [
        (listed("", "{r},{c},{v}"), "table", (3, 4)),
        (listed("Var1,Var2,Freq\n", "{r},{c},{v}"), "table", (3, 4)),
        (listed("", "{r},{c},{v}"), "matrix", (12, 3)),
        ("0,1,2,3,4\n0,3,1,0,0\n2,0,0,5,0\n", "labelled", (2, 5)),
        ("0,1,2,3,4\n0,3,1,0,0\n2,0,0,5,0\n", "matrix", (3, 5)),
        ("id,a,b,c\n" + "".join(f"{row},0,1,0\n" for row in range(1, 6)), "labelled", (5, 3)),
    ],
)
def test_a_file_with_two_readings_is_asked_about(text, layout, size):
    with pytest.raises(Question, match=f"--layout {layout}"):
        read(text)
    assert read(text, layout=layout).size == size


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no numbers|is empty"),
        ("a1,b1\nc1,d1\n", "no rows of numbers"),
        ("1,0,1\n1,0\n0,0,1\n", "Line 2 of g.csv has 2 cells, and line 1 has 3"),
        ("1,0,1\n1,0,0\n0,0,1,1\n", "Line 3 of g.csv has 4 cells"),
        ("1 0 1\n1 0\n0 0 1 1\n", "Line . of g.csv has . cells"),
        ("1,0,1\n1,o,0\n0,0,1\n", "Line 2 of g.csv has 'o'"),
        ("1,0,1\nl,0,0\n0,0,1\n", "Line 2 of g.csv has 'l'"),
        ("1,0,1\n1,,0\n0,0,1\n", "Row 2, column 2 of g.csv has no value"),
        ("NA,NA,NA\n1,1,0\n0,0,1\n", "Row 1, column 1 .* 2 more cells"),
        (",0,0\n1,1,0\n0,0,1\n", "Row 1, column 1"),
        ("1;1.000\n2;3\n", "'1.000'.*decimals or thousands"),
        (listed("row,column,value\n", "{r},{c},{v}", ENTRIES[:-1]), "Row 3, column 4 .*no value"),
        (
            listed("row,column,value\n", "{r},{c},{v}", [*ENTRIES, (2, 3, 1)]),
            "row 2, column 3 more",
        ),
        ("row,column,value\n1,1,0\n,2,1\n", "Entry 2 of g.csv has no row"),
        ("row,column,a,b\n1,1,0,0\n1,2,1,1\n", "Name that column value"),
        ("row,column,value\n1,1,0\n1.5,1,1\n3.7,1,1\n", "neither whole numbers nor evenly"),
    ],
)
def test_a_faulty_file_is_refused_with_its_place(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_stray_row_number_is_past_a_limit():
    with pytest.raises(LimitError, match="stray number"):
        read("row,column,value\n1,1,0\n1e30,1,1\n")


def test_unlisted_cells_are_zero_only_on_request():
    grid = read(
        listed("row,column,value\n", "{r},{c},{v}", [e for e in ENTRIES if e[2]]), missing="zero"
    )
    assert grid.values.tolist() == CELLS
    assert grid.warnings == ("Took 0 for 5 of the 3x4 cells, which had no value.",)


def test_a_workbook_and_its_sheets(tmp_path):
    path = tmp_path / "plots.xlsx"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame(CELLS).to_excel(book, sheet_name="wide", startrow=2, startcol=1)
        pd.DataFrame(ENTRIES, columns=["row", "column", "value"]).to_excel(book, sheet_name="long")
    for sheet in (None, "long"):
        grid = read_grid(path, sheet=sheet)
        assert (grid.values.tolist(), grid.sheets) == (CELLS, ("wide", "long"))
        assert len(grid.warnings) == (sheet is None)


def test_arrays_and_frames():
    table = pd.DataFrame(ENTRIES, columns=["row", "column", "value"])
    for source in (CELLS, np.array(CELLS, np.uint8), pd.DataFrame(CELLS, dtype="Int64"), table):
        assert read_grid(source).values.tolist() == CELLS
    assert read_grid(ENTRIES, layout="table").values.tolist() == CELLS
    assert read_grid([True, False, True]).values.tolist() == [[1, 0, 1]]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([[1, 0], [1]], "Row 2 of the grid has 1 cell"),
        ([[1, None]], "Row 1, column 2 of the grid has no value"),
        (np.ma.masked_equal([[1, 9]], 9), "Row 1, column 2"),
        ([["a", "b"]], "other than numbers"),
        (np.zeros((2, 2, 2)), "shape"),
        ([], "shape"),
        (None, "shape"),
        ({"a": 1}, "other than numbers"),
    ],
)
def test_a_faulty_array_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        read_grid(source)
