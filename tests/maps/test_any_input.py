"""Whatever a file holds, reading it ends in a sound map or in one of our own errors."""

import copy
import json
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scanviz.core.errors import ScanvizError
from scanviz.files.source import Upload
from scanviz.maps.geometry.drawing import drawing
from scanviz.maps.loading import load_map
from scanviz.maps.serial import map_from_json, map_to_json
from tests.maps.samples import (
    as_json,
    geojson,
    grid,
    shapefile_parts,
    text,
    topology,
    uploads,
    zipped,
)

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ROUNDS = 120
ODD_VALUES = [
    *(None, True, 0, -1, 2, 10**400, 1e308, 1e99, 1e-320, 0.5, float("nan"), float("inf")),
    *("", "x", "1", "\ud800", "\0", "Polygon", "MultiPolygon", "Point", "GeometryCollection"),
    *([], [[]], [[[]]], [0], [1, 2], [[1, 2]], [[0, 0], [1, 1], [0, 0]], ["a", "b"], {}, {"a": 1}),
]
CELLS = st.sampled_from(
    [*"0123pq", "", "id", "x", "y", "lat", "lon", "weight", "NA", '"', "1.5", "1,5", "1e99", "山"]
)


def ends_well(read):
    try:
        regions = read()
    except ScanvizError as error:
        str(error).encode()
        return False
    assert len(set(regions.ids)) == len(regions) == len(regions.names) > 0
    assert all(0 <= a < b < len(regions) for a, b in regions.edges or ())
    assert regions.centres is None or np.isfinite(regions.centres).all()
    assert np.isfinite(drawing(regions).points).all()
    saved = map_to_json(regions)
    assert (
        map_to_json(map_from_json(json.loads(json.dumps(saved, ensure_ascii=False).encode())))
        == saved
    )
    return True


def damaged_bytes(content, seed):
    chance, changed = random.Random(seed), bytearray(content)
    filled = [at for at, byte in enumerate(content) if byte not in b"\0 "]
    for _ in range(chance.choice([1, 1, 3, 10])):
        at = (chance.choice(filled) + chance.randrange(3)) % len(content)
        changed[at] = chance.choice([0, 1, 127, 255, chance.randrange(256)])
    return bytes(changed[: chance.randrange(len(content))] if seed % 10 == 0 else changed)


def damaged_json(document, seed):
    chance, document = random.Random(seed), copy.deepcopy(document)
    places, holders = [], [document]
    for holder in holders:
        for key in list(holder) if isinstance(holder, dict) else range(len(holder)):
            places.append((holder, key))
            if isinstance(holder[key], dict | list):
                holders.append(holder[key])
    holder, key = chance.choice(places)
    if seed % 8 == 0:
        del holder[key]
    else:
        holder[key] = chance.choice(ODD_VALUES)
    return document


def assert_some_of_each(outcomes):
    assert set(outcomes) == {True, False}


@pytest.mark.parametrize("part", ["shp", "shx", "dbf", "prj"])
def test_damaged_shapefiles(tmp_path, part):
    features = grid().dissolve(["a", "b", "a", "c", "d", "e"]).to_crs(6678)
    parts, name = shapefile_parts(features, tmp_path), f"towns.{part}"
    assert_some_of_each(
        ends_well(
            lambda seed=seed: load_map(uploads(parts | {name: damaged_bytes(parts[name], seed)}))
        )
        for seed in range(ROUNDS // 2)
    )


@pytest.mark.parametrize("suffix", ["gpkg", "zip"])
def test_damaged_containers(tmp_path, suffix):
    grid().to_file(tmp_path / "map.gpkg", SPATIAL_INDEX="NO")
    packed = zipped({"地図.json": as_json(geojson()).content}).content
    content = packed if suffix == "zip" else (tmp_path / "map.gpkg").read_bytes()
    assert_some_of_each(
        ends_well(lambda seed=seed: load_map(Upload(f"map.{suffix}", damaged_bytes(content, seed))))
        for seed in range(ROUNDS)
    )


@pytest.mark.parametrize("document", [geojson(grid()[:2]), topology()], ids=["geo", "topo"])
def test_damaged_json(document):
    assert_some_of_each(
        ends_well(lambda seed=seed: load_map(as_json(damaged_json(document, seed))))
        for seed in range(2 * ROUNDS)
    )


def test_damaged_saved_maps():
    saved = map_to_json(load_map(grid()[:2]))
    assert_some_of_each(
        ends_well(lambda seed=seed: map_from_json(damaged_json(saved, seed)))
        for seed in range(2 * ROUNDS)
    )


@settings(max_examples=ROUNDS)
@given(st.lists(st.lists(CELLS, max_size=5), max_size=5), st.sampled_from(", ;\t"))
def test_any_text(rows, gap):
    content = "\n".join(gap.join(row) for row in rows)
    ends_well(lambda: load_map(text("m.geo", content)))
    for name in ("n.csv", "n.gal", "n.mtr"):
        ends_well(lambda name=name: load_map(neighbours=text(name, content)))
        ends_well(lambda name=name: load_map("us-states", neighbours=text(name, content)))


@settings(max_examples=ROUNDS)
@given(
    st.lists(st.lists(st.tuples(*[st.integers(0, 4)] * 2), max_size=7), min_size=1, max_size=4),
    st.sampled_from(["border", "corner"]),
)
def test_any_rings(rings, adjacency):
    features = [
        {"id": at % 3 + 1, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        for at, ring in enumerate(rings)
    ]
    upload = as_json({"type": "FeatureCollection", "features": features})
    ends_well(lambda: load_map(upload, adjacency=adjacency))
