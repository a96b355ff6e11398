"""Charts of a grid and of its scan statistic. They suit light and dark pages."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from scanviz.core.language import translate
from scanviz.grid.results import GridDistribution, GridScan
from scanviz.grid.study import Picture
from scanviz.present import palette
from scanviz.present.charts.scan import blank_chart
from scanviz.present.words.grid import error_text, method_title

# A colour and a marker, so that curves differ without colour too.
_STYLES = {
    "simulate": (palette.LINK, "circle"),
    "approximate": (palette.BAR_MARKED, "diamond"),
    "exact": (palette.HIGHLIGHT_ON_CHART, "x"),
    "independent": (palette.GUIDE, "square"),
}
_AXIS_ROOM = 56
_MOST_LABELLED = 16
# Cells are drawn square unless the grid is more than this many times longer than it is wide.
_MOST_ELONGATION = 6


def heat_map(picture: Picture, scan: GridScan, language: str = "en") -> go.Figure:
    """The observed cells, with the fullest window outlined."""
    values, (rows, columns) = picture.values, picture.values.shape
    low, high = float(values.min()), float(max(values.max(), values.min() + 1))
    row, column = translate("Row", language), translate("Column", language)
    height = int(np.clip(110 + 700 * rows / columns, 190, 450))
    figure = blank_chart(column, row, height)
    figure.add_heatmap(
        z=values.astype(np.int32 if max(-low, high) < 2**31 else np.float64),
        x0=picture.left,
        y0=picture.top,
        zmin=low,
        zmax=high,
        colorscale=list(palette.SEQUENTIAL),
        colorbar={"thickness": 12, "outlinewidth": 0, "dtick": 1 if high - low <= 10 else None},
        texttemplate="%{z}" if max(rows, columns) <= _MOST_LABELLED else None,
        hovertemplate=f"{row} %{{y}}, {column} %{{x}}: %{{z}}<extra></extra>",
    )
    for colour, width in ((palette.CASING, 6), (palette.INK, 3)):
        figure.add_shape(
            type="rect",
            x0=scan.left - 0.5,
            x1=scan.left + scan.window[1] - 0.5,
            y0=scan.top - 0.5,
            y1=scan.top + scan.window[0] - 0.5,
            line={"color": colour, "width": width},
        )
    square = max(rows, columns) <= _MOST_ELONGATION * min(rows, columns)
    figure.update_layout(dragmode="zoom", margin_t=10, margin_l=_AXIS_ROOM)
    figure.update_xaxes(
        range=[picture.left - 0.5, picture.left + columns - 0.5],
        constrain="domain",
        dtick=1 if columns <= 10 else None,
    )
    figure.update_yaxes(
        range=[picture.top + rows - 0.5, picture.top - 0.5],
        constrain="domain",
        constraintoward="top",
        scaleanchor="x" if square else None,
        dtick=1 if rows <= 10 else None,
        showgrid=False,
        zeroline=False,
    )
    return figure


def distribution_chart(
    results: Sequence[GridDistribution],
    *,
    tail: bool = False,
    observed: float | None = None,
    language: str = "en",
) -> go.Figure:
    """Each method's curve in its error band: P(S <= n), or P(S > n) on a log axis."""
    figure = _probability_figure(tail)
    for result in results:
        title = method_title(result.method, language)
        _add_curve(figure, result, title, result.method, tail, language)
    values = [row.n for result in results for row in result.rows]
    if observed is not None and min(values) <= observed <= max(values):
        figure.add_vline(
            observed,
            line={"color": palette.GUIDE, "dash": "dash"},
            annotation={"text": translate("Observed", language), "xanchor": "left"},
            annotation_position="top right" if tail else "bottom right",
        )
    return figure


def dependence_chart(
    dependent: GridDistribution, twin: GridDistribution, *, tail: bool = False, language: str = "en"
) -> go.Figure:
    """The dependent model beside independent cells with the same distribution."""
    figure = _probability_figure(tail)
    for result, title, style in (
        (dependent, translate("Dependent cells", language), dependent.method),
        (twin, translate("Independent cells", language), "independent"),
    ):
        named = f"{title} · {method_title(result.method, language)}"
        _add_curve(figure, result, named, style, tail, language)
    return figure


def _probability_figure(tail: bool) -> go.Figure:
    figure = blank_chart("n", "P(S > n)" if tail else "P(S ≤ n)", 380)
    figure.update_layout(showlegend=True, hovermode="x unified", margin_l=_AXIS_ROOM)
    if tail:
        return figure.update_yaxes(type="log", exponentformat="power")
    return figure


def _add_curve(
    figure: go.Figure, result: GridDistribution, title: str, style: str, tail: bool, language: str
) -> None:
    """A value with no bound gets a hollow marker and no band."""
    colour, marker = _STYLES[style]
    rows = [row for row in result.rows if not tail or (row.tail and not row.upper_bound)]
    n = np.array([row.n for row in rows])
    values = np.array([row.tail if tail else row.cdf for row in rows])
    errors = np.array([np.nan if row.error is None else row.error for row in rows])
    # A log axis has no 0, so a band that reaches it stops two decades down.
    lows = np.where(values > errors, values - errors, values / 100 if tail else 0.0)
    highs = np.minimum(values + errors, 1.0)
    for run in np.ma.clump_unmasked(np.ma.masked_invalid(errors)) if errors.any() else ():
        figure.add_scatter(
            x=[*n[run], *n[run][::-1]],
            y=[*highs[run], *lows[run][::-1]],
            mode="lines",
            fill="toself",
            fillcolor=colour,
            line={"color": colour, "width": 1},
            opacity=0.25,
            legendgroup=title,
            showlegend=False,
            hoverinfo="skip",
        )
    figure.add_scatter(
        x=n.tolist(),
        y=values.tolist(),
        name=title,
        legendgroup=title,
        mode="lines+markers",
        line={"color": colour, "width": 2},
        marker={"size": 7, "symbol": [marker + "-open" * (row.error is None) for row in rows]},
        text=["± " * (row.error is not None) + error_text(row.error, language) for row in rows],
        hovertemplate="%{y:.6~g} (%{text})",
    )
