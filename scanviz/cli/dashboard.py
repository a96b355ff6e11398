"""`scanviz` with no command: serve the dashboard, and open it in a browser."""

import argparse
import errno
import os
import socket
import sys
import threading
import time
from pathlib import Path

from scanviz.cli.output import print_notice, print_text
from scanviz.core.errors import InputError

SCRIPT = Path(__file__).resolve().parents[1] / "dashboard" / "main.py"
DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORTS = range(8501, 8601)
_THIS_MACHINE = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=int, metavar="N", help="default: the first free one from 8501")
    add(
        "--host",
        default=DEFAULT_HOST,
        metavar="H",
        help="the address to listen on (default: %(default)s, this machine only)",
    )
    add("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: argparse.Namespace) -> None:
    from scanviz.dashboard.jobs import shared_queue

    host, port = arguments.host, choose_port(arguments.host, arguments.port)
    # The workers import and compile while Streamlit starts.
    shared_queue()
    if not (host.startswith("127.") or host in ("localhost", "::1")):
        print_notice(
            f"Warning: the dashboard has no sign-in, so anyone who can reach {host} may use it."
        )
    browser = not arguments.no_browser and _has_screen()

    from streamlit.web.cli import main as streamlit

    threading.Thread(target=_announce, args=(host, port, browser), daemon=True).start()
    streamlit(streamlit_words(host, port), prog_name="streamlit")


def streamlit_words(host: str, port: int, script: Path = SCRIPT) -> list[str]:
    """The arguments of `streamlit`. The other settings are in a file beside the script."""
    options = {
        "server.address": host,
        "server.port": port,
        # Otherwise Streamlit asks for an email address before it starts.
        "server.headless": "true",
        "server.fileWatcherType": "none",
        "browser.gatherUsageStats": "false",
        # To print its welcome, Streamlit may ask an outside service for this machine's address.
        "logger.hideWelcomeMessage": "true",
    }
    return ["run", str(script), *(f"--{name}={value}" for name, value in options.items())]


def choose_port(host: str, port: int | None) -> int:
    """`port` if it is free, or when none is given the first free default."""
    if port is not None and not 1 <= port <= 65535:
        raise InputError("--port is {port}. Give a number from 1 to 65535.", port=port)
    if not host.strip():
        raise InputError("--host is blank. Give an address, such as {usual}.", usual=DEFAULT_HOST)
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in DEFAULT_PORTS if port is None else [port]:
        try:
            socket.create_server((host, candidate), family=family).close()
        except PermissionError:
            if port is not None:
                raise InputError(
                    "Port {port} is reserved. Give a --port above 1023.", port=port
                ) from None
        except (OSError, TypeError) as error:
            if getattr(error, "errno", None) != errno.EADDRINUSE:
                raise InputError(
                    "--host={host} is not an address of this machine. "
                    "Leave it out to listen on {usual}.",
                    host=host,
                    usual=DEFAULT_HOST,
                ) from None
        else:
            return candidate
    raise InputError(
        "Port {port} is in use. Give another --port, or stop what is using it.", port=candidate
    )


def _has_screen() -> bool:
    """Without one, Python would start a text browser in the server's own terminal."""
    return sys.platform in ("win32", "darwin") or any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    )


def _announce(host: str, port: int, browser: bool) -> None:
    """Print the address, and open it, once the server answers."""
    import webbrowser

    from streamlit import config

    host = _THIS_MACHINE.get(host, host)
    while True:
        try:
            socket.create_connection((host, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.05)
    scheme = "https" if config.get_option("server.sslCertFile") else "http"
    path = config.get_option("server.baseUrlPath").strip("/")
    url = f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}/{path}"
    print_text(f"scanviz is running at {url} (Ctrl-C stops it)")
    sys.stdout.flush()
    if browser:
        webbrowser.open(url)
    from scanviz.dashboard.preload import preload

    preload()
