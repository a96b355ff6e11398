import csv
import re

from playwright.sync_api import expect

from tests.browser.steps import press, settle, support

FIRST_ROW, ROW_HEIGHT = 52, 35


def test_a_batch_from_its_link_to_one_row_on_the_map(page):
    page.goto("/batch?first=pop1997&last=pop1999&changes=rises&sizes=10,15")
    expect(page.locator(".st-key-headline")).to_contain_text("no p-value is below 0.05 (scans: 4)")
    chosen = page.locator(".st-key-batch-row")
    expect(chosen).to_contain_text("14 of 15 prefectures")
    expect(chosen).to_contain_text("p = 0.108, exact")
    drawn = page.frame_locator("iframe").first
    expect(drawn.locator("path.scanviz-region")).to_have_count(47)
    expect(page.locator(".bartext")).to_have_text(list("0210001000"))

    table = page.get_by_test_id("stDataFrame")
    expect(table.locator("td").first).to_have_text("1999: rise from 1998")
    settle(page)
    table.click(position={"x": 60, "y": FIRST_ROW + ROW_HEIGHT})
    expect(chosen).to_contain_text("10 of 10 prefectures")
    expect(chosen).to_contain_text("p = 0.143, exact")

    with page.expect_download() as download:
        press(page, "Download every row")
    rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert [row["column"] for row in rows] == ["pop1998"] * 2 + ["pop1999"] * 2

    press(page, "Open on the Scan page")
    expect(page).not_to_have_url(re.compile("batch"))
    expect(support(page)).to_contain_text("p = 0.143, exact")
