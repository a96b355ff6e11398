"""A result in words. Every text is plain, and may hold the user's own words."""

from scanviz.present.words.explanations import (
    diagram_line,
    null_name,
    nulls_line,
    recursion_line,
    selective_explanation,
    ties_line,
)
from scanviz.present.words.headline import headline
from scanviz.present.words.methods import method_line, methods_paragraph
from scanviz.present.words.names import hotspot_names, label_of
from scanviz.present.words.numbers import format_number, format_p, p_kind, p_number
from scanviz.present.words.support import support_lines
from scanviz.present.words.table import hotspot_table
from scanviz.present.words.verdicts import Verdict, verdict

__all__ = [
    "Verdict",
    "diagram_line",
    "format_number",
    "format_p",
    "headline",
    "hotspot_names",
    "hotspot_table",
    "label_of",
    "method_line",
    "methods_paragraph",
    "null_name",
    "nulls_line",
    "p_kind",
    "p_number",
    "recursion_line",
    "selective_explanation",
    "support_lines",
    "ties_line",
    "verdict",
]
