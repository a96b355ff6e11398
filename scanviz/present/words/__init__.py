"""A result in words. Every text is plain, and may hold the user's own words."""

from scanviz.present.words.explanations import (
    nulls_line,
    recursion_line,
    selective_explanation,
    ties_line,
)
from scanviz.present.words.headline import headline
from scanviz.present.words.methods import methods_paragraph
from scanviz.present.words.names import hotspot_names
from scanviz.present.words.numbers import (
    format_number,
    format_p,
    p_kind,
    p_number,
    verdict,
)
from scanviz.present.words.table import hotspot_table

__all__ = [
    "format_number",
    "format_p",
    "headline",
    "hotspot_names",
    "hotspot_table",
    "methods_paragraph",
    "nulls_line",
    "p_kind",
    "p_number",
    "recursion_line",
    "selective_explanation",
    "ties_line",
    "verdict",
]
