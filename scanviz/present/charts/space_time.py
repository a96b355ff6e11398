"""Charts of a space-time scan: the epidemic curve, regions by periods, and a replay's alarms."""

from itertools import pairwise

import numpy as np
import plotly.graph_objects as go

from scanviz.core.arrays import Floats, Ints
from scanviz.core.language import translate
from scanviz.core.results import ScanResult
from scanviz.core.settings import ScanSettings
from scanviz.observations import Observations
from scanviz.present import palette
from scanviz.present.charts.scan import CLEAR, blank_chart, chart_text, series_chart
from scanviz.present.charts.timeline import Shade, Timeline, ticks_of
from scanviz.present.figures import cells_in_time
from scanviz.present.looks import look_of
from scanviz.present.words.names import (
    hotspot_names,
    hotspot_period,
    hotspot_span,
    label_of,
    region_names,
    span_text,
)
from scanviz.present.words.numbers import LEVEL, SMALLEST_SHOWN, as_p_value, format_number, format_p
from scanviz.present.words.verdicts import verdict

MOST_ROWS, MOST_COLUMNS = 30, 200
# Of the signed square root of a cell's deviance, which is about standard normal under the null.
STRONGEST = 4


def epidemic_curve(
    observations: Observations,
    result: ScanResult,
    settings: ScanSettings,
    *,
    highlight: int | None = None,
    language: str = "en",
) -> go.Figure | None:
    """Observed against expected in a hotspot's regions, its period shaded; or in the whole map."""
    if not observations.is_space_time:
        return None
    cases, expected = cells_in_time(observations, settings)
    periods, shades, title = observations.periods, [], translate("The whole map", language)
    colours = [palette.BAR] * len(periods)
    if result.hotspots:
        hotspot = result.hotspots[highlight or 0]
        rows = [observations.regions.position[region] for region in hotspot.regions]
        cases, expected = cases[rows], expected[rows]
        span, look = hotspot_span(periods, hotspot), look_of(result, hotspot, language)
        shades = [Shade(((span[0], span[-1]),), look, (highlight or 0) + 1, row=0, filled=True)]
        title = hotspot_names(observations, hotspot, language, most=3)
        if look.stands_out:
            colours[span.start : span.stop] = [look.on_chart] * len(span)
    series = Timeline(
        names=periods.names,
        label=label_of(observations, language),
        observed=cases.sum(axis=0).astype(float),
        expected=expected.sum(axis=0),
        colours=tuple(colours),
        shades=tuple(shades),
    )
    figure = series_chart(series, None, language).update_xaxes(title_text=chart_text(title))
    return figure.update_layout(height=320, bargap=0.12 if len(periods) < 150 else 0)


