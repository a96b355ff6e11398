"""Values to colours, in a few classes that a legend can name. NaN is no data."""

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.language import translate
from scanviz.present import palette
from scanviz.present.maps.scene import Colouring, Key, Legend
from scanviz.present.words.numbers import format_number

# The breaks above 1, from narrow to wide. Those below 1 are their reciprocals.
RATIO_BREAKS = ((1.02, 1.05, 1.1), (1.05, 1.1, 1.25), (1.1, 1.25, 1.5), (1.2, 1.5, 2), (1.25, 2, 4))


def categories(classes: Floats, keys: list[Key], title: str) -> Colouring:
    """Class i takes the colour of key i."""
    fills = (palette.NO_DATA if np.isnan(entry) else keys[int(entry)].colour for entry in classes)
    return Colouring(tuple(fills), Legend(title=title, keys=tuple(keys)))


def share_classes(shares: Floats, title: str, language: str) -> Colouring:
    """None, four quarters, and all."""
    quarters = ("< 25%", "25–50%", "50–75%", "≥ 75%")
    texts = (translate("None", language), *quarters, translate("All", language))
    keys = [Key("fill", *pair) for pair in zip(texts, palette.SEQUENTIAL, strict=True)]
    return categories(np.where(shares == 0, 0, 1 + np.floor(4 * shares + 1e-12)), keys, title)


def count_classes(counts: Floats, least: int, most: int, title: str) -> Colouring:
    """Geometric steps from `least` to `most`. No cases at all is a class by itself."""
    classes = len(palette.SEQUENTIAL)
    steps = np.geomspace(max(least, 1), max(most, 1), classes + (least > 0))[least > 0 : -1]
    breaks = sorted({float(f"{round(step):.2g}") for step in steps.tolist()})
    ticks = [_short(value, 2) for value in breaks]
    return _classed(counts, breaks, tuple(_spread(len(breaks) + 1)), title, ticks)


def diverging(ratios: Floats, title: str, beside: Floats | None = None) -> Colouring:
    """Centred on 1, with twice as far from it as a half. The breaks suit these, or `beside`."""
    suited = ratios if beside is None else beside
    # Ratios of zero are common with rare events, and say nothing about the spread.
    spread = np.abs(np.log(suited[suited > 0]))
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
    legend = Legend(title=title, ramp=ramp, breaks=tuple(breaks), ticks=tuple(ticks))
    return Colouring(tuple(fills), legend)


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
