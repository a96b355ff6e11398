"""The Scan page in Chromium. Every test also fails on a request beyond the local server."""

import io
import json
import re
import zipfile

import psutil
import pytest

from scanviz.maps.builtin import built_in_map
from scanviz.present import palette
from tests.browser.steps import (
    headline,
    pick,
    press,
    progress,
    regions,
    settle,
    source,
    start_long_scan,
    support,
    switch,
    the_map,
    upload,
    upload_table,
)
from tests.browser.watched import LISTING
from tests.dashboard.samples import GRID_ONES, grid_squares, states_table

expect = pytest.importorskip("playwright.sync_api").expect


def state(page, code):
    return regions(page).nth(built_in_map("us-states").position[code])


def test_the_election_is_drawn_and_follows_the_slider(page):
    page.goto("/?example=us-election-2016")
    expect(regions(page)).to_have_count(48)
    expect(support(page)).to_contain_text("p = 0.382, exact")
    expect(state(page, "CA")).to_have_attribute("fill", palette.YES)
    expect(state(page, "TX")).to_have_attribute("fill", palette.NO)
    expect(the_map(page).locator(".scanviz-hotspot")).to_have_count(1)
    assert state(page, "TX").bounding_box()["width"] > 100

    slider = page.get_by_role("slider", name="Size")
    expect(page.get_by_test_id("stSliderThumbValue")).to_have_text("10")
    expect(page.locator(".st-key-growth .scatterlayer .trace")).to_have_count(3)
    settle(page)
    slider.press("ArrowLeft")
    expect(support(page)).to_contain_text("9 of 9 states")
    expect(page).to_have_url(re.compile("windows=connected:9"))


def test_a_large_upload_is_one_visitors_alone_and_never_reaches_the_disk(new_visitor, server):
    page = new_visitor()
    page.goto("/")
    # The web server would spool anything over 1 MB.
    table = states_table().replace("shrank", "my_secret,notes")
    head, *rows = table.splitlines()
    content = "\n".join([head, *(f"{row},{'x' * 50_000}" for row in rows)]).encode()
    assert len(content) > 2_000_000
    settle(page)
    listing = server.folder / LISTING
    before = len(listing.read_text().splitlines())
    upload_table(page, "private.csv", content)
    expect(support(page)).to_contain_text("p = 0.108, exact")
    opened = listing.read_text().splitlines()[before:]
    assert [path for path in opened if path.startswith(str(server.folder / "tmp"))] == []
    with page.expect_download() as download:
        press(page, "Saved analysis")
    saved = json.loads(download.value.path().read_bytes())
    assert saved["p_value"] == pytest.approx(0.107950599355, rel=1e-9)

    page.reload()
    expect(headline(page)).to_contain_text("my_secret")
    other = new_visitor()
    other.goto(page.url)
    expect(headline(other)).to_contain_text("scrub typhus")
    assert "my_secret" not in other.content()
    written = [path for path in server.folder.rglob("*") if path.is_file()]
    assert [path for path in written if b"my_secret" in path.read_bytes()] == []


def test_a_count_example_links_its_table_to_the_map(page):
    page.goto("/?example=yamagata-simulated")
    expect(support(page)).to_contain_text("p = 0.00414, exact")
    expect(regions(page)).to_have_count(44)
    switch(page, "Window graph")
    expect(the_map(page).locator(".scanviz-chords")).to_have_count(1)
    the_map(page).get_by_role("button", name="Rate").click()
    expect(the_map(page).locator(".scanviz-legend")).to_contain_text("Cases per 100,000")

    highlighted = the_map(page).locator(f'.scanviz-hotspot[stroke="{palette.HIGHLIGHT}"]')
    expect(highlighted).to_have_count(0)
    settle(page)
    page.locator(".st-key-below").get_by_test_id("stDataFrame").first.click(
        position={"x": 16, "y": 52}
    )
    expect(highlighted).to_have_count(1)


def test_a_shift_jis_table_with_a_zipped_shapefile(page, tmp_path):
    import geopandas

    names = [f"髙{numeral}町" for numeral in "一二三四五六七八九十百千万東西南"]
    shapes = geopandas.GeoDataFrame({"名称": names}, geometry=grid_squares(), crs="EPSG:4326")
    shapes.to_crs("EPSG:6674").to_file(tmp_path / "towns.shp", encoding="cp932")
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as zipped:
        for part in tmp_path.iterdir():
            zipped.write(part, part.name)
    rows = [f"{name},{'○' if cell in GRID_ONES else '×'}" for cell, name in enumerate(names)]

    page.goto("/")
    pick(page, "Map", "My own map file")
    upload(page, "own.map.file.files", "towns.zip", archive.getvalue())
    expect(regions(page)).to_have_count(16)
    upload(page, "own.upload.files", "表.csv", "\r\n".join(["町名,増加", *rows]).encode("cp932"))
    expect(support(page)).to_contain_text("p = 0.294, exact")
    expect(headline(page)).to_contain_text("髙")


