"""The chart of p-value against window size."""

import math
from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from scanviz.core.language import translate
from scanviz.present import palette
from scanviz.present.charts.scan import blank_chart, chart_text
from scanviz.present.words.numbers import LEVEL, format_p
from scanviz.studies.sizes import SizePoint

_STYLES = (
    (palette.BAR_MARKED, "circle"),
    (palette.LINK, "diamond"),
    (palette.HIGHLIGHT_ON_CHART, "square"),
    (palette.GUIDE, "hexagon"),
)


def size_chart(lines: Mapping[str, Sequence[SizePoint]], language: str = "en") -> go.Figure:
    """One line a name. Exact p-values are filled marks, simulated ones hollow, bounds arrows."""
    figure = blank_chart(translate("Window size", language), translate("p-value", language), 400)
    for index, (name, points) in enumerate(lines.items()):
        colour, symbol = _STYLES[index % len(_STYLES)]
        errors = [0 if point.p.upper_bound else 2 * point.p.standard_error for point in points]
        figure.add_scatter(
            x=[point.size for point in points],
            y=[point.p.value for point in points],
            error_y={"array": errors, "visible": any(errors), "thickness": 1, "width": 0},
            text=[chart_text(format_p(point.p, language)) for point in points],
            name=chart_text(name),
            mode="lines+markers",
            line={"color": colour, "width": 1.5},
            marker={"size": 8, "symbol": [_symbol(point, symbol) for point in points]},
            hovertemplate="%{text}",
        )
    figure.add_hline(LEVEL, line={"color": palette.GUIDE, "dash": "dash", "width": 1.5})
    least = min([0.01, *(point.p.value for points in lines.values() for point in points)])
    bottom = math.log10(least) * 1.04 - 0.05
    axis = {"type": "log", "range": [bottom, -bottom / 30], "exponentformat": "power"}
    if bottom > -5:
        ticks = [1, 0.5, 0.2, 0.1, LEVEL, 0.02, 0.01, 0.005, 0.001, 0.0001]
        axis |= {"tickvals": ticks, "ticktext": [f"{tick:g}" for tick in ticks]}
    figure.update_yaxes(axis)
    sizes = [point.size for points in lines.values() for point in points]
    figure.update_xaxes(dtick=1 if max(sizes, default=0) - min(sizes, default=0) < 12 else None)
    return figure.update_layout(hovermode="x unified", showlegend=len(lines) > 1)


def _symbol(point: SizePoint, exact: str) -> str:
    if point.p.upper_bound:
        return "triangle-down-open"
    return exact if point.p.method == "exact" else f"{exact}-open"
