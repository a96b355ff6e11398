"""A matplotlib figure that is saved whole and in its own style, by whoever saves it."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from scanviz.present import palette
from scanviz.present.pictures.fonts import fonts_for

DOTS_PER_INCH = 200
# Matplotlib's settings are global, and the dashboard draws from several threads.
_DRAWING = threading.RLock()


class Picture(Figure):
    """Its heading and legend lie outside its edges, so saving widens it to take them in."""

    # All the text that it shows, which decides the fonts.
    all_text = ""

    def savefig(self, *args: Any, **options: Any) -> None:
        whole = {"dpi": DOTS_PER_INCH, "facecolor": "white", "bbox_inches": "tight"}
        options = {**whole, "pad_inches": 0.15, **options}
        with picture_style(self.all_text):
            super().savefig(*args, **options)

    def as_bytes(self, kind: str, dpi: float = DOTS_PER_INCH) -> bytes:
        """A "png" or an "svg". The same picture gives the same bytes."""
        stream = io.BytesIO()
        self.savefig(
            stream, format=kind, dpi=dpi, metadata={"Date": None} if kind == "svg" else None
        )
        return stream.getvalue()

    def _repr_png_(self) -> bytes:
        """A notebook shows a plain Figure only once pyplot has been used."""
        return self.as_bytes("png", dpi=100)


@contextmanager
def new_picture(text: str, size: tuple[float, float], **options: Any) -> Iterator[Picture]:
    """A blank picture of this size in inches, to draw `text` and the rest on inside the block."""
    with picture_style(text):
        picture = Picture(figsize=size, **options)
        picture.all_text = text
        yield picture


@contextmanager
def picture_style(text: str) -> Iterator[None]:
    """Settings that draw `text` literally, in fonts that have its characters."""
    families, missing = fonts_for(text)
    style: Any = {
        **{key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"},
        "font.family": [*families, "sans-serif"],
        "font.size": 9,
        "text.color": palette.INK,
        "text.parse_math": False,
        # Outlines look the same everywhere; text at least lets the viewer find a font.
        "svg.fonttype": "none" if missing else "path",
        "svg.hashsalt": "scanviz",
    }
    with _DRAWING, matplotlib.rc_context(style), warnings.catch_warnings():
        # Callers report missing characters in words of their own.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield
