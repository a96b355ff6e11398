import json
import re

import folium
from hypothesis import given
from hypothesis import strategies as st

from scanviz.present.maps.leaflet import base_map, scene_layer
from scanviz.present.maps.map_data import script_json
from scanviz.present.maps.scenes import value_scene
from tests.present.made import LIVE_TEXTS, squares


def page_of(scene):
    drawn = base_map(scene.map)
    scene_layer(scene).add_to(drawn)
    return drawn.get_root().render()


def test_the_page_names_no_outside_file_and_other_maps_keep_theirs():
    page = page_of(value_scene(squares(), range(6), title="Level"))
    assert re.findall(r'(?:src|href)="(\w+)', page) == ["data"] * 5
    assert folium.Map().default_js[0][1].startswith("https:")


def test_users_text_is_no_template_on_the_server():
    scene = value_scene(squares(LIVE_TEXTS), range(6), title=LIVE_TEXTS[0], labels=LIVE_TEXTS)
    page = page_of(scene)
    sent = json.loads(re.search(r"scanviz\.drawScene\(\w+, (.*)\);", page)[1])
    assert sent["names"] == sent["labels"] == list(LIVE_TEXTS)
    assert sent["facts"][0][0] == LIVE_TEXTS[0]
    assert "<img" not in page


@given(st.lists(st.text("{}%#<>/&_\\\"'!-\u2028 a山")))
def test_json_for_a_script_holds_nothing_live_and_reads_back_the_same(texts):
    written = script_json({"texts": texts})
    assert json.loads(written) == {"texts": texts}
    assert not re.search(r"<|\{[{%#]|\u2028", written)
