import copy
import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from scanviz.core.errors import InputError, ScanvizError
from scanviz.files.source import Upload
from scanviz.inference.analysis import analyse
from scanviz.present.exports import changes_since_saved, export, open_analysis
from scanviz.runtime.run import Run
from tests.present.made import LIVE_TEXTS, counts_on, squares

# Written by the first release. They must open for ever: never write them again.
SAMPLES = Path(__file__).parent / "version-1"
OWN_MAP = (SAMPLES / "counts-own-map.json").read_bytes()


def run(request):
    return analyse(request.observations(), request.settings, Run(cache=False))


def opened(content):
    text = content if isinstance(content, bytes) else json.dumps(content).encode()
    return open_analysis(Upload("a.json", text))


@pytest.mark.parametrize(
    ("name", "statistic", "p_value", "first"),
    [
        ("counts-own-map.json", 8.525852833, 0.000299616267031, ("r1", "r2")),
        ("binary-built-in-map.json", 5, 0.107950599355, ("CT", "NY", "PA", "VT", "WV")),
        ("edited-time-series.json", 4, 0.28613544675958, tuple(f"0{d}/03/2020" for d in "5678")),
    ],
)
def test_version_1_reopens_to_its_result(name, statistic, p_value, first):
    saved = open_analysis(SAMPLES / name)
    result = run(saved.request)
    assert (result.statistic, result.p_value) == pytest.approx((statistic, p_value), rel=1e-9)
    assert result.hotspots[0].regions == first
    assert changes_since_saved(saved.result, result) == []


def test_a_simulation_on_an_uploaded_map_reopens_to_the_very_same_result():
    regions = squares(LIVE_TEXTS)
    request = counts_on(regions, (4, 3, 1, 0, 2, None), method="monte-carlo", seed=np.int64(12))
    request = replace(request, edited=True)
    result = run(request)
    content = export(request, request.observations(), result, "json")
    again = opened(content).request
    assert run(again) == result
    assert (again.settings.windows, again.settings.seed, again.edited) == (result.windows, 12, True)
    assert (again.map.names, again.map.crs) == (LIVE_TEXTS, regions.crs)
    assert shapely.equals_exact(again.map.outlines, regions.outlines).all()
    assert result.to_dict().items() <= json.loads(content).items()


def test_a_result_that_is_not_repeated_is_reported():
    saved = json.loads(OWN_MAP)
    saved["request"]["table"]["columns"][1]["cells"][0] = "2"
    edited = opened(saved)
    (warning,) = changes_since_saved(edited.result, run(edited.request))
    assert "p-value 0.000299616" in warning


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (OWN_MAP[:-200], "a.json is damaged: it is cut short"),
        (b"", "not a saved analysis"),
        (b"\xff\x00\xfe", "not a saved analysis"),
        (b"[" * 100_000, "not a saved analysis"),
        (b'{"p_value": 0.5}', "not a saved analysis. Save one with --out"),
        (b'{"type": "FeatureCollection"}', "It is a map: scan it in the table"),
        (b'{"format": "scanviz-analysis", "version": 3}', "newer scanviz. Upgrade"),
        (b'{"format": "scanviz-analysis", "version": 1}', "'request' is missing"),
        (OWN_MAP.replace(b'"seed": 1,', b'"seed": "1",'), "its seed cannot be read"),
        (OWN_MAP.replace(b'"seed": 1,', b'"seed": -1,'), "--seed is -1"),
        (OWN_MAP.replace(b'"seed": 1,', b'"weights": 1,'), "'weights' that this scanviz"),
        (OWN_MAP.replace(b'"example": null', b'"example": "new"'), "example from a newer"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        opened(content)


def test_a_file_that_the_analysis_names_is_not_opened(tmp_path):
    (tmp_path / "windows.txt").write_text("r1,r2\n")
    saved = json.loads(OWN_MAP)
    saved["request"]["settings"]["windows"] = f"file:{tmp_path / 'windows.txt'}"
    with pytest.raises(InputError, match="file of windows"):
        run(opened(saved).request)


def places(value, path=()):
    keys = (
        value
        if isinstance(value, dict)
        else range(len(value))[:2]
        if isinstance(value, list)
        else ()
    )
    for key in keys:
        yield (*path, key)
        yield from places(value[key], (*path, key))


WHOLE = json.loads(OWN_MAP)
JUNK = (None, True, -1, 10**400, float("nan"), "", "x", "\ud800", [], [[]], [1, 2], {}, {"a": 1})


@settings(max_examples=150)
@given(
    st.sampled_from([("request", *path) for path in places(WHOLE["request"])]),
    st.sampled_from(JUNK),
)
def test_damage_anywhere_gives_a_message_or_a_usable_request(path, junk):
    saved = holder = copy.deepcopy(WHOLE)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = junk
    with suppress(ScanvizError):
        assert len(opened(saved).request.observations().regions) > 0
