"""Values to colours, in a few classes that a legend can name. NaN is no data."""

from dataclasses import dataclass

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.present import palette
from scanviz.present.maps.scene import Key, Legend
from scanviz.present.words.numbers import format_number

# The breaks above 1, from narrow to wide. Those below 1 are their reciprocals.
RATIO_BREAKS = ((1.02, 1.05, 1.1), (1.05, 1.1, 1.25), (1.1, 1.25, 1.5), (1.2, 1.5, 2), (1.25, 2, 4))


@dataclass(frozen=True)
class Colouring:
    """Each region's fill, and the legend that explains them."""

    fills: tuple[str, ...]
    legend: Legend


def categories(classes: Floats, keys: list[Key], title: str) -> Colouring:
    """Class i takes the colour of key i."""
    fills = (palette.NO_DATA if np.isnan(entry) else keys[int(entry)].colour for entry in classes)
    return Colouring(tuple(fills), Legend(title=title, keys=tuple(keys)))


def diverging(ratios: Floats, title: str) -> Colouring:
    """Centred on 1, with twice as far from it as a half. The breaks widen to suit the data."""
    # Ratios of zero are common with rare events, and say nothing about the spread.
    spread = np.abs(np.log(ratios[ratios > 0]))
    reach = float(np.exp(np.quantile(spread, 0.85))) if spread.size else 1.0
    above = min(RATIO_BREAKS, key=lambda breaks: abs(np.log(breaks[-1] / reach)))
    breaks = [round(1 / value, 2) for value in reversed(above)] + list(above)
    return _classed(ratios, breaks, palette.DIVERGING, title, [f"{value:g}" for value in breaks])


def sequential(values: Floats, title: str) -> Colouring:
    """Light to dark, with about as many distinct values in each class."""
    distinct = np.unique(values[~np.isnan(values)])
    if len(distinct) <= len(palette.SEQUENTIAL):
        colours = _spread(len(distinct))
        keys = [Key("fill", text, c) for text, c in zip(_texts(distinct), colours, strict=True)]
        classes = np.where(np.isnan(values), np.nan, np.searchsorted(distinct, values))
        return categories(classes, keys, title)
    shares = np.linspace(0, 1, len(palette.SEQUENTIAL) + 1)[1:-1]
    exact = np.quantile(distinct, shares, method="higher")
    for digits in range(2, 18):
        breaks = [float(f"{value:.{digits}g}") for value in exact]
        if np.all(np.diff([distinct[0], *breaks]) > 0) and breaks[-1] <= distinct[-1]:
            break
    ticks = [_short(value, digits) for value in breaks]
    return _classed(values, breaks, palette.SEQUENTIAL, title, ticks)


def _classed(
    values: Floats, breaks: list[float], ramp: tuple[str, ...], title: str, ticks: list[str]
) -> Colouring:
    """A value on a break belongs to the class above it."""
    colours = np.array(ramp)[np.searchsorted(breaks, np.nan_to_num(values), side="right")]
    fills = np.where(np.isnan(values), palette.NO_DATA, colours).tolist()
    return Colouring(tuple(fills), Legend(title=title, ramp=ramp, ticks=tuple(ticks)))


def _spread(count: int) -> list[str]:
    steps = np.linspace(0, len(palette.SEQUENTIAL) - 1, count).round().astype(int)
    return [palette.SEQUENTIAL[step] for step in steps]


def _texts(distinct: Floats) -> list[str]:
    """The values with as few digits as tell them apart."""
    for digits in range(3, 18):
        texts = [format_number(value, digits) for value in distinct.tolist()]
        if len(set(texts)) == len(texts):
            break
    return texts


def _short(value: float, digits: int) -> str:
    """A tick has room for about six characters."""
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if max(size, 1e4) <= abs(value) < 1e12:
            return f"{value / size:.{max(digits, 3)}g}{suffix}"
    if abs(value) >= 1e12:
        return f"{value:.{digits}g}".replace("+", "")
    return format_number(value, max(digits, 4)) if value == int(value) else f"{value:.{digits}g}"
