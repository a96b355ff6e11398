"""One HTML page that holds all it needs, and is forbidden to fetch anything."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from plotly.offline import get_plotlyjs

import scanviz
from scanviz.core.language import translate
from scanviz.present import palette
from scanviz.present import words as narrative
from scanviz.present.charts.scan import CHART_CONFIG, null_chart, time_chart
from scanviz.present.exports.finding import Finding, file_stem
from scanviz.present.exports.reproduce import reproduction
from scanviz.present.maps import map_data
from scanviz.present.maps.map_data import script_json
from scanviz.present.maps.scenes import result_scene, views
from scanviz.present.words.facts import key_figures, setting_rows
from scanviz.present.words.table import hotspot_columns

ASSETS = Path(__file__).parent / "assets"


@cache
def _template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(ASSETS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html")


def write_report(finding: Finding) -> bytes:
    """The sentence, map, table, charts, settings, methods, credits and code."""
    request, observations = finding.request, finding.observations
    result, language = finding.result, finding.language
    paragraph, _, references = narrative.methods_paragraph(
        observations, result, request.settings, language
    ).rpartition("\n\n")
    selective = result.binary is not None and result.binary.selective is not None
    explanations = (
        narrative.ties_line(result, language),
        narrative.nulls_line(result, language),
        narrative.selective_explanation(language) if selective else "",
        narrative.recursion_line(result, language),
    )
    charts = _charts(finding)
    page = _template().render(
        t=lambda text, **fields: translate(text, language, **fields),
        finding=finding,
        title=translate(finding.example.title, language) if finding.example else observations.label,
        headline=narrative.headline(observations, result, language),
        figures=key_figures(result, language),
        explanations=[line for line in explanations if line],
        table=hotspot_columns(observations, result, language),
        settings=setting_rows(request, observations, result, language),
        paragraph=paragraph,
        references=references.splitlines(),
        code=reproduction(request),
        saved_name=f"{file_stem(request)}.json",
        software=f"scanviz {scanviz.__version__}",
        map=None if observations.is_temporal else _map(finding),
        charts=list(charts),
        charts_json=script_json({"figures": charts, "config": CHART_CONFIG}),
        plotly=get_plotlyjs() if charts else "",
    )
    return page.encode(errors="replace")


def _charts(finding: Finding) -> dict[str, Any]:
    observations, result, language = finding.observations, finding.result, finding.language
    figures = {"null": null_chart(result, language)}
    if observations.is_temporal:
        figures["time"] = time_chart(
            observations, result, highlight=finding.highlight, language=language
        )
    return {name: figure.to_plotly_json() for name, figure in figures.items() if figure}


def _map(finding: Finding) -> dict[str, Any]:
    """A scene for each view, without and with the window graph. The page adds the highlight."""
    observations, result, language = finding.observations, finding.result, finding.language
    titles = views(observations, result, language)
    has_graph = result.recursion is not None and bool(result.recursion.edges)
    scenes = {
        view: [
            map_data.scene_data(
                result_scene(observations, result, view=view, graph=graph, language=language)
            )
            for graph in ((False, True) if has_graph else (False,))
        ]
        for view in titles
    }
    data = {
        "options": map_data.map_options(observations.map),
        "scenes": scenes,
        "highlight": finding.highlight,
        "highlighted": {"colour": palette.HIGHLIGHT, "width": palette.HIGHLIGHT_WIDTH},
    }
    return {
        "views": titles,
        "view": finding.view if finding.view in titles else next(iter(titles)),
        "has_graph": has_graph,
        "regions_json": map_data.regions_json(observations.map),
        "json": script_json(data),
        "scripts": [map_data.asset(name) for name in map_data.SCRIPTS],
        "styles": [map_data.asset(name) for name in map_data.STYLE_SHEETS],
        "licence": map_data.asset("leaflet/LICENSE"),
    }
