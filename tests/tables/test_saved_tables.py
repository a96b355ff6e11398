import json

import pytest

from scanviz.core.errors import InputError
from scanviz.tables.table import table_from_json, table_to_json
from tests.tables.tools import baselines, observed, table_of

VERSION_1 = {
    "version": 1,
    "name": "study.cas",
    "files": ["study.cas", "study.mtr"],
    "encoding": None,
    "lines": [1, 2],
    "columns": [
        {"name": "id", "headings": ["id"], "stored_numbers": True, "cells": ["a", "b"]},
        {"name": "cases", "headings": ["cases"], "stored_numbers": True, "cells": ["1", "0"]},
        {"name": "e", "headings": ["e"], "stored_numbers": True, "cells": ["1.234", "987"]},
    ],
    "warnings": [],
    "place_warnings": [],
    "notes": ["Read study.cas, study.mtr."],
    "sheet": None,
    "sheets": [],
    "delimiter": None,
    "defaults": {"id": "id", "missing": "zero", "cases": "cases", "expected": "e"},
    "neighbours": [["a", "b"]],
}


def test_version_1_still_opens():
    result = observed(table_from_json(VERSION_1), None)
    assert (baselines(result), result.regions.edges) == ({"a": 1.234, "b": 987}, ((0, 1),))


def test_a_table_survives_json():
    table = table_of("Title\n\n県;人口\n山形;1,5\n秋田;\n".encode("cp932"), encoding="cp932")
    copy = table_from_json(json.loads(json.dumps(table_to_json(table))))
    assert copy.frame.equals(table.frame)
    assert table_to_json(copy) == table_to_json(table)


@pytest.mark.parametrize("key", VERSION_1)
def test_a_damaged_table_is_refused(key):
    with pytest.raises(InputError, match="saved table"):
        table_from_json(VERSION_1 | {key: 2.5})
