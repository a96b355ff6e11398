"""Serve the dashboard on 127.0.0.1, and read its pages over Streamlit's WebSocket.

AppTest has no timers and cannot open a page by its address, so it needs the dashboard's private
names to see a whole page. This client needs none.
"""

import contextlib
import http.client
import socket
import subprocess
import sys
import time
from pathlib import Path

from tests.release.harness import PATIENCE_SECONDS, environment

HOST = "127.0.0.1"


def free_port():
    with socket.create_server((HOST, 0)) as listener:
        return listener.getsockname()[1]


def status_of(port, path):
    with contextlib.closing(
        http.client.HTTPConnection(HOST, port, timeout=PATIENCE_SECONDS)
    ) as server:
        server.request("GET", path)
        return server.getresponse().status


@contextlib.contextmanager
def serving(words, port, **settings):
    """Run Python with these words, from when it listens on the port."""
    # The least memory allows one worker, which compiles nothing ahead of need.
    settings |= {"SCANVIZ_MEMORY_MB": "1792", "STREAMLIT_BROWSER_GATHER_USAGE_STATS": "false"}
    with open("server.log", "wb") as log:
        process = subprocess.Popen(
            [sys.executable, *words], env=environment(**settings), stdout=log, stderr=log
        )
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not _is_listening(port):
            assert process.poll() is None, Path("server.log").read_text()
            assert time.monotonic() < deadline
            time.sleep(0.05)
        yield
    finally:
        process.kill()
        process.wait()


def visit(port, address, is_complete):
    """A page's elements by kind, once `is_complete` accepts them. Timers fire at once."""
    from streamlit.proto.BackMsg_pb2 import BackMsg
    from websockets.sync.client import connect

    request = BackMsg()
    state = request.rerun_script
    state.page_name, _, state.query_string = address.lstrip("/").partition("?")
    deadline = time.monotonic() + PATIENCE_SECONDS
    with (
        socket.create_connection((HOST, port)) as line,
        connect(f"ws://{HOST}:{port}/_stcore/stream", sock=line, max_size=None) as stream,
    ):
        while time.monotonic() < deadline:
            stream.send(request.SerializeToString())
            elements, timers = _read_run(stream, state)
            assert "exception" not in elements, elements["exception"]
            if is_complete(elements):
                return elements
            assert timers, f"{address} stopped short: {elements.get('alert')}"
            state.fragment_id = timers[0]
            time.sleep(0.05)
    raise TimeoutError(address)


def _read_run(stream, state):
    """The elements of one run, or of the whole run that it set off, and the timers left running."""
    from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

    elements, timers = {}, []
    while True:
        message = ForwardMsg.FromString(stream.recv(PATIENCE_SECONDS))
        match message.WhichOneof("type"):
            case "new_session":
                elements, timers = {}, []
            case "navigation":
                # As a browser does. A timer's rerun would otherwise land on the first page.
                state.page_script_hash = message.navigation.page_script_hash
            case "auto_rerun":
                timers.append(message.auto_rerun.fragment_id)
            case "delta" if kind := message.delta.new_element.WhichOneof("type"):
                elements.setdefault(kind, []).append(getattr(message.delta.new_element, kind))
            case "script_finished" if (
                message.script_finished == message.FINISHED_FRAGMENT_RUN_SUCCESSFULLY
            ):
                return elements, [state.fragment_id]
            case "script_finished" if message.script_finished != message.FINISHED_EARLY_FOR_RERUN:
                return elements, timers


def _is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0
