"""Programs written for the release give its answers, and its files still open."""

import ast
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.release import programs
from tests.release.answers import as_recorded, differences, read_recorded
from tests.release.harness import PROGRAMS, scratch_folder

recorded = cache(read_recorded)
NAMES = {f"{topic}/{name}" for topic, named in PROGRAMS.items() for name in named}
RUNS = [
    pytest.param(topic, name, run, id=f"{topic}/{name}/{way}")
    for topic, named in PROGRAMS.items()
    for name, ways in named.items()
    for way, run in ways.items()
]


@pytest.mark.parametrize(("topic", "name", "run"), RUNS)
def test_a_program_gives_the_released_answer(topic, name, run):
    with scratch_folder():
        found = run()
    changes = list(differences(recorded(topic)[name], found, name))
    assert not changes, "\n".join(changes)


def test_every_recorded_program_still_runs():
    assert {f"{topic}/{name}" for topic in PROGRAMS for name in recorded(topic)} == NAMES


@pytest.mark.parametrize("kind", ["flags", "keywords"])
def test_every_released_option_is_used(kind):
    used = {option for option, user in recorded("first_users").items() if user in NAMES}
    assert recorded("surface")[kind]
    assert set(recorded("surface")[kind]) - used == set()


def test_every_released_name_is_used():
    used = set(programs.scans.FUNCTIONS.values())
    for path in Path(programs.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Attribute) and ast.unparse(node.value) == "scanviz":
                used.add(node.attr)
    assert set(recorded("surface")["names"]) - used == set()


@pytest.mark.parametrize(
    ("released", "later", "agrees"),
    [
        ({"p": 0.25}, {"p": 0.25 + 1e-12, "added": 1}, True),
        ({"reason": "Old words."}, {"reason": "New words."}, True),
        ({"error": "Old words."}, {"error": "New words."}, True),
        ({"warnings": []}, {"warnings": ["A new one."]}, True),
        ({"warnings": ["Left out."]}, {"warnings": []}, False),
        ({"error": None}, {"error": "Refused."}, False),
        ({"error": 0.01}, {"error": 0.02}, False),
        ({"p": 1e-200}, {"p": 2e-200}, False),
        ({"p": 0.0}, {"p": 1e-300}, False),
        ({"count": 10**17}, {"count": 10**17 + 1}, False),
        ({"count": 1}, {"count": True}, False),
        ({"seed": None}, {}, False),
        ({"rows": [1]}, {"rows": [1, 2]}, False),
        ({"p": 0.5}, SimpleNamespace(to_dict=lambda: {"p": 0.5}), False),
        ({"p": 0.5}, SimpleNamespace(p=0.5, to_dict=dict), False),
    ],
)
def test_only_new_keys_and_new_wording_are_forgiven(released, later, agrees):
    assert (not list(differences(as_recorded(released), later))) is agrees
