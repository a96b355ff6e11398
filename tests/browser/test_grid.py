"""The minesweeper example, and a long run that is cancelled."""

import csv

import pytest

from tests.browser.steps import press, settle

expect = pytest.importorskip("playwright.sync_api").expect


def test_the_page_opens_on_the_minesweeper_example(page):
    page.goto("/grid")
    expect(page.locator(".st-key-headline")).to_contain_text("The fullest 3x3 window holds")
    # Until the last run ends, a chart may stand beside the one that it replaces, and the button
    # offers only a part of the study.
    settle(page)
    heat_map = page.locator(".st-key-grid-heat-map")
    expect(heat_map.locator(".heatmaplayer image")).to_be_visible()
    expect(heat_map.locator(".shapelayer path").last).to_be_visible()
    expect(page.locator(".st-key-grid-distribution .legend")).to_contain_text("Approximate")
    expect(page.locator(".st-key-grid-dependence .legend")).to_contain_text("Independent cells")
    expect(page.get_by_role("button", name="Cancel")).to_have_count(0)

    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    with open(download.value.path(), encoding="utf-8-sig") as file:
        rows = {(r["model"], r["method"]): r for r in csv.DictReader(file) if r["n"] == "32"}
    for method in ("simulate", "approximate"):
        dependent, independent = rows["minesweeper:0.1", method], rows["binomial:8,0.1", method]
        assert abs(float(dependent["cdf"]) - 0.9531) <= float(dependent["error"]) < 0.005
        assert float(independent["cdf"]) > 0.9999

    settle(page)
    page.get_by_text("Plant a cluster").click()
    expect(page.locator(".st-key-headline")).to_contain_text("more than chance explains")


def test_a_long_run_shows_progress_and_can_be_cancelled(page):
    page.goto("/grid?size=1500x1500&method=simulate&replicates=500000")
    settle(page)
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.get_by_text("Simulating grids")).to_be_visible()
    press(page, "Cancel", jobs=False)
    expect(page.get_by_text("Cancelled")).to_be_visible()
    expect(page.get_by_label("Rows").first).to_have_value("1500")
