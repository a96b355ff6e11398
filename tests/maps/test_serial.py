import json
from pathlib import Path

import pytest
import shapely

from scanviz.core.errors import InputError
from scanviz.maps.loading import load_map
from scanviz.maps.serial import map_from_json, map_to_json
from tests.maps.samples import borders, grid

FIELDS = "name ids names names_ja aliases edges links geographic crs unit credit origin"


@pytest.mark.parametrize(
    "make",
    [
        lambda: load_map("jp-prefectures"),
        lambda: load_map("us-counties", states=["VI"], links=[("78010", "78020")]),
        lambda: load_map(grid().to_crs(6678), links=[("a1", "b3")]),
        lambda: load_map(neighbours=[(1, 2)]),
    ],
)
def test_a_saved_map_comes_back_the_same(make):
    regions = make()
    restored = map_from_json(json.loads(json.dumps(map_to_json(regions))))
    for field in FIELDS.split():
        assert getattr(restored, field) == getattr(regions, field)
    if regions.outlines is not None:
        assert shapely.equals_exact(restored.outlines, regions.outlines).all()
        assert (restored.centres == regions.centres).all()


def test_version_1_stays_readable():
    saved = json.loads((Path(__file__).parent / "saved_map_v1.json").read_text(encoding="utf-8"))
    regions = map_from_json(saved)
    assert (regions.ids, regions.names[0]) == (("a1", "a2", "a3"), "山形市")
    assert (borders(regions, regions.links), len(regions.edges)) == ({"a1-a3"}, 3)
    assert regions.outlines[0].bounds == (140, 38, 140.125, 38.125)
    with pytest.raises(InputError, match="Upgrade"):
        map_from_json(saved | {"version": 2})
