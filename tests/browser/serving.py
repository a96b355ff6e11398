"""Start the dashboard on this machine, and open it in a Chromium that can reach nothing else."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import scanviz

BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
BROWSER_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
START_SECONDS = 120


def find_browser(*, whole=False):
    """Unless a `whole` browser is needed, prefer the shell, which draws no toolbars of its own."""
    names = BROWSER_NAMES if whole else ("chromium-headless-shell", *BROWSER_NAMES)
    return next(filter(None, map(shutil.which, names)), None)


def scanviz_words(port):
    return ["scanviz", f"--port={port}", "--host=127.0.0.1", "--no-browser"]


@contextmanager
def serve(folder, command=scanviz_words, **environment):
    """The address and process of a server whose log, cache and temporary files are in `folder`."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    log = folder / "server.log"
    (folder / "tmp").mkdir(exist_ok=True)
    own = {
        "SCANVIZ_CACHE_DIR": str(folder / "cache"),
        "TMPDIR": str(folder / "tmp"),
        "PYTHONPATH": str(Path(scanviz.__file__).parents[1]),
    }
    with log.open("wb") as output:
        process = subprocess.Popen(
            [sys.executable, "-m", *command(port)],
            cwd=folder,
            env=os.environ | own | environment,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        deadline = time.monotonic() + START_SECONDS
        while not _listening(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"The dashboard did not start:\n{log.read_text()}")
            time.sleep(0.05)
        yield f"http://127.0.0.1:{port}", process
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def fenced_context(browser, address, outside, **options):
    """A fresh browser profile. Requests beyond `address` are aborted and added to `outside`."""
    options = {"viewport": {"width": 1440, "height": 900}, "locale": "en-US"} | options
    context = browser.new_context(base_url=address, **options)

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    context.route(lambda url: not url.startswith((f"{address}/", "file:")), refuse)
    return context
