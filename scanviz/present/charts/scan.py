"""Plotly charts. They set no text or background colour, so they suit light and dark pages."""

import numpy as np
import plotly.graph_objects as go

from scanviz.core.arrays import Floats
from scanviz.core.language import translate
from scanviz.core.results import ScanResult
from scanviz.observations import Observations
from scanviz.present import palette
from scanviz.present.charts.timeline import MOST_TICKS, Shade, Timeline, timeline
from scanviz.present.words.facts import statistic_meaning
from scanviz.present.words.numbers import format_number

CHART_CONFIG = {"displayModeBar": False, "responsive": True}
CLEAR = "rgba(0,0,0,0)"
GRID = "rgba(133,139,148,0.25)"


def chart_text(text: str) -> str:
    """Text that Plotly shows as it is: no tags, no template fields, no TeX."""
    for mark, entity in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;")):
        text = text.replace(mark, entity)
    return text.replace("{", "&#123;").replace("$", "&#36;")


def blank_chart(x_title: str, y_title: str, height: int) -> go.Figure:
    """Empty axes in the style of every chart here."""
    return go.Figure(
        layout={
            "template": "none",
            "height": height,
            "margin": {"l": 10, "r": 14, "t": 34, "b": 10},
            "paper_bgcolor": CLEAR,
            "plot_bgcolor": CLEAR,
            "barmode": "overlay",
            "bargap": 0.12,
            "dragmode": False,
            "legend": {"orientation": "h", "x": 0, "y": 1.08, "yanchor": "bottom"},
            "xaxis": {
                "title": {"text": x_title, "standoff": 8},
                "automargin": True,
                "ticks": "outside",
                "ticklen": 4,
                "tickcolor": palette.GUIDE,
                "showgrid": False,
                "zeroline": False,
            },
            "yaxis": {
                "title": {"text": y_title, "standoff": 14},
                "automargin": True,
                "gridcolor": GRID,
                "zerolinecolor": palette.GUIDE,
                "rangemode": "tozero",
            },
        }
    )


def null_chart(result: ScanResult, language: str = "en") -> go.Figure | None:
    """The statistic under the null, with the observed value marked. None if it is not known."""
    null = result.null_distribution
    if null is None or not null.values:
        return None
    binary = result.binary is not None
    figure = blank_chart(
        statistic_meaning(result, language) if binary else translate("Largest statistic", language),
        translate("Probability" if null.exact else "Share of replicates", language),
        height=300,
    )
    values, masses = np.array(null.values, dtype=float), np.array(null.probabilities)
    step = 1.0 if binary or len(values) < 2 else float(np.diff(np.sort(values)).min())
    # The bin that holds the observed value is marked too, since ties count.
    reached = values + step / 2 > result.statistic
    for name, chosen, colour in (
        ("By chance (exact)" if null.exact else "By chance (simulated)", ~reached, palette.BAR),
        ("At least as extreme", reached, palette.BAR_MARKED),
    ):
        # The first name says exact or simulated, so it stays even with no bar under it.
        if chosen.any() or colour == palette.BAR:
            figure.add_bar(
                x=values[chosen].tolist() or [None],
                y=masses[chosen].tolist() or [None],
                width=0.88 * step,
                name=translate(name, language),
                marker_color=colour,
                showlegend=True,
                hovertemplate="%{x:.4~g}: %{y:.3~g}<extra></extra>",
            )
    # Values too rare to show as a bar would only squeeze the others.
    seen = values[masses >= 1e-4 * masses.max()]
    low, high = min(seen.min(), result.statistic), max(seen.max(), result.statistic)
    margin = 0.55 * step if binary else max(step, 0.03 * (high - low))
    figure.update_xaxes(range=[low - margin, high + margin])
    if binary and high - low <= MOST_TICKS:
        figure.update_xaxes(dtick=1)
    across = (result.statistic - low + margin) / (high - low + 2 * margin)
    figure.add_shape(
        type="line",
        x0=result.statistic,
        x1=result.statistic,
        yref="paper",
        y0=0,
        y1=1,
        line={"color": palette.HIGHLIGHT_ON_CHART, "width": 2.5},
    )
    figure.add_annotation(
        x=result.statistic,
        yref="paper",
        y=1,
        xanchor="left" if across < 0.2 else "right" if across > 0.8 else "center",
        yanchor="bottom",
        showarrow=False,
        text="<b>{}</b>".format(
            translate("Observed: {value}", language, value=format_number(result.statistic, 4))
        ),
    )
    return figure


