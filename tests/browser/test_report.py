"""The exported report, opened from disk with no network."""

from dataclasses import replace

import pytest

from scanviz.present import palette
from scanviz.present.exports import export
from scanviz.studies.examples import EXAMPLES
from tests.present.made import (
    LIVE_TEXTS,
    counts_on,
    exact,
    in_time,
    made,
    outbreak,
    scanned,
    squares,
)

expect = pytest.importorskip("playwright.sync_api").expect


@pytest.fixture
def open_report(browser, tmp_path):
    """Opens a scan's report. A request for anything else, or a script's error, fails the test."""
    contexts, faults = [], []
    path = tmp_path / "report.html"

    def opened(scan, language="en", **options):
        path.write_bytes(export(*scan, "html", language))
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        page.on("request", lambda sent: sent.url == path.as_uri() or faults.append(sent.url))
        page.on("pageerror", faults.append)
        # A request that the page's own policy blocks shows only here.
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.goto(path.as_uri(), timeout=0)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []


def example(key):
    return scanned(EXAMPLES[key].request())


def test_a_report_holds_the_whole_analysis_and_its_map_works(open_report):
    scan = example("yamagata-simulated")
    page = open_report(scan)
    expect(page.locator(".support").first).to_contain_text("(p = 0.00414, exact)")
    expect(page.locator("#caveat")).to_contain_text("simulated")
    expect(page.locator("#credits")).to_contain_text("Meteorological Agency")
    expect(page.locator("#references")).to_contain_text("Kuriki")
    expect(page.locator("#settings")).to_contain_text("connected:1-2")
    expect(page.locator("#null-chart .annotation")).to_have_text("Observed: 7.740")
    regions, rows = page.locator("path.scanviz-region"), page.locator("#hotspots tbody tr")
    expect(regions).to_have_count(44)
    numbers = rows.locator("td:first-child").all_inner_texts()
    assert sorted(page.locator(".scanviz-badge").all_inner_texts()) == numbers != []

    sakata = regions.nth(scan[1].map.position["06204"])
    expect(sakata).to_have_attribute("fill", palette.DIVERGING[-1])
    page.get_by_role("button", name="Cases", exact=True).click()
    expect(sakata).to_have_attribute("fill", palette.SEQUENTIAL[-1])
    page.get_by_label("Window graph").check()
    assert page.locator(".scanviz-edges").get_attribute("d").count("M") == 110
    assert page.locator(".scanviz-chords").get_attribute("d").count("M") == len(
        scan[2].recursion.chords
    )

    highlighted = page.locator(f'.scanviz-hotspot[stroke="{palette.HIGHLIGHT}"]')
    expect(highlighted).to_have_count(0)
    rows.first.click()
    east = "path => path.getBBox().x + path.getBBox().width"
    yuza = regions.nth(scan[1].map.position["06461"])
    edge = max(sakata.evaluate(east), yuza.evaluate(east))
    assert highlighted.evaluate(east) == pytest.approx(edge, abs=3)


def test_the_slider_recolours_the_map_and_outlines_a_hotspot_while_it_lasts(open_report):
    page = open_report(outbreak())
    period, outline = page.locator(".scanviz-player output"), page.locator(".scanviz-hotspot")
    first = page.locator('[data-position="0"]')
    expect(period).to_have_text("2024-03-05 to 2024-03-07")
    expect(first).to_have_attribute("fill", palette.DIVERGING[-1])
    expect(outline).to_have_count(1)
    first.hover()
    # 114 cases fall over 60 equal cells.
    expect(page.locator(".scanviz-tip")).to_contain_text("Cases30Expected5.7")

    page.locator(".scanviz-player input").press("Home")
    expect(period).to_have_text("2024-03-01 to 2024-03-03")
    expect(first).to_have_attribute("fill", palette.DIVERGING[2])
    expect(outline).to_have_count(0)
    page.get_by_label("Start playing").click()
    expect(period).to_have_text("2024-03-08 to 2024-03-10")
    expect(page.get_by_label("Start playing")).to_be_visible()
    page.locator("#hotspots tbody tr").first.click()
    expect(period).to_have_text("2024-03-05 to 2024-03-07")
    expect(page.locator("#curve0-chart .barlayer .point")).to_have_count(10)


def test_a_replay_is_charted_and_users_text_stays_text_in_time(open_report):
    page = open_report(outbreak(7, LIVE_TEXTS, replay=4))
    expect(page.locator("#replay-chart .scatterlayer .point")).to_have_count(4)
    names = page.locator("#periods-chart .ytick text")
    expect(names).to_have_count(6)
    assert set(names.all_text_contents()) == set(LIVE_TEXTS)
    assert page.evaluate("window.ran") is None


def test_a_time_series_in_japanese_fits_a_dark_phone(open_report):
    phone = {"viewport": {"width": 390, "height": 800}, "color_scheme": "dark"}
    page = open_report(example("trisomy"), "ja", **phone)
    expect(page.locator("#time-chart .barlayer .point")).to_have_count(24)
    expect(page.locator(".support").first).to_contain_text("p = 0.0175、正確")
    expect(page.locator("#time-chart .xtick text").first).to_have_css("fill", "rgb(232, 234, 238)")
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def live_scan():
    scan = made(
        counts_on(squares(LIVE_TEXTS), label=" ".join(LIVE_TEXTS)), (("r0", "r1"), exact(0.01))
    )
    return scan._replace(result=replace(scan.result, warnings=LIVE_TEXTS))


def test_users_text_stays_text_on_the_page_and_the_map(open_report):
    scan = live_scan()
    page = open_report(scan)
    expect(page.locator("h1")).to_have_text(scan.observations.label)
    expect(page.locator("#warnings li")).to_have_text(list(LIVE_TEXTS))
    expect(page.locator(".scanviz-legend b")).to_contain_text(scan.observations.label)
    for position, text in enumerate(LIVE_TEXTS):
        page.locator(f'[data-position="{position}"]').hover()
        expect(page.locator(".scanviz-tip b")).to_have_text(text)
    assert page.evaluate("window.ran") is None
    assert page.locator("img").count() == 0


def test_users_text_stays_text_in_a_chart(open_report):
    scan = live_scan()
    page = open_report(in_time(scan))
    expect(page.locator("#time-chart .xtick text")).to_have_text(list(LIVE_TEXTS))
    expect(page.locator("#time-chart .ytitle")).to_have_text(scan.observations.label)
    page.locator("#time-chart .barlayer .point").nth(2).hover(force=True)
    expect(page.locator("#time-chart .hovertext").first).to_have_text(f"{LIVE_TEXTS[2]}: 1")
