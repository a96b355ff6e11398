"""Keeps Ctrl-C, closed pipes and narrow encodings from ending in a traceback."""

import codecs
import contextlib
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator

_PLAINER = {
    "“": '"',
    "”": '"',
    "‘": "'",
    "’": "'",
    "–": "-",
    "—": "-",
    "…": "...",
    "×": "x",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "±": "+/-",
    "∞": "infinity",
}


@contextlib.contextmanager
def command_console() -> Iterator[None]:
    """Set up the process for one command."""
    codecs.register_error("scanviz-plainer", _write_plainer)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="scanviz-plainer")
    # Python's own handler waits for compiled code to return, and the compiler can swallow it.
    stops_at_once = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if stops_at_once:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        if stops_at_once:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def flush_output() -> None:
    """Meet a closed pipe or full disk now, and not while Python shuts down."""
    if sys.stdout is not None:
        sys.stdout.flush()


def silence_output() -> None:
    """Send nowhere what is still buffered for a stream that has failed."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError, OSError), open(os.devnull, "w") as nowhere:
            try:
                stream.flush()
            except OSError:
                os.dup2(nowhere.fileno(), stream.fileno())


def _write_plainer(error: UnicodeError) -> tuple[str, int]:
    """What to write for letters that the console's encoding lacks."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letters = error.object[error.start : error.end]
    return "".join(_PLAINER.get(letter) or ascii(letter)[1:-1] for letter in letters), error.end
