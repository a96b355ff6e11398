"""Notice of a long wait; and on a terminal, a line of progress that is wiped at the end."""

import shutil
import threading
import time
from typing import TextIO

from scanviz.core.messages import Message
from scanviz.runtime.clock import Clock, time_left

QUIET_SECONDS = 0.5
REDRAW_SECONDS = 0.2


class ProgressLine:
    """A Run's progress listener, inside `with`. Its clock ticks even while code compiles."""

    def __init__(self, stream: TextIO | None, limit: float | None = None) -> None:
        self.clock = Clock(limit, self.announce)
        self._stream = stream
        self._drawn, self._drawing = 0, threading.Lock()
        self._text = "Working"
        self._finished = threading.Event()
        self._painter = threading.Thread(target=self._paint, daemon=True)

    def __call__(self, stage: str, done: float) -> None:
        self._text = f"{stage} {done:.0%}"

    def announce(self, notice: Message, label: str = "Note") -> None:
        """A line that stays."""
        if self._stream is not None:
            with self._drawing:
                self._wipe()
                print(f"{label}: {notice}", file=self._stream, flush=True)

    def __enter__(self) -> "ProgressLine":
        if self._stream is not None and self._stream.isatty():
            self._painter.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._finished.set()
        if self._painter.is_alive():
            self._painter.join()

    def _paint(self) -> None:
        started, pause = time.monotonic(), QUIET_SECONDS
        while not self._finished.wait(pause):
            room = max(20, shutil.get_terminal_size().columns - 1)
            ahead = f", {time_left(left)}" if (left := self.clock.seconds_left) else ""
            line = f"{self._text} ({time.monotonic() - started:.0f} s{ahead})"[:room]
            with self._drawing:
                print(f"\r{line.ljust(self._drawn)}", end="", file=self._stream, flush=True)
                self._drawn, pause = max(len(line), self._drawn), REDRAW_SECONDS
        self._wipe()

    def _wipe(self) -> None:
        if self._drawn:
            print(f"\r{' ' * self._drawn}\r", end="", file=self._stream, flush=True)
            self._drawn = 0
