"""What the Scan page starts from, and what it now shows. Other pages read and set both here.

Keys that start with "scan." belong to the open example or analysis, and go when another is opened.
Those that start with "own." are the visitor's own files and their settings, and stay.
"""

from functools import cache

import numpy as np

from scanviz.core.errors import ScanvizError
from scanviz.dashboard.workspace import forget, workspace
from scanviz.maps.builtin import BUILT_IN_MAPS, built_in_map
from scanviz.maps.region_map import RegionMap
from scanviz.present.exports import SavedResult
from scanviz.studies.examples import DEFAULT_EXAMPLE, EXAMPLES
from scanviz.studies.request import ScanRequest


@cache
def example_request(key: str) -> ScanRequest:
    """One object for all visitors, so that its table and map are prepared once."""
    return EXAMPLES[key].request()


def starting_request() -> ScanRequest:
    """The example or analysis that gives the Scan page's widgets their defaults."""
    request: ScanRequest = workspace().get("scan.start") or example_request(DEFAULT_EXAMPLE)
    return request


def open_request(request: ScanRequest, saved: SavedResult | None = None) -> None:
    """Start the Scan page afresh from a request, and the result that it was saved with."""
    forget("scan.")
    workspace()["scan.start"] = request
    workspace()["scan.saved"] = saved


def open_example(key: str) -> None:
    open_request(example_request(key))


def current_request() -> ScanRequest:
    """What the Scan page shows. Raises the error that it shows instead, if there is one."""
    shown = workspace().get("scan.shown") or starting_request()
    if isinstance(shown, ScanvizError):
        raise shown.with_traceback(None)
    return shown


def current_attempt() -> ScanRequest:
    """The Scan page's table, map and columns, even while they cannot be scanned."""
    request: ScanRequest = workspace().get("scan.attempt") or current_request()
    return request


def set_current(shown: ScanRequest | ScanvizError, attempt: ScanRequest | None) -> None:
    workspace()["scan.shown"], workspace()["scan.attempt"] = shown, attempt


def holds_example_table(request: ScanRequest) -> bool:
    """Whether the table is an example's, cell for cell."""
    if request.example not in EXAMPLES or request.edited:
        return False
    original = example_request(request.example).table
    return request.table is original or request.table.cells.has_texts_of(original.cells)


def is_built_in(regions: RegionMap) -> bool:
    """Whether a map is a built-in one with nothing changed."""
    if not regions.built_in or regions.name not in BUILT_IN_MAPS:
        return False
    original = built_in_map(regions.name)
    return regions is original or (
        (regions.ids, regions.edges) == (original.ids, original.edges)
        and np.array_equal(np.asarray(regions.centres), np.asarray(original.centres))
    )
