import copy
import json
import pickle

import pytest

from scanviz.api.calls import PythonWording
from scanviz.core import shell
from scanviz.core.errors import InputError
from scanviz.core.messages import Wording, say, setting
from scanviz.core.phrases import counted, name_list

ADVICE = say(
    "Give --map-id, --sum-rows, --missing=zero, --replicates={count} or --where={pair}.",
    count=999,
    pair=("Date>=", "3 May"),
)


def test_each_front_door_names_an_option_in_its_own_way():
    assert ADVICE == (
        "Give --map-id, --sum-rows, --missing zero, --replicates 999 or --where 'Date>=3 May'."
    )
    assert PythonWording()(ADVICE) == (
        'Give map_id=, sum_rows=True, missing="zero", replicates=999 or where={"Date>=": "3 May"}.'
    )


def test_users_text_is_never_reworded():
    column = "--map-id {count} }{"
    error = InputError("{column} and {names}", column=column, names=name_list([column, "b"]))
    assert PythonWording("ja")(error) == f"{column} and {column}, b"


def test_a_field_that_is_a_message_is_worded_too():
    error = InputError("{cause} Or list them in order with --values.", cause=setting("from_", "-1"))
    assert str(error).startswith("--from=-1 Or")
    assert PythonWording("ja")(error) == 'from_="-1"または values= で順に並べてください。'
    assert Wording("ja")(counted(2000, "table")) == "2,000 表"
    assert Wording("ja")(name_list("abc", 1)) == "a ほか 2 件"


@pytest.mark.parametrize("carry", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_message_keeps_its_template_on_the_way_to_a_page(carry):
    assert PythonWording()(carry(InputError(ADVICE))) == PythonWording()(ADVICE)
    assert json.loads(json.dumps(carry(ADVICE))) == str(ADVICE)


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        (r"C:\data\死亡.csv", r"C:\data\死亡.csv"),
        ("year=2016", "year=2016"),
        ("my table.csv", '"my table.csv"'),
        ("Date>=2023", '"Date>=2023"'),
        ("NC,SC", '"NC,SC"'),
        ("O'Brien", '"O\'Brien"'),
        ("--above=-1.5", '"--above=-1.5"'),
        ("a&b", '"a&b"'),
        ("", '""'),
        ("US$ o'clock", "'US$ o''clock'"),
    ],
)
def test_commands_are_quoted_for_windows_there(monkeypatch, word, quoted):
    monkeypatch.setattr(shell.sys, "platform", "win32")
    assert shell.quote(word) == quoted
