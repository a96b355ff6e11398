"""Try an installed scanviz away from the checkout: `python -m tests.cli.installed PROGRAM`."""

import json
import math
import os
import shlex
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.browser.serving import BROWSER_FLAGS, fenced_context, find_browser

PATIENCE = 300
MAPS = (
    *("us-states", "us-states-all", "us-counties --states RI", "nc-counties"),
    *("jp-prefectures", "jp-municipalities --prefectures 31", "yamagata", "yamagata-2000"),
)
EXPORTS = ("html", "csv", "geojson", "gpkg", "png", "svg", "json")


def environment(folder):
    own = {"SCANVIZ_CACHE_DIR": str(folder / "cache")}
    return {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | own


def output_of(program, folder, line):
    print("scanviz", line, flush=True)
    return subprocess.run(
        [*program, *shlex.split(line)],
        cwd=folder,
        env=environment(folder),
        stdout=subprocess.PIPE,
        timeout=PATIENCE,
        check=True,
    ).stdout


@contextmanager
def dashboard(program, folder):
    """The address that `scanviz` prints, while it serves there."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with subprocess.Popen(
        [*program, "--port", str(port), "--no-browser"],
        cwd=folder,
        env=environment(folder),
        stdout=subprocess.PIPE,
        text=True,
    ) as server:
        try:
            address = f"http://127.0.0.1:{port}"
            assert address in server.stdout.readline()
            yield address
        finally:
            server.terminate()
            # Streamlit prints before it stops, so the pipe must stay open until then.
            try:
                server.communicate(timeout=PATIENCE)
            finally:
                server.kill()


def check_commands(program, folder):
    outs = " ".join(f"--out result.{kind}" for kind in EXPORTS)
    line = f"scan --example us-election-2016 --windows connected:25 --json {outs}"
    result = json.loads(output_of(program, folder, line))
    assert math.isclose(result["p_value"], 0.528056015882), result["p_value"]
    assert result["looked_up"], "The stored tables were left out of the installation."
    assert all((folder / f"result.{kind}").stat().st_size for kind in EXPORTS)
    for name in MAPS:
        line = f"tail --map {name} --windows connected:1 --k 1 --p 0.01 --json"
        tail = json.loads(output_of(program, folder, line))
        assert math.isclose(tail["p_value"], 1 - 0.99 ** tail["window_count"]), tail


def check_dashboard(program, folder):
    from playwright.sync_api import sync_playwright

    print("scanviz", flush=True)
    outside = []
    with dashboard(program, folder) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=BROWSER_FLAGS)
        page = fenced_context(browser, address, outside).new_page()
        page.set_default_timeout(1000 * PATIENCE)
        page.goto("/")
        page.get_by_text("exact)").first.wait_for()
        page.frame_locator("iframe").first.locator("path.leaflet-interactive").first.wait_for()
        browser.close()
    assert outside == []


if __name__ == "__main__":
    installed = [str(Path(sys.argv[1]).resolve())]
    with tempfile.TemporaryDirectory() as scratch:
        check_commands(installed, Path(scratch))
        check_dashboard(installed, Path(scratch))
