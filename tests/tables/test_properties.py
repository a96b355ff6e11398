"""Whatever a file holds, reading it ends in a result or in one of scanviz's own errors."""

import csv
import io
from contextlib import suppress

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from scanviz.core.errors import ScanvizError
from scanviz.core.options import DataOptions
from scanviz.files.source import Upload
from scanviz.maps.builtin import built_in_map
from scanviz.tables.guess import guess_options
from scanviz.tables.joining.report import match_report
from scanviz.tables.observe import observe
from scanviz.tables.table import read_table
from tests.tables.tools import baselines, observed, table_of, values

STATES = built_in_map("us-states")
AWKWARD = (
    'Ohio|UT|Texas|6|06|Total|South|Ohoi|山形県|0|1|2|-1|1.5|1,234|1.234|1e999|1e-320|５|²|٣|12%||NA|-|x|yes|no|"|'
    "#|---|Note:|2020|2020-01|0000-01|01/02/2020|9999-12-31|2020-W53|Jan|令和元年|=1|{{7*7}}|a b|."
)
cells = st.sampled_from(AWKWARD.split("|")) | st.text(max_size=3)
numbers = st.integers(0, 3).map(str)
HEADINGS = ("state", "a", "b", "year")
rows = st.tuples(st.sampled_from(STATES.ids[:6]) | cells, *[numbers | numbers | cells] * 3)
column = st.sampled_from(HEADINGS)
options = st.builds(
    lambda *parts: DataOptions(**{key: value for part in parts for key, value in part.items()}),
    st.fixed_dictionaries({"cases": st.just("a")}, optional={"population": column})
    | st.fixed_dictionaries({"cases": st.just("a"), "controls": column})
    | st.fixed_dictionaries({"binary": column}, optional={"ones": cells, "p_column": column})
    | st.fixed_dictionaries({"binary": column, "rise_from": column})
    | st.fixed_dictionaries({"value": column}, optional={"weight": column})
    | st.fixed_dictionaries({"count_rows": st.just(True)}, optional={"from_": numbers})
    | st.fixed_dictionaries({"cases": st.just("a"), "cumulative": st.just(True)})
    | st.just({"cases": "a", "population": "b", "adjust": ("year",)}),
    st.sampled_from([{}, {}, {"time": "year"}, {"x": "b", "y": "year"}, {"lon": "a", "lat": "b"}]),
    st.fixed_dictionaries(
        {"sum_rows": st.booleans(), "missing": st.sampled_from(["omit", "zero"])},
        optional={"id": column, "where": st.lists(st.tuples(column, numbers), max_size=1)},
    ),
)


def as_text(lines, delimiter=","):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(lines)
    return stream.getvalue()


def read_everything(uploads, chosen):
    with suppress(ScanvizError):
        table = read_table(uploads)
        regions = None if chosen.time or chosen.x else STATES
        try:
            guessed = guess_options(table, regions)
        except ScanvizError as error:
            raise AssertionError("A guess is always possible.") from error
        with suppress(ScanvizError):
            match_report(table, STATES, chosen)
        with suppress(ScanvizError):
            check(observe(table, regions, guessed))
        check(observe(table, regions, chosen))


def check(observations):
    """What every method may assume of its data."""
    data, count = observations.data, len(observations.sites)
    assert set(observations.regions.ids) <= set(observations.map.ids)
    if hasattr(data, "ones"):
        assert (len(data.ones), set(data.ones)) == (count, {0, 1})
    elif hasattr(data, "values"):
        assert len(data.values) == count
        assert 0 < np.ptp(data.values) < np.inf
    else:
        assert len(data.cases) == len(data.baseline) == count >= 2
        assert data.cases.min() >= 0 < data.cases.sum()
        assert np.isfinite(data.baseline).all()
        assert (data.baseline[data.cases > 0] > 0).all()


@settings(max_examples=100)
@given(st.lists(rows, max_size=8), options)
def test_awkward_cells(lines, chosen):
    read_everything(Upload("t.csv", as_text([HEADINGS, *lines]).encode()), chosen)


@given(st.lists(st.lists(cells, max_size=5), max_size=8), st.sampled_from(",;\t |"), options)
def test_ragged_rows(lines, delimiter, chosen):
    read_everything(Upload("t.txt", "\n".join(map(delimiter.join, lines)).encode()), chosen)


@given(st.binary(max_size=12), st.integers(0, 60), st.sampled_from(["utf-8", "utf-16", "cp932"]))
def test_damaged_bytes(noise, place, encoding):
    content = "state,a,備考\nOhio,1,暫定\nUtah,2,確定\n".encode(encoding)
    upload = Upload("t.csv", content[:place] + noise + content[place:])
    read_everything(upload, DataOptions(cases="a"))


peer_lines = st.lists(
    st.tuples(st.sampled_from("abc") | cells, st.lists(numbers | numbers | cells, max_size=3)),
    max_size=4,
)


@given(peer_lines, st.dictionaries(st.sampled_from(["pop", "ctl", "geo", "mtr"]), peer_lines))
def test_peer_files(cases, others):
    uploads = [
        Upload(f"t.{kind}", "\n".join(" ".join([name, *rest]) for name, rest in lines).encode())
        for kind, lines in {"cas": cases, **others}.items()
    ]
    with suppress(ScanvizError):
        check(observe(read_table(uploads), None, DataOptions()))


@given(
    st.lists(
        st.tuples(st.integers(0, 47), st.integers(1, 3_000), st.floats(1e-3, 1e7)),
        min_size=2,
        max_size=30,
    ).filter(lambda entries: len({entry[0] for entry in entries}) > 1),
    st.sampled_from([",", ";", "\t"]),
    st.randoms(),
)
def test_written_numbers_come_back_in_any_row_order(entries, delimiter, random):
    lines = [(STATES.names[state], cases, f"{people:.4f}") for state, cases, people in entries]
    lines += [("Atlantis", 1, 1), ("Ohoi", 1, 1)]
    results = []
    for _ in range(2):
        random.shuffle(lines)
        table = table_of(as_text([("state", "a", "b"), *lines], delimiter))
        results.append(observed(table, cases="a", expected="b", sum_rows=True))
    cases = {}
    for state, count, _ in entries:
        cases[STATES.ids[state]] = cases.get(STATES.ids[state], 0) + count
    first, second = results
    assert list(values(first).items()) == list(values(second).items()) == sorted(cases.items())
    assert baselines(first) == baselines(second)
    assert first.warnings == second.warnings
