"""A progress bar for long work in a Jupyter notebook. Elsewhere nothing is drawn."""

import html
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from scanviz.runtime.run import Progress, ignore_progress

QUIET_SECONDS = 1.0
REDRAW_SECONDS = 0.2


@contextmanager
def notebook_progress() -> Iterator[Progress]:
    """A listener that shows a bar once the work has proved long, and removes it at the end."""
    ipython = sys.modules.get("IPython")
    if ipython is None or not hasattr(ipython.get_ipython(), "kernel"):
        yield ignore_progress
        return
    from IPython.display import HTML, display

    shown: Any = None
    due = time.monotonic() + QUIET_SECONDS

    def draw(stage: str, done: float) -> None:
        nonlocal shown, due
        if (now := time.monotonic()) >= due:
            due = now + REDRAW_SECONDS
            bar = HTML(f'<progress value="{done:.3f}"></progress> {html.escape(stage)}')
            if shown is None:
                shown = display(bar, display_id=True)
            else:
                shown.update(bar)

    try:
        yield draw
    finally:
        if shown is not None:
            shown.update(HTML(""))
