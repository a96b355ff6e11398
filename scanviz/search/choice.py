"""The choice between walking through a family's windows and searching its diagram.

Both find the same maxima, so the choice changes the time taken and nothing else.
"""

import contextlib
from dataclasses import replace

import numpy as np

from scanviz.core.errors import LimitError
from scanviz.models.sites import SiteModel
from scanviz.runtime.run import Run, reporting_budget
from scanviz.search.hull.search import HullSearch
from scanviz.search.penalised import PenalisedSearch
from scanviz.search.protocol import WindowSearch
from scanviz.search.trees.counts import TreeSearch
from scanviz.windows.connected import ConnectedWindows
from scanviz.windows.family import WindowFamily
from scanviz.windows.sample import estimated_sets

_ALWAYS_WALKED = 2**17
_MOST_WALKED = 2**27
_QUICK_DIAGRAM_SECONDS = 2.0
# A diagram's node costs a replicate about as much as this many windows.
_WINDOWS_PER_NODE = 30


def choose_search(
    model: SiteModel, family: WindowFamily, run: Run
) -> tuple[WindowSearch, int | None]:
    """The quicker search, and the number of windows."""
    if family.restriction is not None:
        from scanviz.search.restricted.search import RestrictedSearch

        return RestrictedSearch.of(model, family, run.max_seconds), None
    if not family.is_plain:
        return PenalisedSearch.of(model, family, run.threads), family.count(run.budget())
    walk = TreeSearch(model, family, run.threads)
    if not isinstance(family, ConnectedWindows) or "hull" not in model.abilities:
        return walk, walk.trees.count(run.budget())
    if (count := _walked_count(family, _ALWAYS_WALKED)) is not None:
        return walk, count
    zdd = None
    with contextlib.suppress(LimitError):
        seconds = min(run.max_seconds, _QUICK_DIAGRAM_SECONDS)
        zdd = family.diagram(replace(run, max_seconds=seconds).budget())
    may_be_walked = zdd is None and estimated_sets(family.as_rule())[1] < 4 * _MOST_WALKED
    if may_be_walked and (count := _walked_count(family, _MOST_WALKED)) is not None:
        return walk, count
    try:
        zdd = zdd or family.diagram(reporting_budget(run, "Building the diagram of the windows"))
    except LimitError as error:
        raise LimitError(
            "{windows} has too many windows to search one by one on this map, and its diagram is "
            "too large ({cause}). Use smaller connected windows, or flexible:15 or circular:0.5, "
            "which suit maps of any size.",
            windows=family.spec,
            cause=error.args[0],
        ) from None
    if zdd.set_count < min(_WINDOWS_PER_NODE * zdd.node_count, _MOST_WALKED):
        return walk, zdd.set_count
    return HullSearch(model, zdd), zdd.set_count


def _walked_count(family: ConnectedWindows, most_nodes: int) -> int | None:
    """The number of windows, or None if their trees have more than `most_nodes`."""
    count = nodes = 0
    for tree in family.trees():
        count += int(np.count_nonzero(tree.is_window))
        nodes += len(tree.region)
        if nodes > most_nodes:
            return None
    return count
