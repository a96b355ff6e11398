"""What a visitor waits for in Chromium: the first page, a widget's change, and a busy server."""

import contextlib
import socket
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Event
from typing import Any
from urllib.parse import urlsplit

import psutil

from benchmarks.harness import Bench, Case, Side, Unavailable
from scanviz.cli.dashboard import streamlit_words
from scanviz.dashboard.jobs.capacity import Capacity
from tests.browser import steps
from tests.browser.serving import BROWSER_FLAGS, fenced_context, find_browser, serve

PATIENCE_MS = 300_000
VISITORS = 10
ELECTION = "example=us-election-2016"
# The first two get the long lane, so one of each kind is running.
LONG_SCANS = [
    f"example={example}&method=monte-carlo&replicates={replicates}"
    for example, replicates in [("us-measles", 10_000_000), ("nc-sids", 100_000_000)] * 2
]
# From the 10 states of the election's example.
SIZES = range(11, 20)
SETTLING_SECONDS = 10
PAUSE_SECONDS = 0.3


@contextlib.contextmanager
def chromium(bench: Bench) -> Iterator[Callable[[str], Any]]:
    """Makes a page in a profile of its own, for a server's address."""
    api = bench.module("playwright.sync_api")
    if (executable := find_browser(whole=True)) is None:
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
    open_page(page, f"/?{ELECTION}").locator(".st-key-null .barlayer").wait_for(state="attached")
    steps.settle(page)
    return page


def wait_until_quiet(process: Any) -> None:
    """Until the workers have finished compiling in the background."""
    server = psutil.Process(process.pid)
    time.sleep(max(0, server.create_time() + Capacity.opening_seconds + 2 - time.time()))
    while sum(worker.cpu_percent(0.5) for worker in server.children()) > 5:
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
        steps.settle(page)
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


def visit(action: Callable[[Bench, Any], str], bench: Bench) -> str:
    """Time a lone visitor's `action`."""
    with chromium(bench) as new_page, serve(bench.folder) as (address, process):
        page = open_whole_page(new_page(address))
        wait_until_quiet(process)
        with bench.watching(process.pid):
            return action(bench, page)


class Visitor:
    """Asks over the WebSocket for what a browser would, and draws nothing."""

    def __init__(self, stream: Any, query: str) -> None:
        from streamlit.proto.BackMsg_pb2 import BackMsg

        self._stream = stream
        self._request = BackMsg()
        self._request.rerun_script.query_string = query
        # Of the latest run: its elements by kind, and each timer's seconds and fragment.
        self.shown: dict[str, list[Any]] = {}
        self._timers: list[tuple[float, str]] = []
        self._run()

    def move(self, label: str, value: int) -> None:
        slider = next(each for each in self.shown["slider"] if each.label.startswith(label))
        widgets = self._request.rerun_script.widget_states.widgets
        del widgets[:]
        widgets.add(id=slider.id).double_array_value.data.append(value)
        self._run()

    def wait(self, stop: Event | None = None) -> None:
        """Fire the page's timers, each when a browser would, until none is left."""
        stop = stop or Event()
        while self._timers and not stop.wait(min(self._timers)[0]):
            self._run(min(self._timers)[1])

    def _run(self, fragment: str = "") -> None:
        from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

        state = self._request.rerun_script
        state.fragment_id = fragment
        self._stream.send(self._request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(self._stream.recv(PATIENCE_MS / 1000))
            match message.WhichOneof("type"):
                case "new_session":
                    self.shown = {}
                case "navigation":  # Only a whole run has one, and it sets its timers anew.
                    self._timers = []
                    state.page_script_hash = message.navigation.page_script_hash
                case "auto_rerun":
                    timer = (message.auto_rerun.interval, message.auto_rerun.fragment_id)
                    self._timers = [*{*self._timers, timer}]
                case "delta" if kind := message.delta.new_element.WhichOneof("type"):
                    self.shown.setdefault(kind, []).append(getattr(message.delta.new_element, kind))
                case "script_finished" if (
                    message.script_finished != message.FINISHED_EARLY_FOR_RERUN
                ):
                    return


def servers_share(long_scans: list[str], visitors: int, bench: Bench) -> list[str]:
    """From a slider's request to the end of the run that has the result. Gives each step's line."""
    from websockets.sync.client import connect

    with serve(bench.folder) as (address, process), contextlib.ExitStack() as visits:
        server = urlsplit(address)

        def arrive(query: str) -> Visitor:
            line = visits.enter_context(socket.create_connection((server.hostname, server.port)))
            stream = connect(f"ws://{server.netloc}/_stcore/stream", sock=line, max_size=None)
            return Visitor(visits.enter_context(stream), query)

        readers = [arrive(ELECTION) for _ in range(visitors - len(long_scans))]
        with ThreadPoolExecutor(len(readers)) as waiting:
            list(waiting.map(Visitor.wait, readers))
        wait_until_quiet(process)
        busy, stop = [arrive(query) for query in long_scans], Event()
        with ThreadPoolExecutor(VISITORS) as polling, bench.watching(process.pid):
            try:
                polls = [polling.submit(other.wait, stop) for other in busy]
                # Long enough for the jobs to prove long, and for spare workers to start.
                time.sleep(SETTLING_SECONDS if busy else 0)
                lines = [timed_step(bench, readers[0], size) for size in SIZES]
                if any(poll.done() for poll in polls):
                    raise RuntimeError("A long scan ended before the last step")
            finally:
                stop.set()
        if busy:
            queued = sum("in the queue" in other.shown["progress"][0].text for other in busy)
            bench.note(f"{len(busy) - queued} long jobs running and {queued} queued")
        return lines


def timed_step(bench: Bench, visitor: Visitor, size: int) -> str:
    time.sleep(PAUSE_SECONDS)
    with bench.timed():
        visitor.move("Size", size)
        visitor.wait()
    return next(each.body for each in visitor.shown["text"] if f"of {size} states" in each.body)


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
        ours=Side("scanviz", partial(visit, move_slider)),
        check=lambda headline: ", exact" in headline,
        max_seconds=0.25,
    ),
    Case(
        name="view-switch",
        title="A change of the map's colours",
        ours=Side("scanviz", partial(visit, change_view)),
        check=lambda legend: "Democratic" in legend,
        max_seconds=0.1,
    ),
    Case(
        name="ten-sessions",
        title=f"The server's share of a slider's step, with {len(LONG_SCANS)} long jobs",
        ours=Side(f"among {VISITORS} visitors", partial(servers_share, LONG_SCANS, VISITORS)),
        peers=(Side("a lone visitor", partial(servers_share, [], 1)),),
        check=lambda lines: all(", exact" in line for line in lines),
        min_ratio=1 / 3,
    ),
]
