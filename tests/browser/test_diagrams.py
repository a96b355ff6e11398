"""The order on the map and the levels of the diagrams follow each other."""

import pytest

from scanviz.maps.builtin import built_in_map
from tests.browser.steps import headline, settle, switch

expect = pytest.importorskip("playwright.sync_api").expect


def test_a_click_shows_a_regions_level_and_a_zoom_shows_more_numbers(page):
    page.set_viewport_size({"width": 1000, "height": 900})
    page.goto("/diagrams")
    expect(headline(page)).to_contain_text("ZDD nodes")
    switch(page, "Nodes on each level")
    expect(headline(page)).to_contain_text("Level 1 asks about")
    frame = page.frame_locator("iframe")
    expect(frame.locator(".scanviz-label")).to_have_count(48)
    settle(page)
    frame.locator("path.scanviz-region").nth(built_in_map("us-states").position["TX"]).click()
    expect(headline(page)).to_contain_text("asks about Texas")

    settle(page)
    shown = frame.locator(".scanviz-label:visible")
    crowded = shown.count()
    assert crowded < 48
    frame.get_by_role("button", name="Zoom in").click()
    expect(shown.nth(crowded)).to_be_visible()
