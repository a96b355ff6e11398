"""Charts of how decision diagrams grow: with the window size, and from level to level."""

import math
from collections.abc import Callable, Sequence

import plotly.graph_objects as go

from scanviz.core.language import translate
from scanviz.inference.exact_binary.table import DiagramSizes
from scanviz.present import palette
from scanviz.present.charts.scan import blank_chart, chart_text
from scanviz.studies.growth import GrowthPoint

Measure = Callable[[DiagramSizes], float | None]

# Each line has its own dashes and marks too, for those who cannot tell the colours apart.
_WINDOWS = {"color": palette.GUIDE, "dash": "dot"}, "square"
_ZDD = {"color": palette.LINK, "dash": "solid"}, "circle"
_BDD = {"color": palette.BAR_MARKED, "dash": "solid"}, "diamond"
_MOST_NAMED_LEVELS = 60
# Plotly's numbers are floats.
_LARGEST_SHOWN = 10**300


def _windows(diagrams: DiagramSizes) -> float | None:
    return float(diagrams.window_count) if diagrams.window_count < _LARGEST_SHOWN else None


def _zdd_nodes(diagrams: DiagramSizes) -> float:
    return sum(diagrams.zdd_nodes_per_level)


def _bdd_nodes(diagrams: DiagramSizes) -> float | None:
    return sum(diagrams.bdd_nodes_per_level) or None


def _seconds(diagrams: DiagramSizes) -> float | None:
    return diagrams.seconds or None


def count_chart(
    points: Sequence[GrowthPoint], beside: Sequence[GrowthPoint], language: str = "en"
) -> go.Figure:
    """Windows and nodes against size, on axes that also fit the points drawn `beside` it."""
    figure = blank_chart(translate("Window size", language), translate("Count", language), 340)
    for name, measure, (line, symbol) in (
        (translate("Windows", language), _windows, _WINDOWS),
        (translate("ZDD nodes", language), _zdd_nodes, _ZDD),
        (translate("BDD nodes", language), _bdd_nodes, _BDD),
    ):
        figure.add_scatter(
            **_series(points, measure),
            name=name,
            line=line,
            marker={"symbol": symbol, "size": 5},
            hovertemplate="%{y:,.0f}",
        )
    return _on_shared_axes(figure, beside, _windows, _zdd_nodes, _bdd_nodes)


def small_growth_chart(points: Sequence[GrowthPoint], size: int, language: str = "en") -> go.Figure:
    """Windows and nodes against size, to stand beside a result, with its own size marked."""
    figure = count_chart(points, points, language)
    figure.add_vline(size, line={"color": palette.HIGHLIGHT_ON_CHART, "width": 2})
    figure.update_traces(mode="lines" if len(points) > 1 else "markers")
    # A legend would wrap, and take half of the height.
    keys = (
        ("┄", translate("Windows", language), _WINDOWS),
        ("━", "ZDD", _ZDD),
        ("━", translate("Weight BDD", language), _BDD),
    )
    text = "  ".join(
        f'<span style="color:{line["color"]}">{mark}</span> {name}'
        for mark, name, (line, _) in keys
    )
    figure.add_annotation(
        text=text, xref="paper", yref="paper", x=0, y=1, yanchor="bottom", showarrow=False
    )
    low, high = figure.layout.yaxis.range
    figure.update_yaxes(title=None, dtick=max(1, math.ceil((high - low) / 3)))
    figure.update_xaxes(range=[0, max(figure.layout.xaxis.range[1], size + 1)], title_standoff=8)
    margin = {"t": 20, "b": 42}
    return figure.update_layout(height=150, font_size=11, margin=margin, showlegend=False)


def time_chart(
    points: Sequence[GrowthPoint], beside: Sequence[GrowthPoint], language: str = "en"
) -> go.Figure:
    """The time to build both diagrams against size."""
    title = translate("Build time (s)", language)
    figure = blank_chart(translate("Window size", language), title, 200)
    figure.add_scatter(
        **_series(points, _seconds),
        name=title,
        line=_BDD[0],
        marker={"symbol": _BDD[1], "size": 5},
        hovertemplate="%{y:.3g}",
    )
    figure.update_layout(margin={"t": 8})
    return _on_shared_axes(figure, beside, _seconds)


def level_chart(
    diagrams: DiagramSizes, names: Sequence[str], chosen: int, language: str = "en"
) -> go.Figure:
    """Nodes on each level, counted from 1, with a line at the `chosen` one."""
    figure = blank_chart(translate("Level", language), translate("Nodes", language), 420)
    asked = [chart_text(names[region]) for region in diagrams.order]
    for name, nodes, (line, symbol) in (
        ("ZDD", diagrams.zdd_nodes_per_level, _ZDD),
        ("BDD", diagrams.bdd_nodes_per_level, _BDD),
    ):
        figure.add_scatter(
            x=list(range(1, len(nodes) + 1)),
            y=[count or None for count in nodes],
            customdata=asked,
            name=name,
            mode="lines+markers",
            line=line,
            marker={"symbol": symbol, "size": 7 if len(nodes) <= _MOST_NAMED_LEVELS else 3},
            unselected={"marker": {"opacity": 1}},
            hovertemplate="%{x}. %{customdata}: %{y:,}",
        )
    figure.add_vline(chosen, line={"color": palette.HIGHLIGHT_ON_CHART, "width": 2})
    figure.update_yaxes(type="log", exponentformat="power", dtick=1)
    return figure.update_layout(hovermode="x")


def _series(points: Sequence[GrowthPoint], measure: Measure) -> dict[str, object]:
    ordered = sorted(points, key=lambda point: point.size)
    return {
        "x": [point.size for point in ordered],
        "y": [measure(point.diagrams) if point.diagrams else None for point in ordered],
        "mode": "lines+markers",
    }


def _on_shared_axes(
    figure: go.Figure, points: Sequence[GrowthPoint], *measures: Measure
) -> go.Figure:
    built = [point.diagrams for point in points if point.diagrams]
    values = [value for each in built for measure in measures if (value := measure(each))] or [1]
    low, high = math.floor(math.log10(min(values))), math.ceil(math.log10(max(values)))
    figure.update_yaxes(
        type="log",
        range=[low - 0.2, high + 0.2],
        dtick=max(1, math.ceil((high - low) / 6)),
        exponentformat="power",
        minexponent=3,
    )
    figure.update_xaxes(range=[0, max((point.size for point in points), default=1) + 1])
    return figure.update_layout(hovermode="x unified")
