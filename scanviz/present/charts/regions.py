"""Charts with one point a region: the funnel plot, and crude ratios against adjusted ones."""

import numpy as np
import plotly.graph_objects as go

from scanviz.core.arrays import Floats
from scanviz.core.language import translate
from scanviz.core.results import ScanResult
from scanviz.models.variation import funnel_limits
from scanviz.observations import CountData, Observations
from scanviz.present import palette
from scanviz.present.charts.scan import blank_chart, chart_text
from scanviz.present.figures import crude_expected, expected_cases
from scanviz.present.looks import look_of
from scanviz.present.words.names import region_names
from scanviz.present.words.verdicts import leading_hotspot, usual_ratio

LIMIT_POINTS = 120


def funnel_chart(
    observations: Observations,
    result: ScanResult,
    *,
    highlight: int | None = None,
    dispersion: float | None = None,
    language: str = "en",
) -> go.Figure | None:
    """Each region's ratio against its expected count. None unless Poisson counts are on a map."""
    data = observations.data
    if len(observations.periods) > 1 or not isinstance(data, CountData):
        return None
    if result.model != "poisson" and dispersion is None:
        return None
    expected = expected_cases(data)
    ratios = _ratios(data.cases.astype(float), expected)
    titles = (translate("Expected", language), translate("Observed / expected", language))
    figure = blank_chart(*titles, height=380)
    hotspot = leading_hotspot(result) if highlight is None else result.hotspots[highlight]
    inside = np.isin(observations.regions.ids, hotspot.regions if hotspot else ())
    names = np.array(_names(observations, language), dtype=object)
    _add_points(figure, expected[~inside], ratios[~inside], names[~inside])
    if hotspot:
        look = look_of(result, hotspot, language)
        _add_points(figure, expected[inside], ratios[inside], names[inside])
        figure.data[-1].update(
            name=look.text,
            showlegend=True,
            marker={
                "color": look.on_chart if highlight is None else palette.HIGHLIGHT_ON_CHART,
                "symbol": "diamond" if look.stands_out else "diamond-open",
                "size": 9 if inside.sum() < 100 else 4,
                "opacity": 1,
            },
        )

    # The limits come last, so that thousands of points cannot hide them.
    grid = np.geomspace(expected[expected > 0].min() / 1.2, expected.max() * 1.2, LIMIT_POINTS)
    bands = [(translate("95% limits: chance alone", language), 0.0, 1.0, "dot")]
    if result.variation and result.variation.cv:
        name = translate("95% limits: with ordinary variation", language)
        bands.append((name, result.variation.cv, usual_ratio(result), "solid"))
    for name, cv, centre, dash in bands:
        limits = funnel_limits(grid * centre, cv, dispersion=dispersion)
        low, high = (centre * limit for limit in limits)
        figure.add_scatter(
            x=[*grid.tolist(), None, *grid.tolist()],
            y=[*low.tolist(), None, *high.tolist()],
            name=name,
            mode="lines",
            line={"color": palette.EXPECTED, "dash": dash, "width": 1.5},
            hoverinfo="skip",
        )

    figure.add_hline(1, line={"color": palette.GUIDE, "width": 1})
    figure.update_xaxes(
        type="log", dtick="D2" if grid[-1] < 1000 * grid[0] else 1, tickformat=",~g"
    )
    least, most = float(np.nanmin(ratios)), float(np.nanmax(ratios))
    spare = 0.15 * (most - least) or 0.5
    shown = [max(least - spare, -0.03 * most), most + spare]
    return figure.update_yaxes(range=shown, zeroline=False)


def adjustment_chart(observations: Observations, language: str = "en") -> go.Figure | None:
    """Each region's ratio before and after standardisation. None without strata."""
    data, crude = observations.data, crude_expected(observations)
    if crude is None or not isinstance(data, CountData):
        return None
    before, after = (_ratios(data.cases.astype(float), e) for e in (crude, expected_cases(data)))
    titles = (translate("Crude ratio", language), translate("Adjusted ratio", language))
    figure = blank_chart(*titles, height=380)
    ends = [float(np.nanmin([before, after])), float(np.nanmax([before, after]))]
    figure.add_scatter(
        x=ends,
        y=ends,
        name=translate("No change", language),
        mode="lines",
        line={"color": palette.GUIDE, "dash": "dot", "width": 1.5},
        hoverinfo="skip",
        showlegend=True,
    )
    _add_points(figure, before, after, np.array(_names(observations, language), dtype=object))
    return figure.update_yaxes(rangemode="normal", zeroline=False)


def _ratios(cases: Floats, expected: Floats) -> Floats:
    return np.divide(cases, expected, out=np.full(len(cases), np.nan), where=expected > 0)


def _names(observations: Observations, language: str) -> list[str]:
    return [chart_text(name) for name in region_names(observations.regions, language)]


def _add_points(figure: go.Figure, x: Floats, y: Floats, names: np.ndarray) -> None:
    known = ~np.isnan(x + y)
    figure.add_scatter(
        x=x[known].tolist(),
        y=y[known].tolist(),
        customdata=names[known].tolist(),
        mode="markers",
        marker={"color": palette.BAR, "size": 7 if len(x) < 300 else 4, "opacity": 0.8},
        showlegend=False,
        hovertemplate="%{customdata}: %{x:,.3~r}, %{y:.3~r}<extra></extra>",
    )
