from dataclasses import dataclass, replace

import numpy as np
import pytest

from scanviz.core.all_options import OPTIONS, RECORDS
from scanviz.core.errors import InputError, LimitError
from scanviz.core.option import Pairs, Texts, option, options_of
from scanviz.core.settings import Resources, ScanSettings, cache_identity, refuse_unused

# Whatever else a scan is given must be in its cache key.
CANNOT_CHANGE_AN_ANSWER = {"threads", "cache", "scheduler", "time_limit"}


def other_value(each):
    """A valid value that is not the default."""
    if bool in each.types:
        return not each.default
    if choices := [choice for choice in each.choices if choice != each.default]:
        return choices[0]
    samples = {Pairs: (("a", "b"),), Texts: ("a", "b"), int: 7, float: each.most or 1.5, str: "a"}
    return next(samples[kind] for kind in samples if kind in each.types)


@pytest.mark.parametrize("each", options_of(ScanSettings).values(), ids=lambda each: each.name)
def test_every_setting_is_in_the_cache_key(each):
    assert cache_identity(ScanSettings(**{each.name: other_value(each)})) == {
        each.name: other_value(each)
    }


def test_only_known_options_are_marked_as_unable_to_change_an_answer():
    marked = {each.name for each in OPTIONS.values() if not each.changes_answer}
    assert marked == CANNOT_CHANGE_AN_ANSWER
    # These two enter each key through the cost that a method may accept.
    assert options_of(Resources).keys() - marked == {"max_seconds", "max_memory"}


def test_a_new_setting_is_in_the_key_with_no_other_edit():
    @dataclass(frozen=True, kw_only=True)
    class More(ScanSettings):
        shrink: float = option(0.0, None)

    assert cache_identity(More()) == {}
    assert cache_identity(More(shrink=0.5)) == {"shrink": 0.5}


@pytest.mark.parametrize("each", OPTIONS.values(), ids=lambda each: each.name)
def test_a_value_is_read_back_from_its_text(each):
    value = other_value(each)
    read = tuple(map(each.read, each.written(value)))
    assert each.checked(read if each.repeats else read[0]) == value


def test_no_two_options_share_a_flag():
    assert len(OPTIONS) == sum(len(options_of(record)) for record in RECORDS)


@pytest.mark.parametrize(
    ("text", "pair"),
    [
        ("Date>=2023/4/3", ("Date>=", "2023/4/3")),
        ("n<5", ("n<", "5")),
        ("sex!=Total", ("sex!=", "Total")),
        ("age=<5", ("age", "<5")),
        ("age>65=yes", ("age>65", "yes")),
        ("note=", ("note", "")),
    ],
)
def test_a_condition_is_split_at_its_comparison(text, pair):
    assert OPTIONS["where"].read(text) == pair


@pytest.mark.parametrize(
    "given",
    [
        {"side": "up"},
        {"p": 1.5},
        {"p": float("nan")},
        {"radius": 0},
        {"radius": float("inf")},
        {"replicates": 9.5},
        {"replicates": True},
        {"variation": "some"},
        {"overlap": "no"},
    ],
)
def test_a_value_out_of_range_is_refused_by_name(given):
    with pytest.raises(InputError, match=next(iter(given))):
        ScanSettings(**given)


def test_limits_and_plain_values():
    with pytest.raises(LimitError, match="--hotspots is past the limit of 100"):
        ScanSettings(hotspots=101)
    settings = ScanSettings(seed=np.int8(3), p=np.float32(0.5), overlap=np.True_)
    assert [type(value) for value in settings.chosen().values()] == [int, float, bool]


def test_a_setting_that_would_be_ignored_is_refused():
    settings = ScanSettings(prospective=True)
    refuse_unused(settings, "space-time scans")
    with pytest.raises(InputError, match="--prospective can be used only with space-time"):
        refuse_unused(replace(settings, seed=2), "counts")
