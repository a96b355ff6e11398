"""The choice between walking through a family's windows and searching its diagram.

Both find the same maxima, so the choice changes the time taken and nothing else.
"""

import contextlib
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial
from time import monotonic

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.errors import LimitError
from scanviz.diagrams.frontier import WORK
from scanviz.diagrams.zdd import Zdd
from scanviz.models.sites import SiteModel
from scanviz.runtime.run import Run
from scanviz.search.protocol import WindowSearch
from scanviz.search.trees.counts import TreeSearch
from scanviz.windows.connected import ConnectedWindows
from scanviz.windows.family import Window, WindowFamily, WindowTree
from scanviz.windows.held import MAX_HELD_NODES
from scanviz.windows.sample import estimated_sets

# No diagram is tried for so few windows, in all or for each region.
_ALWAYS_WALKED, _WALKED_PER_REGION = 2**17, 2**11
_QUICKLY_WALKED, _MOST_WALKED = 2**27, 2**33
_QUICK_DIAGRAM_SECONDS = 2.0
# The diagram's pace is judged from then on.
_JUDGED_SECONDS = 1.0
# A diagram's node costs a replicate about as much as this many windows.
_WINDOWS_PER_NODE = 30
_WALKED_PER_SECOND = 3e7


class LongWalk(TreeSearch):
    """Of more connected sets than can be held. Branch and bound finds the data's best sooner."""

    def __init__(self, model: SiteModel, family: WindowFamily, threads: int, sets: float) -> None:
        super().__init__(model, family, threads)
        self._family, self._walk_seconds = family, sets / _WALKED_PER_SECOND

    def _leaders(self, cases: Ints, barred: Bools, most: int) -> list[Window]:
        from scanviz.search.restricted.search import RestrictedSearch

        search = RestrictedSearch.of(self.model, self._family, self._walk_seconds / 4)
        with contextlib.suppress(LimitError):
            return search._leaders(cases, barred, most)
        return super()._leaders(cases, barred, most)


def choose_search(
    model: SiteModel, family: WindowFamily, run: Run
) -> tuple[WindowSearch, Callable[[], int | None]]:
    """The quicker search, and what counts its windows, which may take a walk of its own."""
    if family.restriction is not None:
        from scanviz.search.restricted.search import RestrictedSearch

        return RestrictedSearch.of(model, family, run.max_seconds), lambda: None
    if not family.is_plain:
        from scanviz.search.penalised import PenalisedSearch

        return PenalisedSearch.of(model, family, run.threads), lambda: family.count(run.budget())
    walk = TreeSearch(model, family, run.threads)
    if not isinstance(family, ConnectedWindows) or "hull" not in model.abilities:
        return walk, lambda: walk.trees.count(run.budget())
    few = max(_ALWAYS_WALKED, _WALKED_PER_REGION * family.region_count)
    if (count := _walked_count(family.trees(), few)) is not None:
        return walk, lambda: count
    sets = cache(lambda: estimated_sets(family.as_rule())[1])
    try:
        zdd = _timely_diagram(family, run, sets)
    except LimitError as error:
        if sets() > _MOST_WALKED:
            raise LimitError(
                "{windows} has too many windows to search one by one on this map, and its diagram "
                "is too large ({cause}). Use smaller connected windows, or flexible:15 or "
                "circular:0.5, which suit maps of any size.",
                windows=family.spec,
                cause=error.args[0],
            ) from None
        if sets() > MAX_HELD_NODES:
            walk = LongWalk(model, family, run.threads, sets())
        return walk, lambda: _walked_count(walk.trees.of_part(0))
    if zdd.set_count < min(_WINDOWS_PER_NODE * zdd.node_count, _QUICKLY_WALKED):
        return walk, lambda: zdd.set_count
    from scanviz.search.hull.search import HullSearch

    return HullSearch(model, zdd), lambda: zdd.set_count


def _timely_diagram(family: ConnectedWindows, run: Run, sets: Callable[[], float]) -> Zdd:
    """Given up once its pace shows that it would pass the limit, or not repay the wait."""
    budget, started = run.budget(), cache(monotonic)
    stage = partial(run.progress, "Building the diagram of the windows")

    def allowed_seconds() -> float:
        if sets() > _MOST_WALKED:
            # Nothing else can search these, and the pace is uneven.
            return 3 * run.max_seconds
        return run.max_seconds / 2 if sets() > _QUICKLY_WALKED else _QUICK_DIAGRAM_SECONDS

    def report(done: float) -> None:
        first = started()
        spent = monotonic() - first
        if spent > _JUDGED_SECONDS and done < 1 and spent > done * allowed_seconds():
            raise budget.out_of_time(WORK)
        stage(done)

    return family.diagram(replace(budget, report=report))


def _walked_count(trees: Iterable[WindowTree], most_nodes: float = math.inf) -> int | None:
    """The number of windows, or None if their trees have more than `most_nodes`."""
    count = nodes = 0
    for tree in trees:
        count += int(np.count_nonzero(tree.is_window))
        nodes += len(tree.region)
        if nodes > most_nodes:
            return None
    return count
