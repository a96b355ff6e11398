"""What a projector shows without scrolling."""

import pytest

from scanviz.maps.builtin import BUILT_IN_MAPS, built_in_map
from tests.browser.steps import headline, pick, press, settle, switch, the_map, upload, upload_table

expect = pytest.importorskip("playwright.sync_api").expect

PROJECTOR = {"width": 1280, "height": 720}
# Whether the whole map is drawn, large enough to read, inside its frame and clear of its legend.
MAP_FITS = """count => {
    const frame = document.querySelector('.st-key-picture iframe')?.contentWindow;
    const map = frame?.map ?? frame?.map_div, state = map?.scanviz;
    if (!state?.scene || state.regions.length !== count) return false;
    const corner = (point) => map.latLngToContainerPoint(point);
    const from = corner(state.frame.getNorthWest()), to = corner(state.frame.getSouthEast());
    const legend = frame.document.querySelector('.scanviz-legend').getBoundingClientRect();
    return from.x >= 0 && from.y >= 0 && to.x <= frame.innerWidth && to.y <= frame.innerHeight
        && legend.top >= 0 && legend.bottom <= frame.innerHeight + 1
        && (to.y <= legend.top || to.x <= legend.left)
        && Math.max(to.x - from.x, to.y - from.y) > 280;
}"""


def check_fit(page, name):
    """Out of Present and in it."""
    for presenting in (False, True):
        settle(page)
        expect(page.get_by_test_id("stSidebar")).to_be_visible(visible=not presenting)
        p_value = page.locator(".st-key-p-values").get_by_test_id("stMetricValue").first
        for part in (headline(page), p_value, page.locator(".st-key-picture iframe")):
            expect(part).to_be_in_viewport(ratio=0.99)
        page.wait_for_function(MAP_FITS, arg=len(built_in_map(name)))
        switch(page, "Present")
    settle(page)


def table_for(name):
    rows = [
        f'"{region}",{60 if at < 2 else 10},1000'
        for at, region in enumerate(built_in_map(name).ids)
    ]
    return "\n".join(["code,cases,population", *rows]).encode()


@pytest.mark.parametrize(
    "names",
    [
        pytest.param(["us-states-all", "yamagata"], id="wide-and-tall"),
        pytest.param(list(BUILT_IN_MAPS), id="every-built-in-map", marks=pytest.mark.slow),
    ],
)
def test_the_verdict_the_map_its_legend_and_the_p_value_fit(new_visitor, names):
    page = new_visitor(viewport=PROJECTOR)
    page.goto("/")
    expect(headline(page)).to_contain_text("A hotspot stands out")
    check_fit(page, "jp-prefectures")

    upload_table(page, "first.csv", table_for("us-states"))
    expect(headline(page)).to_contain_text("Alabama")
    page.get_by_text("More settings").click()
    pick(page, "Method", "Simulation")
    page.get_by_label("Replicates", exact=True).fill("199")
    page.keyboard.press("Enter")
    expect(page.locator(".st-key-below")).to_contain_text("Replicates: 199")
    for name in names:
        press(page, "Remove")
        expect(page.get_by_text("Upload a table in the sidebar")).to_be_visible()
        pick(page, "Map", BUILT_IN_MAPS[name])
        upload(page, "own.upload.files", f"{name}.csv", table_for(name))
        expect(page.locator(".st-key-head")).to_contain_text(f"{name}.csv")
        expect(page.locator(".st-key-p-values")).to_be_visible()
        check_fit(page, name)


def test_a_space_time_map_fits_and_plays_with_no_round_trip(new_visitor):
    page = new_visitor(viewport=PROJECTOR)
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    page.goto("/?example=us-measles&replicates=99")
    expect(page.locator(".st-key-curve .barlayer")).to_be_attached()
    check_fit(page, "us-states")

    frame, before = the_map(page), len(sent)
    period = frame.locator(".scanviz-player output")
    opening = period.inner_text()
    frame.locator(".scanviz-player input").press("Home")
    expect(period).not_to_have_text(opening)
    other = frame.locator('.scanviz-views button[aria-pressed="false"]')
    colours = other.inner_text()
    other.click()
    expect(frame.locator(".scanviz-legend")).to_contain_text(colours)
    assert len(sent) == before > 0
