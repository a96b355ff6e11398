"""A result as files, and the code that reproduces it."""

from scanviz.present.exports.kinds import (
    KINDS,
    check_kind,
    export,
    export_warnings,
    file_name,
    kind_of,
    kinds_for,
)
from scanviz.present.exports.reproduce import Reproduction, reproduction
from scanviz.present.exports.saved import (
    SavedAnalysis,
    SavedResult,
    changes_since_saved,
    open_analysis,
)

__all__ = [
    "KINDS",
    "Reproduction",
    "SavedAnalysis",
    "SavedResult",
    "changes_since_saved",
    "check_kind",
    "export",
    "export_warnings",
    "file_name",
    "kind_of",
    "kinds_for",
    "open_analysis",
    "reproduction",
]
