"""One server and one browser for the whole run, and a fresh profile for each visitor."""

import os
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.browser.serving import BROWSER_FLAGS, fenced_context, find_browser, scanviz_words, serve

# Long enough for a first compilation on a busy machine. A wait ends when its condition holds.
PATIENCE_MS = 90_000


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


def _do_without(reason):
    if os.environ.get("SCANVIZ_REQUIRE_BROWSER") == "1":
        pytest.fail(f"SCANVIZ_REQUIRE_BROWSER is set, but {reason}.", pytrace=False)
    pytest.skip(f"Browser tests skipped: {reason}.")


@pytest.fixture(scope="session")
def browser():
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        _do_without("Playwright is not installed")
    executable = find_browser()
    if executable is None:
        _do_without("no Chromium or Chrome is on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=BROWSER_FLAGS)
        yield chromium
        chromium.close()


def watched(port):
    return ["tests.browser.watched", *scanviz_words(port)[1:]]


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """The running dashboard: its `address`, its `process`, and the `folder` it may write in."""
    folder = tmp_path_factory.mktemp("server")
    with serve(folder, watched) as (address, process):
        yield SimpleNamespace(address=address, process=process, folder=folder)


@pytest.fixture
def new_visitor(browser, server):
    """Makes blank pages in separate profiles. An outside request or a traceback fails the test."""
    outside, contexts = [], []
    log = server.folder / "server.log"
    logged = log.stat().st_size

    def visitor(**options):
        contexts.append(fenced_context(browser, server.address, outside, **options))
        contexts[-1].set_default_timeout(PATIENCE_MS)
        return contexts[-1].new_page()

    yield visitor
    for context in contexts:
        context.close()
    assert outside == []
    written = log.read_bytes()[logged:].decode(errors="replace")
    assert "Traceback" not in written, written


@pytest.fixture
def page(new_visitor):
    """A blank page: `page.goto("/")` opens the dashboard."""
    return new_visitor()
