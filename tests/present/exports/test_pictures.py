import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

from scanviz.present import palette
from scanviz.present.exports import export, export_warnings
from scanviz.present.maps.scenes import result_scene
from scanviz.present.pictures import fonts
from tests.present.made import LIVE_TEXTS, counts_on, exact, in_time, made, made_example, squares

SPOTS = ((("r0", "r1"), exact(0.01)), (("r4",), exact(0.7)))


def words_of(svg):
    """Letters are drawn as outlines, each line under a comment that holds its text."""
    return " ".join(re.findall(r"<!-- (.*?) -->", svg.decode()))


def pixels_of(picture, colour):
    return (np.abs(picture[..., :3] - to_rgb(colour)) < 0.01).all(axis=2)


def test_a_png_has_its_heading_then_the_regions_in_their_colours_then_its_legend():
    scan = made(counts_on(squares()), *SPOTS)
    picture = imread(io.BytesIO(export(*scan, "png", view="cases")))
    grey = pixels_of(picture, palette.NO_DATA)
    band = np.flatnonzero(grey.sum(axis=1) > picture.shape[1] / 8)
    across = (picture.shape[1] * (np.arange(6) + 0.5) / 6).astype(int)
    fills = result_scene(*scan[1:], view="cases").fills
    for x, fill in zip(across, fills, strict=True):
        assert pixels_of(picture, fill)[band[0] + 20, x]
    assert pixels_of(picture, palette.INK)[: band[0] - 20].any()
    assert grey[band[-1] + 20 :].sum() > 500


@pytest.mark.parametrize(
    ("key", "caveat", "credit"),
    [
        ("yamagata-simulated", "These counts are simulated", "census of 2000"),
        ("trisomy", "recalled by a language model", "Tango (1984)"),
    ],
)
def test_a_picture_states_its_result_caveat_and_credit(key, caveat, credit):
    ids = made_example(key).observations.all_sites.ids
    svg = export(*made_example(key, (ids[16:18], exact(0.0175))), "svg")
    for words in ("p = 0.0175", caveat, credit):
        assert words in words_of(svg)


@pytest.mark.parametrize("temporal", [False, True])
def test_users_text_is_neither_markup_nor_mathematics(temporal):
    label = r"--> <script>$\frac$"
    scan = made(counts_on(squares(LIVE_TEXTS), label=label), *SPOTS)
    scan = in_time(scan) if temporal else scan
    svg = export(*scan, "svg")
    tags = {node.tag.rpartition("}")[2] for node in ElementTree.fromstring(svg).iter()}
    assert not tags & {"script", "img", "b"}
    assert rb"$\frac$" in svg
    assert svg == export(*scan, "svg")


def test_a_missing_font_is_announced(monkeypatch):
    own_font = fonts._installed()[:1]
    monkeypatch.setattr(fonts, "_installed", lambda: own_font)
    scan = made(counts_on(squares(), label="山"), *SPOTS)
    assert "No installed font has 山" in export_warnings(scan.observations, "png")[0]
    assert export_warnings(counts_on(squares()).observations(), "png") == []
    assert re.search("<text[^>]*>[^<]*山", export(*scan, "svg").decode())
