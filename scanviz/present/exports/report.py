"""One HTML page that holds all it needs, and is forbidden to fetch anything."""

from typing import Any

from plotly.offline import get_plotlyjs

import scanviz
from scanviz.core.language import translate
from scanviz.present import palette, words
from scanviz.present.charts.regions import adjustment_chart, funnel_chart
from scanviz.present.charts.scan import CHART_CONFIG, null_chart, time_chart
from scanviz.present.charts.space_time import epidemic_curve, periods_chart, replay_chart
from scanviz.present.exports.reproduce import reproduction
from scanviz.present.exports.subject import Subject, file_stem
from scanviz.present.exports.summary import summary_fields, template
from scanviz.present.maps import map_data
from scanviz.present.maps.map_data import script_json
from scanviz.present.maps.plan import plan_of
from scanviz.present.words.facts import key_figures, setting_rows
from scanviz.present.words.table import hotspot_columns, replay_columns


def write_report(subject: Subject) -> bytes:
    """The verdict, map, tables, charts, settings, methods, credits and code."""
    request, observations = subject.request, subject.observations
    result, language = subject.result, subject.language
    paragraph, _, references = words.methods_paragraph(
        observations, result, request.settings, language
    ).rpartition("\n\n")
    selective = result.binary is not None and result.binary.selective is not None
    explanations = (
        words.ties_line(result, language),
        words.nulls_line(result, language),
        words.selective_explanation(language) if selective else "",
        words.diagram_line(result, language),
        words.recursion_line(result, language),
    )
    charts, example = _charts(subject), subject.example
    page = template("report.html").render(
        **summary_fields(subject),
        title=translate(example.title, language) if example else words.label_of(observations),
        figures=key_figures(result, language),
        explanations=[line for line in explanations if line],
        parts=hotspot_columns(observations, result, language, parts=True),
        replay=replay_columns(observations, result, language),
        members=[
            words.hotspot_names(observations, spot, language, most=None) for spot in result.hotspots
        ],
        settings=setting_rows(request, observations, result, language),
        paragraph=paragraph,
        references=references.splitlines(),
        code=reproduction(request),
        saved_name=f"{file_stem(request)}.json",
        software=f"scanviz {scanviz.__version__}",
        map=None if observations.is_temporal else _map(subject),
        charts=list(charts),
        charts_json=script_json({"figures": charts, "config": CHART_CONFIG}),
        plotly=get_plotlyjs() if charts else "",
    )
    return page.encode(errors="replace")


def _charts(subject: Subject) -> dict[str, Any]:
    observations, result, language = subject.observations, subject.result, subject.language
    settings, highlight = subject.request.settings, subject.drawing.get("highlight")
    figures = {
        "null": null_chart(result, language),
        "funnel": funnel_chart(
            observations,
            result,
            highlight=highlight,
            dispersion=settings.dispersion,
            language=language,
        ),
        "adjustment": adjustment_chart(observations, language),
        "periods": periods_chart(observations, result, settings, language=language),
        "replay": replay_chart(observations, result, language),
    }
    if observations.is_temporal:
        figures["time"] = time_chart(observations, result, highlight=highlight, language=language)
    # One curve for each hotspot, since the reader chooses among them with no server.
    for row in range(len(result.hotspots) or 1):
        figures[f"curve{row}"] = epidemic_curve(
            observations,
            result,
            settings,
            highlight=row if result.hotspots else None,
            language=language,
        )
    return {name: figure.to_plotly_json() for name, figure in figures.items() if figure}


def _map(subject: Subject) -> dict[str, Any]:
    """One scene with every view, and another with the window graph. The page adds the highlight."""
    result, regions = subject.result, subject.observations.map
    has_graph = result.recursion is not None and bool(result.recursion.edges)
    scenes = [
        map_data.scene_data(subject.scene(switch=True, highlight=None, shapes=True, graph=graph))
        for graph in ((False, True) if has_graph else (False,))
    ]
    data = {
        "options": map_data.map_options(regions),
        "scenes": scenes,
        "highlight": subject.drawing.get("highlight"),
        "highlighted": {"colour": palette.HIGHLIGHT, "width": palette.HIGHLIGHT_WIDTH},
    }
    switches = {
        "graph": has_graph and "Window graph",
        "shapes": any(spot.ellipse for spot in result.hotspots) and "Circles or ellipses",
    }
    west, south, east, north = plan_of(regions).frame
    return {
        "aspect": round((north - south) / (east - west), 2),
        "switches": {name: title for name, title in switches.items() if title},
        "regions_json": map_data.regions_json(regions),
        "json": script_json(data),
        "scripts": [map_data.asset(name) for name in map_data.SCRIPTS],
        "styles": [map_data.asset(name) for name in map_data.STYLE_SHEETS],
        "licence": map_data.asset("leaflet/LICENSE"),
    }
