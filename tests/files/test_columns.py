"""Columns of text against plain lists, and against pandas."""

from copy import deepcopy

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scanviz.files import cells, columns
from scanviz.files.columns import Cells, Column, factorised

TEXTS = st.sampled_from(
    ["", " ", "a", " a", "A", "a\0", "東京", "a text of more than fifteen bytes"]
)
COLUMNS = st.lists(TEXTS, max_size=12)


@given(st.lists(st.integers(0, 9) | st.integers(-5, 10**12), max_size=30))
def test_numbers_are_factorised_as_pandas_does(values):
    values = np.array(values, np.int64)
    for ours, theirs in zip(factorised(values), pd.factorize(values), strict=True):
        assert ours.tolist() == theirs.tolist()


@given(st.lists(COLUMNS, min_size=1, max_size=3), TEXTS, st.data())
def test_a_column_acts_as_the_list_of_its_texts(parts, text, data):
    whole = [cell for part in parts for cell in part]
    rows = data.draw(st.lists(st.integers(0, len(whole) - 1), max_size=15)) if whole else []
    column = Column.joined([Column.of(part) for part in parts]).take(np.array(rows, int))
    plain = [whole[row] for row in rows]
    assert column.tolist() == plain == [column[row] for row in range(len(column))]
    assert column.holds(text).tolist() == [cell == text for cell in plain]
    assert column.where(str.isalpha).tolist() == [cell.isalpha() for cell in plain]
    codes, texts = column.mapped(str.strip).distinct()
    assert texts == list(dict.fromkeys(cell.strip() for cell in plain))
    assert [texts[code] for code in codes] == [cell.strip() for cell in plain]
    above = [next(filter(None, plain[row::-1]), "") for row in range(len(plain))]
    assert column.filled_down(~column.holds("")).tolist() == above


def test_texts_that_share_a_hash_stay_apart(monkeypatch):
    monkeypatch.setattr(columns, "hash", len, raising=False)
    column = Column.joined([Column.of(["a", "bb", "c"]), Column.of(["c", "ddd", "e", "a"])])
    assert column.texts.tolist() == ["a", "bb", "c", "ddd", "e"]
    assert column.codes.tolist() == [0, 1, 2, 2, 3, 4, 0]


def test_texts_may_differ_after_a_nul():
    assert Column.of(["a\0b", "a\0c"]).holds("a\0b").tolist() == [True, False]


def test_a_column_can_be_copied():
    """Before numpy 2.2.5, this ends the process."""
    texts = ["a", "a text of more than fifteen bytes", "a"]
    assert deepcopy(Column.of(texts)).tolist() == texts


def test_cells_compare_by_their_texts_and_their_order():
    first = Cells.of({"a": ["1", "2"], "b": ["", "x"]}, [3, 5])
    assert first.has_texts_of(Cells.of({"a": ["1", "2"], "b": ["", "x"]}, [1, 2]))
    assert not first.has_texts_of(first.take(np.array([1, 0])))
    assert not first.has_texts_of(Cells.of({"b": ["", "x"], "a": ["1", "2"]}, [3, 5]))
    assert first.to_frame().to_dict("index") == {3: {"a": "1", "b": ""}, 5: {"a": "2", "b": "x"}}


@given(
    st.lists(st.lists(st.sampled_from(["1", " 2", "x", ""]), max_size=4), min_size=3, max_size=9)
)
def test_chunks_of_any_size_give_the_same_cells(rows):
    rows = [["id", "n"], *(["r", "0", *row] for row in rows)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cells, "_CHUNK_CELLS", 1)
        patch.setattr(cells, "_CHUNK_ROWS", 2)
        found = cells.split_text("\n".join(map(",".join, rows)), "t.csv").cells
    width = max(map(len, rows))
    assert found.rows() == [[*map(str.strip, row), *[""] * (width - len(row))] for row in rows]
    assert found.lines.tolist() == list(range(1, len(rows) + 1))