def periods_chart(
    observations: Observations, result: ScanResult, settings: ScanSettings, *, language: str = "en"
) -> go.Figure | None:
    """A heat map of departures from the expected. Long runs of periods are added up in blocks."""
    if not observations.is_space_time:
        return None
    regions, periods = observations.regions, observations.periods
    cases, expected = cells_in_time(observations, settings)
    # Blocks are counted back from the end, so that the latest is whole.
    step = -(-len(periods) // MOST_COLUMNS)
    starts = np.unique(np.maximum(np.arange(len(periods) - step, -step, -step), 0))
    cases, expected = (np.add.reduceat(cells, starts, axis=1) for cells in (cases, expected))
    residuals = deviance_residuals(cases, expected)
    rows = _rows_shown(observations, result, cases, residuals)
    edges = np.append(starts, len(periods)).tolist()
    blocks = [chart_text(span_text(periods, range(*ends), language)) for ends in pairwise(edges)]
    names = [chart_text(region_names(regions, language)[row]) for row in rows]
    shown = translate(
        "{count} of {total} regions: the hotspots' first, then those furthest from the expected",
        language,
        count=len(rows),
        total=f"{len(regions):,}",
    )
    figure = blank_chart(shown if len(rows) < len(regions) else "", "", 130 + 16 * len(rows))
    words = [
        translate("Fewer", language),
        translate("As expected", language),
        translate("More", language),
    ]
    figure.add_heatmap(
        x=[edge - 0.5 for edge in edges],
        z=residuals[rows].round(1).tolist(),
        text=[
            [
                f"{when}<br>{seen:,} / {format_number(due)}"
                for when, seen, due in zip(*row, strict=True)
            ]
            for row in zip(
                [blocks] * len(rows), cases[rows].tolist(), expected[rows].tolist(), strict=True
            )
        ],
        zmin=-STRONGEST,
        zmax=STRONGEST,
        colorscale=list(palette.DIVERGING),
        colorbar={
            "thickness": 10,
            "outlinewidth": 0,
            "tickvals": [1 - STRONGEST, 0, STRONGEST - 1],
            "ticktext": words,
        },
        hovertemplate=f"%{{text}} ({translate('Observed / expected', language)})<extra></extra>",
    )
    figure.update_layout(shapes=_boxes(observations, result, rows), margin={"t": 8})
    ticks = ticks_of(periods.names)
    figure.update_xaxes(
        tickvals=list(ticks), ticktext=[chart_text(periods.names[at]) for at in ticks]
    )
    return figure.update_yaxes(
        tickvals=list(range(len(rows))),
        ticktext=names,
        tickfont_size=11,
        range=[len(rows) - 0.4, -0.6],
        showgrid=False,
        zeroline=False,
    )


def deviance_residuals(cases: Ints, expected: Floats) -> Floats:
    """Poisson deviance residuals. Unlike ratios, they stay small where few cases are expected."""
    ratios = np.divide(
        cases, expected, out=np.ones(cases.shape), where=(cases > 0) & (expected > 0)
    )
    deviance = 2 * (cases * np.log(ratios) - (cases - expected))
    return np.asarray(np.sign(cases - expected) * np.sqrt(np.maximum(deviance, 0)))


def replay_chart(
    observations: Observations, result: ScanResult, language: str = "en"
) -> go.Figure | None:
    """Each period's p-value, the smallest at the top. Filled marks would have been alarms."""
    if not result.replay:
        return None
    figure = blank_chart(translate("As of", language), translate("p-value", language), 320)
    rows = [(at, row.hotspot) for at, row in enumerate(result.replay) if row.hotspot]
    for alarm, name, colour in (
        (False, translate("No alarm", language), palette.GUIDE),
        (True, translate("Alarm, p < 0.05", language), palette.BAR_MARKED),
    ):
        chosen = [(at, spot) for at, spot in rows if verdict(result, spot).stands_out == alarm]
        texts = (
            (
                hotspot_names(observations, spot, language, most=3),
                hotspot_period(observations, spot, language),
                format_p(spot, language),
            )
            for _, spot in chosen
        )
        marks = ("triangle-up" if as_p_value(spot).upper_bound else "circle" for _, spot in chosen)
        figure.add_scatter(
            x=[at for at, _ in chosen],
            y=[max(spot.p_value, SMALLEST_SHOWN) for _, spot in chosen],
            text=["<br>".join(map(chart_text, lines)) for lines in texts],
            name=name,
            mode="markers",
            marker={
                "color": colour,
                "size": 9,
                "symbol": [m if alarm else f"{m}-open" for m in marks],
            },
            showlegend=True,
            hovertemplate="%{text}<extra></extra>",
        )
    if quiet := [at for at, row in enumerate(result.replay) if row.hotspot is None]:
        figure.add_scatter(
            x=quiet,
            y=[1] * len(quiet),
            name=translate("No excess", language),
            mode="markers",
            marker={"color": palette.GUIDE, "size": 4},
            hoverinfo="name",
        )
    figure.add_hline(LEVEL, line={"color": palette.GUIDE, "dash": "dash", "width": 1.5})
    names = [row.period for row in result.replay]
    ticks = ticks_of(names)
    figure.update_xaxes(
        tickvals=list(ticks),
        ticktext=[chart_text(names[at]) for at in ticks],
        range=[-0.6, len(names) - 0.4],
    )
    top = np.log10(max(min([0.01, *(spot.p_value for _, spot in rows)]), SMALLEST_SHOWN))
    return figure.update_yaxes(
        type="log", range=[-0.06 * top, 1.1 * top], dtick=max(1, int(-top / 5)), tickformat="~g"
    )


def _rows_shown(
    observations: Observations, result: ScanResult, cases: Ints, residuals: Floats
) -> list[int]:
    """Each hotspot's regions with the most cases, together, and then the most unusual others."""
    position, totals = observations.regions.position, cases.sum(axis=1)
    rows: list[int] = []
    for index, hotspot in enumerate(result.hotspots):
        members = sorted((position[id] for id in hotspot.regions), key=lambda at: -totals[at])
        rows += members[: MOST_ROWS // (5 if index else 2)]
    rows += np.argsort(-np.abs(residuals).max(axis=1), kind="stable")[:MOST_ROWS].tolist()
    return list(dict.fromkeys(rows))[:MOST_ROWS]


def _boxes(observations: Observations, result: ScanResult, rows: list[int]) -> list[object]:
    boxes: list[object] = []
    for hotspot in result.hotspots:
        span, look = hotspot_span(observations.periods, hotspot), look_of(result, hotspot)
        held = np.isin([observations.regions.ids[row] for row in rows], hotspot.regions)
        line = {"color": look.on_map, "width": 1.5, "dash": "solid" if look.stands_out else "dot"}
        for top, bottom in np.flatnonzero(np.diff(held, prepend=False, append=False)).reshape(
            -1, 2
        ):
            corners = {"x0": span.start, "x1": span.stop, "y0": int(top), "y1": int(bottom)}
            corners_at = {name: value - 0.5 for name, value in corners.items()}
            boxes.append(
                {"type": "rect", "line": line, "fillcolor": CLEAR, "opacity": 1, **corners_at}
            )
    return boxes