def time_chart(
    observations: Observations,
    result: ScanResult | None = None,
    *,
    highlight: int | None = None,
    language: str = "en",
) -> go.Figure:
    """A bar a period, with the hotspots shaded and numbered as in the table."""
    return series_chart(timeline(observations, result, language), highlight, language)


def series_chart(series: Timeline, highlight: int | None, language: str) -> go.Figure:
    """Observed bars, the expected line and the shaded hotspots."""
    names = [chart_text(name) for name in series.names]
    figure = blank_chart(translate("Period", language), chart_text(series.label), height=400)
    figure.add_bar(
        y=_with_gaps(series.observed),
        customdata=names,
        marker_color=series.colours,
        showlegend=False,
        hovertemplate="%{customdata}: %{y:,}<extra></extra>",
    )
    if series.expected is not None:
        figure.add_scatter(
            y=_with_gaps(series.expected),
            name=translate("Expected", language),
            mode="lines",
            line={"color": palette.EXPECTED, "width": 2, "shape": "hvh"},
            showlegend=True,
            hovertemplate="%{y:.3~r}",
        )
    figure.update_yaxes(
        range=[series.bottom, series.top], dtick=1 if series.is_whole and series.top <= 6 else None
    )
    _shade(figure, series.shades, highlight)
    figure.update_xaxes(
        tickvals=list(series.ticks),
        ticktext=[names[at] for at in series.ticks],
        range=[-0.6, len(names) - 0.4],
    )
    return figure


def _shade(figure: go.Figure, shades: tuple[Shade, ...], highlight: int | None) -> None:
    shapes, numbers, keyed = [], [], set()
    for shade in shades:
        index, look, colour = shade.number - 1, shade.look, shade.look.on_chart
        if index == highlight:
            colour = palette.HIGHLIGHT_ON_CHART
        for first, last in shade.runs:
            if shade.filled or index == highlight:
                fill = palette.translucent(look.on_chart, look.opacity)
                shapes.append(
                    _stretch("rect", first - 0.5, last + 0.5, 0, 1)
                    | {"layer": "below", "fillcolor": fill if shade.filled else CLEAR}
                    | {"line": {"color": colour, "width": 2 if index == highlight else 0}}
                )
            keys = index != highlight and look.text not in keyed
            shapes.append(
                _stretch("line", first - 0.44, last + 0.44, shade.height, shade.height)
                | {"line": {"color": colour, "dash": "solid" if look.stands_out else "dot"}}
                | {"name": chart_text(look.text), "showlegend": keys}
            )
            keyed |= {look.text} if keys else set()
        numbers.append(
            {
                "x": shade.middle,
                "yref": "paper",
                "y": shade.height,
                "yanchor": "bottom",
                "borderpad": 0,
                "showarrow": False,
                "text": f"<b>{shade.number}</b>",
            }
        )
    figure.update_layout(shapes=shapes, annotations=numbers)


def _stretch(kind: str, x0: float, x1: float, y0: float, y1: float) -> dict[str, object]:
    return {"type": kind, "x0": x0, "x1": x1, "yref": "paper", "y0": y0, "y1": y1, "opacity": 1}


def _with_gaps(values: Floats) -> list[float | None]:
    return [None if value != value else value for value in values.tolist()]
