"""A time series as a PNG or SVG picture on white."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from scanviz.core.language import translate
from scanviz.present import palette
from scanviz.present.charts.timeline import Timeline
from scanviz.present.maps.scene import Key, Legend
from scanviz.present.pictures.map import picture_bytes, picture_style
from scanviz.present.pictures.text import WIDTH, one_line, write_heading, write_legend


def time_picture(series: Timeline, kind: str, heading: str, note: str, language: str) -> bytes:
    """The bars under a heading and above a note, as a "png" or an "svg"."""
    keys = [
        Key("line", shade.text, palette.BRACKETS[shade.unusual], dashed=not shade.unusual)
        for shade in series.shades
    ]
    if series.expected is not None:
        keys.append(Key("line", translate("Expected", language), palette.EXPECTED))
    legend = Legend(keys=tuple(dict.fromkeys(keys)))
    ticks = [one_line(series.names[at], most=20) for at in series.ticks]
    label = one_line(series.label, most=45)
    with picture_style(" ".join((heading, note, label, *ticks, *(key.text for key in keys)))):
        figure = Figure(figsize=(WIDTH, 4), layout="constrained")
        axes = figure.add_subplot()
        at = np.arange(len(series.names))
        known = ~np.isnan(series.observed)
        colours = np.array(series.colours)[known].tolist()
        axes.bar(at[known], series.observed[known], width=0.88, color=colours, zorder=2)
        if series.expected is not None:
            axes.step(at, series.expected, where="mid", color=palette.EXPECTED, zorder=3)
        _shade(axes, series)
        slanted = max(map(len, ticks)) > 7
        axes.set_xticks(
            series.ticks, ticks, rotation=30 * slanted, ha="right" if slanted else "center"
        )
        axes.set(xlim=(-0.6, len(at) - 0.4), ylim=(0, series.top), ylabel=label)
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.spines[["top", "right"]].set_visible(False)
        write_heading(figure, heading)
        write_legend(figure, legend, note)
        return picture_bytes(figure, kind)


def _shade(axes: Axes, series: Timeline) -> None:
    for number, shade in enumerate(series.shades, start=1):
        *colour, opacity = palette.SHADES[shade.unusual]
        fill = (*(part / 255 for part in colour), opacity)
        height = series.top * shade.height
        for first, last in shade.runs:
            if shade.filled:
                axes.axvspan(first - 0.5, last + 0.5, facecolor=fill, linewidth=0)
            axes.plot(
                (first - 0.44, last + 0.44),
                (height, height),
                color=palette.BRACKETS[shade.unusual],
                linestyle="-" if shade.unusual else "--",
            )
        axes.text(shade.middle, height, str(number), ha="center", va="bottom", weight="bold")