def test_a_click_flips_a_region_and_undo_restores_it(page):
    page.goto("/?example=us-shrinking-2016")
    expect(support(page)).to_contain_text("5 of 5 states")
    switch(page, "Play")
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    for fill, found in ((palette.NO, "4 of 5"), (palette.YES, "5 of 5"), (palette.NO, "4 of 5")):
        settle(page)
        state(page, "PA").click()
        expect(state(page, "PA")).to_have_attribute("fill", fill)
        expect(support(page)).to_contain_text(found)
    press(page, "Undo")
    expect(support(page)).to_contain_text("p = 0.108, exact")


def test_cells_typed_into_the_table_are_scanned(page):
    page.goto("/?example=us-shrinking-2016")
    source(page, "Type")
    expect(page.get_by_text("Fill in a column")).to_be_visible()
    settle(page)
    page.get_by_label("Or paste").fill(states_table())
    press(page, "Use it")
    expect(support(page)).to_contain_text("p = 0.108, exact")
    editor = page.locator(".st-key-controls-editor").get_by_test_id("stDataFrame")
    # The blank table's editor stays until the run that replaces it has ended.
    expect(editor).to_have_count(1)
    settle(page)
    editor.dblclick(position={"x": 0.8 * editor.bounding_box()["width"], "y": 52})
    page.locator("#portal").get_by_role("textbox").fill("1")
    page.keyboard.press("Enter")
    expect(state(page, "AL")).to_have_attribute("fill", palette.YES)
    page.reload()
    expect(state(page, "AL")).to_have_attribute("fill", palette.YES)


def test_a_long_job_gives_an_estimate_and_survives_a_reload_a_cancel_and_a_killed_worker(
    page, server
):
    start_long_scan(page)
    expect(headline(page)).to_contain_text("Quick estimate")
    expect(support(page)).to_contain_text("simulated")
    expect(page.get_by_text("would be quicker")).to_be_visible()
    expect(progress(page)).to_contain_text("left")
    page.reload()
    expect(progress(page)).to_contain_text("Simulating")
    expect(headline(page)).to_contain_text("Quick estimate")
    press(page, "Cancel", jobs=False)
    expect(page.get_by_text("Cancelled. Your settings are unchanged.")).to_be_visible()
    expect(headline(page)).to_contain_text("no result yet")
    expect(page).to_have_url(re.compile("replicates=100000000"))

    press(page, "Run again")
    expect(progress(page)).to_contain_text("Simulating")
    for worker in psutil.Process(server.process.pid).children():
        worker.kill()
    expect(page.get_by_role("alert")).to_contain_text("Your settings are unchanged")
    expect(page).to_have_url(re.compile("replicates=100000000"))
    expect(page.get_by_role("button", name="Run again")).to_be_visible()


def test_users_text_stays_text(page):
    live = "![a](/live.png) <img src=/live.png> {{7*7}} **b** :red[c] $d$"
    fetched = []
    page.on("request", lambda sent: "live.png" in sent.url and fetched.append(sent.url))
    page.goto("/")
    table = states_table().replace("shrank", live) + f"\n{live},1"
    upload_table(page, "**a** [b](c).csv", table.encode())
    expect(headline(page)).to_contain_text(live)
    expect(the_map(page).locator(".scanviz-legend")).to_contain_text(live)
    state(page, "TX").hover()
    expect(the_map(page).locator(".scanviz-tip")).to_contain_text(live)
    press(page, "Warnings: 1")
    warning = page.get_by_test_id("stPopoverBody").get_by_text("not on this map")
    assert live in warning.inner_text().replace("\u2060", "")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("**a** [b](c).csv")
    page.keyboard.press("Escape")
    page.get_by_text("Check the data").click()
    press(page, "Leave out the rows that are not on the map")
    expect(page.get_by_text("0 not on the map")).to_be_visible()
    settle(page)
    expect(page.get_by_role("button", name="Take back my answers")).to_be_visible()
    assert fetched == []


def test_a_phone_shows_the_finding_and_the_map_without_scrolling_sideways(new_visitor):
    page = new_visitor(viewport={"width": 390, "height": 844}, locale="ja-JP", color_scheme="dark")
    page.goto("/")
    expect(headline(page)).to_contain_text("ホットスポット")
    expect(regions(page).first).to_be_in_viewport()
    main = page.get_by_test_id("stMain")
    assert main.evaluate("element => element.scrollWidth <= element.clientWidth")
    expect(page.get_by_test_id("stExpandSidebarButton")).to_be_visible()
