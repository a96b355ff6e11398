"""What users type, and what they are told."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from scanviz.core.errors import InputError, LimitError
from scanviz.core.language import catalogue
from scanviz.core.settings import ScanSettings
from scanviz.maps.builtin import built_in_map
from scanviz.observations import CountData, Observations
from scanviz.runtime.run import Run
from scanviz.windows.registry import SHAPES
from scanviz.windows.spec import default_spec, describe_windows, make_family, parse_spec, shapes_for
from tests.windows.plain import make_map, north_carolina, periods

ROW = make_map(6, [(at**2, 0) for at in range(6)], [(at, at + 1) for at in range(5)])


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (" Circular : .5 ", "circular:0.5"),
        ("circular:50%", "circular:0.5"),
        ("circular:1.0", "circular:1"),
        ("ｃｏｎｎｅｃｔｅｄ：１－２", "connected:1-2"),
        ("connected:2 – 2", "connected:2"),
        ("flexible:99", "flexible:99"),
    ],
)
def test_spellings(typed, meant):
    assert make_family(typed, ROW, None).spec == meant


@pytest.mark.parametrize(
    ("spec", "regions", "words"),
    [
        ("square:3", ROW, "such as .*connected:1-3"),
        ("", ROW, "such as .*connected:1-3"),
        ("circular", ROW, "circular:0.5"),
        ("circular:50", ROW, "at most 1"),
        ("circular:0", ROW, "above 0"),
        ("circular:nan", ROW, "above 0"),
        ("circular:0.01", ROW, "larger share"),
        ("circular:0.5", make_map(3), "--x and --y"),
        ("circular:0.5", make_map(3, [(1, 1)] * 3), "centres differ"),
        ("circular:0.5", periods(3), "interval"),
        ("connected:3-2", ROW, "smaller size first"),
        ("connected:1.5", ROW, "connected:3"),
        ("connected:" + "9" * 5000, ROW, "connected:3"),
        ("flexible:1-3", ROW, "one whole number"),
        ("flexible:3", make_map(2, [(0, 0), (1, 1)]), "--neighbours"),
        ("interval:1-2", ROW, "--time"),
        ("interval:0-2", periods(3), "at least 1"),
        ("interval:4", periods(3), "longest unbroken run is 3"),
        ("file:windows.txt", ROW, "list itself"),
        ((), ROW, "one or more windows"),
        (("r1", "r2"), ROW, "each a list"),
        ((("r1", "elsewhere"),), ROW, "'elsewhere' in the list of windows"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_windows_name_a_remedy(spec, regions, words):
    with pytest.raises(InputError, match=words):
        make_family(spec, regions, None)


def test_too_many_nearest_regions():
    with pytest.raises(LimitError, match="connected:1-40"):
        make_family("flexible:40", built_in_map("us-states"), None)


def test_billions_of_windows_are_refused_as_a_list():
    with pytest.raises(LimitError, match="more than 1,000 windows"):
        make_family("connected:20", built_in_map("us-states"), None).listed(1000)


def test_listed_windows_take_names_and_lose_regions_with_no_data():
    states = built_in_map("us-states")
    scanned = states.subset([states.position[state] for state in ("CA", "NV", "TX")])
    family = make_family((("California", "OR", "nv"), ("OR",)), scanned, None, states)
    assert [[scanned.ids[at] for at in window] for window in family.listed(9)] == [["CA", "NV"]]
    assert [warning.rpartition(": ")[2] for warning in family.warnings] == ["Oregon", "Texas"]
    with pytest.raises(InputError, match="has data"):
        make_family((("OR",),), scanned, None, states)


@pytest.mark.parametrize(
    ("spec", "regions", "weights", "named"),
    [
        ("circular:0.5", ROW, np.array([1.0, 1, 9, 1, 1, 1]), "r2"),
        ("circular:0.5", make_map(5, [(0, 0)] * 3 + [(1, 0), (2, 0)]), None, "r0, r1, r2"),
        ("interval:2", periods(5).subset([0, 2, 3, 4]), None, "r0"),
        ("flexible:2", make_map(3, [(0, 0), (1, 0), (2, 0)], [(0, 1), (1, 2)]), None, "r1"),
        ("flexible:2", ROW.subset([0, 1, 3]), None, "r3"),
    ],
)
def test_regions_that_windows_treat_oddly_are_named(spec, regions, weights, named):
    (warning,) = make_family(spec, regions, weights).warnings
    assert f": {named}" in warning


@pytest.mark.parametrize(
    ("regions", "counts", "binary"),
    [
        (built_in_map("us-states"), "circular:0.5", "connected:5"),
        (make_map(30, [(at, at**2) for at in range(30)]), "circular:0.5", "circular:0.1"),
        (make_map(9, edges=[(0, 1)]), "connected:1-2", "connected:2"),
        (make_map(2, [(0, 0), (1, 1)]), "connected:1", "connected:1"),
        (periods(24), "interval:1-12", "interval:5"),
        (periods(1), "interval:1", "interval:1"),
    ],
    ids=repr,
)
def test_defaults_suit_the_regions(regions, counts, binary):
    assert (default_spec(regions, False), default_spec(regions, True)) == (counts, binary)
    assert all(make_family(spec, regions, None).count(Run().budget()) for spec in (counts, binary))


def test_keys_tell_families_apart():
    regions, _, births = north_carolina()
    families = [
        make_family("circular:0.5", regions, births),
        make_family("circular:0.5", regions, None),
        make_family("circular:0.4", regions, births),
        make_family("circular:0.5", north_carolina(("lon", "lat"))[0], births),
        make_family("flexible:5", regions, births),
        make_family("flexible:6", regions, births),
        make_family("interval:1-3", periods(100), None),
        make_family("interval:2-3", periods(100), None),
    ]
    assert len({family.key() for family in families}) == len(families)


@pytest.mark.parametrize(
    ("spec", "options", "binary", "words"),
    [
        ("connected:2", {"radius": 3}, False, "--radius does not apply.*circular:0.5"),
        ("circular:0.5", {"penalty": 0}, False, "--penalty does not apply.*elliptic:0.5"),
        ("elliptic:0.5", {"restrict": 0.2}, False, "--restrict does not apply.*flexible:10"),
        ((("r1",),), {"radius": 3}, False, "--radius does not apply"),
        ("elliptic:0.5", {"penalty": 1}, True, "--penalty needs a likelihood ratio"),
        ("connected:2", {"restrict": 0.2}, True, "--restrict needs a likelihood ratio"),
        ("connected:2", {"report_size": 0.2}, True, "--report-size needs a likelihood ratio"),
    ],
)
def test_an_option_that_does_not_apply_is_refused(spec, options, binary, words):
    with pytest.raises(InputError, match=words):
        make_family(spec, ROW, None, settings=ScanSettings(**options), binary=binary)


def test_periods_are_not_sent_to_shapes_that_need_a_map():
    with pytest.raises(InputError, match="distances on a map"):
        make_family("interval:2", periods(5), None, settings=ScanSettings(radius=3))


def test_options_change_the_key():
    def key(spec, regions=ROW, **options):
        return make_family(spec, regions, None, settings=ScanSettings(**options)).key()

    keys = [
        key("circular:0.5"),
        key("circular:0.5", radius=3),
        key("circular:0.5", replace(ROW, centres=2 * ROW.centres), radius=3),
        key("circular:0.5", radius=4),
        key("circular:0.5", satscan_rules=True),
        key("elliptic:0.5"),
        key("elliptic:0.5", penalty=0),
        key("flexible:3"),
        key("flexible:3", radius=3),
        key("flexible:3", restrict=0.2),
        key("flexible:3", restrict=0.3),
    ]
    assert len(set(keys)) == len(keys)


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_every_shape_parses_builds_and_describes_its_example(shape):
    sites = periods(6) if "periods" in shape.needs else ROW
    assert shape in shapes_for(sites)
    assert parse_spec(shape.example) == (shape, shape.size.default)
    assert make_family(shape.example, sites, None).spec == shape.example
    cases = CountData(np.arange(6), np.ones(6), "population")
    observations = Observations.of_sites(sites, sites, cases, label="cases")
    settings = ScanSettings(**dict.fromkeys(shape.options, 0.5))
    sentences = describe_windows(shape.example, observations, settings)
    assert len(sentences) > len(shape.options)
    keys = [shape.title, shape.size.label, *(sentence.template for sentence in sentences)]
    assert set(keys) <= set(catalogue("ja"))


def test_the_registry_loads_no_numba():
    check = "import sys, scanviz.windows.spec; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
