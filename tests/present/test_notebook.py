import re
from dataclasses import replace
from html import unescape

import pytest

from scanviz.core.errors import InputError
from scanviz.present import notebook
from scanviz.present.maps.scenes import result_scene
from tests.present.made import LIVE_TEXTS, counts_on, exact, in_time, made, squares

SPOT = (("r0", "r1"), exact(0.01))


def test_frames_have_the_maps_own_shapes_where_it_has_any():
    scan = made(counts_on(squares()), SPOT)
    hotspots = notebook.hotspots_frame(*scan)
    assert (hotspots.crs, hotspots.area.tolist()) == ("EPSG:6677", [2e6])
    assert notebook.regions_frame(*scan)["observed"].isna().tolist() == [False] * 5 + [True]
    assert "geometry" not in notebook.regions_frame(*in_time(scan))


def test_the_edge_is_a_column_and_a_colouring():
    scan = made(counts_on(squares()), SPOT)
    shares = [1, 0.8, 0.3, 0, 0]
    regions = [replace(r, edge_share=s) for r, s in zip(scan.result.regions, shares, strict=True)]
    scan = scan._replace(result=replace(scan.result, regions=tuple(regions)))
    assert notebook.regions_frame(*scan)["edge_share"].dropna().tolist() == shares
    scene = result_scene(*scan[1:], view="edge")
    names = {key.colour: key.text for key in scene.legend.keys}
    assert [names[fill] for fill in scene.fills[:4]] == ["All", "≥ 75%", "25–50%", "None"]


def test_users_text_stays_text_in_the_view():
    label = " ".join(LIVE_TEXTS)
    scan = made(counts_on(squares(LIVE_TEXTS), label=label), SPOT, warnings=LIVE_TEXTS)
    view = notebook.html_view(*scan)
    assert not re.search("<img|</script|<b>bold", view)
    assert f"“{label}” at 2.12 times" in unescape(view)


def test_a_map_is_explored_and_a_series_only_plotted():
    scan = made(counts_on(squares()), SPOT)
    assert "scanviz.drawScene(" in notebook.explore(*scan).get_root().render()
    with pytest.raises(InputError, match=r"plot\(\)"):
        notebook.explore(*in_time(scan))
    bars = notebook.plot(*in_time(scan)).axes[0].containers[0]
    assert [bar.get_height() for bar in bars] == [9, 8, 1, 0, 2]
