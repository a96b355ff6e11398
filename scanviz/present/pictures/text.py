"""The heading above a picture and the legend under it. Lengths are in inches."""

import re
from typing import NamedTuple

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Rectangle
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Transform

from scanviz.present import palette
from scanviz.present.maps.scene import Key, Legend

WIDTH = 8.0
ROW = 0.32
STEP = 0.45
GAP = 0.2

# A line may break after a space, or after a wide character unless closing punctuation follows.
_PIECES = re.compile(r"[^\s\u2e80-\uffef]{1,60}[、。）」]*\s*|\S[、。）」]*\s*")


class Heading(NamedTuple):
    """The verdict, and in smaller letters what it rests on."""

    headline: str
    support: str


def _width(text: str, size: float) -> float:
    font = FontProperties(size=size)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 72


def one_line(text: str, most: int = 90) -> str:
    """Text with no line breaks or control characters, cut short if it is very long."""
    text = "".join(letter for letter in " ".join(text.split()) if letter.isprintable())
    return text if len(text) <= most else f"{text[: most - 1]}…"


def _wrapped(text: str, size: float) -> str:
    lines, used = [""], 0.0
    for piece in _PIECES.findall(one_line(text, most=3000)):
        width = _width(piece.rstrip(), size) + (0.32 * size / 72 if piece.endswith(" ") else 0.01)
        if lines[-1] and used + width > WIDTH:
            lines.append("")
            used = 0.0
        lines[-1] += piece
        used += width
    return "\n".join(line.rstrip() for line in lines)


def _inches(figure: Figure) -> Transform:
    """Unlike the figure's own scale of inches, this moves with it when saving widens it."""
    return Affine2D().scale(*1 / figure.get_size_inches()) + figure.transFigure


def write_heading(figure: Figure, heading: Heading) -> None:
    """Above the figure's top edge; saving widens the picture to take it in."""
    y = figure.get_figheight() + 0.08
    for text, size in ((heading.support, 8.5), (heading.headline, 11.5)):
        lines = _wrapped(text, size)
        figure.text(0, y, lines, size=size, linespacing=1.4, va="bottom", transform=_inches(figure))
        y += (lines.count("\n") + 1) * 1.5 * size / 72 + 0.04


def write_legend(figure: Figure, legend: Legend, note: str) -> None:
    """Below the figure's bottom edge, flowing onto more rows as needed."""
    inches = _inches(figure)
    x, y = 0.0, -0.2

    def make_room(width: float) -> float:
        nonlocal x, y
        if x and x + width > WIDTH:
            x, y = 0.0, y - ROW
        x += width + GAP
        return x - width - GAP

    if title := one_line(legend.title):
        figure.text(make_room(_width(title, 9)), y, title, va="center", transform=inches)
    if legend.ramp:
        left = make_room(STEP * len(legend.ramp))
        for step, colour in enumerate(legend.ramp):
            _box(figure, left + STEP * step, y + 0.05, STEP, colour)
        for step, tick in enumerate(legend.ticks, start=1):
            at = left + STEP * step
            figure.text(at, y - 0.04, tick, size=7.5, ha="center", va="top", transform=inches)
    for key in legend.keys:
        left = make_room(0.33 + _width(key.text, 9))
        _mark(figure, key, left, y)
        figure.text(left + 0.33, y, key.text, va="center", transform=inches)
    if note:
        note = _wrapped(note, 7)
        figure.text(0, y - 0.26, note, size=7, va="top", color=palette.BORDER, transform=inches)


def _box(figure: Figure, x: float, middle: float, width: float, colour: str) -> None:
    box = Rectangle((x, middle - 0.065), width, 0.13, fc=colour, ec=palette.BORDER, lw=0.5)
    box.set_transform(_inches(figure))
    figure.add_artist(box)


def _mark(figure: Figure, key: Key, x: float, y: float) -> None:
    inches = _inches(figure)
    if key.shape == "fill":
        _box(figure, x + 0.06, y, 0.2, key.colour)
    elif key.shape == "ring":
        figure.add_artist(Circle((x + 0.18, y), 0.07, fc="none", ec=key.colour, transform=inches))
    else:
        style = (0, (2.2, 1.2)) if key.dashed else "solid"
        line = Line2D([x, x + 0.26], [y, y], color=key.colour, lw=2, ls=style, transform=inches)
        figure.add_artist(line)
