"""What a visitor waits for in Chromium: the first page, a widget's change, and a busy server."""

import contextlib
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import psutil

from benchmarks.harness import Bench, Case, Side, Unavailable
from scanviz.cli.dashboard import streamlit_words
from scanviz.dashboard.jobs.capacity import Capacity
from tests.browser import steps
from tests.browser.serving import BROWSER_FLAGS, fenced_context, find_browser, serve

PATIENCE_MS = 300_000
SESSIONS = 10
HEAVY_SESSIONS = 4
# From the 10 states of the election's example.
SIZES = range(11, 20)


@contextlib.contextmanager
def chromium(bench: Bench) -> Iterator[Callable[[str], Any]]:
    """Makes a page in a profile of its own, for a server's address."""
    api = bench.module("playwright.sync_api")
    if (executable := find_browser()) is None:
        raise Unavailable("no Chromium or Chrome is on PATH")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=BROWSER_FLAGS)

        def new_page(address: str) -> Any:
            context = fenced_context(browser, address, [])
            context.set_default_timeout(PATIENCE_MS)
            return context.new_page()

        yield new_page


def wait_for_text(page: Any, selector: str, text: str) -> None:
    """Looks on every frame. A locator's own wait backs off to twice a second."""
    page.wait_for_function(
        "([selector, text]) => document.querySelector(selector)?.textContent.includes(text)",
        arg=[selector, text],
    )


def wait_for_map(page: Any, selector: str) -> None:
    page.wait_for_function(
        "selector => document.querySelector('.st-key-picture iframe')"
        "?.contentDocument?.querySelector(selector)",
        arg=selector,
    )


def open_page(page: Any, path: str = "/") -> Any:
    page.goto(path, wait_until="commit")
    wait_for_text(page, ".st-key-support", ", exact")
    wait_for_map(page, ".scanviz-hotspot")
    return page


def open_whole_page(page: Any) -> Any:
    """The charts follow the map."""
    open_page(page, "/?example=us-election-2016").locator(".st-key-null .barlayer").wait_for(state="attached")
    return page


def wait_until_quiet(process: Any) -> None:
    """Until the workers have finished compiling in the background."""
    time.sleep(Capacity.opening_seconds)
    workers = psutil.Process(process.pid).children()
    while sum(worker.cpu_percent(0.5) for worker in workers) > 5:
        continue


def first_page(bench: Bench) -> str:
    """From starting the server, with nothing compiled, to the map with its hotspot and p-value."""
    with chromium(bench) as new_page, contextlib.ExitStack() as running:
        with bench.timed():
            uncompiled = str(bench.folder / "numba")
            address, _ = running.enter_context(serve(bench.folder, NUMBA_CACHE_DIR=uncompiled))
            page = open_page(new_page(address))
        return steps.support(page).inner_text()


def first_word(bench: Bench) -> str:
    """The same for a Streamlit app of one word: the least that any page can take."""
    script = bench.folder / "word.py"
    script.write_text("import streamlit as st\nst.text('word')\n")

    def words(port: int) -> list[str]:
        return ["streamlit", *streamlit_words("127.0.0.1", port, script)]

    with chromium(bench) as new_page, contextlib.ExitStack() as running:
        with bench.timed():
            address, _ = running.enter_context(serve(bench.folder, words))
            page = new_page(address)
            page.goto("/", wait_until="commit")
            wait_for_text(page, "[data-testid=stText]", "word")
        return page.get_by_test_id("stText").inner_text()


def move_slider(bench: Bench, page: Any) -> str:
    for size in SIZES:
        slider = page.get_by_role("slider", name="Size")
        slider.focus()
        with bench.timed():
            page.keyboard.press("ArrowRight")
            wait_for_text(page, ".st-key-support", f"of {size} states")
    return steps.support(page).inner_text()


def change_view(bench: Bench, page: Any) -> str:
    legend = steps.the_map(page).locator(".scanviz-legend")
    for name, title in [("Share of ties", "Share of the tied"), ("Yes or no", "Democratic")] * 4:
        button = steps.the_map(page).get_by_role("button", name=name)
        button.hover()
        with bench.timed():
            page.mouse.down()
            page.mouse.up()
            page.wait_for_function(
                "title => document.querySelector('.st-key-picture iframe').contentDocument"
                ".querySelector('.scanviz-legend').textContent.includes(title)",
                arg=title,
            )
    return legend.inner_text()


def visit(action: Callable[[Bench, Any], str], sessions: int, bench: Bench) -> str:
    """Time one visitor's `action`. Of the other sessions, some run minutes of simulation."""
    with chromium(bench) as new_page, serve(bench.folder) as (address, process):
        page = open_whole_page(new_page(address))
        wait_until_quiet(process)
        others = [new_page(address) for _ in range(sessions - 1)]
        for other in others[HEAVY_SESSIONS:]:
            open_whole_page(other)
        for other in others[:HEAVY_SESSIONS]:
            steps.start_long_scan(other)
        with bench.watching(process.pid):
            answer = action(bench, page)
        if others:
            bars = [steps.progress(other).inner_text() for other in others[:HEAVY_SESSIONS]]
            waiting = sum("in the queue" in bar for bar in bars)
            bench.note(f"{len(bars) - waiting} long jobs running and {waiting} queued")
        return answer


CASES = [
    Case(
        name="first-page",
        title="The dashboard's first page, from a start with nothing compiled",
        ours=Side("scanviz", first_page),
        peers=(Side("a Streamlit app of one word", first_word),),
        agree=lambda _, text: text == "word",
        check=lambda headline: ", exact" in headline,
        max_seconds=5,
    ),
    Case(
        name="size-slider",
        title="A step of the size slider on the US map",
        ours=Side("scanviz", partial(visit, move_slider, 1)),
        check=lambda headline: ", exact" in headline,
        max_seconds=0.5,
    ),
    Case(
        name="view-switch",
        title="A change of the map's colours",
        ours=Side("scanviz", partial(visit, change_view, 1)),
        check=lambda legend: "Democratic" in legend,
        max_seconds=0.5,
    ),
    Case(
        name="ten-sessions",
        title=f"A step of the slider among {SESSIONS} sessions, {HEAVY_SESSIONS} with long jobs",
        ours=Side("scanviz", partial(visit, move_slider, SESSIONS)),
        check=lambda headline: ", exact" in headline,
    ),
]
