"""A time series as a PNG or SVG picture on white."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from scanviz.core.language import translate
from scanviz.present import palette
from scanviz.present.charts.timeline import Timeline
from scanviz.present.maps.scene import Key, Legend
from scanviz.present.pictures.figure import Picture, new_picture
from scanviz.present.pictures.text import WIDTH, Heading, one_line, write_heading, write_legend


def series_picture(series: Timeline, heading: Heading, note: str, language: str) -> Picture:
    """The bars under a heading and above a note."""
    keys = [
        Key("line", shade.look.text, shade.look.on_chart, dashed=not shade.look.stands_out)
        for shade in series.shades
    ]
    if series.expected is not None:
        keys.append(Key("line", translate("Expected", language), palette.EXPECTED))
    legend = Legend(keys=tuple(dict.fromkeys(keys)))
    ticks = [one_line(series.names[at], most=20) for at in series.ticks]
    label = one_line(series.label, most=45)
    text = " ".join((*heading, note, label, *ticks, *(key.text for key in keys)))
    with new_picture(text, (WIDTH, 4), layout="constrained") as figure:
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
        axes.set(xlim=(-0.6, len(at) - 0.4), ylim=(series.bottom, series.top), ylabel=label)
        axes.yaxis.set_major_locator(MaxNLocator(integer=series.is_whole))
        axes.spines[["top", "right"]].set_visible(False)
        write_heading(figure, heading)
        write_legend(figure, legend, note)
        return figure


def _shade(axes: Axes, series: Timeline) -> None:
    for shade in series.shades:
        look, number = shade.look, shade.number
        height = series.bottom + (series.top - series.bottom) * shade.height
        for first, last in shade.runs:
            if shade.filled:
                axes.axvspan(first - 0.5, last + 0.5, fc=look.on_chart, alpha=look.opacity, lw=0)
            axes.plot(
                (first - 0.44, last + 0.44),
                (height, height),
                color=look.on_chart,
                linestyle="-" if look.stands_out else "--",
            )
        axes.text(shade.middle, height, str(number), ha="center", va="bottom", weight="bold")
