"""A progress bar for long work in a Jupyter notebook. Elsewhere nothing is drawn."""

import html
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from scanviz.core.messages import Message, Wording
from scanviz.runtime.clock import Clock, time_left
from scanviz.runtime.run import Progress, ignore_progress

QUIET_SECONDS = 1.0
REDRAW_SECONDS = 0.2


@contextmanager
def notebook_progress(clock: Clock, wording: Wording) -> Iterator[Progress]:
    """A listener that shows a bar once the work has proved long, and removes it at the end."""
    ipython = sys.modules.get("IPython")
    if ipython is None or not hasattr(ipython.get_ipython(), "kernel"):
        yield ignore_progress
        return
    from IPython.display import HTML, display

    shown: Any = None
    due, notice = time.monotonic() + QUIET_SECONDS, ""

    def draw(stage: str, done: float) -> None:
        nonlocal shown, due
        if (now := time.monotonic()) >= due:
            due = now + REDRAW_SECONDS
            text = f"{stage}, {time_left(left)}" if (left := clock.seconds_left) else stage
            bar = HTML(f'<progress value="{done:.3f}"></progress> {html.escape(text)}{notice}')
            if shown is None:
                shown = display(bar, display_id=True)
            else:
                shown.update(bar)

    def announce(message: Message) -> None:
        nonlocal due, notice
        due, notice = 0.0, f"<br>{html.escape(wording(message))}"
        draw("Working", 0.0)

    clock.announce = announce
    try:
        yield draw
    finally:
        if shown is not None:
            shown.update(HTML(""))
