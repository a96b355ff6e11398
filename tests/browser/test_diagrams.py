"""The order on the map and the levels of the diagrams follow each other."""

import pytest

from scanviz.maps.builtin import built_in_map
from tests.browser.steps import headline, switch

expect = pytest.importorskip("playwright.sync_api").expect


def test_a_click_on_a_region_shows_its_level(page):
    page.goto("/diagrams")
    expect(headline(page)).to_contain_text("ZDD nodes")
    switch(page, "Nodes on each level")
    expect(headline(page)).to_contain_text("Level 1 asks about")
    states = page.frame_locator("iframe").locator("path.scanviz-region")
    states.nth(built_in_map("us-states").position["TX"]).click()
    expect(headline(page)).to_contain_text("asks about Texas")


def test_level_numbers_with_no_room_appear_on_zooming_in(page):
    page.set_viewport_size({"width": 1000, "height": 900})
    page.goto("/diagrams")
    switch(page, "Nodes on each level")
    frame = page.frame_locator("iframe")
    expect(frame.locator(".scanviz-label")).to_have_count(48)
    shown = frame.locator(".scanviz-label:visible")
    expect(shown).not_to_have_count(48)
    # A click during the last zoom's animation is ignored.
    for _ in range(30):
        frame.get_by_role("button", name="Zoom in").click()
        page.wait_for_timeout(400)
        if shown.count() == 48:
            break
    expect(shown).to_have_count(48)
