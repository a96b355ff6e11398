"""The verdict and the table as HTML: the top of the report, and all of a notebook's view."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from scanviz.core.language import translate
from scanviz.core.messages import Wording
from scanviz.present import words
from scanviz.present.exports.subject import Subject
from scanviz.present.words.table import hotspot_columns, text_titles

ASSETS = Path(__file__).parent / "assets"


@cache
def template(name: str) -> Template:
    """A shipped template, which escapes all that it is given."""
    environment = Environment(
        loader=FileSystemLoader(ASSETS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(name)


def summary_fields(subject: Subject) -> dict[str, Any]:
    """What summary.html and report.html both show."""
    observations, result, language = subject.observations, subject.result, subject.language
    return {
        "t": lambda text, **fields: translate(text, language, **fields),
        "subject": subject,
        "headline": words.headline(observations, result, language),
        "support": words.support_lines(observations, result, language),
        "method_line": words.method_line(observations, result, subject.request.settings, language),
        "hotspots": hotspot_columns(observations, result, language),
        "text_titles": text_titles(language),
        "warnings": [Wording(language)(warning) for warning in result.warnings],
    }
